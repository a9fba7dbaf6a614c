import { METRICS, type MetricName } from '../../../foundation/base/metrics';
import type { RunRecord } from '../../../experiment/record/record';
import { call, define, dict, type Expr, inline, text } from './syntax';

const SCORER_NAMES: Partial<Record<MetricName, string>> = {
  accuracy: 'accuracy',
  balanced_accuracy: 'balanced_accuracy',
  r2: 'r2',
  rmse: 'neg_root_mean_squared_error',
  mae: 'neg_mean_absolute_error',
};
const AVERAGED = ['precision', 'recall', 'f1'] as const;

function averaging({ positive }: RunRecord) {
  return { ...(positive === undefined ? { average: '"macro"' } : { pos_label: 'POSITIVE' }), zero_division: '0' };
}

/** The scorer for the metric that leads; higher is better. */
export function scoringOf(record: RunRecord): Expr {
  const [leading] = record.metrics;
  const name = SCORER_NAMES[leading];
  if (name) return text(name);
  return METRICS[leading].needs === 'predictions'
    ? call('make_scorer', [`${leading}_score`], averaging(record))
    : `lambda model, X, y: ${METRICS[leading].lowerIsBetter ? '-' : ''}measure(model, X, y)["${leading}"]`;
}

/** A function that gives every metric that applies. */
export function measureFunction(record: RunRecord): string {
  const of = (name: string, more = {}) => inline(call(name, ['y', 'predicted'], more));
  const byName = (entries: [MetricName, string][]) => dict(entries.map(([name, code]) => [text(name), code]));
  const start = 'predicted = model.predict(X)';
  if (record.task === 'regression') {
    const scores = byName([
      ['r2', of('r2_score')],
      ['rmse', of('root_mean_squared_error')],
      ['mae', of('mean_absolute_error')],
    ]);
    return define('measure(model, X, y)', [start, ['return ', scores]]);
  }
  const labels = record.positive === undefined ? 'np.unique(y)' : '[POSITIVE]';
  const scores = byName([
    ['accuracy', of('accuracy_score')],
    ['balanced_accuracy', of('balanced_accuracy_score')],
    ...AVERAGED.map((name): [MetricName, string] => [name, of(`${name}_score`, averaging(record))]),
    ['roc_auc', `one_vs_rest(roc_auc_score, model, X, y, ${labels})`],
    ['average_precision', `one_vs_rest(average_precision_score, model, X, y, ${labels})`],
  ]);
  return define('measure(model, X, y)', [
    start,
    ['scores = ', scores],
    'if hasattr(model, "predict_proba") and np.isin(y, model.classes_).all():',
    '    scores["log_loss"] = log_loss(y, model.predict_proba(X), labels=model.classes_)',
    'return scores',
  ]);
}
