// Adds rows to a histogram. The time goes in stores: one for a slot's sums and one for its count. So where rows are
// many, they are first added to tallies, in which a gradient, a hessian and a count are whole numbers in one vector.
// That loses nothing, because a pair that would be rounded is set aside and added in the plain way.
import { Span, span } from '../../../trees/assembly/lib/span';
import { BUNDLE_BYTES, COUNTS, countsOf, sumsOf } from './slots';

/** Rows gathered at a time: their pairs take 16 kB, and so stay in the first-level cache. */
const BLOCK_ROWS = 1024;
/** Tallies are emptied before they hold 2 to this power rows. */
const MOST_COUNT_BITS = 14;
/** Adding 1.5 × 2^52 units leaves a number of up to this many bits in the low bits of the sum. */
const SUM_BITS = 51;
const TALLY_BYTES: usize = COUNTS + 64;

// Scratch space: a block's pairs, its codes for 32 bundles, the rows set aside, then the tallies.
const CODES: usize = 16 * BLOCK_ROWS;
const ASIDE: usize = CODES + 32 * BLOCK_ROWS;
const TALLIES: usize = ASIDE + 4 * BLOCK_ROWS;

let histogram: usize = 0;
let table: usize = 0;
let bundles = 0;
let used: Span<i32> = changetype<Span<i32>>(0);
let pairs: Span<u64> = changetype<Span<u64>>(0);
let scratch: usize = 0;
/** 0 when tallies are not in use. */
let countBits = 0;
let tallied = 0;
let gradientRounder: f64 = 0;
let hessianRounder: f64 = 0;

/** It must start as zeros. */
export function scratchBytes(bundleCount: i32): i32 {
  return <i32>(TALLIES + bundleCount * TALLY_BYTES);
}

/** 1.5 × 2^52 units, where numbers up to `largest` take `bits` bits. */
function rounderFor(largest: f64, bits: i32): f64 {
  const exponent = (reinterpret<i64>(largest) >> 52) + 1;
  return reinterpret<f64>(((exponent - bits + 52) << 52) | ((<i64>1) << 51));
}

export function startAdding(to: usize, codes: usize, bundleCount: i32, slots: usize, from: usize, room: usize): void {
  histogram = to;
  table = codes;
  bundles = bundleCount;
  used = span<i32>(slots);
  pairs = span<u64>(from);
  scratch = room;
  countBits = tallied = 0;
}

/** Call after `startAdding`, with the number of rows to come and the largest size of any gradient and hessian. */
export function useTallies(rows: i32, largestGradient: f64, largestHessian: f64): void {
  countBits = min(MOST_COUNT_BITS, 32 - clz(rows));
  gradientRounder = rounderFor(largestGradient, SUM_BITS - countBits);
  hessianRounder = rounderFor(largestHessian, min(SUM_BITS, 64 - countBits) - countBits);
}

function widened(from: Span<u64>, row: i32): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(from.from(row).address));
}

/** Copies scattered rows together, in a loop tight enough for their cache misses to overlap. */
function gatherPairs(rows: Span<i32>, count: i32): void {
  const from = pairs;
  const gathered = span<v128>(scratch);
  let i = 0;
  do gathered[i] = widened(from, rows[i]);
  while (++i < count);
}

/** Gathers the pairs as tallies. Those set aside become zeros, and their number is returned. */
function gatherTallies(rows: Span<i32>, count: i32): i32 {
  const from = pairs;
  const gathered = span<v128>(scratch);
  const aside = span<i32>(scratch + ASIDE);
  const rounders = f64x2(gradientRounder, hessianRounder);
  const offsets = i64x2.sub(rounders, i64x2(0, (<i64>1) << (64 - countBits)));
  let asideCount = 0;
  let i = 0;
  do {
    const pair = widened(from, rows[i]);
    const shifted = f64x2.add(pair, rounders);
    const isExact = f64x2.eq(f64x2.sub(shifted, rounders), pair);
    if (i64x2.bitmask(isExact) === 3) {
      gathered[i] = i64x2.sub(shifted, offsets);
    } else {
      gathered[i] = i64x2.splat(0);
      aside[asideCount++] = rows[i];
    }
  } while (++i < count);
  return asideCount;
}

function gatherCodes(rows: Span<i32>, count: i32, first: i32): void {
  const rowBytes = (bundles + 3) & ~3;
  const codes = table + first;
  const gathered = span<v128>(scratch + CODES);
  let i = 0;
  if (bundles - first <= 16) {
    do gathered[i] = v128.load(codes + rows[i] * rowBytes);
    while (++i < count);
    return;
  }
  do {
    const row = codes + rows[i] * rowBytes;
    gathered[i] = v128.load(row);
    gathered[i + BLOCK_ROWS] = v128.load(row, 16);
  } while (++i < count);
}

/** `Sum` is `i64` for tallies and `f64` for a histogram. */
function addToSlot<Sum>(first: usize, bundle: usize, codes: usize, pair: v128): void {
  const code = <usize>load<u8>(codes + bundle);
  const offset = bundle * (isFloat<Sum>() ? BUNDLE_BYTES : TALLY_BYTES);
  const sums = first + (code << 4);
  v128.store(sums + offset, v128.add<Sum>(pair, v128.load(sums + offset)));
  if (isFloat<Sum>()) {
    const count = first + (code << 2) + (offset + COUNTS);
    store<i32>(count, load<i32>(count) + 1);
  }
}

