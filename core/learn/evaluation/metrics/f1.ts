import type { Metric } from './metric';
import { mean } from '../../../foundation/numeric/summary';

export const f1: Metric = {
  label: 'F1',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'f1',
  sklearn: { function: 'f1_score' },
  summary:
    'The harmonic mean of precision and recall (averaged over classes when there are more than two). It runs from 0 to 1 and is high only when both are.',
  ofPositiveClass: true,
  score: (rows) => mean(rows.judgedClasses.map(({ f1 }) => f1)),
};
