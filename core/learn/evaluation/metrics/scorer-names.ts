import { METRIC_NAMES, type MetricName } from './registry';

/** scikit-learn's scorers that go by another name here. Its `neg_` only makes higher better, which we need not. */
export const SCORER_NAMES: Readonly<Record<string, MetricName>> = {
  roc_auc_ovr: 'roc_auc',
  neg_log_loss: 'log_loss',
  neg_brier_score: 'brier_score',
  neg_root_mean_squared_error: 'rmse',
  neg_mean_squared_error: 'mse',
  neg_mean_absolute_error: 'mae',
  neg_median_absolute_error: 'median_error',
  neg_mean_absolute_percentage_error: 'mape',
  neg_root_mean_squared_log_error: 'rmsle',
  neg_mean_squared_log_error: 'msle',
  neg_max_error: 'max_error',
  neg_mean_poisson_deviance: 'poisson_deviance',
  neg_mean_gamma_deviance: 'gamma_deviance',
};

const FUNCTIONS_ENDING_IN_SCORE: readonly MetricName[] = [
  'accuracy',
  'balanced_accuracy',
  'precision',
  'recall',
  'f1',
  'jaccard',
  'roc_auc',
  'average_precision',
  'cohen_kappa',
  'r2',
  'explained_variance',
];

/** Every name that a pipeline file may give a metric: ours, then the scorers, then the functions of `sklearn.metrics`. */
export const METRIC_SPELLINGS: ReadonlyMap<string, MetricName> = new Map<string, MetricName>([
  ...METRIC_NAMES.map((name) => [name, name] as const),
  ...Object.entries(SCORER_NAMES),
  ...Object.entries(SCORER_NAMES).map(([scorer, name]) => [scorer.replace('neg_', ''), name] as const),
  ...FUNCTIONS_ENDING_IN_SCORE.map((name) => [`${name}_score`, name] as const),
  ['brier_score_loss', 'brier_score'],
]);
