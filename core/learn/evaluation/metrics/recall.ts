import type { Metric } from './metric';
import { mean } from '../../../foundation/numeric/summary';

export const recall: Metric = {
  label: 'Recall',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'f1',
  sklearn: { function: 'recall_score' },
  summary:
    'Of the positive rows, the share that the model finds (averaged over classes when there are more than two). High recall means few misses.',
  ofPositiveClass: true,
  score: (rows) => mean(rows.judgedClasses.map(({ recall }) => recall)),
};
