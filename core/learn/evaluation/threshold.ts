import { InputError } from '../../foundation/base/errors';
import type { MetricName } from '../../foundation/base/metrics';
import type { Prediction } from './prediction';
import { classScores, sweepThresholds } from './ranking';

export interface Threshold {
  readonly value: number;
  /** Indexes the two classes. */
  readonly positive: number;
}

export type ThresholdGoal = 'accuracy' | 'balanced_accuracy' | 'f1';

/**
 * The leading metric, where a threshold can sensibly maximise it. Recall alone would flag every row and precision
 * alone almost none, so they are balanced as F1; the ranking metrics do not depend on a threshold at all.
 */
export function thresholdGoal(leading: MetricName): ThresholdGoal {
  if (leading === 'accuracy' || leading === 'f1') return leading;
  return leading === 'precision' || leading === 'recall' ? 'f1' : 'balanced_accuracy';
}

export function positiveProbabilities(prediction: Prediction, positive: number): Float64Array {
  if (!prediction.probabilities)
    throw new InputError('A threshold needs probabilities, which this model does not give; remove "threshold".');
  return classScores(prediction, positive)!;
}

export function applyThreshold(prediction: Prediction, threshold: Threshold | undefined): Prediction {
  if (!threshold) return prediction;
  const { value, positive } = threshold;
  const values = positiveProbabilities(prediction, positive).map((probability) =>
    probability > value ? positive : 1 - positive,
  );
  return { ...prediction, values };
}

/** The best cut between two neighbouring probabilities; among equals, the one nearest 0.5. */
export function tuneThreshold(
  y: Float64Array,
  probabilities: Float64Array,
  positive: number,
  goal: ThresholdGoal,
): number {
  const positives = y.reduce((count, k) => count + Number(k === positive), 0);
  const negatives = y.length - positives;
  const worth = (hits: number, alarms: number): number => {
    if (goal === 'f1') return (2 * hits) / (positives + hits + alarms);
    return goal === 'accuracy' ? hits - alarms : hits / positives - alarms / negatives;
  };

  let best = { value: 0.5, worth: -Infinity };
  let above: { score: number; worth: number } | undefined;
  sweepThresholds(y, positive, probabilities, (score, hits, alarms) => {
    if (above && above.worth >= best.worth) {
      const value = roundestBetween(score, above.score);
      if (above.worth > best.worth || Math.abs(value - 0.5) < Math.abs(best.value - 0.5))
        best = { value, worth: above.worth };
    }
    above = { score, worth: worth(hits, alarms) };
  });
  return best.value;
}

/** The midpoint, in as few digits as still fall between the two, so that it reads well in a pipeline file. */
function roundestBetween(low: number, high: number): number {
  const middle = (low + high) / 2;
  for (let digits = 2; digits < 17; digits++) {
    const rounded = Number(middle.toPrecision(digits));
    if (rounded > low && rounded < high) return rounded;
  }
  return low;
}
