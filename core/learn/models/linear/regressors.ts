import * as z from 'zod';
import { ignoredParams } from '../common-params';
import { defineModel } from '../define';
import type { Coefficients, FitContext, SharedWork, TrainingSet } from '../model';
import { totalWeight } from '../weights';
import { linearForm } from './fitted';
import { LeastSquares, type LeastSquaresSettings } from './least-squares';
import { fitIntercept, noEffect, positive, solverSetting, solverSettings, STOPPED_SHORT } from './params';

interface CommonParams {
  readonly fit_intercept: boolean;
  readonly positive: boolean;
}

/** Everything but the name and parameters: the four regressors differ only in the penalty that these imply. */
function leastSquaresModel<P extends CommonParams>(
  penaltyOf: (params: P, weight: number) => Omit<LeastSquaresSettings, 'positive'>,
) {
  const solve = (problem: LeastSquares, params: P, weight: number, warn: FitContext['warn']): Coefficients => {
    const { coefficients, converged } = problem.solve({ ...penaltyOf(params, weight), positive: params.positive });
    if (!converged) warn(STOPPED_SHORT);
    return coefficients;
  };
  const sharedWork: SharedWork<P> = {
    groupKey: (params) => String(params.fit_intercept),
    predictGroup(candidates, { x, y, weights }, held, context) {
      const problem = new LeastSquares(x, y, candidates[0].fit_intercept, context.threads, weights);
      candidates.forEach((params, index) => {
        context.done(
          index,
          linearForm.predict(
            solve(problem, params, totalWeight({ y, weights }), (message) => context.warn(index, message)),
            held,
            context.threads,
          ),
        );
      });
    },
  };
  return {
    task: 'regression' as const,
    family: 'Linear',
    fit: (params: P, { x, y, weights }: TrainingSet, { threads, warn }: FitContext) =>
      solve(new LeastSquares(x, y, params.fit_intercept, threads, weights), params, totalWeight({ y, weights }), warn),
    sharedWork,
  };
}

const commonParams = () => ({ fit_intercept: fitIntercept(), positive: positive(), copy_X: noEffect(z.boolean()) });

const alpha = () =>
  z.number().min(0).default(1).describe('The strength of the penalty: larger values shrink the coefficients more.');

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
  traits: { weights: true, penalisedForm: 'Ridge', complexity: 1 },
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
    alpha: alpha(),
    ...commonParams(),
    solver: solverSetting(z.enum(['auto', 'svd', 'cholesky', 'lsqr', 'sparse_cg', 'sag', 'saga', 'lbfgs'])),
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
  params: () => ({ alpha: alpha(), ...commonParams(), ...coordinateDescentSettings(), ...ignoredParams() }),
  ...leastSquaresModel<CommonParams & { alpha: number }>(({ alpha }, weight) => ({ l1: weight * alpha, l2: 0 })),
});

export const ElasticNet = defineModel({
  type: 'ElasticNet',
  summary:
    'Linear regression with a blend of the lasso and ridge penalties. It drops weak columns as the lasso does, but keeps correlated ones together.',
  traits: { weights: true, scaleSensitive: true, complexity: 1 },
  suggestedGrid: { alpha: { logspace: [-4, 1, 6] }, l1_ratio: [0.1, 0.5, 0.9] },
  params: () => ({
    alpha: alpha(),
    l1_ratio: z
      .number()
      .min(0)
      .max(1)
      .default(0.5)
      .describe('The lasso’s share of the penalty: 0 is ridge and 1 is lasso.'),
    ...commonParams(),
    ...coordinateDescentSettings(),
    ...ignoredParams(),
  }),
  ...leastSquaresModel<CommonParams & { alpha: number; l1_ratio: number }>(({ alpha, l1_ratio }, weight) => ({
    l1: weight * alpha * l1_ratio,
    l2: weight * alpha * (1 - l1_ratio),
  })),
});
