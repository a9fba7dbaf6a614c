// What histogram boosting calls. Bins are kept twice: by feature, for partitions and walks, and by row as one code for
// each bundle of features, for histograms.
import { partition, span } from '../../trees/assembly/lib/span';
import { addReached, bisect, markMissing, MOST_SPLITS_BY_BYTE, sweepSplits, walkRows } from './lib/bins';
import { Search, searchHistogram } from './lib/gains';
import { logisticPairs, softmaxPairs } from './lib/gradients';
import { addRows, BLOCK_BYTES, BUNDLE_BYTES, clearSlots, combineSlots, SLOT_BYTES } from './lib/slots';

/** Returns whether any value is missing. */
export function findBins(values: usize, rows: i32, cuts: usize, cutCount: i32, bins: usize): bool {
  bisect(span<f64>(values), rows, cuts, cutCount, span<u8>(bins));
  return markMissing(span<f64>(values), rows, span<u8>(bins));
}

/** `reached` is scratch space of a byte for each row. */
export function addTree(
  splits: usize,
  splitCount: i32,
  leaves: usize,
  bins: usize,
  stride: i32,
  rows: i32,
  scores: usize,
  reached: usize,
): void {
  if (splitCount > MOST_SPLITS_BY_BYTE) {
    walkRows(splits, span<f64>(leaves), bins, stride, rows, span<f64>(scores));
    return;
  }
  if (splitCount) sweepSplits(splits, splitCount, bins, stride, rows, reached);
  else memory.fill(reached, 0xff, rows);
  addReached(span<f64>(leaves), span<i8>(reached), rows, span<f64>(scores));
}

/** `classWeights` is 0 if there are none. */
export function logLossPairs(
  y: usize,
  scores: usize,
  rows: i32,
  classWeights: usize,
  pairs: usize,
  classes: i32,
  stride: i32,
): void {
  const weights = span<f64>(classWeights);
  if (classes === 2) logisticPairs(span<f64>(y), span<f64>(scores), rows, weights, span<u64>(pairs));
  else softmaxPairs(span<f64>(y), span<f64>(scores), rows, weights, span<u64>(pairs), classes, stride);
}

export function slotOffset(bundle: i32, slot: i32): i32 {
  return bundle * BUNDLE_BYTES + slot * SLOT_BYTES;
}

/** The scratch space that `addToHistogram` needs. */
export function blockBytes(): i32 {
  return BLOCK_BYTES;
}

/** Whether some row is nonzero in both. Bytes past the last row, to the end of a vector, must be zero in one. */
export function overlaps(first: usize, second: usize, rows: i32): bool {
  for (let row: usize = 0; row < <usize>rows; row += 16) {
    if (v128.any_true(i8x16.min_u(v128.load(first + row), v128.load(second + row)))) return true;
  }
  return false;
}

/** Writes `slot` into a bundle's codes wherever a two-valued feature is in its upper bin. */
export function joinBundle(codes: usize, bins: usize, rows: i32, slot: i32): void {
  for (let row = 0; row < rows; row++) span<u8>(codes)[row] = span<u8>(codes)[row] | (span<u8>(bins)[row] * <u8>slot);
}

/** Copies a bundle's codes into the table of rows. Missing values take the slot `highest`. */
export function storeBundle(codes: usize, rows: i32, highest: i32, table: usize, rowBytes: i32): void {
  for (let row = 0; row < rows; row++) span<u8>(table)[row * rowBytes] = <u8>min(<i32>span<u8>(codes)[row], highest);
}

export function listRows(rows: usize, from: i32, to: i32): void {
  for (let row = from; row < to; row++) span<i32>(rows)[row] = row;
}

/** Returns how many go left. */
export function splitRows(rows: usize, count: i32, bins: usize, bin: i32, missingGoesLeft: i32, spare: usize): i32 {
  return partition(span<i32>(rows), count, span<u8>(bins), bin + missingGoesLeft, span<i32>(spare), missingGoesLeft);
}

export function clearHistogram(histogram: usize, used: usize, bundles: i32): void {
  clearSlots(histogram, span<i32>(used), bundles);
}

export function addToHistogram(
  histogram: usize,
  rows: usize,
  count: i32,
  table: usize,
  bundles: i32,
  pairs: usize,
  block: usize,
): void {
  addRows(histogram, span<i32>(rows), count, table, bundles, span<u64>(pairs), block);
}

export function combineHistograms(histogram: usize, other: usize, sign: i32, used: usize, bundles: i32): void {
  combineSlots(histogram, other, sign, span<i32>(used), bundles);
}

/** The sum of the gradients (`part` 0) or hessians (1) in a histogram whose first bundle uses `slots`. */
export function sumHistogram(histogram: usize, slots: i32, part: i32): f64 {
  let sum: f64 = 0;
  for (let slot = 0; slot < slots; slot++) sum += span<f64>(histogram + slot * SLOT_BYTES)[part];
  return sum;
}

export function findSplit(
  search: usize,
  histogram: usize,
  features: usize,
  featureCount: i32,
  allowed: usize,
  minLeafRows: i32,
  l2: f64,
): void {
  searchHistogram(changetype<Search>(search), histogram, features, featureCount, span<u8>(allowed), minLeafRows, l2);
}
