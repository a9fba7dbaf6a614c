// Newton's method for any convex loss of one score a row: each step is a weighted least-squares fit (Nelder and
// Wedderburn, 1972), and so inherits that solver's handling of collinear, wide and sparse columns.
import { addScaled, dot, largestMagnitude } from '../../../foundation/numeric/vectors';
import type { Threads } from '../../../foundation/threads/job';
import type { Matrix } from '../model';
import { findRoot } from './find-root';
import { linearScores } from './fitted';
import { LeastSquares } from './least-squares';
import type { Solved } from './solved';

/** Only a guard. A fit ends when no score moves by more than `SMALL_STEP` of their scale. */
const MAX_STEPS = 200;
const SMALL_STEP = 1e-10;
/** Rows on a straight part of the loss keep this share of its curvature, so that their slope still pulls. */
const LEAST_CURVATURE = 1e-9;

/** The first two derivatives of a row's loss by its score, the row's weight included. */
export interface LossDerivatives {
  slope(row: number, score: number): number;
  curvature(row: number, score: number): number;
  /** The curvature of a usual row. */
  readonly usualCurvature: number;
  /** A change in the scores that is large. */
  readonly scale: number;
}

export interface LinearProblem {
  readonly x: Matrix;
  readonly hasIntercept: boolean;
  /** The strength of ½ Σw² beside the summed loss. */
  readonly l2: number;
  readonly threads: Threads;
}

export interface LinearFit extends Solved {
  readonly scores: Float64Array;
}

export function constantFit({ rows, columns }: Matrix, intercept: number): LinearFit {
  const coefficients = { weights: [new Float64Array(columns.length)], intercepts: [intercept] };
  return { coefficients, scores: new Float64Array(rows).fill(intercept), converged: false };
}

export function minimiseRowLoss(problem: LinearProblem, loss: LossDerivatives, start: LinearFit): LinearFit {
  const { x, hasIntercept, l2, threads } = problem;
  const floor = LEAST_CURVATURE * loss.usualCurvature;
  let { coefficients, scores } = start;
  for (let step = 0; step < MAX_STEPS; step++) {
    const curvatures = scores.map((score, row) => Math.max(floor, loss.curvature(row, score)));
    const aims = scores.map((score, row) => score - loss.slope(row, score) / curvatures[row]);
    const goal = new LeastSquares(x, aims, hasIntercept, threads, curvatures).solve({ l1: 0, l2, positive: false });
    const [weights] = coefficients.weights;
    const change = addScaled(goal.coefficients.weights[0].slice(), -1, weights);
    const shift = goal.coefficients.intercepts[0] - coefficients.intercepts[0];
    const moves = linearScores({ weights: [change], intercepts: [shift] }, x);
    const length = stepLength(loss, scores, moves, l2 * dot(weights, change), l2 * dot(change, change));
    coefficients = {
      weights: [addScaled(weights.slice(), length, change)],
      intercepts: [coefficients.intercepts[0] + length * shift],
    };
    scores = linearScores(coefficients, x);
    if (length * largestMagnitude(moves) <= SMALL_STEP * loss.scale) return { coefficients, scores, converged: true };
  }
  return { coefficients, scores, converged: false };
}

/** The whole step, or the part of it after which the objective would rise. */
function stepLength(
  loss: LossDerivatives,
  scores: Float64Array,
  moves: Float64Array,
  pull: number,
  bend: number,
): number {
  const slopeAt = (length: number): number => {
    let slope = pull + length * bend;
    for (let row = 0; row < scores.length; row++)
      slope += moves[row] * loss.slope(row, scores[row] + length * moves[row]);
    return Number.isNaN(slope) ? Infinity : slope;
  };
  const [first, last] = [slopeAt(0), slopeAt(1)];
  if (!(first < 0)) return 0;
  if (last <= -1e-6 * first) return 1;
  const tolerance = 1e-3 * SMALL_STEP * Math.min(1e6, loss.scale / largestMagnitude(moves));
  return findRoot(slopeAt, { at: 0, value: first }, { at: 1, value: last }, tolerance);
}
