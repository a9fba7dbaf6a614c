import type { Metric } from './metric';
import { mean } from '../../../foundation/numeric/summary';

export const precision: Metric = {
  label: 'Precision',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'f1',
  sklearn: { function: 'precision_score' },
  summary:
    'Of the rows predicted positive, the share that are positive (averaged over classes when there are more than two). High precision means few false alarms.',
  ofPositiveClass: true,
  score: (rows) => mean(rows.judgedClasses.map(({ precision }) => precision)),
};
