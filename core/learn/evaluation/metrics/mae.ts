import type { Metric } from './metric';
import type { RowLoss } from '../scored-rows';

export const absoluteError: RowLoss = ({ y, prediction }, row) => Math.abs(y[row] - prediction.values[row]);

export const mae: Metric = {
  label: 'MAE',
  task: 'regression',
  needs: 'predictions',
  lowerIsBetter: true,
  sklearn: { function: 'mean_absolute_error', scorer: 'neg_mean_absolute_error' },
  summary:
    'The mean absolute error, in the target’s unit. Lower is better, and it reads as the size of a typical miss.',
  score: (rows) => rows.meanOf(absoluteError),
};
