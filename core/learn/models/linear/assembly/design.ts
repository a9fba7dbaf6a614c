// Products with a block of a design's rows. A row is `width` dense numbers (a multiple of 4) and a list of the other
// slots that are not 0; `starts` points at where each row's list begins. Weights have `lanes` numbers a slot, one for
// each output: 1, or a multiple of 4.
import { exp, logOnePlus } from '../../../../foundation/numeric/assembly/lib/exponential';
import { addProduct, sumLanes } from '../../../../foundation/numeric/assembly/lib/product';

const ONE = memory.data<f64>([1]);

let listedSlots: usize = 0;
let listedValues: usize = 0;
/** 0 where every entry is 1, so that all read the same number. */
let valueBytes: usize = 0;

/** The rows' lists, one after another. `values` is 0 if all are 1. */
export function useLists(slots: usize, values: usize): void {
  listedSlots = slots;
  listedValues = values ? values : ONE;
  valueBytes = values ? 8 : 0;
}

function listAt(starts: usize): usize {
  return listedSlots + ((<usize>load<i32>(starts)) << 2);
}

function valuesAt(starts: usize): usize {
  return listedValues + <usize>load<i32>(starts) * valueBytes;
}

function factorAt(value: usize, squares: bool): f64 {
  const factor = load<f64>(value);
  return squares ? factor * factor : factor;
}

function addPair(to: usize, pair: v128): void {
  v128.store(to, f64x2.add(v128.load(to), pair));
}

function addOne(to: usize, value: f64): void {
  store<f64>(to, load<f64>(to) + value);
}

/** Turns an even number of `rows` of columns, `stride` apart, into rows of (value - offset) × factor. */
export function packTerms(dense: usize, columns: usize, stride: usize, units: usize, width: i32, rows: i32): void {
  const rowBytes = (<usize>width) << 3;
  for (let j: usize = 0; j < rowBytes; j += 16, columns += 2 * stride) {
    const offsets = v128.load(units + j);
    const factors = v128.load(units + rowBytes + j);
    const end = columns + (rows << 3);
    let from = columns;
    let to = dense + j;
    do {
      const first = v128.load(from);
      const second = v128.load(from + stride);
      v128.store(to, f64x2.mul(f64x2.sub(v128.shuffle<f64>(first, second, 0, 2), offsets), factors));
      v128.store(to + rowBytes, f64x2.mul(f64x2.sub(v128.shuffle<f64>(first, second, 1, 3), offsets), factors));
      to += 2 * rowBytes;
    } while ((from += 16) < end);
  }
}

/** scores = X w */
export function score(
  scores: usize,
  weights: usize,
  lanes: i32,
  dense: usize,
  width: i32,
  starts: usize,
  rows: i32,
): void {
  const step = valueBytes;
  const rowBytes = (<usize>width) << 3;
  const laneBytes = (<usize>lanes) << 3;
  if (lanes === 1) {
    for (; rows > 0; rows--, scores += 8, dense += rowBytes, starts += 4) {
      let low = f64x2.splat(0);
      let high = low;
      for (let j: usize = 0; j < rowBytes; j += 32) {
        low = f64x2.add(low, f64x2.mul(v128.load(dense + j), v128.load(weights + j)));
        high = f64x2.add(high, f64x2.mul(v128.load(dense + j, 16), v128.load(weights + j, 16)));
      }
      let total = sumLanes(f64x2.add(low, high));
      let value = valuesAt(starts);
      for (let at = listAt(starts), end = listAt(starts + 4); at < end; at += 4, value += step) {
        total += load<f64>(value) * load<f64>(weights + ((<usize>load<i32>(at)) << 3));
      }
      store<f64>(scores, total);
    }
    return;
  }
  const tiledRows = (rows + 3) & ~3;
  memory.fill(scores, 0, <usize>tiledRows * laneBytes);
  addProduct(scores, laneBytes, dense, rowBytes, 8, weights, laneBytes, tiledRows, width, lanes);
  for (; rows > 0; rows--, scores += laneBytes, starts += 4) {
    const first = listAt(starts);
    const end = listAt(starts + 4);
    for (let lane: usize = 0; lane < laneBytes; lane += 32) {
      let low = v128.load(scores + lane);
      let high = v128.load(scores + lane, 16);
      for (let at = first, value = valuesAt(starts); at < end; at += 4, value += step) {
        const factor = v128.load64_splat(value);
        const from = weights + lane + <usize>load<i32>(at) * laneBytes;
        low = f64x2.add(low, f64x2.mul(factor, v128.load(from)));
        high = f64x2.add(high, f64x2.mul(factor, v128.load(from, 16)));
      }
      v128.store(scores + lane, low);
      v128.store(scores + lane, high, 16);
    }
  }
}

/** sums += Xᵀ residuals, with the listed values squared if `squares`. */
export function gather(
  sums: usize,
  residuals: usize,
  lanes: i32,
  dense: usize,
  width: i32,
  starts: usize,
  rows: i32,
  squares: bool,
): void {
  const step = valueBytes;
  const rowBytes = (<usize>width) << 3;
  const laneBytes = (<usize>lanes) << 3;
  if (lanes === 1) {
    for (; rows > 0; rows--, residuals += 8, dense += rowBytes, starts += 4) {
      const residual = load<f64>(residuals);
      const both = f64x2.splat(residual);
      for (let j: usize = 0; j < rowBytes; j += 32) {
        addPair(sums + j, f64x2.mul(both, v128.load(dense + j)));
        addPair(sums + j + 16, f64x2.mul(both, v128.load(dense + j, 16)));
      }
      let value = valuesAt(starts);
      for (let at = listAt(starts), end = listAt(starts + 4); at < end; at += 4, value += step) {
        addOne(sums + ((<usize>load<i32>(at)) << 3), residual * factorAt(value, squares));
      }
    }
    return;
  }
  addProduct(sums, laneBytes, dense, 8, rowBytes, residuals, laneBytes, width, rows, lanes);
  for (; rows > 0; rows--, residuals += laneBytes, starts += 4) {
    addToListed(sums, laneBytes, residuals, laneBytes, starts, squares);
  }
}

