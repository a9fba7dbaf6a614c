// The steps of sequential minimal optimisation. Arrays are in the solver's order, with the `active` variables first.
import { Span, span } from '../../../trees/assembly/lib/span';
import { activeRow, addRow, padded, resetRows, shrinkRows, startRows } from './active-rows';
import { choosePartner, moveAndChoose, TINY, useVariables } from './working-set';

let count = 0;
let active = 0;
let nearOptimum = false;
let stalled = false;
let rows: Span<i32> = changetype<Span<i32>>(0);
let targets: Span<f64> = changetype<Span<f64>>(0);
let limits: Span<f64> = changetype<Span<f64>>(0);
let values: Span<f64> = changetype<Span<f64>>(0);
/** The objective's gradient, kept up to date for active variables only. */
let scores: Span<f64> = changetype<Span<f64>>(0);
/** Σ βⱼ Kᵢⱼ over the variables at their limits, which spares most of the work of restoring the other scores. */
let pinned: Span<f64> = changetype<Span<f64>>(0);
let diagonal: Span<f64> = changetype<Span<f64>>(0);
/** These three are described beside the passes that read them. */
let riseCaps: Span<f64> = changetype<Span<f64>>(0);
let fallGates: Span<f32> = changetype<Span<f32>>(0);
let halfDiagonal: Span<f32> = changetype<Span<f32>>(0);
let moves: Span<i32> = changetype<Span<i32>>(0);
/** The highest score among active variables that may rise, and the lowest among those that may fall. */
let highest: f64 = 0;
let lowest: f64 = 0;

/** Of `room`, for each variable, padded. */
export function bytesPerVariable(): i32 {
  return 5 * 8 + 6 * 4;
}

/** The solver reorders `newTargets` and `newLimits`. */
export function startSolver(
  variables: i32,
  matrixRows: usize,
  newTargets: usize,
  newLimits: usize,
  matrixDiagonal: usize,
  room: usize,
): void {
  const length = padded(variables);
  count = active = variables;
  nearOptimum = stalled = false;
  targets = span<f64>(newTargets);
  limits = span<f64>(newLimits);
  memory.fill(room, 0, <usize>length * bytesPerVariable());
  values = span<f64>(room);
  scores = values.from(length);
  pinned = scores.from(length);
  diagonal = pinned.from(length);
  riseCaps = diagonal.from(length);
  rows = span<i32>(riseCaps.from(length).address);
  moves = rows.from(length);
  fallGates = span<f32>(moves.from(length).address);
  halfDiagonal = fallGates.from(length);
  for (let t = 0; t < count; t++) {
    rows[t] = span<i32>(matrixRows)[t];
    scores[t] = targets[t];
    const own = span<f64>(matrixDiagonal)[rows[t]];
    diagonal[t] = own;
    halfDiagonal[t] = <f32>(own / 2 - abs(own) * <f64>f32.EPSILON);
    setGates(t);
  }
  closeGates(count, length);
  const rough = halfDiagonal.from(length);
  useVariables(
    scores.address,
    riseCaps.address,
    diagonal.address,
    fallGates.address,
    halfDiagonal.address,
    rough.address,
    rough.from(length).address,
  );
  startRows(rows, count);
}

function setGates(t: i32): void {
  const value = values[t];
  const limit = limits[t];
  riseCaps[t] = reinterpret<f64>(select<u64>(0x7ff, 0xfff, value < select<f64>(limit, 0, limit > 0)) << 52);
  fallGates[t] = reinterpret<f32>(select<u32>(0, 0xff << 23, value > select<f64>(limit, 0, limit < 0)));
}

function closeGates(from: i32, to: i32): void {
  for (let t = from; t < to; t++) {
    riseCaps[t] = -Infinity;
    fallGates[t] = Infinity;
  }
}

function isFree(t: i32): bool {
  return riseCaps[t] > 0 && fallGates[t] === 0;
}

function setValue(t: i32, value: f64): void {
  const limit = limits[t];
  const wasPinned = abs(values[t]) >= abs(limit);
  values[t] = value;
  setGates(t);
  if (wasPinned !== abs(value) >= abs(limit)) addRow(pinned, t, wasPinned ? -limit : limit, 0);
}

/** The last of the highest-scoring variables that may rise, or -1. */
function firstChoice(): i32 {
  let choice = -1;
  for (let t = 0; t < active; t++) if (riseCaps[t] > 0 && (choice < 0 || scores[t] >= scores[choice])) choice = t;
  return choice;
}

