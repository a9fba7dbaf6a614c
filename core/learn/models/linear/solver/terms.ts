import { meanSquare, steadyMean } from '../../../../foundation/numeric/vectors';
import type { SparseValues } from '../../../../table/sparse';
import { checkMeanSquare } from '../../column-sizes';
import { denseColumn } from '../../matrix';
import type { Coefficients, Matrix } from '../../model';

/** No intercept, an unpenalised one, or liblinear's: the penalised weight of an extra column with this value. */
export type Intercept = 'none' | 'free' | number;

export const CONSTANT = -1;

/** A variable as the solvers see it: (column - offset) / scale. Changing units this way changes no optimum. */
export interface SolverTerm {
  /** An index into the matrix, or CONSTANT. */
  readonly column: number;
  readonly offset: number;
  readonly scale: number;
  /** For a sparse column, or one with two values: the rows that are not 0. */
  readonly listed?: Int32Array;
  /** The column's own values in those rows. Absent for an indicator, which is 1 in them all. */
  readonly values?: Float64Array;
}

/**
 * The constant first, then the other dense terms, then the listed ones. A one-hot column is an indicator even after
 * scaling, since a free intercept absorbs its offset. Columns that can have no weight are left out.
 */
export function chooseTerms(x: Matrix, intercept: Intercept): SolverTerm[] {
  const canShift = intercept === 'free';
  const dense: SolverTerm[] =
    intercept === 'none' ? [] : [{ column: CONSTANT, offset: 0, scale: canShift ? 1 : intercept }];
  const listed: SolverTerm[] = [];
  const found = new Int32Array(x.rows + 1);
  x.columns.forEach((_, column) => {
    const sparse = x.sparse?.[column];
    if (sparse && 2 * sparse.rows.length <= sparse.length && (sparse.fill === 0 || canShift)) {
      const term = sparseTerm(x, column, sparse);
      if (term) listed.push(term);
      return;
    }
    const values = denseColumn(x, column);
    const pair = twoValues(values, canShift, found);
    if (pair?.count === 0) return;
    if (pair) {
      checkMeanSquare((pair.other - pair.base) ** 2, x, column);
      listed.push({ column, offset: pair.base, scale: pair.other - pair.base, listed: found.slice(0, pair.count) });
    } else {
      const offset = canShift ? steadyMean(values) : 0;
      dense.push({ column, offset, scale: Math.sqrt(checkMeanSquare(meanSquare(values, offset), x, column)) || 1 });
    }
  });
  return [...dense, ...listed];
}

/** Centring would fill the column in, so it is only scaled, until its listed values are about 1. */
function sparseTerm(x: Matrix, column: number, { fill, rows, values }: SparseValues): SolverTerm | undefined {
  if (rows.length === 0) return undefined;
  const size = Math.sqrt(checkMeanSquare(meanSquare(values, fill), x, column));
  let alike = 1;
  while (alike < values.length && values[alike] === values[0]) alike++;
  if (alike < values.length) return { column, offset: fill, scale: size || 1, listed: rows, values };
  return values[0] === fill ? undefined : { column, offset: fill, scale: values[0] - fill, listed: rows };
}

/** Enough to rule out most columns of many values at a glance, and odd so that its median is one of them. */
const SAMPLE_ROWS = 31;

/** If all values are `base` or one other, lists the other's rows in `found`. The base is the commoner where it may be. */
function twoValues(values: Float64Array, canShift: boolean, found: Int32Array) {
  const sampled = Math.min(SAMPLE_ROWS, values.length);
  const sample = new Float64Array(sampled).map((_, i) => values[Math.floor((i * values.length) / sampled)]).sort();
  const base = canShift ? sample[sampled >> 1] : 0;
  if (new Set([base, ...sample]).size > 2) return undefined;
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    // Written without a branch, which would be mispredicted at every one.
    found[count] = row;
    count += +(values[row] !== base);
  }
  const other = values[found[0]];
  for (let i = 1; i < count; i++) if (values[found[i]] !== other) return undefined;
  return { base, other, count };
}

/** What each term's weight is multiplied by to give the coefficient that is penalised. */
export function penaltyFactors(terms: readonly SolverTerm[], intercept: Intercept): Float64Array {
  return Float64Array.from(terms, ({ column, scale }) =>
    column === CONSTANT && intercept === 'free' ? 0 : 1 / Math.abs(scale),
  );
}

/** Restates the terms' weights, one output after another, for the original columns. */
export function toCoefficients(
  terms: readonly SolverTerm[],
  solution: Float64Array,
  outputs: number,
  columns: number,
): Coefficients {
  const weights = Array.from({ length: outputs }, () => new Float64Array(columns));
  const intercepts = weights.map((row, output) => {
    let intercept = 0;
    terms.forEach(({ column, offset, scale }, j) => {
      const weight = solution[output * terms.length + j];
      if (column === CONSTANT) intercept += weight;
      else if (weight !== 0) intercept -= offset * (row[column] = weight / scale);
    });
    return intercept;
  });
  return { weights, intercepts };
}
