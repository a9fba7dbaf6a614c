// Gradient and hessian pairs, two rows at a time. Each pair is kept in single precision, as in scikit-learn, which
// also makes their double-precision sums all but exact in any order.
import { exp, logOnePlus } from '../../../../../foundation/numeric/assembly/lib/exponential';
import { Span, span } from '../../../trees/assembly/lib/span';

/** Loading a constant is far cheaper than building a vector of it. */
function ones(): v128 {
  return v128.load64_splat(memory.data<f64>([1]));
}

function twoAt(values: Span<f64>, row: i32): v128 {
  return v128.load(values.from(row).address);
}

function weightsOf(row: i32, weights: Span<f64>): v128 {
  return weights.address ? twoAt(weights, row) : ones();
}

function storePairs(pairs: Span<u64>, row: i32, gradients: v128, hessians: v128, weights: v128): void {
  const narrowGradients = f32x4.demote_f64x2_zero(f64x2.mul(gradients, weights));
  const narrowHessians = f32x4.demote_f64x2_zero(f64x2.mul(hessians, weights));
  v128.store(pairs.from(row).address, v128.shuffle<f32>(narrowGradients, narrowHessians, 0, 4, 1, 5));
}

/** `weights` is 0 if there are none. */
export function squaredErrorPairs(y: usize, scores: usize, rows: i32, weights: usize, pairs: usize): void {
  for (let row = 0; row < rows; row += 2) {
    const error = f64x2.sub(twoAt(span<f64>(scores), row), twoAt(span<f64>(y), row));
    storePairs(span<u64>(pairs), row, error, ones(), weightsOf(row, span<f64>(weights)));
  }
}

/** Those of the less likely class. */
function oddsAgainst(scores: v128): v128 {
  return exp(f64x2.neg(f64x2.abs(scores)));
}

/** The weighted log loss of rows `from … to - 1`, for two classes. */
export function sumLogisticLoss(y: usize, scores: usize, weights: usize, from: i32, to: i32): f64 {
  let total: f64 = 0;
  for (let row = from; row < to; row += 2) {
    const score = twoAt(span<f64>(scores), row);
    const straight = f64x2.sub(f64x2.pmax(score, f64x2.splat(0)), f64x2.mul(twoAt(span<f64>(y), row), score));
    const losses = f64x2.mul(f64x2.add(straight, logOnePlus(oddsAgainst(score))), weightsOf(row, span<f64>(weights)));
    total += f64x2.extract_lane(losses, 0) + (row + 1 < to ? f64x2.extract_lane(losses, 1) : 0);
  }
  return total;
}

export function logisticPairs(y: Span<f64>, scores: Span<f64>, rows: i32, weights: Span<f64>, pairs: Span<u64>): void {
  const one = ones();
  const zero = f64x2.splat(0);
  // Two short loops overlap more rows than one long one.
  for (let row = 0; row < rows; row += 2) v128.store(pairs.from(row).address, oddsAgainst(twoAt(scores, row)));
  for (let row = 0; row < rows; row += 2) {
    const score = twoAt(scores, row);
    const odds = v128.load(pairs.from(row).address);
    const likelier = f64x2.div(one, f64x2.add(one, odds));
    const rarer = f64x2.mul(odds, likelier);
    const isPositive = f64x2.ne(twoAt(y, row), zero);
    const error = v128.bitselect(likelier, rarer, v128.xor(isPositive, f64x2.gt(score, zero)));
    const gradient = v128.bitselect(f64x2.neg(error), error, isPositive);
    storePairs(pairs, row, gradient, f64x2.mul(likelier, rarer), weightsOf(row, weights));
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
  const one = ones();
  const end = classes * stride;
  for (let row = 0; row < rows; row += 2) {
    let largest = twoAt(scores, row);
    for (let at = row + stride; at < end; at += stride) largest = f64x2.pmax(largest, twoAt(scores, at));
    let total = f64x2.splat(0);
    for (let at = row; at < end; at += stride) {
      const odds = exp(f64x2.sub(twoAt(scores, at), largest));
      total = f64x2.add(total, odds);
      v128.store(pairs.from(at).address, odds);
    }
    const weight = weightsOf(row, weights);
    let stepsToLabel = twoAt(y, row);
    for (let at = row; at < end; at += stride) {
      const probability = f64x2.div(v128.load(pairs.from(at).address), total);
      const gradient = f64x2.sub(probability, v128.and(f64x2.eq(stepsToLabel, f64x2.splat(0)), one));
      storePairs(pairs, at, gradient, f64x2.mul(probability, f64x2.sub(one, probability)), weight);
      stepsToLabel = f64x2.sub(stepsToLabel, one);
    }
  }
}
