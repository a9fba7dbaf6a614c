import * as z from 'zod';
import { InputError } from '../../base/errors';
import { type Eigenpair, semidefiniteEigenpairs } from '../../numeric/eigen';
import { addScaled, diagonalOf, dot } from '../../numeric/vectors';
import { noEffect } from '../linear/params';
import { predictProbabilities } from '../linear/scores';
import { type Coefficients, defineModel } from '../model';
import { momentsOf, rowsByClass, shrinkage } from './class-moments';
import { addsUpToOne, checkPriors, classPriors, priors } from './priors';

export const LinearDiscriminantAnalysis = defineModel({
  type: 'LinearDiscriminantAnalysis',
  task: 'classification',
  family: 'Generative',
  summary:
    'Models each class as a bell-shaped cloud, all of the same shape, which gives straight boundaries. It needs no tuning or scaling and does well on small tables.',
  traits: { complexity: 1 },
  suggestedGrid: { solver: ['lsqr'], shrinkage: { linspace: [0, 1, 11] } },
  params: () => ({
    solver: z
      .enum(['svd', 'lsqr', 'eigen'])
      .default('svd')
      .describe(
        '"svd" pools the classes’ covariances by their sizes; "lsqr" and "eigen" pool them by the priors and allow shrinkage.',
      ),
    shrinkage: shrinkage('"lsqr" or "eigen"'),
    priors: priors(),
    tol: z
      .number()
      .min(0)
      .default(1e-4)
      .describe('The "svd" solver ignores directions in which the standardised columns spread less than this.'),
    n_components: z.int().min(1).nullable().optional().describe('No effect: it does not change predictions.'),
    store_covariance: noEffect(z.boolean()),
  }),
  check({ solver, shrinkage, priors }, classes) {
    if (solver !== 'svd' || shrinkage === null) return checkPriors(priors, classes);
    return { param: 'shrinkage', message: 'The "svd" solver has no shrinkage; set solver to "lsqr".' };
  },
  fit(params, training, { warn }): Coefficients {
    const { x, classes } = training;
    if (x.rows === classes.length) {
      throw new InputError('LinearDiscriminantAnalysis needs more than one row of some class; use more data.');
    }
    if (params.priors && !addsUpToOne(params.priors)) warn('The priors do not add up to 1, so they were rescaled.');
    const priors = classPriors(params.priors, training);
    const pooled = new Float64Array(x.columns.length ** 2);
    const means = rowsByClass(training).map((rows, k) => {
      const moments = momentsOf(training, rows, params.shrinkage);
      addScaled(pooled, params.solver === 'svd' ? rows.length / x.rows : priors[k], moments.covariance);
      return moments.means;
    });
    const centre = new Float64Array(x.columns.length);
    if (params.solver === 'svd') means.forEach((values, k) => addScaled(centre, priors[k], values));
    const offsets = means.map((values) => addScaled(values.slice(), -1, centre));
    const axes =
      params.solver === 'svd'
        ? discriminantAxes(standardisedAxes(pooled, centre.length, params.tol), offsets, priors, params.tol)
        : unitVarianceAxes(semidefiniteEigenpairs(pooled, centre.length), 0);
    const weights = offsets.map((offset) =>
      combine(
        axes,
        axes.map((axis) => dot(axis, offset)),
        centre.length,
      ),
    );
    const intercepts = weights.map((row, k) => Math.log(priors[k]) - dot(row, offsets[k]) / 2 - dot(row, centre));
    if (classes.length > 2) return { weights, intercepts };
    return { weights: [addScaled(weights[1], -1, weights[0])], intercepts: [intercepts[1] - intercepts[0]] };
  },
  predict: predictProbabilities,
  coefficients: (fitted) => fitted,
});

function combine(vectors: readonly Float64Array[], amounts: ArrayLike<number>, size: number): Float64Array {
  const total = new Float64Array(size);
  vectors.forEach((vector, i) => addScaled(total, amounts[i], vector));
  return total;
}

/** Directions along which the classes have unit variance. Those with no spread to speak of are left out. */
function unitVarianceAxes(pairs: readonly Eigenpair[], leastSpread: number): Float64Array[] {
  return pairs
    .filter(({ value }) => Math.sqrt(value) > leastSpread)
    .map(({ value, vector }) => vector.map((entry) => entry / Math.sqrt(value)));
}

/** Found from the correlations, so that what counts as collinear does not depend on the columns' units. */
function standardisedAxes(covariance: Float64Array, size: number, tol: number): Float64Array[] {
  const spreads = diagonalOf(covariance, size).map((variance) => Math.sqrt(variance) || 1);
  const correlation = covariance.map((entry, at) => entry / spreads[at % size] / spreads[Math.floor(at / size)]);
  return unitVarianceAxes(semidefiniteEigenpairs(correlation, size), tol).map((axis) =>
    axis.map((entry, j) => entry / spreads[j]),
  );
}

/** Fisher's directions: of the space that `axes` span, the part in which the class means differ. */
function discriminantAxes(
  axes: Float64Array[],
  offsets: Float64Array[],
  priors: Float64Array,
  tol: number,
): Float64Array[] {
  const count = offsets.length;
  const centres = offsets.map((offset, k) =>
    Float64Array.from(axes, (axis) => Math.sqrt(priors[k]) * dot(axis, offset)),
  );
  const products = new Float64Array(count * count).map((_, at) =>
    dot(centres[at % count], centres[Math.floor(at / count)]),
  );
  const pairs = semidefiniteEigenpairs(products, count);
  return unitVarianceAxes(pairs, tol * Math.sqrt(pairs[0].value)).map((mix) =>
    combine(axes, combine(centres, mix, axes.length), offsets[0].length),
  );
}
