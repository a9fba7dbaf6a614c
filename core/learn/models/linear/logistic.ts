import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import type { Threads } from '../../../foundation/threads/job';
import { classWeight, ignoredParams, noEffect, closedShare } from '../common-params';
import { defineModel } from '../define';
import type { Coefficients, FitContext, TrainingSet } from '../model';
import { reportEach } from '../shared-work';
import { classTotals, weightPerClass } from '../weights';
import { predictProbabilities } from './fitted';
import { fitLogisticPath, type LogisticFit, type LogisticProblem, penaltyFor } from './logistic-path';
import { fitIntercept, inverseStrength, solverSetting, solverSettings } from './params';
import { coefficientsOrWarn } from './solved';
import type { Penalty } from './solver/newton';
import type { Intercept } from './solver/terms';

const SEPARATED =
  'The classes are perfectly separable, so without a penalty the coefficients have no finite optimum and the probabilities are overconfident; use a penalty.';

/** The parameters that the plain and cross-validated forms share. */
export const logisticParams = () => ({
  class_weight: classWeight(),
  fit_intercept: fitIntercept(),
  solver: z
    .enum(['lbfgs', 'liblinear', 'newton-cg', 'newton-cholesky', 'sag', 'saga'])
    .optional()
    .describe(
      'mlpipe always solves to the optimum, so only "liblinear" changes the answer: with two classes and an l1 or l2 penalty, it penalises the intercept too.',
    ),
  ...solverSettings(),
  dual: solverSetting(z.boolean()),
  intercept_scaling: z
    .number()
    .positive()
    .optional()
    .describe(
      'With "liblinear", the intercept is penalised as the coefficient of a column with this value (1 when absent), so larger values free it.',
    ),
  multi_class: z
    .enum(['auto', 'multinomial'])
    .optional()
    .describe('No effect: more than two classes are always multinomial.'),
  ...ignoredParams(),
});

type SharedParams = ParamsOf<ReturnType<typeof logisticParams>>;

/** scikit-learn refuses liblinear for more classes, or for no penalty or a blend; those are solved as by any other. */
function interceptOf(params: SharedParams, penalties: readonly Penalty[], classes = 2): Intercept {
  if (!params.fit_intercept) return 'none';
  const suitsLiblinear = classes === 2 && penalties.every(({ l1, l2 }) => l1 > 0 !== l2 > 0);
  return params.solver === 'liblinear' && suitsLiblinear ? (params.intercept_scaling ?? 1) : 'free';
}

export function logisticProblem(
  params: SharedParams,
  penalties: readonly Penalty[],
  training: TrainingSet,
  threads: Threads,
): LogisticProblem {
  const classWeights = weightPerClass(params.class_weight, training, classTotals(training));
  return { ...training, classWeights, intercept: interceptOf(params, penalties, training.classes.length), threads };
}

export function reportFit(fit: LogisticFit, warn: FitContext['warn']): Coefficients {
  if (!fit.separated) return coefficientsOrWarn(fit, warn);
  warn(SEPARATED);
  return fit.coefficients;
}

const params = () => ({
  penalty: z
    .enum(['l1', 'l2', 'elasticnet'])
    .nullable()
    .optional()
    .describe(
      'How coefficients are held back: "l2" shrinks them all, "l1" sets some to zero, "elasticnet" blends the two by l1_ratio, and null leaves them free. When absent, l1_ratio decides, so the default is "l2".',
    ),
  C: inverseStrength(),
  l1_ratio: closedShare()
    .nullable()
    .default(0)
    .describe('The l1 share of the penalty: 0 is l2 and 1 is l1. Used when penalty is absent or "elasticnet".'),
  ...logisticParams(),
  warm_start: noEffect(z.boolean()),
});

function penaltyOf({ penalty, C, l1_ratio }: ParamsOf<ReturnType<typeof params>>): Penalty {
  if (penalty === null) return { l1: 0, l2: 0 };
  return penaltyFor(C, penalty === 'l1' ? 1 : penalty === 'l2' ? 0 : (l1_ratio ?? 0));
}

export const LogisticRegression = defineModel({
  type: 'LogisticRegression',
  task: 'classification',
  family: 'Logistic',
  summary:
    'Turns a weighted sum of the columns into a probability for each class. It is quick, easy to read, and hard to beat when the boundary between classes is roughly straight.',
  traits: { weights: true, scaleSensitive: true, scoresInLogOdds: true, complexity: 1 },
  suggestedGrid: { C: { logspace: [-3, 3, 7] } },
  params,
  check({ penalty, l1_ratio }) {
    if (penalty !== 'elasticnet' || l1_ratio !== null) return undefined;
    return { param: 'l1_ratio', message: 'The "elasticnet" penalty needs l1_ratio; set it between 0 and 1.' };
  },
  fit(params, training, { threads, warn }): Coefficients {
    const penalties = [penaltyOf(params)];
    return reportFit(fitLogisticPath(logisticProblem(params, penalties, training, threads), penalties)[0], warn);
  },
  sharedWork: {
    groupKey: (params) =>
      JSON.stringify([params.class_weight, interceptOf(params, [penaltyOf(params)]), penaltyOf(params).l1 > 0]),
    predictGroup(candidates, training, held, context) {
      const penalties = candidates.map(penaltyOf);
      const problem = logisticProblem(candidates[0], penalties, training, context.threads);
      reportEach(fitLogisticPath(problem, penalties), context, (fit, warn) =>
        predictProbabilities(reportFit(fit, warn), held),
      );
    },
  },
});
