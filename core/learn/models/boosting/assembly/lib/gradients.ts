// Gradient and hessian pairs of the log loss, two rows at a time. Each pair is kept in single precision, as in
// scikit-learn, which also makes their double-precision sums all but exact in any order.
import { Span } from '../../../trees/assembly/lib/span';

/** 1 / n! from n = 1, then those named below. Loading a constant is far cheaper than building a vector of it. */
// prettier-ignore
const CONSTANTS = memory.data<f64>([
  1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800,
  1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800,
  -700, 1.4426950408889634, 6755399441055744.0, 0.6931471803691238, 1.9082149292705877e-10,
]);
const LOWEST_POWER = 13;
const LOG2_E = 14;
/** Adding 1.5 × 2^52 rounds to a whole number and leaves it in the low bits. */
const ROUNDER = 15;
const LN2_HIGH = 16;
const LN2_LOW = 17;

function constant(index: i32): v128 {
  return v128.load64_splat(CONSTANTS + 8 * index);
}

/** One step of Horner's rule, adding 1 / n!. */
function step(sum: v128, r: v128, n: i32): v128 {
  return f64x2.add(f64x2.mul(sum, r), constant(n - 1));
}

/** e^x for x ≤ 0, as 2^k e^r with |r| ≤ ln(2) / 2 and Taylor's series to within rounding. */
function exponential(power: v128): v128 {
  const x = f64x2.pmax(power, constant(LOWEST_POWER));
  const shifted = f64x2.add(f64x2.mul(x, constant(LOG2_E)), constant(ROUNDER));
  const k = f64x2.sub(shifted, constant(ROUNDER));
  const r = f64x2.sub(f64x2.sub(x, f64x2.mul(k, constant(LN2_HIGH))), f64x2.mul(k, constant(LN2_LOW)));
  const r2 = f64x2.mul(r, r);
  // Odd and even terms apart, so that the two chains overlap.
  const even = step(step(step(step(step(constant(11), r2, 10), r2, 8), r2, 6), r2, 4), r2, 2);
  const odd = step(step(step(step(step(constant(12), r2, 11), r2, 9), r2, 7), r2, 5), r2, 3);
  const series = f64x2.add(constant(0), f64x2.add(r, f64x2.mul(r2, f64x2.add(even, f64x2.mul(r, odd)))));
  return i64x2.add(series, i64x2.shl(shifted, 52));
}

function twoAt(values: Span<f64>, row: i32): v128 {
  return v128.load(values.from(row).address);
}

function weightsOf(y: Span<f64>, row: i32, classWeights: Span<f64>): v128 {
  if (!classWeights.address) return constant(0);
  return f64x2(classWeights[<i32>y[row]], classWeights[<i32>y[row + 1]]);
}

function storePairs(pairs: Span<u64>, row: i32, gradients: v128, hessians: v128, weights: v128): void {
  const narrowGradients = f32x4.demote_f64x2_zero(f64x2.mul(gradients, weights));
  const narrowHessians = f32x4.demote_f64x2_zero(f64x2.mul(hessians, weights));
  v128.store(pairs.from(row).address, v128.shuffle<f32>(narrowGradients, narrowHessians, 0, 4, 1, 5));
}

export function logisticPairs(y: Span<f64>, scores: Span<f64>, rows: i32, weights: Span<f64>, pairs: Span<u64>): void {
  const one = constant(0);
  const zero = f64x2.splat(0);
  for (let row = 0; row < rows; row += 2) {
    const score = twoAt(scores, row);
    const odds = exponential(f64x2.neg(f64x2.abs(score)));
    const likelier = f64x2.div(one, f64x2.add(one, odds));
    const rarer = f64x2.mul(odds, likelier);
    const isPositive = f64x2.ne(twoAt(y, row), zero);
    const error = v128.bitselect(likelier, rarer, v128.xor(isPositive, f64x2.gt(score, zero)));
    const gradient = v128.bitselect(f64x2.neg(error), error, isPositive);
    storePairs(pairs, row, gradient, f64x2.mul(likelier, rarer), weightsOf(y, row, weights));
  }
}

/** Each class's scores and pairs lie `stride` rows apart. */
export function softmaxPairs(
  y: Span<f64>,
  scores: Span<f64>,
  rows: i32,
  weights: Span<f64>,
  pairs: Span<u64>,
  classes: i32,
  stride: i32,
): void {
  const one = constant(0);
  const end = classes * stride;
  for (let row = 0; row < rows; row += 2) {
    let largest = twoAt(scores, row);
    for (let at = row + stride; at < end; at += stride) largest = f64x2.pmax(largest, twoAt(scores, at));
    let total = f64x2.splat(0);
    for (let at = row; at < end; at += stride) {
      const odds = exponential(f64x2.sub(twoAt(scores, at), largest));
      total = f64x2.add(total, odds);
      v128.store(pairs.from(at).address, odds);
    }
    const weight = weightsOf(y, row, weights);
    let stepsToLabel = twoAt(y, row);
    for (let at = row; at < end; at += stride) {
      const probability = f64x2.div(v128.load(pairs.from(at).address), total);
      const gradient = f64x2.sub(probability, v128.and(f64x2.eq(stepsToLabel, f64x2.splat(0)), one));
      storePairs(pairs, at, gradient, f64x2.mul(probability, f64x2.sub(one, probability)), weight);
      stepsToLabel = f64x2.sub(stepsToLabel, one);
    }
  }
}
