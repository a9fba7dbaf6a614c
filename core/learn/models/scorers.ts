import { METRICS } from '../evaluation/metrics/registry';
import { METRIC_SPELLINGS } from '../evaluation/metrics/scorer-names';
import { scorePrediction, type Truth } from '../evaluation/score';
import type { Prediction } from './model';

/** Those that LogisticRegressionCV takes: by scikit-learn's names, and by the pipeline file's where they differ. */
export const LOGISTIC_SCORERS = [
  'accuracy',
  'balanced_accuracy',
  'precision',
  'precision_macro',
  'precision_micro',
  'precision_weighted',
  'recall',
  'recall_macro',
  'recall_micro',
  'recall_weighted',
  'f1',
  'f1_macro',
  'f1_micro',
  'f1_weighted',
  'roc_auc',
  'roc_auc_ovr',
  'average_precision',
  'neg_log_loss',
  'log_loss',
  'neg_brier_score',
] as const;

/** Higher is better, and the second of two classes is the positive one. NaN when the rows leave the score undefined. */
export function scorerNamed(name: string) {
  const metric = METRIC_SPELLINGS.get(name)!;
  const sign = METRICS[metric].lowerIsBetter ? -1 : 1;
  return (truth: Truth, prediction: Prediction, classCount: number): number => {
    const classes = Array.from({ length: classCount }, (_, k) => String(k));
    const positive = classCount === 2 ? 1 : undefined;
    return sign * (scorePrediction(truth, prediction, { classes, positive }, [metric])[metric] ?? NaN);
  };
}
