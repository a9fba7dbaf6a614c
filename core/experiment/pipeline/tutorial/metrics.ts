import { quote } from '../../../foundation/base/text';
import { METRIC_NAMES, METRICS } from '../../../learn/evaluation/metrics/registry';
import { METRIC_SPELLINGS } from '../../../learn/evaluation/metrics/scorer-names';
import { listOf } from '../../../foundation/base/json-values';
import { unknownName } from '../explain';
import { changeTo } from '../fixes';
import { byEachName, lookUp, type Respelling, type WrittenFile } from './respelling';

const SHORT_NAMES = byEachName({
  'auc auroc': 'roc_auc',
  'pr_auc aucpr auprc': 'average_precision',
  'mcc matthews': 'matthews_corrcoef',
  kappa: 'cohen_kappa',
  brier: 'brier_score',
  'logloss cross_entropy': 'log_loss',
  sensitivity: 'recall',
  medae: 'median_error',
});

/** scikit-learn's scorers for clusters, for several labels a row, and a few more. The nearest name of ours would mislead. */
const NOT_OFFERED =
  /^(d2_\w+|\w+_samples|top_k_accuracy|\w+_likelihood_ratio|\w*(rand|mutual_info|completeness|homogeneity|v_measure|fowlkes_mallows)_score)$/;

export function* metricRespellings({ file, taskOfData, task = taskOfData }: WrittenFile): Generator<Respelling> {
  const suits = (spelling: string) => task === undefined || METRICS[METRIC_SPELLINGS.get(spelling)!].task === task;
  for (const [index, name] of listOf(file.metrics).entries()) {
    if (typeof name !== 'string' || METRIC_SPELLINGS.has(name)) continue;
    const setting = ['metrics', index];
    const meant = lookUp(SHORT_NAMES, name.toLowerCase());
    const mistake = unknownName('There is no metric', name, [...METRIC_SPELLINGS.keys()].filter(suits), setting);
    const opening = `There is no metric ${quote(name)}`;
    if (meant)
      yield {
        setting,
        covers: setting,
        message: `${opening}; did you mean ${quote(meant)}?`,
        fix: changeTo(setting, meant),
      };
    else if (mistake.fix && !NOT_OFFERED.test(name)) yield { ...mistake, covers: setting };
    else
      yield { setting, covers: setting, message: `${opening}; choose from ${METRIC_NAMES.filter(suits).join(', ')}.` };
  }
}
