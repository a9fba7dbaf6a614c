import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { sum } from '../../../foundation/numeric/summary';
import { largestMagnitude } from '../../../foundation/numeric/vectors';
import { ignoredParams, noEffect, closedShare } from '../common-params';
import { defineModel } from '../define';
import { columnMeans, columnsTimes, meanOf } from '../matrix';
import type { FitContext, TrainingSet } from '../model';
import { totalWeight } from '../weights';
import { linearScores } from './fitted';
import { LeastSquares } from './least-squares';
import { fitIntercept, positive, solverSetting, solverSettings } from './params';
import {
  alphaList,
  alphaSpacing,
  type FittedSelfTuning,
  foldCount,
  indexOfLeast,
  listAlphas,
  MAX_ALPHAS,
  meanOverFolds,
  SELF_TUNING,
} from './self-tuning';
import { meanSquaredError, residualsOf, STOPPED_SHORT } from './solved';

/** The one penalty that scikit-learn tries when no column goes with the target. */
const LEAST_ALPHA = 1e-15;

const lassoParams = () => ({
  alphas: z
    .union([z.int().min(1).max(MAX_ALPHAS), alphaList(), alphaSpacing()])
    .default(100)
    .describe(
      'The penalties to try, or how many, spaced evenly in the logarithm below the least that drops every column.',
    ),
  eps: z.number().positive().default(0.001).describe('When alphas is a count, the smallest as a share of the largest.'),
  cv: foldCount('5'),
  fit_intercept: fitIntercept(),
  positive: positive(),
  selection: solverSetting(z.enum(['cyclic', 'random'])),
  precompute: noEffect(z.union([z.boolean(), z.literal('auto')])),
  copy_X: noEffect(z.boolean()),
  ...solverSettings(),
  ...ignoredParams(),
});
type LassoParams = ParamsOf<ReturnType<typeof lassoParams>>;

const traits = { weights: true, scaleSensitive: true, complexity: 1 };

export const LassoCV = defineModel({
  ...SELF_TUNING,
  type: 'LassoCV',
  summary:
    'The lasso, choosing the strength of its own penalty by cross-validation. It is a good way to find which few of many columns matter without writing a grid.',
  traits,
  params: lassoParams,
  fit: (params, training, context) => fitBest(params, [1], training, context),
});

export const ElasticNetCV = defineModel({
  ...SELF_TUNING,
  type: 'ElasticNetCV',
  summary:
    'The elastic net, choosing its own penalty by cross-validation. It drops weak columns, keeps correlated ones together, and needs no grid.',
  traits,
  params: () => ({
    l1_ratio: z
      .union([closedShare(), z.array(closedShare()).min(1).max(100)])
      .default(0.5)
      .describe('The lasso’s share of the penalty, or a list of shares to try: 0 is ridge and 1 is lasso.'),
    ...lassoParams(),
  }),
  check({ l1_ratio, alphas }) {
    if (typeof alphas !== 'number' || ![l1_ratio].flat().includes(0)) return undefined;
    return {
      param: 'l1_ratio',
      message: 'With an l1_ratio of 0 no penalty drops every column; list the alphas to try.',
    };
  },
  fit: (params, training, context) => fitBest(params, [params.l1_ratio].flat(), training, context),
});

function fitBest(
  params: LassoParams,
  ratios: readonly number[],
  training: TrainingSet,
  { threads, warn }: FitContext,
): FittedSelfTuning {
  const choices = ratios.flatMap((l1_ratio) =>
    alphasFor(params, l1_ratio, training).map((alpha) => ({ alpha, l1_ratio })),
  );
  let allConverged = true;
  const solverOn = (rows: TrainingSet) => {
    const problem = new LeastSquares(rows.x, rows.y, params.fit_intercept, threads, rows.weights);
    const weight = totalWeight(rows);
    let start: Float64Array | undefined;
    return ({ alpha, l1_ratio }: (typeof choices)[number]) => {
      const penalty = { l1: weight * alpha * l1_ratio, l2: weight * alpha * (1 - l1_ratio) };
      const { coefficients, converged } = problem.solve({ ...penalty, positive: params.positive, start });
      [start] = coefficients.weights;
      allConverged &&= converged;
      return coefficients;
    };
  };
  const errors = meanOverFolds(training, params.cv ?? 5, (fitted, held) => {
    const solve = solverOn(fitted);
    return choices.map((choice) => meanSquaredError(residualsOf(linearScores(solve(choice), held.x), held), held));
  });
  const best = choices[indexOfLeast(errors)];
  const coefficients = solverOn(training)(best);
  if (!allConverged) warn(STOPPED_SHORT);
  return { ...coefficients, chosen: ratios.length > 1 ? best : { alpha: best.alpha } };
}

/** From the strongest down. */
function alphasFor({ alphas, eps, fit_intercept, positive }: LassoParams, ratio: number, training: TrainingSet) {
  if (typeof alphas !== 'number') return listAlphas(alphas).toSorted((a, b) => b - a);
  const { x, y, weights } = training;
  const centre = fit_intercept ? meanOf(y, weights) : 0;
  const pulls = y.map((value, row) => (value - centre) * (weights?.[row] ?? 1));
  const [centres, net] = [columnMeans(x, weights), fit_intercept ? sum(pulls) : 0];
  const strongest = columnsTimes(x, pulls)
    .map((product, column) => product - centres[column] * net)
    .reduce((most, product) => Math.max(most, positive ? product : Math.abs(product)), 0);
  const largest = strongest / (totalWeight(training) * ratio);
  // A tiny target needs penalties as tiny.
  if (largest <= LEAST_ALPHA * Math.min(1, largestMagnitude(training.y))) return [LEAST_ALPHA];
  return listAlphas({ logspace: [Math.log10(largest), Math.log10(largest * eps), alphas] });
}
