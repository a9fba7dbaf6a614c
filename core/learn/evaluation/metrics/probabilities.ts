import type { Metric } from './metric';
import type { RowLoss } from '../scored-rows';

const surprise: RowLoss = ({ y, prediction, target }, row) => {
  const probability = prediction.probabilities![row * target.classes.length + y[row]];
  return -Math.log(Math.min(Math.max(probability, Number.EPSILON), 1 - Number.EPSILON));
};

export const logLoss: Metric = {
  label: 'Log loss',
  task: 'classification',
  needs: 'probabilities',
  lowerIsBetter: true,
  sklearn: { function: 'log_loss', scorer: 'neg_log_loss' },
  summary:
    'The mean negative logarithm of the probability given to the true class. Lower is better, and a confident mistake costs far more than a hesitant one.',
  score: (rows) => rows.meanOf(surprise),
};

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
