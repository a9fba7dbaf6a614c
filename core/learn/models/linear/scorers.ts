import type { MetricName } from '../../../foundation/base/metrics';
import { confusionMatrix, scoresPerClass } from '../../evaluation/confusion';
import { scorePrediction } from '../../evaluation/metrics';
import { sum } from '../../../foundation/numeric/summary';
import type { Prediction } from '../model';

/** Higher is better. NaN when the rows leave the score undefined. */
type Scorer = (y: Float64Array, prediction: Prediction, classes: readonly string[]) => number;

/** For the second of two classes, and averaged over more or when `macro`. */
function metric(name: MetricName, { macro = false, sign = 1 } = {}): Scorer {
  return (y, prediction, classes) => {
    const positive = classes.length === 2 && !macro ? 1 : undefined;
    return sign * (scorePrediction(y, prediction, { classes, positive }, [name])[name] ?? NaN);
  };
}

function weighted(name: 'precision' | 'recall' | 'f1'): Scorer {
  return (y, { values }, classes) =>
    sum(scoresPerClass(confusionMatrix(y, values, classes.length)).map((scores) => scores[name] * scores.support)) /
    y.length;
}

const negativeBrierScore: Scorer = (y, { probabilities }, { length }) =>
  -sum(probabilities!.map((p, at) => (p - +(y[Math.floor(at / length)] === at % length)) ** 2)) / y.length;

/** By scikit-learn's names, and by the pipeline file's where they differ. */
export const SCORERS = {
  accuracy: metric('accuracy'),
  balanced_accuracy: metric('balanced_accuracy'),
  precision: metric('precision'),
  precision_macro: metric('precision', { macro: true }),
  precision_micro: metric('accuracy'),
  precision_weighted: weighted('precision'),
  recall: metric('recall'),
  recall_macro: metric('recall', { macro: true }),
  recall_micro: metric('accuracy'),
  recall_weighted: weighted('recall'),
  f1: metric('f1'),
  f1_macro: metric('f1', { macro: true }),
  f1_micro: metric('accuracy'),
  f1_weighted: weighted('f1'),
  roc_auc: metric('roc_auc'),
  roc_auc_ovr: metric('roc_auc'),
  average_precision: metric('average_precision'),
  neg_log_loss: metric('log_loss', { sign: -1 }),
  log_loss: metric('log_loss', { sign: -1 }),
  neg_brier_score: negativeBrierScore,
};

export type ScorerName = keyof typeof SCORERS;
