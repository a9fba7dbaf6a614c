import type { Exports } from '../../../../../build/kernels/design';

/** What a loss reads and writes. Arrays for outputs have `lanes` numbers a row, of which `outputs` are in use. */
export interface LossRows {
  readonly outputs: number;
  readonly lanes: number;
  /** A value, a class index, or for the hinges -1 or 1. */
  readonly targets: Float64Array;
  readonly weights: Float64Array;
  /** Written: the second derivative, or for the softmax the probabilities from which it follows. */
  readonly curvature: Float64Array;
  /** The smoothed hinge's Lagrange multipliers, as shares of the rows' weights. */
  readonly multipliers: Float64Array;
  /** Holds the smoothed hinge's sharpness. */
  readonly sharpness: Float64Array;
}

/** Returns the weighted loss of rows `from … to - 1`, whose `scores` it replaces with the loss's derivatives. */
type Loss = (rows: LossRows, scores: Float64Array, from: number, to: number, kernel: Exports) => number;

const squared: Loss = ({ targets, weights, curvature }, scores, from, to) => {
  let loss = 0;
  for (let row = from; row < to; row++) {
    const error = scores[row - from] - targets[row];
    loss += (weights[row] * error * error) / 2;
    scores[row - from] = weights[row] * error;
    curvature[row] = weights[row];
  }
  return loss;
};

const logistic: Loss = ({ targets, weights, curvature }, scores, from, to, kernel) => {
  const at = (values: Float64Array) => values.byteOffset + 8 * from;
  return kernel.takeLogisticLoss(scores.byteOffset, at(targets), at(weights), at(curvature), to - from);
};

const softmax: Loss = ({ targets, weights, curvature, outputs, lanes }, scores, from, to, kernel) => {
  let loss = 0;
  for (let row = from, at = 0; row < to; row++, at += lanes) {
    let largest = scores[at];
    for (let k = 1; k < outputs; k++) if (scores[at + k] > largest) largest = scores[at + k];
    for (let k = 0; k < outputs; k++) scores[at + k] -= largest;
    loss -= weights[row] * scores[at + (targets[row] | 0)];
  }
  kernel.exponentiate(scores.byteOffset, (to - from) * lanes);
  for (let row = from, at = 0; row < to; row++, at += lanes) {
    let total = 0;
    for (let k = 0; k < outputs; k++) total += scores[at + k];
    const weight = weights[row];
    const share = 1 / total;
    loss += weight * Math.log(total);
    for (let k = 0; k < outputs; k++) scores[at + k] = weight * (curvature[row * lanes + k] = scores[at + k] * share);
    scores[at + (targets[row] | 0)] -= weight;
  }
  return loss;
};

const squaredHinge: Loss = ({ targets, weights, curvature }, scores, from, to) => {
  let loss = 0;
  for (let row = from; row < to; row++) {
    const shortfall = 1 - targets[row] * scores[row - from];
    const weight = weights[row] * +(shortfall > 0);
    loss += weight * shortfall * shortfall;
    scores[row - from] = -2 * targets[row] * weight * shortfall;
    curvature[row] = 2 * weight;
  }
  return loss;
};

/** The hinge's augmented Lagrangian: max over 0 ≤ a ≤ 1 of a × shortfall - (a - multiplier)² / (2 × sharpness). */
const smoothedHinge: Loss = (
  { targets, weights, curvature, multipliers, sharpness: [sharpness] },
  scores,
  from,
  to,
) => {
  let loss = 0;
  for (let row = from; row < to; row++) {
    const shortfall = 1 - targets[row] * scores[row - from];
    const free = multipliers[row] + sharpness * shortfall;
    const next = Math.min(1, Math.max(0, free));
    loss += weights[row] * (next * shortfall - (next - multipliers[row]) ** 2 / (2 * sharpness));
    scores[row - from] = -targets[row] * weights[row] * next;
    curvature[row] = next === free ? weights[row] * sharpness : 0;
  }
  return loss;
};

export const LINEAR_LOSSES = { squared, logistic, softmax, squaredHinge, smoothedHinge };
export type LinearLossName = keyof typeof LINEAR_LOSSES;

/** Multiplies each row's `scores` by the loss's second derivative. */
export function applyCurvature(rows: LossRows, scores: Float64Array, from: number, to: number, kernel: Exports): void {
  const { curvature, weights, lanes } = rows;
  if (lanes === 1) {
    for (let row = from; row < to; row++) scores[row - from] *= curvature[row];
  } else {
    const probabilities = curvature.byteOffset + 8 * from * lanes;
    kernel.applySoftmaxCurvature(scores.byteOffset, probabilities, weights.byteOffset + 8 * from, lanes, to - from);
  }
}

/** A row's second derivative with respect to outputs `k` and `l`. */
export function curvatureOf(
  { curvature, weights, outputs, lanes }: LossRows,
  row: number,
  k: number,
  l: number,
): number {
  if (outputs === 1) return curvature[row];
  return weights[row] * curvature[row * lanes + k] * (+(k === l) - curvature[row * lanes + l]);
}
