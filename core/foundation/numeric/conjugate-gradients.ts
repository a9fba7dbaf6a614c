import { addScaled, dot } from './vectors';

interface LinearSystem {
  /** Multiplies by the matrix, which is symmetric and positive definite. */
  times(vector: Float64Array): Float64Array;
  /** Multiplies by an approximation to its inverse. */
  precondition(vector: Float64Array): Float64Array;
}

/**
 * Preconditioned conjugate gradients from zero, until the residual, measured through the preconditioner, has shrunk by
 * the factor `reduction`. Every iterate lowers the quadratic, so one that stops early is still a descent direction.
 */
export function conjugateGradients(
  system: LinearSystem,
  b: Float64Array,
  reduction: number,
  maxSteps: number,
): { solution: Float64Array; steps: number } {
  const solution = new Float64Array(b.length);
  const residual = b.slice();
  let direction = system.precondition(residual);
  let error = dot(residual, direction);
  const goal = error * reduction ** 2;
  let steps = 0;
  for (; steps < maxSteps && error > goal; steps++) {
    const image = system.times(direction);
    const curvature = dot(direction, image);
    if (!(curvature > 0)) break;
    addScaled(solution, error / curvature, direction);
    addScaled(residual, -error / curvature, image);
    const preconditioned = system.precondition(residual);
    const nextError = dot(residual, preconditioned);
    direction = addScaled(preconditioned, nextError / error, direction);
    error = nextError;
  }
  return { solution, steps };
}
