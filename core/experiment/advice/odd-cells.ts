// Finds numbers that cannot be meant: a placeholder such as -999, or a value far beyond all the others.
import { sortNumbers } from '../../foundation/numeric/ordering';
import { nearestQuantile } from '../../foundation/numeric/quantiles';
import { spaced } from '../guide/measures/samples';
import { takeNumbers } from '../../table/table';

export interface OddCells {
  readonly kind: 'placeholder' | 'absurd';
  /** The most extreme first. A placeholder has one. */
  readonly values: readonly number[];
  /** Rows of the file, in its order. */
  readonly rows: Int32Array;
  /** The range of the ordinary values. */
  readonly low: number;
  readonly high: number;
}

/** The ordinary values are judged from a sample, and only the extremes from every row. Too few show no pattern. */
const SAMPLE_ROWS = 2000;
const LEAST_ROWS = 20;
/** Absurd cells are at most this many different values, and this share of the rows or three rows. */
const MOST_VALUES = 8;
const MOST_SHARE = 0.01;
/** An absurd value is this many times as far from the median as any ordinary one, as an extra digit makes it. */
const LEAST_JUMP = 10;
/** A long tail makes long jumps, so the jump must also be this many times the tail's own stretch. */
const TIMES_THE_TAIL = 2;
/** A lone 999 may be a price, so it must be this many ranges clear of the rest. One that recurs needs one. */
const CLEAR_WHEN_ALONE = 5;
const PLACEHOLDER = /^-?(9{2,}[789]?(\.9+)?|8{3,}|7{3,})$|^-9$|^-1$/;

/** At the low end and at the high end of a column's `rows`, which are in the file's order. */
export function findOddCells(values: Float64Array, rows: Int32Array): OddCells[] {
  const sample = takeNumbers(values, spaced(rows, SAMPLE_ROWS)).filter((value) => !Number.isNaN(value));
  sortNumbers(sample);
  if (sample.length < LEAST_ROWS) return [];
  const ends = [-1, 1].flatMap((sign) => {
    const outer = outermost(values, rows, sign);
    const sorted = sign > 0 ? sample : sample.toReversed().map((value) => -value);
    const cellsOf = (odd: readonly number[]): Int32Array => rows.filter((row) => odd.includes(sign * values[row]));
    const kind = isPlaceholder(outer, sorted, sign) ? 'placeholder' : 'absurd';
    const odd = kind === 'placeholder' ? [outer[0]] : beyondAJump(outer, sorted);
    const cells = odd.length ? cellsOf(odd) : undefined;
    if (!cells || (kind === 'absurd' && cells.length > Math.max(3, MOST_SHARE * rows.length))) return [];
    return { kind, values: odd.map((value) => sign * value), rows: cells } as const;
  });
  if (ends.length === 0) return [];

  const odd = new Set(ends.flatMap((end) => end.values));
  let [low, high] = [Infinity, -Infinity];
  for (const row of rows) {
    if (odd.has(values[row])) continue;
    if (values[row] < low) low = values[row];
    if (values[row] > high) high = values[row];
  }
  return ends.map((end) => ({ ...end, low, high }));
}

/** The largest few different values of `sign` times the column, in falling order. */
function outermost(values: Float64Array, rows: Int32Array, sign: number): number[] {
  const top: number[] = [];
  let floor = -Infinity;
  for (let i = 0; i < rows.length; i++) {
    const value = sign * values[rows[i]];
    if (value > floor && !top.includes(value)) floor = admit(top, value);
  }
  return top;
}

/** Returns what a later value must exceed. A closure inside the caller's loop would cost an allocation a row. */
function admit(top: number[], value: number): number {
  const at = top.findIndex((other) => other < value);
  top.splice(at < 0 ? top.length : at, 0, value);
  top.length = Math.min(top.length, MOST_VALUES + 1);
  return top.length > MOST_VALUES ? top[MOST_VALUES] : -Infinity;
}

/** `outer` and `sorted` are `sign` times the column's values. */
function isPlaceholder(outer: readonly number[], sorted: Float64Array, sign: number): boolean {
  const [edge, next] = outer;
  if (outer.length < 4 || !PLACEHOLDER.test(String(sign * edge))) return false;
  const countOf = (wanted: number): number => sorted.reduce((count, value) => count + Number(value === wanted), 0);
  const count = countOf(edge);
  // The other end may have odd cells of its own.
  const range = next - nearestQuantile(sorted, 0.01);
  if (range > 0 && edge - next >= range * (count > 1 ? 1 : CLEAR_WHEN_ALONE)) return true;
  const isLoneNegative = sign < 0 && edge > 0 && next <= 0 && outer.length > MOST_VALUES;
  // -1 below a column of counts is a placeholder if it is far commoner than 0, and otherwise just the end of the range.
  return isLoneNegative && count >= 3 * (edge - next > 2 ? 1 : Math.max(1, countOf(next)));
}

function beyondAJump(outer: readonly number[], sorted: Float64Array): number[] {
  const median = nearestQuantile(sorted, 0.5);
  for (let count = Math.min(MOST_VALUES, outer.length - 3); count >= 1; count--) {
    const reach = outer[count] - median;
    if (!(reach > 0) || outer[count - 1] - median < LEAST_JUMP * reach) continue;
    const tail = sorted.filter((value) => value > median && value <= outer[count]);
    const stretch = tail.length >= 5 ? reach / (nearestQuantile(tail, 0.8) - median) : Infinity;
    if (outer[count - 1] - median >= TIMES_THE_TAIL * stretch * reach) return outer.slice(0, count);
  }
  return [];
}
