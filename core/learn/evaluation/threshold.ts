import type { ThresholdGoal } from './metrics/metric';
import { sweepThresholds } from './ranking';
import { sum } from '../../foundation/numeric/summary';
import type { Truth } from './score';
import { worthOfCut } from './threshold-goals';

/** The best cut between two neighbouring probabilities; among equals, the one nearest 0.5. */
export function tuneThreshold(
  { y, weights }: Truth,
  probabilities: Float64Array,
  positive: number,
  goal: ThresholdGoal,
): number {
  const positives = y.reduce((total, k, row) => total + Number(k === positive) * (weights?.[row] ?? 1), 0);
  const negatives = (weights ? sum(weights) : y.length) - positives;
  const worth = worthOfCut(goal, positives, negatives);

  let best: { readonly low: number; readonly high: number; readonly worth: number } | undefined;
  const offCentre = (low: number, high: number): number => Math.abs(roundestBetween(low, high) - 0.5);
  let above: { score: number; worth: number } | undefined;
  sweepThresholds(
    y,
    positive,
    probabilities,
    (score, hits, alarms) => {
      if (above) {
        const isBetter = above.worth > (best?.worth ?? -Infinity);
        const winsTie = above.worth === best?.worth && offCentre(score, above.score) < offCentre(best.low, best.high);
        if (isBetter || winsTie) best = { low: score, high: above.score, worth: above.worth };
      }
      above = { score, worth: worth(hits, alarms) };
    },
    weights,
  );
  return best ? roundestBetween(best.low, best.high) : 0.5;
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
