// V8 rebuilds a vector constant at every use, so these are loaded from memory instead.
const CONSTANTS = memory.data<f64>([
  -708, 709, 1.4426950408889634, 6755399441056767, 0.6931471803691238, 1.9082149292705877e-10, 1, 2,
]);
/** 1/2!, 1/3! … 1/13! */
const SERIES = memory.data<f64>([
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  1.0 / 6227020800.0,
]);

function constant(index: usize): v128 {
  return v128.load64_splat(CONSTANTS + 8 * index);
}

function twoTerms(index: usize, r: v128): v128 {
  const at = SERIES + 8 * index;
  return f64x2.add(v128.load64_splat(at), f64x2.mul(v128.load64_splat(at + 8), r));
}

/**
 * e^x to about one unit in the last place, as 2^k e^r with |r| ≤ ln(2)/2 and a Taylor series for e^r in Estrin's order.
 * It is 0 below -708 and stops growing at 709.
 */
export function exp(x: v128): v128 {
  const underflows = f64x2.lt(x, constant(0));
  x = f64x2.pmin(f64x2.pmax(x, constant(0)), constant(1));
  // Adding 1.5 × 2^52 + 1023 rounds to a whole number and leaves the exponent of 2^k in the low bits.
  const shifted = f64x2.add(f64x2.mul(x, constant(2)), constant(3));
  const k = f64x2.sub(shifted, constant(3));
  const r = f64x2.sub(f64x2.sub(x, f64x2.mul(k, constant(4))), f64x2.mul(k, constant(5)));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = f64x2.add(twoTerms(0, r), f64x2.mul(twoTerms(2, r), r2));
  const middle = f64x2.add(twoTerms(4, r), f64x2.mul(twoTerms(6, r), r2));
  const high = f64x2.add(twoTerms(8, r), f64x2.mul(twoTerms(10, r), r2));
  const tail = f64x2.add(low, f64x2.mul(f64x2.add(middle, f64x2.mul(high, r4)), r4));
  const series = f64x2.add(constant(6), f64x2.add(r, f64x2.mul(tail, r2)));
  return v128.andnot(f64x2.mul(series, i64x2.shl(shifted, 52)), underflows);
}

export function logistic(x: v128): v128 {
  return f64x2.div(constant(6), f64x2.add(constant(6), exp(f64x2.neg(x))));
}

export function tanh(x: v128): v128 {
  return f64x2.sub(constant(6), f64x2.div(constant(7), f64x2.add(constant(6), exp(f64x2.add(x, x)))));
}

/** 2/3, 2/5 … 2/21, then √2 - 1 and ln 2. */
// prettier-ignore
const LOG_SERIES = memory.data<f64>([
  2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19, 2.0 / 21,
  0.41421356237309503, 0.6931471805599453,
]);

function twoLogTerms(index: usize, z: v128): v128 {
  const at = LOG_SERIES + 8 * index;
  return f64x2.add(v128.load64_splat(at), f64x2.mul(v128.load64_splat(at + 8), z));
}

/** ln(1 + x) for 0 ≤ x ≤ 1, as 2 artanh(s) with s = x / (2 + x); past √2 - 1, that of (1 + x) / 2, plus ln 2. */
export function logOnePlus(x: v128): v128 {
  const isLarge = f64x2.gt(x, v128.load64_splat(LOG_SERIES + 80));
  const shift = v128.and(isLarge, constant(6));
  const s = f64x2.div(f64x2.sub(x, shift), f64x2.add(f64x2.add(x, constant(7)), shift));
  const z = f64x2.mul(s, s);
  const z2 = f64x2.mul(z, z);
  const z4 = f64x2.mul(z2, z2);
  const low = f64x2.add(twoLogTerms(0, z), f64x2.mul(twoLogTerms(2, z), z2));
  const high = f64x2.add(twoLogTerms(4, z), f64x2.mul(twoLogTerms(6, z), z2));
  const tail = f64x2.add(low, f64x2.mul(f64x2.add(high, f64x2.mul(twoLogTerms(8, z), z4)), z4));
  const series = f64x2.add(f64x2.add(s, s), f64x2.mul(f64x2.mul(s, z), tail));
  return f64x2.add(series, v128.and(isLarge, v128.load64_splat(LOG_SERIES + 88)));
}