/** Adds `bytes` of numbers (a multiple of 32), times each value of a list, to the start of its row of a matrix. */
function addToListed(matrix: usize, stride: usize, numbers: usize, bytes: usize, starts: usize, squares: bool): void {
  const step = valueBytes;
  const end = listAt(starts + 4);
  for (let j: usize = 0; j < bytes; j += 32) {
    const low = v128.load(numbers + j);
    const high = v128.load(numbers + j, 16);
    for (let at = listAt(starts), value = valuesAt(starts); at < end; at += 4, value += step) {
      const to = matrix + j + <usize>load<i32>(at) * stride;
      const factor = f64x2.splat(factorAt(value, squares));
      addPair(to, f64x2.mul(factor, low));
      addPair(to + 16, f64x2.mul(factor, high));
    }
  }
}

/** The lower triangle of gram += Xᵀ diag(weights) X. `weighted` has room for the block's dense numbers. */
export function addGram(
  gram: usize,
  stride: usize,
  weights: usize,
  weighted: usize,
  dense: usize,
  width: i32,
  starts: usize,
  rows: i32,
): void {
  const step = valueBytes;
  const rowBytes = (<usize>width) << 3;
  for (let row: usize = 0; row < <usize>rows; row++, starts += 4) {
    const weight = load<f64>(weights + (row << 3));
    const both = f64x2.splat(weight);
    for (let j = row * rowBytes; j < (row + 1) * rowBytes; j += 16) {
      v128.store(weighted + j, f64x2.mul(both, v128.load(dense + j)));
    }
    if (weight === 0) continue;
    const first = listAt(starts);
    const end = listAt(starts + 4);
    addToListed(gram, stride, weighted + row * rowBytes, rowBytes, starts, false);
    const values = valuesAt(starts);
    for (let at = first, value = values; at < end; at += 4, value += step) {
      const gramRow = gram + <usize>load<i32>(at) * stride;
      const share = weight * load<f64>(value);
      for (let other = first, itsValue = values; other <= at; other += 4, itsValue += step) {
        addOne(gramRow + ((<usize>load<i32>(other)) << 3), share * load<f64>(itsValue));
      }
    }
  }
  for (let i: usize = 0; i < <usize>width; i += 4) {
    addProduct(gram + i * stride, stride, dense + (i << 3), 8, rowBytes, weighted, rowBytes, 4, rows, <i32>i + 4);
  }
}

/** Returns the rows' weighted loss, replaces their scores with its derivatives, and writes its second derivatives. */
export function takeLogisticLoss(scores: usize, targets: usize, weights: usize, curvature: usize, rows: i32): f64 {
  const one = f64x2.splat(1);
  let loss: f64 = 0;
  for (let at: usize = 0; rows > 0; rows -= 2, at += 16) {
    const target = v128.load(targets + at);
    const weight = v128.load(weights + at);
    const against = f64x2.sub(one, f64x2.add(target, target));
    const error = f64x2.mul(against, v128.load(scores + at));
    const odds = exp(f64x2.neg(f64x2.abs(error)));
    const likelier = f64x2.div(one, f64x2.add(one, odds));
    const isWrong = f64x2.gt(error, f64x2.splat(0));
    const share = f64x2.mul(weight, likelier);
    v128.store(scores + at, f64x2.mul(f64x2.mul(against, share), v128.bitselect(one, odds, isWrong)));
    const second = f64x2.mul(f64x2.mul(share, odds), likelier);
    const losses = f64x2.mul(weight, f64x2.add(logOnePlus(odds), f64x2.pmax(error, f64x2.splat(0))));
    if (rows > 1) v128.store(curvature + at, second);
    else v128.store64_lane(curvature + at, second, 0);
    loss += rows > 1 ? sumLanes(losses) : f64x2.extract_lane(losses, 0);
  }
  return loss;
}

/** Replaces an even `count` of numbers with their exponentials. */
export function exponentiate(values: usize, count: i32): void {
  for (; count > 0; count -= 2, values += 16) v128.store(values, exp(v128.load(values)));
}

/** Multiplies each row of scores by weight × (diag(p) - p pᵀ). Lanes that are not in use have a probability of 0. */
export function applySoftmaxCurvature(
  scores: usize,
  probabilities: usize,
  weights: usize,
  lanes: i32,
  rows: i32,
): void {
  const laneBytes = (<usize>lanes) << 3;
  for (; rows > 0; rows--, scores += laneBytes, probabilities += laneBytes, weights += 8) {
    let low = f64x2.splat(0);
    let high = low;
    for (let k: usize = 0; k < laneBytes; k += 32) {
      low = f64x2.add(low, f64x2.mul(v128.load(probabilities + k), v128.load(scores + k)));
      high = f64x2.add(high, f64x2.mul(v128.load(probabilities + k, 16), v128.load(scores + k, 16)));
    }
    const average = f64x2.splat(sumLanes(f64x2.add(low, high)));
    const weight = v128.load64_splat(weights);
    for (let k: usize = 0; k < laneBytes; k += 16) {
      const share = f64x2.mul(weight, v128.load(probabilities + k));
      v128.store(scores + k, f64x2.mul(share, f64x2.sub(v128.load(scores + k), average)));
    }
  }
}