/** Adds the block to as many bundles as `Codes` has bytes, which stay in the nearest cache meanwhile. */
function addToBundles<Sum, Codes>(first: usize, codes: usize, count: i32): void {
  const distance = scratch - codes;
  const end = codes + ((<usize>count) << 4);
  do {
    const pair = v128.load(codes + distance);
    addToSlot<Sum>(first, 0, codes, pair);
    if (sizeof<Codes>() > 1) addToSlot<Sum>(first, 1, codes, pair);
    if (sizeof<Codes>() > 2) {
      addToSlot<Sum>(first, 2, codes, pair);
      addToSlot<Sum>(first, 3, codes, pair);
    }
    if (sizeof<Codes>() > 4) {
      addToSlot<Sum>(first, 4, codes, pair);
      addToSlot<Sum>(first, 5, codes, pair);
      addToSlot<Sum>(first, 6, codes, pair);
      addToSlot<Sum>(first, 7, codes, pair);
    }
  } while ((codes += 16) < end);
}

function addBlock<Sum>(rows: Span<i32>, count: i32): void {
  for (let bundle = 0; bundle < bundles;) {
    if (bundle % 32 === 0) gatherCodes(rows, count, bundle);
    const first = isFloat<Sum>() ? histogram + bundle * BUNDLE_BYTES : scratch + TALLIES + bundle * TALLY_BYTES;
    const codes = scratch + CODES + (bundle & 16) * BLOCK_ROWS + (bundle & 15);
    const together = 1 << min(3, 31 - clz(bundles - bundle));
    if (together === 8) addToBundles<Sum, u64>(first, codes, count);
    else if (together === 4) addToBundles<Sum, u32>(first, codes, count);
    else if (together === 2) addToBundles<Sum, u16>(first, codes, count);
    else addToBundles<Sum, u8>(first, codes, count);
    bundle += together;
  }
}

function addPlainly(rows: Span<i32>, count: i32): void {
  gatherPairs(rows, count);
  addBlock<f64>(rows, count);
}

function addThroughTallies(rows: Span<i32>, count: i32): void {
  const asideCount = gatherTallies(rows, count);
  if (3 * asideCount > count) {
    finishAdding();
    countBits = 0;
    addPlainly(rows, count);
    return;
  }
  if (tallied + count >= 1 << countBits) finishAdding();
  tallied += count;
  addBlock<i64>(rows, count);
  if (asideCount) addPlainly(span<i32>(scratch + ASIDE), asideCount);
}

export function addRows(rows: usize, total: i32): void {
  for (let first = 0; first < total; first += BLOCK_ROWS) {
    const count = min(BLOCK_ROWS, total - first);
    if (countBits) addThroughTallies(span<i32>(rows).from(first), count);
    else addPlainly(span<i32>(rows).from(first), count);
  }
}

/** Moves a tally's sums to its slot, and returns the tally. */
function emptyTally(tally: usize, sums: usize, withoutCount: v128, rounders: v128): v128 {
  const whole = v128.load(tally);
  const pair = f64x2.sub(i64x2.add(v128.and(whole, withoutCount), rounders), rounders);
  v128.store(sums, f64x2.add(v128.load(sums), pair));
  v128.store(tally, i64x2.splat(0));
  return whole;
}

function emptyBundle(tallies: usize, stretch: usize, slots: i32): void {
  const rounders = f64x2(gradientRounder, hessianRounder);
  const mask = i64x2(-1, <i64>(u64.MAX_VALUE >> countBits));
  const shift = 32 - countBits;
  let slot = 0;
  do {
    const tally = tallies + (slot << 4);
    const sums = sumsOf(stretch).from(slot).address;
    const a = emptyTally(tally, sums, mask, rounders);
    const low = v128.shuffle<i32>(a, emptyTally(tally + 16, sums + 16, mask, rounders), 2, 6, 3, 7);
    const c = emptyTally(tally + 32, sums + 32, mask, rounders);
    const high = v128.shuffle<i32>(c, emptyTally(tally + 48, sums + 48, mask, rounders), 2, 6, 3, 7);
    const counts = countsOf(stretch).from(slot).address;
    v128.store(counts, i32x4.add(v128.load(counts), i32x4.shr_u(v128.shuffle<i64>(low, high, 1, 3), shift)));
  } while ((slot += 4) < slots);
}

/** Empties the tallies into the histogram. */
export function finishAdding(): void {
  for (let bundle = 0; tallied > 0 && bundle < bundles; bundle++) {
    emptyBundle(scratch + TALLIES + bundle * TALLY_BYTES, histogram + bundle * BUNDLE_BYTES, used[bundle]);
  }
  tallied = 0;
}

/** Writes the largest size of any of the rows' gradients, and then of their hessians, in single precision. */
export function findLargestPair(from: usize, rows: i32, to: usize): void {
  const end = from + ((<usize>rows) << 3);
  let largest = f32x4.abs(v128.load64_zero(end - 8));
  for (; from + 16 <= end; from += 16) largest = i32x4.max_s(largest, f32x4.abs(v128.load(from)));
  v128.store64_lane(to, i32x4.max_s(largest, v128.shuffle<i64>(largest, largest, 1, 0)), 0);
}
