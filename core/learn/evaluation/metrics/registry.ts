import { formatLike } from '../../../foundation/base/numbers';
import type { Task } from '../../../foundation/base/params';
import { accuracy, balancedAccuracy } from './accuracy';
import { kappa, matthews } from './agreement';
import { rocAuc, averagePrecision } from './areas';
import { gammaDeviance, mape, maxError, medianError, mse, msle, poissonDeviance, rmsle, mae, rmse } from './errors';
import type { Metric } from './metric';
import { averagesOf, jaccard, f1, recall, precision } from './precision-recall';
import { logLoss, brier } from './probabilities';
import { r2, explainedVariance } from './r2';
import { ROC_AUC_AVERAGES } from './roc-auc-averages';

/** Every run measures these on its training and test rows. */
const STANDARD = {
  accuracy,
  balanced_accuracy: balancedAccuracy,
  precision,
  recall,
  f1,
  roc_auc: rocAuc,
  average_precision: averagePrecision,
  log_loss: logLoss,
  r2,
  rmse,
  mae,
};

/** The rest are measured only for a file that names them. */
export const METRICS = {
  ...STANDARD,
  ...averagesOf('precision'),
  ...averagesOf('recall'),
  ...averagesOf('f1'),
  jaccard,
  ...averagesOf('jaccard'),
  matthews_corrcoef: matthews,
  cohen_kappa: kappa,
  ...ROC_AUC_AVERAGES,
  brier_score: brier,
  mse,
  rmsle,
  msle,
  mape,
  median_error: medianError,
  max_error: maxError,
  explained_variance: explainedVariance,
  poisson_deviance: poissonDeviance,
  gamma_deviance: gammaDeviance,
} as const satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;
export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

/** A metric that does not apply, or is undefined on these rows, is absent. */
export type Scores = Partial<Record<MetricName, number>>;

/** Whether it measures how far a regression's predictions are off, and so is 0 for a perfect fit at any scale. */
export function isErrorSize(metric: MetricName): boolean {
  const { task, lowerIsBetter = false } = METRICS[metric];
  return task === 'regression' && lowerIsBetter;
}

/** The standard metrics of a task. */
export function metricsFor(task: Task): MetricName[] {
  return METRIC_NAMES.filter((name) => name in STANDARD && METRICS[name].task === task);
}

/** The standard metrics, then the others that a run names. */
export function metricsShown(task: Task, named: readonly MetricName[]): MetricName[] {
  return [...new Set([...metricsFor(task), ...named])];
}

/** What leads a run whose file names no metric, as in scikit-learn's `score`. */
export const defaultMetric = (task: Task): MetricName => (task === 'regression' ? 'r2' : 'accuracy');

/** How much better `a` is than `b`; negative when it is worse. */
export function advantage(metric: MetricName, a: number, b: number): number {
  return METRICS[metric].lowerIsBetter ? b - a : a - b;
}

/** A spread or a difference is written `like` its score. */
export function formatScore(score: number | undefined, like = score): string {
  return formatLike(score, like);
}

/** The same, but only an error gets digits however tiny it is. A baseline's R² of 2e-16 is written 0.0000. */
export function formatMetric(metric: MetricName, score: number | undefined, like = score): string {
  return formatLike(score, isErrorSize(metric) ? like : Math.max(1, Math.abs(like ?? 1)));
}
