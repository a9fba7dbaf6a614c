import type { Metric } from './metric';
import type { RowLoss } from '../scored-rows';

export const squaredError: RowLoss = ({ y, prediction }, row) => (y[row] - prediction.values[row]) ** 2;

export const rmse: Metric = {
  label: 'RMSE',
  task: 'regression',
  needs: 'predictions',
  lowerIsBetter: true,
  sklearn: { function: 'root_mean_squared_error', scorer: 'neg_root_mean_squared_error' },
  summary:
    'The root of the mean squared error, in the target’s unit. Lower is better, and large errors weigh more than small ones.',
  score: (rows) => Math.sqrt(rows.meanOf(squaredError)),
};
