// Stochastic gradient descent on one line. Unlike our other linear solvers it stops short of the optimum on purpose,
// so its schedule and its stopping rule are part of the answer, and they are scikit-learn's.
import { InputError } from '../../../../foundation/base/errors';
import { indexRange } from '../../../../foundation/numeric/random';
import type { Solved } from '../solved';
import { Line } from './line';
import type { StepLoss } from './losses';
import type { DescentParams } from './params';
import { fetchRows, type ListedRows, reorder } from './rows';

/** Shuffled rows lie all over memory, so this many are brought into the cache together. */
const ROWS_AHEAD = 32;
/** Where scikit-learn clips a slope, and where it stops slowing down. */
const STEEPEST = 1e12;
const LEAST_ADAPTIVE_RATE = 1e-6;

interface Descent {
  readonly rows: ListedRows;
  readonly targets: Float64Array;
  readonly weights: Float64Array;
  readonly loss: StepLoss;
  readonly seed: number;
  /** For early stopping: the rows set aside, and the cost of their scores. */
  readonly aside?: { readonly rows: Int32Array; cost(scores: Float64Array): number };
}

export function descend({ rows, targets, weights, loss, seed, aside }: Descent, params: DescentParams): Solved {
  const { penalty, alpha, learning_rate, tol } = params;
  const l1 = penalty === 'l1' ? alpha : penalty === 'elasticnet' ? alpha * params.l1_ratio : 0;
  const l2 = penalty === null ? 0 : alpha - l1;
  const line = new Line(rows, l1 > 0);
  const firstAveraged = Number(params.average) || Infinity;
  const means = new Float64Array(rows.width + 1);
  const order = indexRange(targets.length);
  const isAside = new Uint8Array(targets.length);
  for (const row of aside?.rows ?? []) isAside[row] = 1;
  const schedule = scheduleOf(params, loss);
  let slowing = 1;
  let steps = 0;

  /** Returns the mean objective that the rows met. */
  function pass(): number {
    if (params.shuffle) reorder(order, seed);
    let objective = 0;
    for (let at = 0; at < order.length; at++) {
      if (at % ROWS_AHEAD === 0) fetchRows(rows, order, at, Math.min(order.length, at + ROWS_AHEAD));
      const row = order[at];
      if (isAside[row]) continue;
      const score = line.score(row);
      const rate = schedule(++steps) / slowing;
      objective += loss.cost(targets[row], score) + (l2 * line.squares) / 2 + l1 * line.magnitudes;
      const move = -rate * Math.max(-STEEPEST, Math.min(STEEPEST, loss.slope(targets[row], score))) * weights[row];
      if (l2 > 0) line.shrink(Math.max(0, 1 - rate * l2));
      if (move !== 0) line.addRow(row, move);
      if (params.fit_intercept) line.intercept += move;
      if (steps >= firstAveraged) line.blendInto(means, 1 / (steps - firstAveraged + 1));
      if (l1 > 0) line.pullToZero(rate * l1);
    }
    if (Number.isFinite(line.intercept) && line.weights().every(Number.isFinite)) return objective / order.length;
    throw new InputError('The steps grew without bound; add a StandardScaler step, or lower eta0.');
  }

  let [best, idle, converged] = [Infinity, 0, tol === null];
  for (let passes = 0; passes < params.max_iter; passes++) {
    const objective = pass();
    const cost = aside ? aside.cost(Float64Array.from(aside.rows, (row) => line.score(row))) : objective;
    idle = tol !== null && cost > best - tol ? idle + 1 : 0;
    best = Math.min(best, cost);
    if (idle < params.n_iter_no_change) continue;
    converged = learning_rate !== 'adaptive' || params.eta0 / slowing <= LEAST_ADAPTIVE_RATE;
    if (converged) break;
    [slowing, idle] = [5 * slowing, 0];
  }
  const coefficients =
    steps >= firstAveraged
      ? { weights: [means.slice(0, -1)], intercepts: [means[rows.width]] }
      : { weights: [line.weights()], intercepts: [line.intercept] };
  return { coefficients, converged };
}

/** The size of each step, counted from 1. */
function scheduleOf({ learning_rate, alpha, eta0, power_t }: DescentParams, loss: StepLoss): (step: number) => number {
  if (learning_rate === 'invscaling') return (step) => eta0 / step ** power_t;
  if (learning_rate !== 'optimal') return () => eta0;
  // Bottou's start: the first step is about as long as a weight is expected to be.
  const usualWeight = Math.sqrt(1 / Math.sqrt(alpha));
  const headStart = Math.max(1, loss.slope(1, -usualWeight)) / (usualWeight * alpha);
  return (step) => 1 / (alpha * (headStart + step - 1));
}
