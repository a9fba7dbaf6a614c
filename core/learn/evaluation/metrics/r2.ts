import type { Metric } from './metric';
import { variance } from '../../../foundation/numeric/summary';
import { squaredError } from './rmse';

export const r2: Metric = {
  label: 'R²',
  task: 'regression',
  needs: 'predictions',
  sklearn: { function: 'r2_score' },
  summary:
    'The share of the target’s variance that the model explains. 1 is perfect, 0 is no better than predicting the mean, and below 0 is worse.',
  score(rows) {
    if (rows.y.length < 2) return NaN;
    const squared = rows.meanOf(squaredError);
    const spread = variance(rows.y, 0, rows.weights);
    return spread > 0 ? 1 - squared / spread : Number(squared === 0);
  },
};
