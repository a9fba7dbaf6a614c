import { addScaled, dot, largestMagnitude } from '../../../foundation/numeric/vectors';

interface LbfgsLimits {
  /** On the largest part of the gradient. */
  readonly tolerance: number;
  readonly maxSteps: number;
  readonly maxEvaluations: number;
}

/** SciPy's default number of corrections. */
const MEMORY = 10;
/** Twice SciPy's default, after which the search gives up on its direction. */
const LINE_TRIALS = 40;
/** Wolfe's constants for enough decrease and enough flattening. */
const DECREASE = 1e-3;
const FLATTENING = 0.9;
/** A relative gain below this ends the search, as in SciPy. */
const LEAST_GAIN = 1e7 * Number.EPSILON;

interface Correction {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

/**
 * Limited-memory BFGS (Nocedal, 1980), which moves `point` in place. `evaluate` returns the loss there and fills
 * `gradient`. Returns whether it converged.
 */
export function minimise(
  point: Float64Array,
  gradient: Float64Array,
  evaluate: () => number,
  limits: LbfgsLimits,
): boolean {
  const history: Correction[] = [];
  let evaluations = 1;
  let loss = evaluate();
  for (let steps = 0; largestMagnitude(gradient) > limits.tolerance; steps++) {
    if (steps >= limits.maxSteps || evaluations > limits.maxEvaluations) return false;
    const start = point.slice();
    const startGradient = gradient.slice();
    const direction = descentDirection(startGradient, history);
    const before = loss;
    const size = searchLine(before, dot(startGradient, direction), (trial) => {
      point.set(start);
      addScaled(point, trial, direction);
      evaluations++;
      return { loss: (loss = evaluate()), slope: dot(gradient, direction) };
    });
    if (size === undefined) {
      point.set(start);
      gradient.set(startGradient);
      loss = before;
      // Try once more straight downhill.
      if (history.splice(0).length) continue;
      return false;
    }
    if (before - loss <= LEAST_GAIN * Math.max(Math.abs(before), Math.abs(loss), 1)) return true;
    const step = direction.map((part) => size * part);
    const change = addScaled(gradient.slice(), -1, startGradient);
    const curvature = dot(step, change);
    if (curvature > 0 && history.push({ step, change, curvature }) > MEMORY) history.shift();
  }
  return true;
}

/** The two-loop recursion. With no history it is a step of length 1 downhill. */
function descentDirection(gradient: Float64Array, history: readonly Correction[]): Float64Array {
  const direction = gradient.map((part) => -part);
  const shares: number[] = [];
  for (const { step, change, curvature } of history.toReversed()) {
    shares.unshift(dot(step, direction) / curvature);
    addScaled(direction, -shares[0], change);
  }
  const latest = history.at(-1);
  const scale = latest ? latest.curvature / dot(latest.change, latest.change) : 1 / Math.sqrt(dot(gradient, gradient));
  for (let i = 0; i < direction.length; i++) direction[i] *= scale;
  history.forEach(({ step, change, curvature }, index) => {
    addScaled(direction, shares[index] - dot(change, direction) / curvature, step);
  });
  return direction;
}

/** The last size tried, once it meets the weak Wolfe conditions: those can be met even at the kinks that ReLU makes. */
function searchLine(
  loss: number,
  slope: number,
  trySize: (size: number) => { loss: number; slope: number },
): number | undefined {
  let low = { size: 0, loss, slope };
  let high = Infinity;
  for (let trial = 0, size = 1; trial < LINE_TRIALS; trial++) {
    const found = trySize(size);
    if (!(found.loss <= loss + DECREASE * size * slope)) {
      // The bottom of a parabola through both ends, kept away from either.
      const width = (high = size) - low.size;
      const share = (-low.slope * width) / (2 * (found.loss - low.loss - low.slope * width));
      size = low.size + width * Math.min(0.7, Math.max(0.1, share || 0));
    } else if (found.slope < FLATTENING * slope) {
      low = { size, ...found };
      size = high === Infinity ? 4 * size : (size + high) / 2;
    } else {
      return size;
    }
  }
  return undefined;
}
