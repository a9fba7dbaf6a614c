import type { Task } from '../../foundation/base/params';
import type { MetricName } from '../../learn/evaluation/metrics/registry';
import { sum } from '../../foundation/numeric/summary';
import { balanceOf } from './balance';

/**
 * Average precision is the sharper guide for a rare class, but too noisy to choose by unless that class has many rows.
 * With 300, each of five folds has 60.
 */
const RARE_SHARE = 0.1;
const ROWS_FOR_AVERAGE_PRECISION = 300;

const REASONS: Partial<Record<MetricName, string>> = {
  r2: 'R² is the share of the variance explained; the others are errors in the target’s unit.',
  rmse: 'RMSE is the typical error in the target’s unit. R² swings wildly over a short stretch of time.',
  roc_auc: 'ROC AUC judges how well rows are ranked, and is not flattered by a common class.',
  average_precision: 'Average precision judges how well a rare class is found.',
};

/** `counts` are the training rows of each class, and `positive` is an index into them. */
export function guidedMetrics(
  task: Task,
  counts: readonly number[],
  isInTimeOrder: boolean,
  positive?: number,
): MetricName[] {
  if (task === 'regression') return isInTimeOrder ? ['rmse', 'mae', 'r2'] : ['r2', 'rmse', 'mae'];
  const { rarest, isImbalanced } = balanceOf(counts);
  if (!isImbalanced) return ['roc_auc', 'accuracy', 'f1'];
  // Average precision and recall say little of a common class.
  if (counts.length > 2 || (positive ?? rarest) !== rarest) return ['roc_auc', 'balanced_accuracy', 'f1'];
  const isRare = counts[rarest] < RARE_SHARE * sum(counts) && counts[rarest] >= ROWS_FOR_AVERAGE_PRECISION;
  return isRare
    ? ['average_precision', 'recall', 'precision', 'roc_auc']
    : ['roc_auc', 'recall', 'precision', 'average_precision'];
}

export function whyMetric(leading: MetricName): string {
  return `The first one chooses. ${REASONS[leading] ?? ''}`.trim();
}
