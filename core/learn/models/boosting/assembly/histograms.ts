// What histogram boosting calls. Bins are kept twice: by feature, for partitions and walks, and by row as one code for
// each bundle of features, for histograms.
import { partition } from '../../trees/assembly/lib/partition';
import { span } from '../../trees/assembly/lib/span';
import { partitionBySet } from './lib/bins';
import { Search, searchHistogram } from './lib/gains';
import { logisticPairs, softmaxPairs } from './lib/gradients';
import { BUNDLE_BYTES, clearSlots, combineSlots } from './lib/slots';

export { addTree } from './lib/bins';
export { searchBytes } from './lib/gains';
export { squaredErrorPairs, sumLogisticLoss } from './lib/gradients';
export { addRows, findLargestPair, finishAdding, scratchBytes, startAdding, useTallies } from './lib/tallies';

/** `rowWeights` is 0 if there are none. */
export function logLossPairs(
  y: usize,
  scores: usize,
  rows: i32,
  rowWeights: usize,
  pairs: usize,
  classes: i32,
  stride: i32,
): void {
  const weights = span<f64>(rowWeights);
  if (classes === 2) logisticPairs(span<f64>(y), span<f64>(scores), rows, weights, span<u64>(pairs));
  else softmaxPairs(span<f64>(y), span<f64>(scores), rows, weights, span<u64>(pairs), classes, stride);
}

export function histogramBytes(bundles: i32): f64 {
  return <f64>bundles * <f64>BUNDLE_BYTES;
}

/** Whether some row is nonzero in both. Bytes past the last row, to the end of a vector, must be zero in one. */
export function overlaps(first: usize, second: usize, rows: i32): bool {
  for (let row: usize = 0; row < <usize>rows; row += 16) {
    if (v128.any_true(i8x16.min_u(v128.load(first + row), v128.load(second + row)))) return true;
  }
  return false;
}

/**
 * Adds a feature's bins, times `place`, to a bundle's codes. Missing values take the slot `highest`. No product passes
 * 255, so bytes can be multiplied in pairs.
 */
export function joinBundle(codes: usize, bins: usize, rows: i32, place: i32, highest: i32): void {
  const last = i8x16.splat(<i8>highest);
  const places = i16x8.splat(<i16>place);
  const end = codes + rows;
  for (; codes + 16 <= end; codes += 16, bins += 16) {
    v128.store(codes, i8x16.add(v128.load(codes), i16x8.mul(i8x16.min_u(v128.load(bins), last), places)));
  }
  for (; codes < end; codes++, bins++) store<u8>(codes, load<u8>(codes) + min(<i32>load<u8>(bins), highest) * place);
}

/** Copies a bundle's codes into the table of rows. */
export function storeBundle(codes: usize, rows: i32, table: usize, rowBytes: i32): void {
  for (let row = 0; row < rows; row++) span<u8>(table)[row * rowBytes] = span<u8>(codes)[row];
}

export function listRows(rows: usize, from: i32, to: i32): void {
  let four = i32x4(from, from + 1, from + 2, from + 3);
  for (const step = i32x4.splat(4); from + 4 <= to; from += 4, four = i32x4.add(four, step)) {
    v128.store(span<i32>(rows).from(from).address, four);
  }
  for (; from < to; from++) span<i32>(rows)[from] = from;
}

/** Returns how many go left. */
export function splitRows(rows: usize, count: i32, bins: usize, bin: i32, missingGoesLeft: i32, spare: usize): i32 {
  return partition(span<i32>(rows), count, span<u8>(bins), bin + missingGoesLeft, span<i32>(spare), missingGoesLeft);
}

export function splitRowsBySet(rows: usize, count: i32, bins: usize, set: usize, spare: usize): i32 {
  return partitionBySet(span<i32>(rows), count, span<u8>(bins), set, span<i32>(spare));
}

export function clearHistogram(histogram: usize, used: usize, bundles: i32): void {
  clearSlots(histogram, span<i32>(used), bundles);
}

export function combineHistograms(histogram: usize, other: usize, sign: i32, used: usize, bundles: i32): void {
  combineSlots(histogram, other, sign, span<i32>(used), bundles);
}

/** The sum of the gradients (`part` 0) or hessians (1) in a histogram whose first bundle uses `slots`. */
export function sumHistogram(histogram: usize, slots: i32, part: i32): f64 {
  let sum: f64 = 0;
  for (let slot = 0; slot < slots; slot++) sum += span<f64>(histogram)[2 * slot + part];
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
  cutSeed: u32,
): void {
  searchHistogram(
    changetype<Search>(search),
    histogram,
    features,
    featureCount,
    span<u8>(allowed),
    minLeafRows,
    l2,
    cutSeed,
  );
}
