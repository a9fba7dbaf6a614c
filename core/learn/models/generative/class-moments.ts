import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { formatCount } from '../../../foundation/base/text';
import { weightedGram } from '../../../foundation/numeric/products';
import { sum } from '../../../foundation/numeric/summary';
import { diagonalOf, dot, plusDiagonal, steadyMean } from '../../../foundation/numeric/vectors';
import { takeNumbers } from '../../../table/table';
import { checkMeanSquare } from '../column-sizes';
import type { TrainingSet } from '../model';
import { closedShare } from '../common-params';

/** A covariance of this many takes 200 MB, and its decomposition grows with the cube. */
const MAX_COVARIANCE_COLUMNS = 5000;

export type Shrinkage = number | 'auto' | null;

export const shrinkage = (solvers: string) =>
  z
    .union([closedShare(), z.literal('auto')])
    .nullable()
    .default(null)
    .describe(
      `How far to pull the covariance towards a diagonal one, from 0 to 1; "auto" uses the Ledoit-Wolf estimate. It helps when rows are few, and needs the ${solvers} solver.`,
    );

interface ClassMoments {
  readonly means: Float64Array;
  /** Row-major. Divided by the number of rows, not one less. */
  readonly covariance: Float64Array;
}

export function checkCovarianceWidth(type: string, columns: number): void {
  if (columns <= MAX_COVARIANCE_COLUMNS) return;
  throw new InputError(
    `${type} needs the covariance of ${formatCount(columns)} columns, over the limit of ${formatCount(MAX_COVARIANCE_COLUMNS)}; drop some, or use LogisticRegression.`,
  );
}

export function classMomentsOf({ x }: TrainingSet, rows: Int32Array, amount: Shrinkage): ClassMoments {
  const columns = x.columns.map((values) => takeNumbers(values, rows));
  const means = Float64Array.from(columns, steadyMean);
  const covariance = weightedGram(columns, { centres: means }).map((product) => product / rows.length);
  const variances = diagonalOf(covariance, columns.length).map((variance, j) => checkMeanSquare(variance, x, j));
  if (amount === null) return { means, covariance };
  const { share, target } =
    amount === 'auto'
      ? ledoitWolf(columns, means, covariance)
      : { share: amount, target: variances.fill(steadyMean(variances)) };
  const kept = covariance.map((entry) => (1 - share) * entry);
  const added = target.map((variance) => share * variance);
  return { means, covariance: plusDiagonal(kept, added) };
}

/**
 * Ledoit and Wolf's (2004) share for the standardised columns: how noisy the sample covariance is, over how far it lies
 * from a multiple of the identity. The target is that multiple, back in the columns' own units.
 */
function ledoitWolf(columns: readonly Float64Array[], means: Float64Array, covariance: Float64Array) {
  const size = columns.length;
  const units = diagonalOf(covariance, size).map((variance) => variance || 1);
  const correlation = covariance.map((entry, at) => entry / Math.sqrt(units[at % size] * units[Math.floor(at / size)]));
  const level = steadyMean(diagonalOf(correlation, size));
  const rows = columns[0].length;
  const squaredLengths = new Float64Array(rows);
  columns.forEach((values, j) => {
    for (let row = 0; row < rows; row++) squaredLengths[row] += (values[row] - means[j]) ** 2 / units[j];
  });
  const squaredNorm = dot(correlation, correlation);
  const noise = (sum(squaredLengths.map((length) => length ** 2)) / rows - squaredNorm) / rows;
  const distance = squaredNorm - size * level ** 2;
  return {
    share: distance > 0 ? Math.max(0, Math.min(1, noise / distance)) : 0,
    target: units.map((unit) => unit * level),
  };
}
