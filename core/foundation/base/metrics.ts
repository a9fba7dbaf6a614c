import type { Task } from './params';

export interface MetricInfo {
  readonly label: string;
  readonly task: Task;
  readonly lowerIsBetter?: boolean;
  /** What the metric is computed from: predicted labels or values, a ranking of the rows, or probabilities. */
  readonly needs: 'predictions' | 'ranking' | 'probabilities';
  /** What it is, and how to read it. */
  readonly summary: string;
}

const DECLARED = {
  accuracy: {
    label: 'Accuracy',
    task: 'classification',
    needs: 'predictions',
    summary:
      'The share of rows given the right class. Hold it against the baseline: when one class dominates, always guessing that class already scores high.',
  },
  balanced_accuracy: {
    label: 'Balanced accuracy',
    task: 'classification',
    needs: 'predictions',
    summary:
      'The recall of each class, averaged so that a rare class counts as much as a common one. Guessing scores 1 divided by the number of classes, and 1 is perfect.',
  },
  precision: {
    label: 'Precision',
    task: 'classification',
    needs: 'predictions',
    summary:
      'Of the rows predicted positive, the share that are positive (averaged over classes when there are more than two). High precision means few false alarms.',
  },
  recall: {
    label: 'Recall',
    task: 'classification',
    needs: 'predictions',
    summary:
      'Of the positive rows, the share that the model finds (averaged over classes when there are more than two). High recall means few misses.',
  },
  f1: {
    label: 'F1',
    task: 'classification',
    needs: 'predictions',
    summary:
      'The harmonic mean of precision and recall (averaged over classes when there are more than two). It runs from 0 to 1 and is high only when both are.',
  },
  roc_auc: {
    label: 'ROC AUC',
    task: 'classification',
    needs: 'ranking',
    summary:
      'The chance that a random positive row is ranked above a random negative one (each class against the rest when there are more than two). 0.5 is guessing and 1 is perfect, whatever the threshold.',
  },
  average_precision: {
    label: 'Average precision',
    task: 'classification',
    needs: 'ranking',
    summary:
      'Precision averaged over every level of recall, a summary of the precision-recall curve. Guessing scores the share of positive rows, and 1 is perfect.',
  },
  log_loss: {
    label: 'Log loss',
    task: 'classification',
    needs: 'probabilities',
    lowerIsBetter: true,
    summary:
      'The mean negative logarithm of the probability given to the true class. Lower is better, and a confident mistake costs far more than a hesitant one.',
  },
  r2: {
    label: 'R²',
    task: 'regression',
    needs: 'predictions',
    summary:
      'The share of the target’s variance that the model explains. 1 is perfect, 0 is no better than predicting the mean, and below 0 is worse.',
  },
  rmse: {
    label: 'RMSE',
    task: 'regression',
    needs: 'predictions',
    lowerIsBetter: true,
    summary:
      'The root of the mean squared error, in the target’s unit. Lower is better, and large errors weigh more than small ones.',
  },
  mae: {
    label: 'MAE',
    task: 'regression',
    needs: 'predictions',
    lowerIsBetter: true,
    summary:
      'The mean absolute error, in the target’s unit. Lower is better, and it reads as the size of a typical miss.',
  },
} satisfies Record<string, MetricInfo>;

export type MetricName = keyof typeof DECLARED;
export const METRICS: Readonly<Record<MetricName, MetricInfo>> = DECLARED;
export const METRIC_NAMES = Object.keys(DECLARED) as MetricName[];

/** A metric that does not apply, or is undefined on these rows, is absent. */
export type Scores = Partial<Record<MetricName, number>>;

export function metricsFor(task: Task): MetricName[] {
  return METRIC_NAMES.filter((name) => METRICS[name].task === task);
}

/** How much better `a` is than `b`; negative when it is worse. */
export function advantage(metric: MetricName, a: number, b: number): number {
  return METRICS[metric].lowerIsBetter ? b - a : a - b;
}

/** Four decimals, or fewer for large errors and more for tiny ones. A spread or a difference is written `like` its score. */
export function formatScore(score: number | undefined, like = score): string {
  if (score === undefined || !Number.isFinite(score)) return '–';
  const size = Math.abs(like ?? score);
  if (size >= 1e12 || (size < 1e-4 && size > 1e-12)) return score.toExponential(2);
  return score.toFixed(size >= 10_000 ? 0 : size >= 100 ? 2 : 4).replace(/^-(?=[0.]+$)/, '');
}
