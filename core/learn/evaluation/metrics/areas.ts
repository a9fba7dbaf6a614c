import type { Metric } from './metric';
import { mean } from '../../../foundation/numeric/summary';

export const rocAuc: Metric = {
  label: 'ROC AUC',
  task: 'classification',
  needs: 'ranking',
  sklearn: { function: 'roc_auc_score', scorer: 'roc_auc_ovr' },
  summary:
    'The chance that a random positive row is ranked above a random negative one (each class against the rest when there are more than two). 0.5 is guessing and 1 is perfect, whatever the threshold.',
  score: (rows) => mean(rows.rankings.map(({ roc_auc }) => roc_auc)),
};

export const averagePrecision: Metric = {
  label: 'Average precision',
  task: 'classification',
  needs: 'ranking',
  sklearn: { function: 'average_precision_score' },
  summary:
    'Precision averaged over every level of recall, a summary of the precision-recall curve. Guessing scores the share of positive rows, and 1 is perfect.',
  ofPositiveClass: true,
  score: (rows) => mean(rows.rankings.map(({ average_precision }) => average_precision)),
};
