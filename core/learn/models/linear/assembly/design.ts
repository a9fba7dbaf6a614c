// Products with a block of a design's rows. A row is `width` dense numbers (a multiple of 4) and a list of the slots
// whose indicator is 1; `starts` points at where each row's list begins in `slots`. Weights have `lanes` numbers a
// slot, one for each output: 1, or a multiple of 4.
import { exp } from '../../../../foundation/numeric/assembly/lib/exponential';
import { addProduct, sumLanes } from '../../../../foundation/numeric/assembly/lib/product';

function listAt(slots: usize, starts: usize): usize {
  return slots + ((<usize>load<i32>(starts)) << 2);
}

function addPair(to: usize, pair: v128): void {
  v128.store(to, f64x2.add(v128.load(to), pair));
}

function addOne(to: usize, value: f64): void {
  store<f64>(to, load<f64>(to) + value);
}

/** scores = X w */
export function score(
  scores: usize,
  weights: usize,
  lanes: i32,
  dense: usize,
  width: i32,
  starts: usize,
  slots: usize,
  rows: i32,
): void {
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
      for (let at = listAt(slots, starts), end = listAt(slots, starts + 4); at < end; at += 4) {
        total += load<f64>(weights + ((<usize>load<i32>(at)) << 3));
      }
      store<f64>(scores, total);
    }
    return;
  }
  const tiledRows = (rows + 3) & ~3;
  memory.fill(scores, 0, <usize>tiledRows * laneBytes);
  addProduct(scores, laneBytes, dense, rowBytes, 8, weights, laneBytes, tiledRows, width, lanes);
  for (; rows > 0; rows--, scores += laneBytes, starts += 4) {
    const first = listAt(slots, starts);
    const end = listAt(slots, starts + 4);
    for (let lane: usize = 0; lane < laneBytes; lane += 32) {
      let low = v128.load(scores + lane);
      let high = v128.load(scores + lane, 16);
      for (let at = first; at < end; at += 4) {
        const from = weights + lane + <usize>load<i32>(at) * laneBytes;
        low = f64x2.add(low, v128.load(from));
        high = f64x2.add(high, v128.load(from, 16));
      }
      v128.store(scores + lane, low);
      v128.store(scores + lane, high, 16);
    }
  }
}

/** sums += Xᵀ residuals */
export function gather(
  sums: usize,
  residuals: usize,
  lanes: i32,
  dense: usize,
  width: i32,
  starts: usize,
  slots: usize,
  rows: i32,
): void {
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
      for (let at = listAt(slots, starts), end = listAt(slots, starts + 4); at < end; at += 4) {
        addOne(sums + ((<usize>load<i32>(at)) << 3), residual);
      }
    }
    return;
  }
  addProduct(sums, laneBytes, dense, 8, rowBytes, residuals, laneBytes, width, rows, lanes);
  for (; rows > 0; rows--, residuals += laneBytes, starts += 4) {
    addToListed(sums, laneBytes, residuals, laneBytes, listAt(slots, starts), listAt(slots, starts + 4));
  }
}

/** Adds `bytes` of values (a multiple of 32) to the start of each listed row of a matrix. */
function addToListed(matrix: usize, stride: usize, values: usize, bytes: usize, first: usize, end: usize): void {
  for (let j: usize = 0; j < bytes; j += 32) {
    const low = v128.load(values + j);
    const high = v128.load(values + j, 16);
    for (let at = first; at < end; at += 4) {
      const to = matrix + j + <usize>load<i32>(at) * stride;
      addPair(to, low);
      addPair(to + 16, high);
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
  slots: usize,
  rows: i32,
): void {
  const rowBytes = (<usize>width) << 3;
  for (let row: usize = 0; row < <usize>rows; row++, starts += 4) {
    const weight = load<f64>(weights + (row << 3));
    const both = f64x2.splat(weight);
    for (let j = row * rowBytes; j < (row + 1) * rowBytes; j += 16) {
      v128.store(weighted + j, f64x2.mul(both, v128.load(dense + j)));
    }
    if (weight === 0) continue;
    const first = listAt(slots, starts);
    const end = listAt(slots, starts + 4);
    addToListed(gram, stride, weighted + row * rowBytes, rowBytes, first, end);
    for (let at = first; at < end; at += 4) {
      const gramRow = gram + <usize>load<i32>(at) * stride;
      for (let other = first; other <= at; other += 4) addOne(gramRow + ((<usize>load<i32>(other)) << 3), weight);
    }
  }
  for (let i: usize = 0; i < <usize>width; i += 4) {
    addProduct(gram + i * stride, stride, dense + (i << 3), 8, rowBytes, weighted, rowBytes, 4, rows, <i32>i + 4);
  }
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
