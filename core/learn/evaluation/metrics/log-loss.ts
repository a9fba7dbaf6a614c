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
