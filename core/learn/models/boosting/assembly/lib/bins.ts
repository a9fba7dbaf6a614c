// Values to bins, and rows of bins through finished trees.
import { childOf, Span, span, splitAt } from '../../../trees/assembly/lib/span';

const MISSING_BIN = 255;

/** Moves `at` on by `step` bytes if the cut just before there is below the value. */
function narrow(at: usize, step: usize, value: f64): usize {
  return at + (step & (0 - <usize>(load<f64>(at + step - 8) < value)));
}

/**
 * A bin is the number of cuts below the value, found by bisection without branches, four values abreast. `cuts` is
 * padded with infinity.
 */
export function bisect(values: Span<f64>, rows: i32, cuts: usize, cutCount: i32, bins: Span<u8>): void {
  const firstStep = <usize>(8 << (31 - clz(cutCount | 1)));
  for (let row = 0; row < rows; row += 4) {
    const four = values.from(row);
    let a = cuts;
    let b = cuts;
    let c = cuts;
    let d = cuts;
    let step = firstStep;
    do {
      a = narrow(a, step, four[0]);
      b = narrow(b, step, four[1]);
      c = narrow(c, step, four[2]);
      d = narrow(d, step, four[3]);
    } while ((step >>= 1) >= 8);
    store<u32>(bins.from(row).address, ((a - cuts) >> 3) | ((b - cuts) << 5) | ((c - cuts) << 13) | ((d - cuts) << 21));
  }
}

export function markMissing(values: Span<f64>, rows: i32, bins: Span<u8>): bool {
  let anyMissing = false;
  for (let row = 0; row < rows; row++) {
    if (!isNaN(values[row])) continue;
    bins[row] = <u8>MISSING_BIN;
    anyMissing = true;
  }
  return anyMissing;
}

/** Splits and leaves of a tree this small can be numbered in a signed byte. */
export const MOST_SPLITS_BY_BYTE = 127;

/**
 * Takes every split in turn, parents first, and moves on those of sixteen rows at a time that stand at it. For a small
 * tree that is far less work than walking each row. Where missing values go left, adding 1 wraps their bin round to 0.
 */
export function sweepSplits(splits: usize, splitCount: i32, bins: usize, stride: i32, rows: i32, reached: usize): void {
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
    sweepSplit(column, reached, rows, turns, last, here, toLeft, across);
  }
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

export function addReached(leaves: Span<f64>, reached: Span<i8>, rows: i32, scores: Span<f64>): void {
  for (let row = 0; row < rows; row++) scores[row] = scores[row] + leaves[~(<i32>reached[row])];
}

export function walkRows(
  splits: usize,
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
      at = childOf(split, ((bin + turn) & 255) > <i32>split.threshold + turn);
    } while (at >= 0);
    scores[row] = scores[row] + leaves[~at];
  }
}
