// Statistics of a column. Each leaves missing values out, and is NaN when nothing is left.
import { type Extent, extentOfValues } from '../../foundation/numeric/magnitude';
import { sortNumbers } from '../../foundation/numeric/ordering';
import { quantiles } from '../../foundation/numeric/quantiles';
import type { SparseValues } from '../../table/sparse';
import { type Column, isCoded, type NumberColumn } from '../../table/table';
import { infiniteValueError } from './errors';
import { isComplete } from './matrix';

export function refuseInfinite({ name, values }: NumberColumn): void {
  const row = values.findIndex((value) => Math.abs(value) === Infinity);
  if (row >= 0) throw infiniteValueError(name, row);
}

export interface Moments {
  readonly count: number;
  readonly mean: number;
  /** Divided by the count, not by one less. */
  readonly variance: number;
}

/** The corrected two-pass algorithm (Chan, Golub and LeVeque), which stays exact for a large mean and a small spread. */
export function momentsOf(column: NumberColumn): Moments {
  if (isWholeSparse(column)) return sparseMoments(column.sparse!);
  const { values } = column;
  let count = 0;
  let sum = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value === value) {
      sum += value;
      count++;
    }
  }
  if (!Number.isFinite(sum)) refuseInfinite(column);
  const rough = sum / count;
  let residue = 0;
  let squares = 0;
  for (let row = 0; row < values.length; row++) {
    const deviation = values[row] - rough;
    if (deviation === deviation) {
      residue += deviation;
      squares += deviation * deviation;
    }
  }
  return { count, mean: rough + residue / count, variance: Math.max(0, squares - (residue * residue) / count) / count };
}

const isWholeSparse = (column: NumberColumn) => Boolean(column.sparse?.length) && isComplete(column);

function sparseMoments({ length, fill, values }: SparseValues): Moments {
  let shift = 0;
  for (let i = 0; i < values.length; i++) shift += values[i] - fill;
  const mean = fill + shift / length;
  let squares = (length - values.length) * (fill - mean) ** 2;
  for (let i = 0; i < values.length; i++) squares += (values[i] - mean) ** 2;
  return { count: length, mean, variance: squares / length };
}

/** Whether the variance is within the rounding error of computing it. */
export function isNearlyConstant({ count, mean, variance }: Moments): boolean {
  return variance <= count * Number.EPSILON * variance + (count * mean * Number.EPSILON) ** 2;
}

export function extentOf(column: NumberColumn): Extent {
  const sparse = isWholeSparse(column) ? column.sparse : undefined;
  const { values } = sparse ?? column;
  const { min, max } = extentOfValues(values, sparse && values.length < sparse.length ? sparse.fill : NaN);
  if (min > max) return { min: NaN, max: NaN };
  if (min === -Infinity || max === Infinity) refuseInfinite(column);
  return { min, max };
}

/** A copy that the caller may reorder. */
export function presentValues(values: Float64Array): Float64Array {
  const present = new Float64Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) if (values[row] === values[row]) present[count++] = values[row];
  return present.subarray(0, count);
}

/** Interpolated linearly between order statistics, as NumPy does by default. */
export function quantilesOf(column: NumberColumn, shares: readonly number[]): number[] {
  if (Number.isNaN(extentOf(column).min)) return shares.map(() => NaN);
  return quantiles(presentValues(column.values), shares);
}

/** The distinct values that occur (codes, for a coded column) in ascending order, with how often each does. */
interface Tally {
  readonly values: Float64Array;
  readonly counts: Int32Array;
  readonly missing: number;
}

export function tallyOf(column: Column): Tally {
  if (isCoded(column)) {
    const { codes, levels } = column;
    const all = new Int32Array(levels.length + 1);
    for (let row = 0; row < codes.length; row++) all[codes[row] + 1]++;
    const present = [...levels.keys()].filter((code) => all[code + 1] > 0);
    return {
      values: new Float64Array(present),
      counts: new Int32Array(present.map((code) => all[code + 1])),
      missing: all[0],
    };
  }
  const sorted = sortNumbers(presentValues(column.values));
  const counts = new Int32Array(sorted.length);
  let distinct = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (distinct === 0 || sorted[i] !== sorted[distinct - 1]) sorted[distinct++] = sorted[i];
    counts[distinct - 1]++;
  }
  return {
    values: sorted.subarray(0, distinct),
    counts: counts.subarray(0, distinct),
    missing: column.values.length - sorted.length,
  };
}

/** NumPy's `linspace`, to the last digit. */
export function evenlySpaced(from: number, to: number, count: number): number[] {
  const step = (to - from) / (count - 1);
  return Array.from({ length: count }, (_, i) => (i === 0 ? from : i === count - 1 ? to : i * step + from));
}
