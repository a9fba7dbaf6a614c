// The element-wise parts of a dense network. Counts and row lengths are positive multiples of 4, and strides count bytes.
import { logistic, tanh } from '../../../../foundation/numeric/assembly/lib/exponential';
import { sumLanes } from '../../../../foundation/numeric/assembly/lib/product';

export { addSparseProduct, listBytes } from './lib/sparse-product';

// Places in ACTIVATIONS, whose first is the identity.
const LOGISTIC = 1;
const TANH = 2;
const RELU = 3;

export function clear(to: usize, bytes: usize): void {
  memory.fill(to, 0, bytes);
}

/** Copies the listed rows of a row-major table. */
export function takeRows(to: usize, table: usize, stride: usize, rows: usize, count: i32): void {
  for (; count > 0; count--, to += stride, rows += 4) {
    const row = table + load<usize>(rows) * stride;
    for (let at: usize = 0; at < stride; at += 16) v128.store(to + at, v128.load(row + at));
  }
}

export function repeatRow(to: usize, row: usize, stride: usize, rows: i32): void {
  for (; rows > 0; rows--, to += stride) {
    for (let at: usize = 0; at < stride; at += 16) v128.store(to + at, v128.load(row + at));
  }
}

export function addRows(sums: usize, from: usize, stride: usize, rows: i32): void {
  for (; rows > 0; rows--, from += stride) {
    for (let at: usize = 0; at < stride; at += 16) {
      v128.store(sums + at, f64x2.add(v128.load(sums + at), v128.load(from + at)));
    }
  }
}

export function transpose(to: usize, toStride: usize, from: usize, fromStride: usize, rows: i32, columns: i32): void {
  for (; rows > 0; rows--, from += fromStride, to += 8) {
    for (let j: usize = 0; j < <usize>columns; j++) store<f64>(to + j * toStride, load<f64>(from + (j << 3)));
  }
}

export function activate(kind: i32, values: usize, count: i32): void {
  const end = values + ((<usize>count) << 3);
  const zero = f64x2.splat(0);
  if (kind === RELU) for (; values < end; values += 16) v128.store(values, f64x2.pmax(v128.load(values), zero));
  if (kind === TANH) for (; values < end; values += 16) v128.store(values, tanh(v128.load(values)));
  if (kind === LOGISTIC) for (; values < end; values += 16) v128.store(values, logistic(v128.load(values)));
}

/** Multiplies errors by the activation's slope, which follows from its output. */
export function applySlope(kind: i32, errors: usize, outputs: usize, count: i32): void {
  const one = f64x2.splat(1);
  const zero = f64x2.splat(0);
  let at: usize = 0;
  do {
    const y = v128.load(outputs + at);
    let error = v128.load(errors + at);
    if (kind === RELU) error = v128.and(error, f64x2.ne(y, zero));
    else if (kind === TANH) error = f64x2.mul(error, f64x2.sub(one, f64x2.mul(y, y)));
    else if (kind === LOGISTIC) error = f64x2.mul(f64x2.mul(error, y), f64x2.sub(one, y));
    v128.store(errors + at, error);
    at += 16;
  } while (at < (<usize>count) << 3);
}

/** gradient = (gradient + alpha × parameters) / rows. Returns the parameters' sum of squares. */
export function penalise(gradient: usize, parameters: usize, count: i32, alpha: f64, rows: f64): f64 {
  const strength = f64x2.splat(alpha);
  const share = f64x2.splat(1 / rows);
  let squares = f64x2.splat(0);
  let at: usize = 0;
  do {
    const w = v128.load(parameters + at);
    v128.store(gradient + at, f64x2.mul(f64x2.add(v128.load(gradient + at), f64x2.mul(strength, w)), share));
    squares = f64x2.add(squares, f64x2.mul(w, w));
    at += 16;
  } while (at < (<usize>count) << 3);
  return sumLanes(squares);
}

/** The weights of a dead unit decay into numbers so small that processors slow down on them. */
function dropTiny(values: v128): v128 {
  return v128.andnot(values, f64x2.lt(f64x2.abs(values), v128.load64_splat(memory.data<f64>([1e-100]))));
}

/** Kingma and Ba's Adam. `rate` includes the correction for the averages' start at zero. */
export function adamStep(
  parameters: usize,
  gradient: usize,
  means: usize,
  squares: usize,
  count: i32,
  rate: f64,
  beta1: f64,
  beta2: f64,
  epsilon: f64,
): void {
  const keepMean = f64x2.splat(beta1);
  const takeMean = f64x2.splat(1 - beta1);
  const keepSquare = f64x2.splat(beta2);
  const takeSquare = f64x2.splat(1 - beta2);
  const rates = f64x2.splat(rate);
  const floor = f64x2.splat(epsilon);
  let at: usize = 0;
  do {
    const g = v128.load(gradient + at);
    const m = dropTiny(f64x2.add(f64x2.mul(keepMean, v128.load(means + at)), f64x2.mul(takeMean, g)));
    const v = f64x2.add(f64x2.mul(keepSquare, v128.load(squares + at)), f64x2.mul(takeSquare, f64x2.mul(g, g)));
    v128.store(means + at, m);
    v128.store(squares + at, v);
    const step = f64x2.div(f64x2.mul(rates, m), f64x2.add(f64x2.sqrt(v), floor));
    v128.store(parameters + at, dropTiny(f64x2.sub(v128.load(parameters + at), step)));
    at += 16;
  } while (at < (<usize>count) << 3);
}

export function momentumStep(
  parameters: usize,
  gradient: usize,
  velocities: usize,
  count: i32,
  rate: f64,
  momentum: f64,
  nesterov: bool,
): void {
  const keep = f64x2.splat(momentum);
  const rates = f64x2.splat(rate);
  let at: usize = 0;
  do {
    const push = f64x2.mul(rates, v128.load(gradient + at));
    const velocity = dropTiny(f64x2.sub(f64x2.mul(keep, v128.load(velocities + at)), push));
    v128.store(velocities + at, velocity);
    const step = nesterov ? f64x2.sub(f64x2.mul(keep, velocity), push) : velocity;
    v128.store(parameters + at, f64x2.add(v128.load(parameters + at), step));
    at += 16;
  } while (at < (<usize>count) << 3);
}
