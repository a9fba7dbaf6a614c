import type { Metric } from './metric';
import { sum, mean } from '../../../foundation/numeric/summary';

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

export const balancedAccuracy: Metric = {
  label: 'Balanced accuracy',
  task: 'classification',
  needs: 'predictions',
  sklearn: { function: 'balanced_accuracy_score' },
  summary:
    'The recall of each class, averaged so that a rare class counts as much as a common one. Guessing scores 1 divided by the number of classes, and 1 is perfect.',
  score: (rows) => mean(rows.perClass.filter(({ support }) => support > 0).map(({ recall }) => recall)),
};
