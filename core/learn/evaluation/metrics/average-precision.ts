import type { Metric } from './metric';
import { mean } from '../../../foundation/numeric/summary';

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
