import type { Task } from '../../foundation/base/params';
import { extentOfValues } from '../../foundation/numeric/magnitude';
import { METRICS, metricsFor, metricsShown, type MetricName, type Scores, isErrorSize } from './metrics/registry';
import type { Prediction } from './prediction';
import { ScoredRows, type TargetClasses } from './scored-rows';

export type { TargetClasses };

export const taskOfTarget = ({ classes }: TargetClasses): Task => (classes.length ? 'classification' : 'regression');

/** The true values of some rows, and how much each counts. */
export interface Truth {
  readonly y: Float64Array;
  readonly weights?: Float64Array;
}

/** The metrics asked for, by default the task’s standard ones, less those that are undefined for this prediction. */
export function scorePrediction(
  { y, weights }: Truth,
  prediction: Prediction,
  target: TargetClasses,
  metrics: readonly MetricName[] = metricsFor(taskOfTarget(target)),
): Scores {
  return scoresOf(new ScoredRows(y, prediction, target, weights), metrics);
}

/** The standard metrics, and any others that the run names: what a record holds for training and test rows. */
export function scoreInFull(
  truth: Truth,
  prediction: Prediction,
  run: TargetClasses & { readonly metrics: readonly MetricName[] },
): Scores {
  return scorePrediction(truth, prediction, run, metricsShown(taskOfTarget(run), run.metrics));
}

export function scoresOf(rows: ScoredRows, metrics: readonly MetricName[]): Scores {
  const scores: Scores = {};
  for (const name of metrics) {
    const metric = METRICS[name];
    const score = metric.needs === 'probabilities' && !rows.prediction.probabilities ? NaN : metric.score(rows);
    if (Number.isFinite(score)) scores[name] = isErrorSize(name) && rows.once(isPerfectFit) ? 0 : score;
  }
  return scores;
}

/** A solver's rounding, as a share of the range of the true values. No measured column has twelve good digits. */
const ROUNDING = 1e-12;

/** Whether every row is missed by rounding alone. Only here is the scale known that tells 1e-16 from a true error. */
function isPerfectFit({ y, prediction: { values } }: ScoredRows): boolean {
  const { min, max } = extentOfValues(y);
  // The second term is a few last bits, for rows that have no range, as in leave-one-out.
  const tolerance = ROUNDING * (max - min) + 4 * Number.EPSILON * Math.max(max, -min);
  return y.every((value, row) => Math.abs(value - values[row]) <= tolerance);
}
