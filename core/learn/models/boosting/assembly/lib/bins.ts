// Values to bins, and rows of bins through finished trees.
import { bringBack, fourCodes, partFour, partOne } from '../../../trees/assembly/lib/partition';
import { childOf, Span, span, splitAt } from '../../../trees/assembly/lib/span';

const MISSING_BIN = 255;

/** How many of sixteen rising single-precision numbers are below the value. */
function countBelow(sixteen: usize, value: v128): usize {
  const low = i16x8.narrow_i32x4_s(f32x4.lt(v128.load(sixteen), value), f32x4.lt(v128.load(sixteen, 16), value));
  const high = i16x8.narrow_i32x4_s(f32x4.lt(v128.load(sixteen, 32), value), f32x4.lt(v128.load(sixteen, 48), value));
  return popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)));
}

/**
 * A bin is the number of cuts below the value. Two rounds of sixteen comparisons in single precision come to it or
 * just short. `cuts` is padded to 256 with infinity, and `rough` has room for 272 single-precision numbers. Returns
 * whether any value is missing.
 */
export function findBins(values: usize, rows: i32, cuts: usize, rough: usize, bins: usize): bool {
  const groupEnds = rough + 4 * 256;
  for (let cut = 0; cut < 256; cut++) {
    span<f32>(groupEnds)[cut >> 4] = span<f32>(rough)[cut] = <f32>span<f64>(cuts)[cut];
  }
  let anyMissing = false;
  for (let row = 0; row < rows; row++) {
    const value = span<f64>(values)[row];
    const rounded = f32x4.splat(<f32>value);
    const first = countBelow(groupEnds, rounded) << 4;
    let bin = <i32>(first + countBelow(rough + (first << 2), rounded));
    while (span<f64>(cuts)[bin] < value) bin++;
    span<u8>(bins)[row] = <u8>select<i32>(bin, MISSING_BIN, value === value);
    anyMissing = select<bool>(anyMissing, true, value === value);
  }
  return anyMissing;
}

/** Splits and leaves of a tree this small can be numbered in a signed byte. */
const MOST_SPLITS_BY_BYTE = 127;

/**
 * Takes every split in turn, parents first, and moves on those of sixteen rows at a time that stand at it. For a small
 * tree that is far less work than walking each row. Where missing values go left, adding 1 wraps their bin round to 0.
 */
function sweepSplits(
  splits: usize,
  splitCount: i32,
  sets: usize,
  bins: usize,
  stride: i32,
  rows: i32,
  reached: usize,
): void {
  memory.fill(reached, 0, (rows + 31) & ~31);
  for (let index = 0; index < splitCount; index++) {
    const split = splitAt(splits, index);
    const column = bins + <usize>(split.test >> 1) * stride;
    // The extra 128 lets a signed comparison order unsigned bins.
    const turn = (split.test & 1) + 128;
    const turns = i8x16.splat(<i8>turn);
    const last = i8x16.splat(<i8>(<i32>split.threshold + turn));
    const here = i8x16.splat(<i8>index);
    const toLeft = i8x16.splat(<i8>(index ^ split.left));
    const across = i8x16.splat(<i8>(split.left ^ split.right));
    if (split.threshold < 0) sweepSet(column, reached, rows, setAt(sets, split.threshold), here, toLeft, across);
    else sweepSplit(column, reached, rows, turns, last, here, toLeft, across);
  }
}

function setAt(sets: usize, threshold: f32): usize {
  return sets + ((<usize>(-1 - <i32>threshold)) << 5);
}

function isInSet(set: usize, bin: i32): i32 {
  return ((<i32>span<u8>(set)[bin >> 3]) >> (bin & 7)) & 1;
}

/** Looks up sixteen bins at once: each one's byte of the set, from either half, and then its bit. */
function outsideSet(codes: v128, low: v128, high: v128): v128 {
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  const bytes = v128.and(i16x8.shr_u(codes, 3), i8x16.splat(31));
  const found = v128.or(i8x16.swizzle(low, bytes), i8x16.swizzle(high, i8x16.sub(bytes, i8x16.splat(16))));
  return i8x16.eq(v128.and(found, i8x16.swizzle(bits, v128.and(codes, i8x16.splat(7)))), i8x16.splat(0));
}

