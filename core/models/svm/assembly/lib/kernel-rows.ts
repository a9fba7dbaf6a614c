// Rows of a kernel matrix, from tiles of eight rows. Counts are padded to whole tiles, and never 0.
import { exp, tanh } from '../../../../numeric/assembly/lib/exponential';

/** A term is a feature's value and then its offset in a tile. */
const TERM: usize = 16;

/** Lists a vector's features other than zeros, which encoded categories are full of. Returns the size in bytes. */
export function listTerms(terms: usize, vector: usize, step: usize, features: i32): usize {
  let end = terms;
  for (let feature = 0; feature < features; feature++, vector += step) {
    const value = load<f64>(vector);
    store<f64>(end, value);
    store<i32>(end, feature << 6, 8);
    end += <usize>(value !== 0) * TERM;
  }
  return end - terms;
}

export function dotTiles(to: usize, terms: usize, termBytes: usize, tile: usize, features: i32, count: i32): void {
  for (; count > 0; count -= 8, to += 64, tile += (<usize>features) << 6) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let term = terms; term < terms + termBytes; term += TERM) {
      const x = v128.load64_splat(term);
      const line = tile + load<usize>(term, 8);
      s0 = f64x2.add(s0, f64x2.mul(x, v128.load(line)));
      s1 = f64x2.add(s1, f64x2.mul(x, v128.load(line, 16)));
      s2 = f64x2.add(s2, f64x2.mul(x, v128.load(line, 32)));
      s3 = f64x2.add(s3, f64x2.mul(x, v128.load(line, 48)));
    }
    v128.store(to, s0);
    v128.store(to, s1, 16);
    v128.store(to, s2, 32);
    v128.store(to, s3, 48);
  }
}

/** Squared lengths, summed in the order of `dotTiles` so that a row lies at exactly no distance from itself. */
export function squareTiles(to: usize, tile: usize, features: i32, count: i32): void {
  const tileBytes = (<usize>features) << 6;
  for (; count > 0; count -= 8, to += 64, tile += tileBytes) {
    for (let pair: usize = 0; pair < 64; pair += 16) {
      let sum = f64x2.splat(0);
      for (let line = tile + pair; line < tile + tileBytes; line += 64) {
        sum = f64x2.add(sum, f64x2.mul(v128.load(line), v128.load(line)));
      }
      v128.store(to + pair, sum);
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
