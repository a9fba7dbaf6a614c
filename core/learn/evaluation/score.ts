import { METRICS, metricsFor, metricsShown, type MetricName, type Scores } from './metrics/registry';
import type { Prediction } from './prediction';
import { ScoredRows, type TargetClasses } from './scored-rows';

export type { TargetClasses };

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
  metrics: readonly MetricName[] = metricsFor(target.classes.length ? 'classification' : 'regression'),
): Scores {
  return scoresOf(new ScoredRows(y, prediction, target, weights), metrics);
}

/** The standard metrics, and any others that the run names: what a record holds for training and test rows. */
export function scoreInFull(
  truth: Truth,
  prediction: Prediction,
  run: TargetClasses & { readonly metrics: readonly MetricName[] },
): Scores {
  const task = run.classes.length ? 'classification' : 'regression';
  return scorePrediction(truth, prediction, run, metricsShown(task, run.metrics));
}

export function scoresOf(rows: ScoredRows, metrics: readonly MetricName[]): Scores {
  const scores: Scores = {};
  for (const name of metrics) {
    const metric = METRICS[name];
    const score = metric.needs === 'probabilities' && !rows.prediction.probabilities ? NaN : metric.score(rows);
    if (Number.isFinite(score)) scores[name] = score;
  }
  return scores;
}
