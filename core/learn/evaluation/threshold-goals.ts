import type { ThresholdGoal } from './metrics/metric';
import { METRICS, type MetricName } from './metrics/registry';
import { ScoredRows } from './scored-rows';

/** What a tuned threshold maximises in a run that this metric leads. */
export const thresholdGoal = (leading: MetricName): ThresholdGoal =>
  METRICS[leading].thresholdGoal ?? 'balanced_accuracy';

/** One row for each cell of a two-class confusion matrix, to be weighted by that cell. */
const CELLS = new ScoredRows(
  Float64Array.of(1, 0, 1, 0),
  { values: Float64Array.of(1, 1, 0, 0) },
  { classes: ['', ''], positive: 1 },
);

/** Rises with the goal, for a cut that flags `hits` of the positive rows and `alarms` of the others. */
export function worthOfCut(goal: ThresholdGoal, positives: number, negatives: number) {
  return (hits: number, alarms: number): number => {
    if (goal === 'f1') return (2 * hits) / (positives + hits + alarms);
    if (goal === 'accuracy') return hits - alarms;
    if (goal === 'balanced_accuracy') return hits / positives - alarms / negatives;
    const score = METRICS[goal].score(
      CELLS.reweighted(Float64Array.of(hits, alarms, positives - hits, negatives - alarms)),
    );
    // Equal cuts must stay equal through rounding, so that the tie goes to the one nearest 0.5.
    return Math.round(score * 1e12);
  };
}
