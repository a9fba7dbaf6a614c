import { meanSquare, steadyMean } from '../../../../foundation/numeric/vectors';
import type { Coefficients, Matrix } from '../../model';
import { checkMeanSquare } from '../magnitude';

/** No intercept, an unpenalised one, or liblinear's: the penalised weight of an extra column with this value. */
export type Intercept = 'none' | 'free' | number;

export const CONSTANT = -1;

/** A variable as the solvers see it: (column - offset) / scale. Changing units this way changes no optimum. */
export interface Term {
  /** An index into the matrix, or CONSTANT. */
  readonly column: number;
  readonly offset: number;
  readonly scale: number;
  /** For a column with two values, which becomes 0 and 1: the rows that are 1. */
  readonly ones?: Int32Array;
}

/**
 * The constant first, then the other dense terms, then the indicators. A one-hot column is an indicator even after
 * scaling, since a free intercept absorbs its offset. Columns that can have no weight are left out.
 */
export function chooseTerms(x: Matrix, intercept: Intercept): Term[] {
  const canShift = intercept === 'free';
  const dense: Term[] = intercept === 'none' ? [] : [{ column: CONSTANT, offset: 0, scale: canShift ? 1 : intercept }];
  const indicators: Term[] = [];
  const found = new Int32Array(x.rows + 1);
  x.columns.forEach((values, column) => {
    const pair = twoValues(values, canShift, found);
    if (pair?.count === 0) return;
    if (pair) {
      checkMeanSquare((pair.other - pair.base) ** 2, x, column);
      indicators.push({ column, offset: pair.base, scale: pair.other - pair.base, ones: found.slice(0, pair.count) });
    } else {
      const offset = canShift ? steadyMean(values) : 0;
      dense.push({ column, offset, scale: Math.sqrt(checkMeanSquare(meanSquare(values, offset), x, column)) || 1 });
    }
  });
  return [...dense, ...indicators];
}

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
export function penaltyFactors(terms: readonly Term[], intercept: Intercept): Float64Array {
  return Float64Array.from(terms, ({ column, scale }) =>
    column === CONSTANT && intercept === 'free' ? 0 : 1 / Math.abs(scale),
  );
}

/** Restates the terms' weights, one output after another, for the original columns. */
export function toCoefficients(
  terms: readonly Term[],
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
