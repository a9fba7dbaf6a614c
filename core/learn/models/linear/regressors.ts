import * as z from 'zod';
import type { Threads } from '../../../foundation/threads/job';
import { ignoredParams, noEffect, closedShare } from '../common-params';
import { defineModel } from '../define';
import type { Coefficients, FitContext, Fitting, TrainingSet } from '../model';
import { reportEach } from '../shared-work';
import { totalWeight } from '../weights';
import { linearForm } from './fitted';
import { LeastSquares, type LeastSquaresSettings } from './least-squares';
import { fitIntercept, positive, ridgeSolver, solverSetting, solverSettings, strength } from './params';
import { coefficientsOrWarn } from './solved';

interface CommonParams {
  readonly fit_intercept: boolean;
  readonly positive: boolean;
}

/** Everything but the name and parameters: the four regressors differ only in the penalty that these imply. */
function leastSquaresModel<P extends CommonParams>(
  penaltyOf: (params: P, weight: number) => Omit<LeastSquaresSettings, 'positive'>,
) {
  const solverOn = (training: TrainingSet, hasIntercept: boolean, threads: Threads) => {
    const problem = new LeastSquares(training.x, training.y, hasIntercept, threads, training.weights);
    return (params: P, warn: FitContext['warn']) =>
      coefficientsOrWarn(
        problem.solve({ ...penaltyOf(params, totalWeight(training)), positive: params.positive }),
        warn,
      );
  };
  const fitting: Fitting<P, Coefficients> = {
    fit: (params, training, { threads, warn }) => solverOn(training, params.fit_intercept, threads)(params, warn),
    sharedWork: {
      groupKey: (params) => String(params.fit_intercept),
      predictGroup(candidates, training, held, context) {
        const solve = solverOn(training, candidates[0].fit_intercept, context.threads);
        reportEach(candidates, context, (params, warn) =>
          linearForm.predict(solve(params, warn), held, context.threads),
        );
      },
    },
  };
  return { task: 'regression' as const, family: 'Linear', ...fitting };
}

const commonParams = () => ({ fit_intercept: fitIntercept(), positive: positive(), copy_X: noEffect(z.boolean()) });

const coordinateDescentSettings = () => ({
  ...solverSettings(),
  selection: solverSetting(z.enum(['cyclic', 'random'])),
  precompute: noEffect(z.boolean()),
  warm_start: noEffect(z.boolean()),
});

export const LinearRegression = defineModel({
  type: 'LinearRegression',
  summary:
    'Predicts a weighted sum of the columns, with the weights that give the smallest squared error. It does well when effects are roughly straight lines and rows far outnumber columns.',
  traits: { weights: true, penalisedType: 'Ridge', complexity: 1 },
  params: () => ({
    ...commonParams(),
    tol: z
      .number()
      .min(0)
      .optional()
      .describe(
        'Ignore directions whose singular value is below this share of the largest. When absent, only collinear directions are ignored, whatever the columns’ units.',
      ),
    ...ignoredParams(),
  }),
  ...leastSquaresModel<CommonParams & { tol?: number }>(({ tol }) => ({ l1: 0, l2: 0, cutoff: tol })),
});

export const Ridge = defineModel({
  type: 'Ridge',
  summary:
    'Linear regression with a penalty that shrinks every coefficient towards zero. It does well with many or correlated columns, where plain least squares is erratic.',
  traits: { weights: true, scaleSensitive: true, complexity: 1 },
  suggestedGrid: { alpha: { logspace: [-3, 3, 7] } },
  params: () => ({
    alpha: strength(),
    ...commonParams(),
    solver: ridgeSolver(),
    ...solverSettings(),
    ...ignoredParams(),
  }),
  ...leastSquaresModel<CommonParams & { alpha: number }>(({ alpha }) => ({ l1: 0, l2: alpha })),
});

export const Lasso = defineModel({
  type: 'Lasso',
  summary:
    'Linear regression with a penalty that sets the weakest coefficients to exactly zero. It does well when only a few of many columns matter.',
  traits: { weights: true, scaleSensitive: true, complexity: 1 },
  suggestedGrid: { alpha: { logspace: [-4, 1, 6] } },
  params: () => ({ alpha: strength(), ...commonParams(), ...coordinateDescentSettings(), ...ignoredParams() }),
  ...leastSquaresModel<CommonParams & { alpha: number }>(({ alpha }, weight) => ({ l1: weight * alpha, l2: 0 })),
});

export const ElasticNet = defineModel({
  type: 'ElasticNet',
  summary:
    'Linear regression with a blend of the lasso and ridge penalties. It drops weak columns as the lasso does, but keeps correlated ones together.',
  traits: { weights: true, scaleSensitive: true, complexity: 1 },
  suggestedGrid: { alpha: { logspace: [-4, 1, 6] }, l1_ratio: [0.1, 0.5, 0.9] },
  params: () => ({
    alpha: strength(),
    l1_ratio: closedShare().default(0.5).describe('The lasso’s share of the penalty: 0 is ridge and 1 is lasso.'),
    ...commonParams(),
    ...coordinateDescentSettings(),
    ...ignoredParams(),
  }),
  ...leastSquaresModel<CommonParams & { alpha: number; l1_ratio: number }>(({ alpha, l1_ratio }, weight) => ({
    l1: weight * alpha * l1_ratio,
    l2: weight * alpha * (1 - l1_ratio),
  })),
});
