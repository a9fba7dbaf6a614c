import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamsOf } from '../../../foundation/base/params';
import { countOf, formatCount, quote } from '../../../foundation/base/text';
import { mean } from '../../../foundation/numeric/summary';
import { foldRows, stratifiedFolds } from '../../evaluation/folds';
import { noEffect, closedShare } from '../common-params';
import { defineModel } from '../define';
import { takeTrainingRows } from '../matrix';
import type { Coefficients, TrainingSet } from '../model';
import { LOGISTIC_SCORERS, scorerNamed } from '../scorers';
import { rowsPerClass } from '../weights';
import { predictProbabilities } from './fitted';
import { logisticParams, logisticProblem, reportFit } from './logistic';
import { fitLogisticPath, type LogisticProblem, penaltyFor } from './logistic-path';
import { type FittedSelfTuning, foldCount, listAlphas, MAX_ALPHAS } from './self-tuning';
import { STOPPED_SHORT } from './solved';

/** Scores this close differ only by rounding, so the first wins, as it does in an exact tie. */
const TIE = 1e-12;

interface Choice {
  readonly C: number;
  readonly l1_ratio: number;
}

const params = () => ({
  Cs: z
    .union([z.int().min(1).max(MAX_ALPHAS), z.array(z.number().positive()).min(1).max(MAX_ALPHAS)])
    .default(10)
    .describe('The values of C to try, or how many, spaced evenly in the logarithm from 0.0001 to 10,000.'),
  cv: foldCount('5', 'stratified folds'),
  penalty: z
    .enum(['l1', 'l2', 'elasticnet'])
    .optional()
    .describe(
      'How coefficients are held back: "l2" shrinks them all, "l1" sets some to zero and "elasticnet" blends the two. When absent, l1_ratios decides, so the default is "l2".',
    ),
  l1_ratios: z
    .array(closedShare())
    .min(1)
    .max(100)
    .nullable()
    .default(null)
    .describe('The l1 shares of the penalty to try: 0 is l2 and 1 is l1. Used when penalty is absent or "elasticnet".'),
  scoring: z
    .enum(LOGISTIC_SCORERS)
    .nullable()
    .default(null)
    .describe(
      'The score that chooses; null means accuracy. Of two classes, the last of the sorted labels is the positive one.',
    ),
  refit: z
    .boolean()
    .default(true)
    .describe('Whether to fit all the rows with the best choice, or else average each fold’s best coefficients.'),
  ...logisticParams(),
  use_legacy_attributes: noEffect(z.boolean()),
});
type Params = ParamsOf<ReturnType<typeof params>>;

export const LogisticRegressionCV = defineModel({
  type: 'LogisticRegressionCV',
  task: 'classification',
  family: 'Logistic',
  summary:
    'Logistic regression that chooses the strength of its own penalty by cross-validation. It is a good first model when you would rather not write a grid.',
  traits: { weights: true, scaleSensitive: true, scoresInLogOdds: true, complexity: 1 },
  params,
  check({ penalty, l1_ratios }) {
    if (penalty !== 'elasticnet' || l1_ratios) return undefined;
    return {
      param: 'l1_ratios',
      message: 'The "elasticnet" penalty needs l1_ratios; list some, such as [0.1, 0.5, 0.9].',
    };
  },
  fit(params, training, { threads, warn }): FittedSelfTuning {
    const choices = choicesOf(params);
    const problem = logisticProblem(params, penaltiesOf(choices), training, threads);
    const folds = scoreFolds(params, choices, problem, training);
    if (folds.some(({ converged }) => !converged)) warn(STOPPED_SHORT);
    const hasRatios = choices.some(({ l1_ratio }) => l1_ratio !== choices[0].l1_ratio);
    const told = ({ C, l1_ratio }: Choice) => (hasRatios ? { C, l1_ratio } : { C });
    if (!params.refit) {
      const averageOf = (key: keyof Choice) => mean(folds.map(({ scores }) => choices[firstBest(scores)][key]));
      const chosen = told({ C: averageOf('C'), l1_ratio: averageOf('l1_ratio') });
      return { ...average(folds.map(({ best }) => best)), chosen };
    }
    const scored = folds.filter(({ scores }) => !scores.some(Number.isNaN));
    const choice = choices[firstBest(choices.map((_, index) => mean(scored.map(({ scores }) => scores[index]))))];
    const [fit] = fitLogisticPath(problem, [penaltyFor(choice.C, choice.l1_ratio)]);
    return { ...reportFit(fit, warn), chosen: told(choice) };
  },
  chosenParams: ({ chosen }) => chosen,
});

/** In scikit-learn's order, which settles ties. */
function choicesOf({ Cs, penalty, l1_ratios }: Params): Choice[] {
  const values = typeof Cs === 'number' ? listAlphas({ logspace: [-4, 4, Cs] }) : Cs;
  const ratios = penalty === 'l1' ? [1] : penalty === 'l2' ? [0] : (l1_ratios ?? [0]);
  return values.flatMap((C) => ratios.map((l1_ratio) => ({ C, l1_ratio })));
}

const penaltiesOf = (choices: readonly Choice[]) => choices.map(({ C, l1_ratio }) => penaltyFor(C, l1_ratio));

function scoreFolds(params: Params, choices: readonly Choice[], problem: LogisticProblem, training: TrainingSet) {
  const { y, classes } = training;
  const count = params.cv ?? 5;
  const sizes = rowsPerClass(training);
  if (sizes.includes(1)) {
    throw new InputError(
      `LogisticRegressionCV cannot cross-validate with one row of class ${quote(classes[sizes.indexOf(1)])}; use LogisticRegression or more data.`,
    );
  }
  if (count > Math.max(...sizes)) {
    throw new InputError(
      `LogisticRegressionCV cannot make ${formatCount(count)} folds when the largest class has ${countOf(Math.max(...sizes), 'row')}; lower its cv.`,
    );
  }
  const assignment = stratifiedFolds(y, count);
  const penalties = penaltiesOf(choices);
  const scorer = scorerNamed(params.scoring ?? 'accuracy');

  return Array.from({ length: count }, (_, fold) => {
    const { train, held } = foldRows(assignment, fold);
    const [fitted, scored] = [train, held].map((rows) => takeTrainingRows(training, rows));
    const fits = fitLogisticPath({ ...problem, ...fitted }, penalties);
    const scores = fits.map(({ coefficients }) =>
      scorer(scored, predictProbabilities(coefficients, scored.x), classes.length),
    );
    return { scores, best: fits[firstBest(scores)].coefficients, converged: fits.every((fit) => fit.converged) };
  });
}

function firstBest(scores: readonly number[]): number {
  return scores.reduce((best, score, index) => (score > scores[best] + TIE ? index : best), 0);
}

function average(fits: readonly Coefficients[]): Coefficients {
  return {
    weights: fits[0].weights.map((row, k) => row.map((_, j) => mean(fits.map(({ weights }) => weights[k][j])))),
    intercepts: fits[0].intercepts.map((_, k) => mean(fits.map(({ intercepts }) => intercepts[k]))),
  };
}
