import { quantiles } from '../../foundation/numeric/quantiles';

const WHISKER_REACH = 1.5;
/** More would only overprint each other, and a long column can have thousands. */
const OUTLIERS_SHOWN = 20;

/** Tukey's box plot, with NumPy's default (linear) quartiles. */
export interface Box {
  readonly count: number;
  readonly q1: number;
  readonly median: number;
  readonly q3: number;
  /** The furthest values within 1.5 interquartile ranges of the box. */
  readonly low: number;
  readonly high: number;
  readonly outlierCount: number;
  /** In order. When there are many, an even selection that keeps the two extremes. */
  readonly outliers: readonly number[];
}

/** Reorders `values`, which must be finite. */
export function boxOf(values: Float64Array): Box | undefined {
  if (values.length === 0) return undefined;
  const [q1, median, q3] = quantiles(values, [0.25, 0.5, 0.75]);
  const reach = WHISKER_REACH * (q3 - q1);
  const beyond: number[] = [];
  let low = q1;
  let high = q3;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < q1 - reach || value > q3 + reach) beyond.push(value);
    else if (value < low) low = value;
    else if (value > high) high = value;
  }
  return { count: values.length, q1, median, q3, low, high, outlierCount: beyond.length, outliers: thin(beyond) };
}

function thin(outliers: readonly number[]): number[] {
  const sorted = Float64Array.from(outliers).sort();
  if (sorted.length <= OUTLIERS_SHOWN) return Array.from(sorted);
  const stride = (sorted.length - 1) / (OUTLIERS_SHOWN - 1);
  return Array.from({ length: OUTLIERS_SHOWN }, (_, i) => sorted[Math.round(i * stride)]);
}

/** One box for each group. A row whose group is negative, or whose value is not finite, is in none. */
export function boxesByGroup(values: Float64Array, groups: Int32Array, count: number): (Box | undefined)[] {
  const counted = (row: number) => groups[row] >= 0 && Number.isFinite(values[row]);
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < values.length; row++) if (counted(row)) starts[groups[row] + 1]++;
  for (let group = 0; group < count; group++) starts[group + 1] += starts[group];
  const gathered = new Float64Array(starts[count]);
  const next = starts.slice();
  for (let row = 0; row < values.length; row++) if (counted(row)) gathered[next[groups[row]]++] = values[row];
  return Array.from({ length: count }, (_, group) => boxOf(gathered.subarray(starts[group], starts[group + 1])));
}
