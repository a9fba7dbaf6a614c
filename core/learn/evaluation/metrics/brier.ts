import type { RowLoss } from '../scored-rows';
import type { Metric } from './metric';

const squaredMiss: RowLoss = ({ y, prediction, target }, row) => {
  const { length } = target.classes;
  let total = 0;
  for (let k = 0; k < length; k++) total += (prediction.probabilities![row * length + k] - Number(y[row] === k)) ** 2;
  // Two classes tell the same miss twice.
  return length === 2 ? total / 2 : total;
};

export const brier: Metric = {
  label: 'Brier score',
  task: 'classification',
  needs: 'probabilities',
  lowerIsBetter: true,
  sklearn: { function: 'brier_score_loss', scorer: 'neg_brier_score' },
  summary:
    'The mean squared error of the probabilities. Lower is better, and a confident mistake costs less than under log loss.',
  score: (rows) => rows.meanOf(squaredMiss),
};
