import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { type Eigenpair, semidefiniteEigenpairs } from '../../../foundation/numeric/eigen';
import { weightedGram } from '../../../foundation/numeric/products';
import { safeCholesky } from '../../../foundation/numeric/semidefinite';
import { addScaled, combine, diagonalOf, dot, meanSquare, steadyMean } from '../../../foundation/numeric/vectors';
import { takeNumbers } from '../../../table/table';
import { rowsByCode } from '../../evaluation/strata';
import { checkMeanSquare } from '../column-sizes';
import { noEffect } from '../common-params';
import { defineModel } from '../define';
import type { Coefficients, TrainingSet } from '../model';
import { checkCovarianceWidth, classMomentsOf, shrinkage, type Shrinkage } from './class-moments';
import { addsUpToOne, asLogOdds, checkPriors, classPriors, priors } from './priors';

export const LinearDiscriminantAnalysis = defineModel({
  type: 'LinearDiscriminantAnalysis',
  task: 'classification',
  family: 'Generative',
  summary:
    'Models each class as a bell-shaped cloud, all of the same shape, which gives straight boundaries. It needs no tuning or scaling and does well on small tables.',
  traits: { scoresInLogOdds: true, complexity: 1 },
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
    return asLogOdds(
      params.solver === 'svd'
        ? byDiscriminants(training, priors, params.tol)
        : byInverse(training, priors, params.shrinkage),
    );
  },
});

/** The classes' means, and their covariances added up in these shares. */
function pool(training: TrainingSet, shares: Float64Array, amount: Shrinkage) {
  checkCovarianceWidth('LinearDiscriminantAnalysis', training.x.columns.length);
  const covariance = new Float64Array(training.x.columns.length ** 2);
  const means = rowsByCode(training.y).map((rows, k) => {
    const moments = classMomentsOf(training, rows, amount);
    addScaled(covariance, shares[k], moments.covariance);
    return moments.means;
  });
  return { means, covariance };
}

function alongAxes(axes: readonly Float64Array[], point: Float64Array): Float64Array {
  const amounts = axes.map((axis) => dot(axis, point));
  return combine(axes, amounts, point.length);
}

function byInverse(training: TrainingSet, priors: Float64Array, amount: Shrinkage): Coefficients {
  const { means, covariance } = pool(training, priors, amount);
  const size = means[0].length;
  const factor = safeCholesky(covariance, size);
  const axes = factor ? [] : unitVarianceAxes(semidefiniteEigenpairs(covariance, size), 0);
  const weights = means.map((mean) => factor?.solve(mean.slice()) ?? alongAxes(axes, mean));
  return { weights, intercepts: weights.map((row, k) => Math.log(priors[k]) - dot(row, means[k]) / 2) };
}

function byDiscriminants(training: TrainingSet, priors: Float64Array, tol: number): Coefficients {
  const size = training.x.columns.length;
  const { means, spreads, pairs } = (size > training.x.rows ? correlationsByRows : correlationsByColumns)(training);
  const whitening = unitVarianceAxes(pairs, tol).map((axis) => axis.map((entry, j) => entry / spreads[j]));
  const centre = combine(means, priors, size);
  const offsets = means.map((mean) => addScaled(mean.slice(), -1, centre));
  const axes = discriminantAxes(whitening, offsets, priors, tol);
  const weights = offsets.map((offset) => alongAxes(axes, offset));
  return {
    weights,
    intercepts: weights.map((row, k) => Math.log(priors[k]) - dot(row, offsets[k]) / 2 - dot(row, centre)),
  };
}

/** The eigenpairs of the correlations within classes, so that what counts as collinear does not depend on units. */
function correlationsByColumns(training: TrainingSet) {
  const size = training.x.columns.length;
  const { means, covariance } = pool(training, classPriors(null, training), null);
  const spreads = diagonalOf(covariance, size).map((variance) => Math.sqrt(variance) || 1);
  const correlation = covariance.map((entry, at) => entry / spreads[at % size] / spreads[Math.floor(at / size)]);
  return { means, spreads, pairs: semidefiniteEigenpairs(correlation, size) };
}

/** The same from the rows' products with each other, which are fewer when there are more columns than rows. */
function correlationsByRows(training: TrainingSet) {
  const { x, y } = training;
  const means = rowsByCode(training.y).map((rows) =>
    Float64Array.from(x.columns, (values) => steadyMean(takeNumbers(values, rows))),
  );
  const gaps = x.columns.map((values, j) => values.map((value, row) => value - means[y[row]][j]));
  const spreads = Float64Array.from(gaps, (values, j) => Math.sqrt(checkMeanSquare(meanSquare(values, 0), x, j)) || 1);
  const rows = Array.from(y, (_, row) => spreads.map((spread, j) => gaps[j][row] / spread));
  const pairs = semidefiniteEigenpairs(weightedGram(rows), x.rows).map(({ value, vector }) => ({
    value: value / x.rows,
    vector: combine(rows, vector, spreads.length).map((entry) => entry / Math.sqrt(value)),
  }));
  return { means, spreads, pairs };
}

/** Directions along which the classes have unit variance. Those with no spread to speak of are left out. */
function unitVarianceAxes(pairs: readonly Eigenpair[], leastSpread: number): Float64Array[] {
  return pairs
    .filter(({ value }) => Math.sqrt(value) > leastSpread)
    .map(({ value, vector }) => vector.map((entry) => entry / Math.sqrt(value)));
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
  return unitVarianceAxes(pairs, tol * Math.sqrt(pairs[0]?.value ?? 0)).map((mix) =>
    combine(axes, combine(centres, mix, axes.length), offsets[0].length),
  );
}
