import type { ScoredRows } from '../scored-rows';
import { squaredError } from './errors';
import type { Metric } from './metric';
import { variance } from '../../../foundation/numeric/summary';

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

const residuals = ({ y, prediction }: ScoredRows) => y.map((value, row) => value - prediction.values[row]);

export const explainedVariance: Metric = {
  label: 'Explained variance',
  task: 'regression',
  needs: 'predictions',
  sklearn: { function: 'explained_variance_score' },
  summary: 'R² that forgives a constant offset in the predictions. 1 is perfect and 0 is no better than a constant.',
  score(rows) {
    const [left, spread] = [rows.once(residuals), rows.y].map((values) => variance(values, 0, rows.weights));
    return spread > 0 ? 1 - left / spread : Number(left === 0);
  },
};