function sweepSet(bins: usize, at: usize, rows: i32, set: usize, here: v128, toLeft: v128, across: v128): void {
  const low = v128.load(set);
  const high = v128.load(set, 16);
  const end = at + rows;
  do {
    const change = v128.xor(toLeft, v128.and(outsideSet(v128.load(bins), low, high), across));
    const standing = v128.load(at);
    v128.store(at, v128.xor(standing, v128.and(i8x16.eq(standing, here), change)));
    bins += 16;
  } while ((at += 16) < end);
}

/** Moves the rows whose bin is in the set to the front, keeping their order, and returns how many they are. */
export function partitionBySet(rows: Span<i32>, count: i32, bins: Span<u8>, set: usize, spare: Span<i32>): i32 {
  const end = rows.from(count).address;
  const top = spare.from(count).address;
  let at = rows.address;
  let left = at;
  let right = top;
  if (count >= 4) {
    const low = v128.load(set);
    const high = v128.load(set, 16);
    const lastFour = end - 16;
    do {
      const moved = partFour(at, i32x4.shl(outsideSet(fourCodes(bins, at), low, high), 24), left, right);
      left += 16 - moved;
      right -= moved;
    } while ((at += 16) <= lastFour);
  }
  for (; at < end; at += 4) {
    const moved = partOne(load<i32>(at), !isInSet(set, bins[load<i32>(at)]), left, right);
    left += 4 - moved;
    right -= moved;
  }
  bringBack(left, end, top);
  return <i32>((left - rows.address) >> 2);
}

function sweepSplit(
  bins: usize,
  at: usize,
  rows: i32,
  turns: v128,
  last: v128,
  here: v128,
  toLeft: v128,
  across: v128,
): void {
  const end = at + rows;
  do {
    sweepSixteen(bins, at, turns, last, here, toLeft, across);
    sweepSixteen(bins + 16, at + 16, turns, last, here, toLeft, across);
    bins += 32;
  } while ((at += 32) < end);
}

function sweepSixteen(bins: usize, at: usize, turns: v128, last: v128, here: v128, toLeft: v128, across: v128): void {
  const standing = v128.load(at);
  const goesRight = i8x16.gt_s(i8x16.add(v128.load(bins), turns), last);
  const change = v128.xor(toLeft, v128.and(goesRight, across));
  v128.store(at, v128.xor(standing, v128.and(i8x16.eq(standing, here), change)));
}

function addReached(leaves: Span<f64>, reached: Span<i8>, rows: i32, scores: Span<f64>): void {
  let row = 0;
  for (; row + 1 < rows; row += 2) {
    const first = v128.load64_zero(leaves.from(~(<i32>reached[row])).address);
    const both = v128.load64_lane(leaves.from(~(<i32>reached[row + 1])).address, first, 1);
    v128.store(scores.from(row).address, f64x2.add(v128.load(scores.from(row).address), both));
  }
  if (row < rows) scores[row] = scores[row] + leaves[~(<i32>reached[row])];
}

function walkRows(
  splits: usize,
  sets: usize,
  leaves: Span<f64>,
  bins: usize,
  stride: i32,
  rows: i32,
  scores: Span<f64>,
): void {
  for (let row = 0; row < rows; row++) {
    let at = 0;
    do {
      const split = splitAt(splits, at);
      const turn = split.test & 1;
      const bin = <i32>span<u8>(bins + <usize>(split.test >> 1) * stride)[row];
      at = childOf(
        split,
        split.threshold < 0
          ? !isInSet(setAt(sets, split.threshold), bin)
          : ((bin + turn) & 255) > <i32>split.threshold + turn,
      );
    } while (at >= 0);
    scores[row] = scores[row] + leaves[~at];
  }
}

/** `reached` is scratch space of a byte for each row. */
export function addTree(
  splits: usize,
  splitCount: i32,
  sets: usize,
  leaves: usize,
  bins: usize,
  stride: i32,
  rows: i32,
  scores: usize,
  reached: usize,
): void {
  if (splitCount > MOST_SPLITS_BY_BYTE) {
    walkRows(splits, sets, span<f64>(leaves), bins, stride, rows, span<f64>(scores));
    return;
  }
  if (splitCount) sweepSplits(splits, splitCount, sets, bins, stride, rows, reached);
  else memory.fill(reached, 0xff, rows);
  addReached(span<f64>(leaves), span<i8>(reached), rows, span<f64>(scores));
}
