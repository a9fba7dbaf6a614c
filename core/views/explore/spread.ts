import { profileColumn } from '../../table/profile';
import type { NumberColumn } from '../../table/table';
import { boxOf } from './box';

export interface Spread {
  readonly min: number;
  readonly q1: number;
  readonly median: number;
  readonly q3: number;
  readonly max: number;
  readonly mean?: number;
  readonly std?: number;
  readonly skewness?: number;
}

/** What pandas' `describe` and `skew` report. Undefined for a column with no values. */
export function spreadOf(column: NumberColumn): Spread | undefined {
  const { min, max, mean, std } = profileColumn(column);
  const values = finiteValues(column.values);
  const box = boxOf(values);
  if (!box || min === undefined || max === undefined) return undefined;
  const skewness = mean !== undefined && std && min < max ? skewnessOf(values, mean, std) : undefined;
  return { min, q1: box.q1, median: box.median, q3: box.q3, max, mean, std, skewness };
}

export function finiteValues(values: Float64Array): Float64Array {
  const kept = new Float64Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) if (Number.isFinite(values[row])) kept[count++] = values[row];
  return kept.subarray(0, count);
}

/** The adjusted Fisher-Pearson coefficient. */
function skewnessOf(values: Float64Array, mean: number, std: number): number | undefined {
  const n = values.length;
  if (n < 3) return undefined;
  let cubes = 0;
  for (let i = 0; i < n; i++) {
    const z = (values[i] - mean) / std;
    cubes += z * z * z;
  }
  return (cubes * n) / ((n - 1) * (n - 2));
}
