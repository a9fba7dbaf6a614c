import type { Metric } from './metric';
import { sum } from '../../../foundation/numeric/summary';

export const accuracy: Metric = {
  label: 'Accuracy',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'accuracy',
  sklearn: { function: 'accuracy_score' },
  summary:
    'The share of rows given the right class. Hold it against the baseline: when one class dominates, always guessing that class already scores high.',
  score: (rows) => sum(rows.confusion.map((row, k) => row[k])) / sum(rows.perClass.map(({ support }) => support)),
};
