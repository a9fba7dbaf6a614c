// A histogram has a stretch of 256 slots for each bundle of features, of which only the first few may be in use. A
// stretch holds each slot's sums of gradients and hessians, and after them all, each slot's count of rows.
import { Span, span } from '../../../trees/assembly/lib/span';

export const COUNTS: usize = 256 * 16;
/** The odd cache lines keep the busy first slots of different bundles from looking alike to the processor. */
export const BUNDLE_BYTES: usize = COUNTS + 256 * 4 + 320;

export function sumsOf(stretch: usize): Span<v128> {
  return span<v128>(stretch);
}

export function countsOf(stretch: usize): Span<i32> {
  return span<i32>(stretch + COUNTS);
}

// These take slots four at a time.

export function clearSlots(stretch: usize, used: Span<i32>, bundles: i32): void {
  const zero = i32x4.splat(0);
  for (let bundle = 0; bundle < bundles; bundle++, stretch += BUNDLE_BYTES) {
    let sums = stretch;
    let counts = stretch + COUNTS;
    const end = stretch + (used[bundle] << 4);
    do {
      v128.store(sums, zero);
      v128.store(sums, zero, 16);
      v128.store(sums, zero, 32);
      v128.store(sums, zero, 48);
      v128.store(counts, zero);
      counts += 16;
    } while ((sums += 64) < end);
  }
}

function combinePair(to: usize, from: usize, signs: v128): void {
  v128.store(to, f64x2.add(v128.load(to), f64x2.mul(v128.load(from), signs)));
}

/** Adds `sign` times `other`. */
export function combineSlots(stretch: usize, other: usize, sign: i32, used: Span<i32>, bundles: i32): void {
  const signs = f64x2.splat(<f64>sign);
  const wholeSigns = i32x4.splat(sign);
  const distance = other - stretch;
  for (let bundle = 0; bundle < bundles; bundle++, stretch += BUNDLE_BYTES) {
    let sums = stretch;
    let counts = stretch + COUNTS;
    const end = stretch + (used[bundle] << 4);
    do {
      const from = sums + distance;
      combinePair(sums, from, signs);
      combinePair(sums + 16, from + 16, signs);
      combinePair(sums + 32, from + 32, signs);
      combinePair(sums + 48, from + 48, signs);
      v128.store(counts, i32x4.add(v128.load(counts), i32x4.mul(v128.load(counts + distance), wholeSigns)));
      counts += 16;
    } while ((sums += 64) < end);
  }
}

/** Writes the `levels` slots of one digit of a bundle's `codes`, whose place value is `step`. */
export function sumOverDigit(to: usize, stretch: usize, codes: i32, step: i32, levels: i32): void {
  const skip = (levels - 1) * step;
  for (let level = 0; level < levels; level++) {
    let sums = f64x2.splat(0);
    let rows = 0;
    let code = level * step;
    let run = step;
    do {
      sums = f64x2.add(sums, sumsOf(stretch)[code]);
      rows += countsOf(stretch)[code];
      const ends = --run === 0;
      code += select<i32>(skip + 1, 1, ends);
      run = select<i32>(step, run, ends);
    } while (code < codes);
    sumsOf(to)[level] = sums;
    countsOf(to)[level] = rows;
  }
}
