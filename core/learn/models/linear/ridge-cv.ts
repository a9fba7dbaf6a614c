import * as z from 'zod';
import { semidefiniteEigenpairs } from '../../../foundation/numeric/eigen';
import { weightedGram } from '../../../foundation/numeric/products';
import { mean } from '../../../foundation/numeric/summary';
import { meanSquare } from '../../../foundation/numeric/vectors';
import { checkMeanSquare } from '../column-sizes';
import { noEffect } from '../common-params';
import { defineModel } from '../define';
import { columnMeans, meanOf } from '../matrix';
import type { Matrix, TrainingSet } from '../model';
import { totalWeight } from '../weights';
import { linearScores } from './fitted';
import { LeastSquares } from './least-squares';
import { fitIntercept } from './params';
import {
  alphaList,
  alphaSpacing,
  type FittedSelfTuning,
  foldCount,
  indexOfLeast,
  listAlphas,
  meanOverFolds,
  SELF_TUNING,
} from './self-tuning';
import { coefficientsOrWarn, meanSquaredError, residualsOf, unexplainedShare } from './solved';

type Cost = (residuals: Float64Array, rows: TrainingSet) => number;

/** Of residuals, by scikit-learn's scorer names; lower is better. */
const COSTS = {
  r2: (residuals, rows) => unexplainedShare(residuals, rows),
  neg_mean_squared_error: meanSquaredError,
  neg_root_mean_squared_error: (residuals, rows) => Math.sqrt(meanSquaredError(residuals, rows)),
  neg_mean_absolute_error: (residuals, { weights }) => mean(residuals.map(Math.abs), weights),
} satisfies Record<string, Cost>;

export const RidgeCV = defineModel({
  ...SELF_TUNING,
  type: 'RidgeCV',
  summary:
    'Ridge regression that chooses the strength of its own penalty, by leaving out each row in turn at the cost of one fit. It is a good first linear model when you would rather not write a grid.',
  traits: { weights: true, scaleSensitive: true, complexity: 1 },
  params: () => ({
    alphas: z.union([alphaList(), alphaSpacing()]).default([0.1, 1, 10]).describe('The penalties to try.'),
    cv: foldCount('one for each row'),
    scoring: z
      .enum(Object.keys(COSTS) as (keyof typeof COSTS)[])
      .nullable()
      .default(null)
      .describe('The score that chooses; null means the squared error, or R² when cv is a number.'),
    fit_intercept: fitIntercept(),
    gcv_mode: noEffect(z.enum(['auto', 'svd', 'eigen']).nullable()),
    store_cv_results: noEffect(z.boolean()),
  }),
  check({ alphas, cv }) {
    if (cv !== null || !listAlphas(alphas).includes(0)) return undefined;
    return { param: 'alphas', message: 'Leaving out each row needs alphas above 0; remove the 0, or set cv.' };
  },
  fit({ alphas: given, cv, scoring, fit_intercept }, training, { threads, warn }): FittedSelfTuning {
    const alphas = listAlphas(given);
    const solverOn = ({ x, y, weights }: TrainingSet) => {
      const problem = new LeastSquares(x, y, fit_intercept, threads, weights);
      return (l2: number) => problem.solve({ l1: 0, l2, positive: false });
    };
    const cost = COSTS[scoring ?? (cv === null ? 'neg_mean_squared_error' : 'r2')];
    const costs =
      cv === null
        ? alphas.map(leftOutResiduals(training, fit_intercept)).map((residuals) => cost(residuals, training))
        : meanOverFolds(training, cv, (fitted, held) =>
            alphas
              .map(solverOn(fitted))
              .map(({ coefficients }) => cost(residualsOf(linearScores(coefficients, held.x), held), held)),
          );
    const alpha = alphas[indexOfLeast(costs)];
    return { ...coefficientsOrWarn(solverOn(training)(alpha), warn), chosen: { alpha } };
  },
});

/** A row's residual when it is left out is its ordinary one over 1 - its leverage (Allen, 1974), for any penalty. */
function leftOutResiduals(training: TrainingSet, hasIntercept: boolean): (alpha: number) => Float64Array {
  const { x, y, weights } = training;
  const roots = y.map((_, row) => Math.sqrt(weights?.[row] ?? 1));
  const centres = hasIntercept ? columnMeans(x, weights) : new Float64Array(x.columns.length);
  const columns = x.columns.map((values, j) => {
    checkMeanSquare(meanSquare(values, centres[j]), x, j);
    return values.map((value, row) => roots[row] * (value - centres[j]));
  });
  const { spreads, components } = principalComponents({ ...x, columns });
  const count = spreads.length;
  const centre = hasIntercept ? meanOf(y, weights) : 0;
  const target = y.map((value, row) => roots[row] * (value - centre));
  const loadings = new Float64Array(count);
  for (let at = 0; at < components.length; at++)
    loadings[at % count] += components[at] * target[Math.floor(at / count)];
  const ownShare = hasIntercept ? 1 / totalWeight(training) : 0;

  return (alpha) => {
    const factors = spreads.map((spread) => 1 / (spread + alpha));
    return target.map((value, row) => {
      let leverage = ownShare * roots[row] ** 2;
      for (let k = 0; k < count; k++) {
        const component = components[row * count + k];
        value -= component * factors[k] * loadings[k];
        leverage += component * factors[k] * component;
      }
      return roots[row] && value / (1 - leverage) / roots[row];
    });
  };
}

/** Each row along the principal axes (row-major), and the sum of squares along each, from the smaller of the two products. */
function principalComponents(x: Matrix): { spreads: number[]; components: Float64Array } {
  const { rows, columns } = x;
  const isWide = columns.length > rows;
  const vectors = isWide
    ? Array.from({ length: rows }, (_, row) => Float64Array.from(columns, (values) => values[row]))
    : columns;
  const pairs = semidefiniteEigenpairs(weightedGram(vectors), vectors.length).filter(({ value }) => value > 0);
  const spreads = pairs.map(({ value }) => value);
  if (!isWide && pairs.length) {
    const axes = { weights: pairs.map(({ vector }) => vector), intercepts: spreads.map(() => 0) };
    return { spreads, components: linearScores(axes, x) };
  }
  const components = new Float64Array(rows * pairs.length);
  pairs.forEach(({ value, vector }, k) =>
    vector.forEach((part, row) => (components[row * pairs.length + k] = part * Math.sqrt(value))),
  );
  return { spreads, components };
}
