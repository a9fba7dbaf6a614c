import { METRICS, type MetricName, type Scores } from '../../foundation/base/metrics';
import { labelScores } from '../../learn/evaluation/confusion';
import type { Outcome } from '../../learn/evaluation/metrics';
import { classScores, type RankingScores } from '../../learn/evaluation/ranking';
import type { Prediction } from '../../learn/models/model';
import { mean } from '../../foundation/numeric/summary';

/** Scores a resample, given as the number of times that each row was drawn. An undefined score is NaN or absent. */
export type WeightedScorer = (weights: Int32Array) => Scores;

/** Does the sorting once, so that each resample costs a single pass over the rows. */
export function weightedScorer(
  y: Float64Array,
  prediction: Prediction,
  outcome: Outcome,
  metrics: readonly MetricName[],
): WeightedScorer {
  if (outcome.classes.length === 0) return regressionScorer(y, prediction.values);
  const needs = new Set(metrics.map((metric) => METRICS[metric].needs));
  const scorers = [
    needs.has('predictions') && labelScorer(y, prediction.values, outcome),
    needs.has('ranking') && rankingScorer(y, prediction, outcome),
    needs.has('probabilities') && prediction.probabilities && logLossScorer(y, prediction.probabilities),
  ];
  return (weights) => Object.assign({}, ...scorers.map((scorer) => scorer && scorer(weights)));
}

function regressionScorer(y: Float64Array, predicted: Float64Array): WeightedScorer {
  const rows = y.length;
  return (weights) => {
    let [total, squared, absolute, spread] = [0, 0, 0, 0];
    for (let row = 0; row < rows; row++) total += weights[row] * y[row];
    const centre = total / rows;
    for (let row = 0; row < rows; row++) {
      const error = y[row] - predicted[row];
      squared += weights[row] * error * error;
      absolute += weights[row] * Math.abs(error);
      spread += weights[row] * (y[row] - centre) ** 2;
    }
    return { r2: 1 - squared / spread, rmse: Math.sqrt(squared / rows), mae: absolute / rows };
  };
}

function labelScorer(y: Float64Array, predicted: Float64Array, { classes, positive }: Outcome): WeightedScorer {
  const [actual, given] = [Int32Array.from(y), Int32Array.from(predicted)];
  const matrix = classes.map(() => classes.map(() => 0));
  return (weights) => {
    for (const row of matrix) row.fill(0);
    for (let row = 0; row < actual.length; row++) matrix[actual[row]][given[row]] += weights[row];
    return labelScores(matrix, positive);
  };
}

function logLossScorer(y: Float64Array, probabilities: Float64Array): WeightedScorer {
  const width = probabilities.length / y.length;
  const losses = y.map(
    (label, row) =>
      -Math.log(Math.min(Math.max(probabilities[row * width + label], Number.EPSILON), 1 - Number.EPSILON)),
  );
  return (weights) => {
    let total = 0;
    for (let row = 0; row < losses.length; row++) total += weights[row] * losses[row];
    return { log_loss: total / losses.length };
  };
}

function rankingScorer(y: Float64Array, prediction: Prediction, { classes, positive }: Outcome): WeightedScorer {
  const rankers = (positive === undefined ? [...classes.keys()] : [positive]).flatMap((k) => {
    const scores = classScores(prediction, k);
    return scores ? classRanker(y, k, scores) : [];
  });
  return (weights) => {
    const perClass = rankers.flatMap((ranker) => ranker(weights) ?? []);
    return {
      roc_auc: mean(perClass.map((scores) => scores.roc_auc)),
      average_precision: mean(perClass.map((scores) => scores.average_precision)),
    };
  };
}

/**
 * Both areas depend only on where a row stands among the distinct scores of class `k`. Each such score has three
 * slots: other rows just below it, other rows level with it, and rows of the class. A last slot holds the rows above all.
 */
function classRanker(y: Float64Array, k: number, scores: Float64Array) {
  const levels = scores
    .filter((_, row) => y[row] === k)
    .sort()
    .filter((score, index, sorted) => index === 0 || score !== sorted[index - 1]);
  const slots = new Int32Array(y.length);
  for (let row = 0; row < y.length; row++) {
    let low = 0;
    for (let high = levels.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (levels[middle] < scores[row]) low = middle + 1;
      else high = middle;
    }
    slots[row] = 3 * low + (y[row] === k ? 2 : Number(low < levels.length && levels[low] === scores[row]));
  }
  const tally = new Int32Array(3 * levels.length + 1);

  return (weights: Int32Array): RankingScores | undefined => {
    tally.fill(0);
    for (let row = 0; row < slots.length; row++) tally[slots[row]] += weights[row];
    let [hits, alarms, outranked, precisionSum] = [0, tally[tally.length - 1], 0, 0];
    for (let slot = tally.length - 4; slot >= 0; slot -= 3) {
      const tied = tally[slot + 1];
      const own = tally[slot + 2];
      outranked += own * (alarms + tied / 2);
      hits += own;
      alarms += tied;
      if (own) precisionSum += (own * hits) / (hits + alarms);
      alarms += tally[slot];
    }
    if (hits === 0 || alarms === 0) return undefined;
    return { roc_auc: 1 - outranked / (hits * alarms), average_precision: precisionSum / hits };
  };
}
