import type { Metric } from './metric';
import { mean } from '../../../foundation/numeric/summary';

export const balancedAccuracy: Metric = {
  label: 'Balanced accuracy',
  task: 'classification',
  needs: 'predictions',
  sklearn: { function: 'balanced_accuracy_score' },
  summary:
    'The recall of each class, averaged so that a rare class counts as much as a common one. Guessing scores 1 divided by the number of classes, and 1 is perfect.',
  score: (rows) => mean(rows.perClass.filter(({ support }) => support > 0).map(({ recall }) => recall)),
};