/** Raises `i` and lowers `j` by the best amount within their bounds, and returns the next variable to raise. */
function takeStep(i: i32, j: i32, rowI: usize): i32 {
  const rowJ = activeRow(j);
  const oldI = values[i];
  const oldJ = values[j];
  const curvature = diagonal[i] + diagonal[j] - 2 * <f64>span<f32>(rowI)[j];
  const change = (scores[i] - scores[j]) / (curvature > 0 ? curvature : TINY);
  const top = limits[i] > 0 ? limits[i] : 0;
  const bottom = limits[j] < 0 ? limits[j] : 0;
  const sum = oldI + oldJ;
  let newI = oldI + change;
  let newJ = oldJ - change;
  if (sum > top + bottom) {
    if (newI > top) {
      newI = top;
      newJ = sum - top;
    }
  } else if (newJ < bottom) {
    newJ = bottom;
    newI = sum - bottom;
  }
  stalled = newI === oldI && newJ === oldJ;
  setValue(i, newI);
  setValue(j, newJ);
  return moveAndChoose(rowI, newI - oldI, rowJ, newJ - oldJ, padded(active));
}

/** Whether the last step was lost in rounding. It changed nothing, so the same pair would be chosen for ever. */
export function hasStalled(): bool {
  return stalled;
}

/** Takes up to `steps` steps and returns how many; fewer means that the active variables are optimal, or a stall. */
export function iterate(steps: i32, tolerance: f64): i32 {
  let step = 0;
  for (let i = firstChoice(); step < steps && i >= 0 && !stalled; step++) {
    const rowI = activeRow(i);
    const j = choosePartner(i, rowI, padded(active), tolerance, step > 0);
    if (j < 0) break;
    i = takeStep(i, j, rowI);
  }
  return step;
}

function findExtremes(): void {
  highest = -Infinity;
  lowest = Infinity;
  for (let t = 0; t < active; t++) {
    if (scores[t] > highest && riseCaps[t] > 0) highest = scores[t];
    if (scores[t] < lowest && fallGates[t] === 0) lowest = scores[t];
  }
}

function isIdle(t: i32): bool {
  return riseCaps[t] > 0 ? fallGates[t] !== 0 && scores[t] < lowest : scores[t] > highest;
}

function exchange<T>(array: Span<T>, s: i32, t: i32): void {
  const held = array[s];
  array[s] = array[t];
  array[t] = held;
}

/** Shelves the variables at a bound that no active variable could pair with. */
export function shrink(tolerance: f64): void {
  findExtremes();
  if (!nearOptimum && highest - lowest <= 10 * tolerance) {
    nearOptimum = true;
    restore();
  }
  let left = active;
  let moved = 0;
  for (let t = 0; t < left; t++) {
    if (!isIdle(t)) continue;
    do left--;
    while (left > t && isIdle(left));
    if (left === t) break;
    exchange(rows, t, left);
    exchange(targets, t, left);
    exchange(values, t, left);
    exchange(limits, t, left);
    exchange(scores, t, left);
    exchange(pinned, t, left);
    exchange(diagonal, t, left);
    exchange(halfDiagonal, t, left);
    setGates(t);
    moves[2 * moved] = t;
    moves[2 * moved++ + 1] = left;
  }
  closeGates(left, active);
  active = left;
  shrinkRows(active, moves.address, moved);
}

/** Makes every variable active again. Returns false if they all were. */
export function restore(): bool {
  if (active === count) return false;
  for (let t = active; t < count; t++) scores[t] = targets[t] - pinned[t];
  for (let t = 0; t < active; t++) if (isFree(t)) addRow(scores, t, -values[t], active);
  for (let t = active; t < count; t++) setGates(t);
  active = count;
  resetRows();
  return true;
}

/** Adds each value to the coefficient of its row of the matrix. Returns the intercept, or NaN if a sum overflowed. */
export function writeSolution(address: usize): f64 {
  const coefficients = span<f64>(address);
  let free = 0;
  let freeScores: f64 = 0;
  let everything: f64 = 0;
  for (let t = 0; t < count; t++) {
    coefficients[rows[t]] = coefficients[rows[t]] + values[t];
    everything += scores[t] + <f64>(<f32>diagonal[t]);
    if (!isFree(t)) continue;
    free++;
    freeScores += scores[t];
  }
  if (!isFinite(everything)) return NaN;
  if (free) return freeScores / <f64>free;
  // With no free variable, any intercept between the extremes is optimal. A class of no weight leaves one side open.
  findExtremes();
  if (isFinite(highest) && isFinite(lowest)) return highest / 2 + lowest / 2;
  return isFinite(highest) ? highest : isFinite(lowest) ? lowest : 0;
}
