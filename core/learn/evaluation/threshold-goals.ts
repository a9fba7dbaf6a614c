import { METRICS, type MetricName } from './metrics/registry';
import { ScoredRows } from './scored-rows';

/** What a tuned threshold maximises. */
export type ThresholdGoal =
  'accuracy' | 'balanced_accuracy' | 'f1' | 'f1_macro' | 'f1_weighted' | 'matthews_corrcoef' | 'cohen_kappa';

/** The leading metrics that each goal serves, besides itself. */
const SERVED: Readonly<Record<ThresholdGoal, RegExp>> = {
  accuracy: /^(accuracy|\w+_micro|recall_weighted)$/,
  f1: /^(f1|precision|recall|jaccard)$/,
  f1_macro: /^(f1|precision|jaccard)_macro$/,
  f1_weighted: /^(f1|precision|jaccard)_weighted$/,
  matthews_corrcoef: /^matthews_corrcoef$/,
  cohen_kappa: /^cohen_kappa$/,
  balanced_accuracy: /./,
};

/**
 * The leading metric, where a threshold can sensibly maximise it. Recall alone would flag every row and precision
 * alone almost none, so they are balanced as F1; the ranking metrics do not depend on a threshold at all.
 */
export function thresholdGoal(leading: MetricName): ThresholdGoal {
  return (Object.keys(SERVED) as ThresholdGoal[]).find((goal) => SERVED[goal].test(leading))!;
}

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
