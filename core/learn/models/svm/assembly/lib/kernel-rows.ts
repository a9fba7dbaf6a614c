// Rows of a kernel matrix, from columns of features `stride` bytes apart. Counts are positive multiples of 4.
import { exp, tanh } from '../../../../../foundation/numeric/assembly/lib/exponential';

/** A term is a feature's value and then the offset of its column. */
const TERM: usize = 16;
/** Sums taken at a time, in bytes: few enough for the first-level cache and enough for the columns to be prefetched. */
const STRIP: usize = 8192;

/** Lists a vector's features other than zeros, padded to a multiple of 4 terms. Returns the size in bytes. */
export function listTerms(terms: usize, vector: usize, step: usize, features: i32, stride: usize): usize {
  let size: usize = 0;
  for (let feature: usize = 0; feature < <usize>features; feature++, vector += step) {
    const value = load<f64>(vector);
    store<f64>(terms + size, value);
    store<usize>(terms + size, feature * stride, 8);
    size += <usize>(value !== 0) * TERM;
  }
  for (; size % (4 * TERM); size += TERM) v128.store(terms + size, f64x2.splat(0));
  return size;
}

/** Each row's dot product with the terms, summed in order of feature wherever the row lies. */
export function dotColumns(to: usize, terms: usize, termBytes: usize, columns: usize, count: i32): void {
  const bytes = (<usize>count) << 3;
  for (let at: usize = 0; at < bytes; at += STRIP) {
    const strip = min(STRIP, bytes - at);
    memory.fill(to + at, 0, strip);
    for (let term = terms; term < terms + termBytes; term += 4 * TERM) addFourTerms(to + at, term, columns + at, strip);
  }
}

function addFourTerms(sums: usize, terms: usize, columns: usize, bytes: usize): void {
  const x0 = v128.load64_splat(terms);
  const x1 = v128.load64_splat(terms, 16);
  const x2 = v128.load64_splat(terms, 32);
  const x3 = v128.load64_splat(terms, 48);
  let c0 = columns + load<usize>(terms, 8);
  let c1 = columns + load<usize>(terms, 24);
  let c2 = columns + load<usize>(terms, 40);
  let c3 = columns + load<usize>(terms, 56);
  const end = sums + bytes;
  do {
    let low = f64x2.add(v128.load(sums), f64x2.mul(x0, v128.load(c0)));
    let high = f64x2.add(v128.load(sums, 16), f64x2.mul(x0, v128.load(c0, 16)));
    low = f64x2.add(low, f64x2.mul(x1, v128.load(c1)));
    high = f64x2.add(high, f64x2.mul(x1, v128.load(c1, 16)));
    low = f64x2.add(low, f64x2.mul(x2, v128.load(c2)));
    high = f64x2.add(high, f64x2.mul(x2, v128.load(c2, 16)));
    v128.store(sums, f64x2.add(low, f64x2.mul(x3, v128.load(c3))));
    v128.store(sums, f64x2.add(high, f64x2.mul(x3, v128.load(c3, 16))), 16);
    c0 += 32;
    c1 += 32;
    c2 += 32;
    c3 += 32;
  } while ((sums += 32) < end);
}

/** Squared lengths, summed in the order of `dotColumns` so that a row lies at exactly no distance from itself. */
export function squareColumns(to: usize, column: usize, stride: usize, features: i32, count: i32): void {
  const bytes = (<usize>count) << 3;
  memory.fill(to, 0, bytes);
  for (; features > 0; features--, column += stride) {
    for (let at: usize = 0; at < bytes; at += 16) {
      const x = v128.load(column + at);
      v128.store(to + at, f64x2.add(v128.load(to + at), f64x2.mul(x, x)));
    }
  }
}

export function radial(to: usize, dots: usize, squares: usize, square: f64, gamma: f64, count: i32): void {
  const own = f64x2.splat(square);
  const rate = f64x2.splat(-gamma);
  let at: usize = 0;
  do {
    const dot = v128.load(dots + at);
    const distance = f64x2.sub(f64x2.add(own, v128.load(squares + at)), f64x2.add(dot, dot));
    v128.store(to + at, exp(f64x2.mul(rate, f64x2.pmax(distance, f64x2.splat(0)))));
    at += 16;
  } while (at < (<usize>count) << 3);
}

export function polynomial(to: usize, dots: usize, gamma: f64, coef0: f64, degree: i32, count: i32): void {
  const one = f64x2.splat(1);
  const scale = f64x2.splat(gamma);
  const shift = f64x2.splat(coef0);
  let at: usize = 0;
  do {
    let base = f64x2.add(f64x2.mul(scale, v128.load(dots + at)), shift);
    let power = one;
    for (let bits = degree; bits > 0; bits >>= 1) {
      if (bits & 1) power = f64x2.mul(power, base);
      base = f64x2.mul(base, base);
    }
    v128.store(to + at, power);
    at += 16;
  } while (at < (<usize>count) << 3);
}

export function sigmoid(to: usize, dots: usize, gamma: f64, coef0: f64, count: i32): void {
  const scale = f64x2.splat(gamma);
  const shift = f64x2.splat(coef0);
  let at: usize = 0;
  do {
    v128.store(to + at, tanh(f64x2.add(f64x2.mul(scale, v128.load(dots + at)), shift)));
    at += 16;
  } while (at < (<usize>count) << 3);
}

/** Rounds to single precision, and to zero what is so small that it would slow a processor down. */
export function narrow(to: usize, from: usize, count: i32): void {
  const least = f32x4.splat(1e-32);
  do {
    const low = f32x4.demote_f64x2_zero(v128.load(from));
    const singles = v128.shuffle<f64>(low, f32x4.demote_f64x2_zero(v128.load(from, 16)), 0, 2);
    v128.store(to, v128.andnot(singles, f32x4.lt(f32x4.abs(singles), least)));
    to += 16;
    from += 32;
  } while ((count -= 4) > 0);
}

export function addScaled(sums: usize, values: usize, scale: f64, count: i32): void {
  const factor = f64x2.splat(scale);
  let at: usize = 0;
  do {
    v128.store(sums + at, f64x2.add(v128.load(sums + at), f64x2.mul(factor, v128.load(values + at))));
    at += 16;
  } while (at < (<usize>count) << 3);
}
