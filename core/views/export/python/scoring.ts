import { METRICS, type MetricName, metricsShown, METRIC_NAMES } from '../../../learn/evaluation/metrics/registry';
import type { RunRecord } from '../../../experiment/record/record';
import { supplyPython } from './library';
import { call, define, dict, type Expr, inline, type Statement, text } from './syntax';

const CONDITIONS = {
  ranking: 'hasattr(model, "predict_proba") or hasattr(model, "decision_function")',
  probabilities: 'hasattr(model, "predict_proba") and np.isin(y, model.classes_).all()',
  predictions: undefined,
};

const AVERAGED = /^(precision|recall|f1|jaccard)(?:_(\w+))?$/;

const functionOf = (name: MetricName): string => METRICS[name].sklearn.function;

supplyPython({
  from: {
    'sklearn.metrics': METRIC_NAMES.map(functionOf).join(' '),
    itertools: 'combinations',
  },
  source: String.raw`
def class_scores(model, X):
    """How strongly each row is held to be of each class."""
    scores = model.predict_proba(X) if hasattr(model, "predict_proba") else model.decision_function(X)
    if scores.ndim == 1:
        scores = np.column_stack([-scores, scores])
    return dict(zip(model.classes_, scores.T))


def one_vs_rest(metric, model, X, y, labels, **options):
    """A ranking metric for each of the labels against the others, averaged."""
    scores = class_scores(model, X)
    return np.mean([metric(y == label, scores[label], **options) for label in labels if label in scores])


def mean_roc_auc(model, X, y, in_pairs, by_size, sample_weight=None):
    """ROC AUC of each class against the rest, or against each other class, averaged."""
    scores, y = class_scores(model, X), y.to_numpy()
    weights = np.ones(len(y)) if sample_weight is None else sample_weight
    areas, sizes = [], []
    for labels in combinations([label for label in scores if label in y], 2 if in_pairs else 1):
        own = np.isin(y, labels)
        rows = own | (not in_pairs)
        each = [roc_auc_score(y[rows] == k, scores[k][rows], sample_weight=weights[rows]) for k in labels]
        areas.append(np.mean(each))
        sizes.append(weights[own].sum())
    return np.average(areas, weights=sizes if by_size else None)
`,
});

function averaging(name: MetricName, { positive }: RunRecord): Record<string, string> {
  const match = AVERAGED.exec(name);
  if (!match) return {};
  const average = match[2] ?? (positive === undefined ? 'macro' : undefined);
  return { ...(average ? { average: text(average) } : { pos_label: 'POSITIVE' }), zero_division: '0' };
}

/** The scorer for the metric that leads; higher is better. */
export function scoringOf(record: RunRecord): Expr {
  const [leading] = record.metrics;
  const { needs, lowerIsBetter, sklearn } = METRICS[leading];
  if (record.data.weight !== undefined || needs !== 'predictions')
    return `lambda model, X, y: ${lowerIsBetter ? '-' : ''}measure(model, X, y)["${leading}"]`;
  if (AVERAGED.test(leading) || leading === 'cohen_kappa')
    return call('make_scorer', [functionOf(leading)], averaging(leading, record));
  return text(sklearn.scorer ?? leading);
}

function codeFor(name: MetricName, record: RunRecord): string {
  const weighing = record.data.weight === undefined ? {} : { sample_weight: 'weights_of(y)' };
  const flag = (word: string) => (name.includes(word) ? 'True' : 'False');
  const { needs } = METRICS[name];
  if (name.startsWith('roc_auc_'))
    return inline(
      call('mean_roc_auc', ['model, X, y'], { in_pairs: flag('ovo'), by_size: flag('weighted'), ...weighing }),
    );
  if (needs === 'ranking') {
    const labels = record.positive === undefined ? 'np.unique(y)' : '[POSITIVE]';
    return inline(call('one_vs_rest', [functionOf(name), 'model, X, y', labels], weighing));
  }
  if (needs === 'probabilities')
    return inline(call(functionOf(name), ['y', 'model.predict_proba(X)'], { labels: 'model.classes_', ...weighing }));
  if (name === 'max_error' && weighing.sample_weight) return 'abs(y - predicted)[weights_of(y) > 0].max()';
  return inline(call(functionOf(name), ['y', 'predicted'], { ...averaging(name, record), ...weighing }));
}

/** A function that gives the standard metrics, and any others that the run names. */
export function measureFunction(record: RunRecord): string {
  const shown = metricsShown(record.task, [
    ...record.metrics,
    ...record.models.flatMap((model) => model.tie_break ?? []),
  ]);
  const conditionOf = (name: MetricName) => METRICS[name].sklearn.domain ?? CONDITIONS[METRICS[name].needs];
  const statements = [...new Set(shown.map(conditionOf))].flatMap((condition): Statement[] => {
    const names = shown.filter((name) => conditionOf(name) === condition);
    return condition === undefined
      ? [['scores = ', dict(names.map((name) => [text(name), codeFor(name, record)]))]]
      : [`if ${condition}:`, ...names.map((name) => `    scores["${name}"] = ${codeFor(name, record)}`)];
  });
  return define('measure(model, X, y)', ['predicted = model.predict(X)', ...statements, 'return scores']);
}
