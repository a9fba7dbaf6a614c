import { addDots, sumLanes } from './lib/product';

export function dot(a: usize, b: usize, length: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  for (; length >= 4; length -= 4, a += 32, b += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(a), v128.load(b)));
    high = f64x2.add(high, f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
  }
  let total = sumLanes(f64x2.add(low, high));
  for (; length > 0; length--, a += 8, b += 8) total += load<f64>(a) * load<f64>(b);
  return total;
}

/** a = keep × a + factor × b, for vectors of an even length. */
export function blend(a: usize, keep: f64, b: usize, factor: f64, length: i32): void {
  const keeps = f64x2.splat(keep);
  const factors = f64x2.splat(factor);
  for (; length > 0; length -= 2, a += 16, b += 16) {
    v128.store(a, f64x2.add(f64x2.mul(keeps, v128.load(a)), f64x2.mul(factors, v128.load(b))));
  }
}

/** Turns two vectors of an even length in their plane. */
export function rotate(a: usize, b: usize, length: i32, cosine: f64, sine: f64): void {
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  for (; length > 0; length -= 2, a += 16, b += 16) {
    const x = v128.load(a);
    const y = v128.load(b);
    v128.store(a, f64x2.sub(f64x2.mul(c, x), f64x2.mul(s, y)));
    v128.store(b, f64x2.add(f64x2.mul(s, x), f64x2.mul(c, y)));
  }
}

/**
 * Finishes four columns of a Cholesky factor in place, from column `first`, given all before them. The matrix has room
 * for a multiple of 4 rows and columns, and `sums` for 4 numbers a row. False if a pivot is not positive.
 */
export function choleskyPanel(matrix: usize, stride: usize, size: i32, first: i32, sums: usize): bool {
  const height = size - first;
  const top = matrix + <usize>first * stride;
  const corner = top + ((<usize>first) << 3);
  memory.fill(sums, 0, (<usize>(height + 1)) << 5);
  addDots(sums, 32, top, top, stride, (height + 1) & ~1, 4, first, false);
  for (let j: usize = 0; j < <usize>min(4, height); j++) {
    const pivotRow = corner + j * stride;
    let inverse: f64 = 0;
    for (let i = j; i < <usize>height; i++) {
      const row = corner + i * stride;
      let value = load<f64>(row + (j << 3)) - load<f64>(sums + (i << 5) + (j << 3));
      for (let k: usize = 0; k < j << 3; k += 8) value -= load<f64>(row + k) * load<f64>(pivotRow + k);
      if (i === j) {
        if (!(value > 0)) return false;
        inverse = 1 / sqrt(value);
      }
      store<f64>(row + (j << 3), value * inverse);
    }
  }
  return true;
}

/** Overwrites `b` with L⁻¹ b. The rows of L's triangle lie end to end. */
export function solveLower(lower: usize, b: usize, size: i32): void {
  for (let i = 0; i < size; i++) {
    const at = (<usize>i) << 3;
    store<f64>(b + at, (load<f64>(b + at) - dot(lower, b, i)) / load<f64>(lower + at));
    lower += at + 8;
  }
}

/** Overwrites `b` with L⁻ᵀ b. */
export function solveUpper(lower: usize, b: usize, size: i32): void {
  for (let i = <usize>size; i-- > 0;) {
    const row = lower + ((i * (i + 1)) << 2);
    const end = i << 3;
    const value = load<f64>(b + end) / load<f64>(row + end);
    const both = f64x2.splat(value);
    store<f64>(b + end, value);
    let at: usize = 0;
    for (; at + 16 <= end; at += 16)
      v128.store(b + at, f64x2.sub(v128.load(b + at), f64x2.mul(both, v128.load(row + at))));
    if (at < end) store<f64>(b + at, load<f64>(b + at) - value * load<f64>(row + at));
  }
}
