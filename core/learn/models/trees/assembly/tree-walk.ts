// Sends a block of rows through finished trees. All rows take one step in turn, with no branch on the way they go, so
// the processor overlaps many walks where one walk would wait on each load.
import { childOf, Span, span, splitAt } from './lib/span';

/**
 * Readies a column for `value > threshold`. Returns whether a value is missing. NaN fails that test and so goes left;
 * `spreadMissing` makes the copy in which it goes right.
 */
export function clampColumn(column: usize, rows: i32): bool {
  const values = span<v128>(column);
  const largest = f32x4.splat(f32.MAX_VALUE);
  let missing = i32x4.splat(0);
  for (let i = 0; i < (rows + 3) >> 2; i++) {
    missing = v128.or(missing, f32x4.ne(values[i], values[i]));
    values[i] = f32x4.pmax(f32x4.pmin(values[i], largest), f32x4.neg(largest));
  }
  return v128.any_true(missing);
}

export function spreadMissing(column: usize, copy: usize, rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const value = span<f32>(column)[row];
    span<f32>(copy)[row] = isNaN(value) ? Infinity : value;
  }
}

/** Each walker is a split above a row. */
function findLeaves(splits: usize, columns: Span<usize>, rows: i32, walkers: Span<u64>, reached: Span<i32>): void {
  for (let row = 0; row < rows; row++) walkers[row] = row;
  for (let walking = rows; walking > 0;) {
    let kept = 0;
    for (let i = 0; i < walking; i++) {
      const walker = walkers[i];
      const row = <i32>walker;
      const split = splitAt(splits, <i32>(walker >> 32));
      const next = childOf(split, span<f32>(columns[split.test])[row] > split.threshold);
      reached[row] = next;
      walkers[kept] = ((<u64>(<u32>next)) << 32) | (<u64>(<u32>row));
      kept += <i32>(next >= 0);
    }
    walking = kept;
  }
}

/**
 * Adds the `width` values of each row's leaf to its sums, which lie `outputs` numbers apart. `columns` holds an address
 * for each test that a split can make. `scratch` takes 12 bytes a row.
 */
export function addTree(
  splits: usize,
  splitCount: i32,
  leaves: usize,
  width: i32,
  columns: usize,
  rows: i32,
  sums: usize,
  outputs: i32,
  scratch: usize,
): void {
  const reached = span<i32>(scratch + ((<usize>rows) << 3));
  if (splitCount) findLeaves(splits, span<usize>(columns), rows, span<u64>(scratch), reached);
  else memory.fill(reached.address, 0xff, rows << 2);
  for (let row = 0; row < rows; row++) {
    const leaf = span<f64>(leaves).from(~reached[row] * width);
    const sum = span<f64>(sums).from(row * outputs);
    let k = 0;
    for (; k + 1 < width; k += 2) {
      v128.store(sum.from(k).address, f64x2.add(v128.load(sum.from(k).address), v128.load(leaf.from(k).address)));
    }
    if (k < width) sum[k] = sum[k] + leaf[k];
  }
}
