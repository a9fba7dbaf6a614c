import { METRICS, metricsFor, type MetricName, type Scores } from '../../foundation/base/metrics';
import type { Prediction } from './prediction';
import { mean, variance } from '../../foundation/numeric/summary';
import { confusionMatrix, labelScores } from './confusion';
import { classScores, rankingScores } from './ranking';

/** What is being predicted. */
export interface Outcome {
  /** Empty for regression. */
  readonly classes: readonly string[];
  /** Indexes `classes`, when there are two. */
  readonly positive?: number;
}

/** The metrics asked for, by default every one of the task, less those that are undefined for this prediction. */
export function scorePrediction(
  y: Float64Array,
  prediction: Prediction,
  outcome: Outcome,
  metrics?: readonly MetricName[],
): Scores {
  const classes = outcome.classes.length;
  const asked = metrics ?? metricsFor(classes ? 'classification' : 'regression');
  const needs = new Set(asked.map((name) => METRICS[name].needs));
  const found: Scores =
    classes === 0
      ? regressionScores(y, prediction.values)
      : {
          ...(needs.has('predictions') &&
            labelScores(confusionMatrix(y, prediction.values, classes), outcome.positive)),
          ...(needs.has('ranking') && oneVersusRest(y, prediction, outcome)),
          ...(needs.has('probabilities') &&
            prediction.probabilities && { log_loss: logLoss(y, prediction.probabilities, classes) }),
        };
  const scores: Scores = {};
  for (const name of asked) if (Number.isFinite(found[name])) scores[name] = found[name];
  return scores;
}

function oneVersusRest(y: Float64Array, prediction: Prediction, { classes, positive }: Outcome): Scores {
  const perClass = (positive === undefined ? [...classes.keys()] : [positive]).flatMap((k) => {
    const scores = classScores(prediction, k);
    return (scores && rankingScores(y, k, scores)) ?? [];
  });
  return {
    roc_auc: mean(perClass.map((scores) => scores.roc_auc)),
    average_precision: mean(perClass.map((scores) => scores.average_precision)),
  };
}

function logLoss(y: Float64Array, probabilities: Float64Array, classes: number): number {
  let total = 0;
  for (let row = 0; row < y.length; row++) {
    total -= Math.log(Math.min(Math.max(probabilities[row * classes + y[row]], Number.EPSILON), 1 - Number.EPSILON));
  }
  return total / y.length;
}

function regressionScores(y: Float64Array, predicted: Float64Array): Scores {
  let squared = 0;
  let absolute = 0;
  for (let row = 0; row < y.length; row++) {
    squared += (y[row] - predicted[row]) ** 2;
    absolute += Math.abs(y[row] - predicted[row]);
  }
  const spread = variance(y) * y.length;
  const r2 = spread > 0 ? 1 - squared / spread : Number(squared === 0);
  return { ...(y.length > 1 && { r2 }), rmse: Math.sqrt(squared / y.length), mae: absolute / y.length };
}
