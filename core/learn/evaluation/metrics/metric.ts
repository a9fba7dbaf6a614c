// Panels import the metrics for their names and help, so nothing here may need Node.
import type { Task } from '../../../foundation/base/params';
import type { ScoredRows } from '../scored-rows';

/** The metrics that a tuned threshold can maximise. */
export type ThresholdGoal =
  'accuracy' | 'balanced_accuracy' | 'f1' | 'f1_macro' | 'f1_weighted' | 'matthews_corrcoef' | 'cohen_kappa';

/** What scikit-learn calls a metric. A pipeline file may use these names, and an exported script does. */
interface InScikitLearn {
  /** In `sklearn.metrics`. */
  readonly function: string;
  /** For `scoring=`, where that is not our own name. Its `neg_` only makes higher better, which we need not. */
  readonly scorer?: string;
  /** Python that must hold of `y` and `predicted`, since the function raises an error where we leave the score out. */
  readonly domain?: string;
}

export interface Metric {
  readonly label: string;
  readonly task: Task;
  readonly lowerIsBetter?: boolean;
  /** What the metric is computed from: predicted labels or values, a ranking of the rows, or probabilities. */
  readonly needs: 'predictions' | 'ranking' | 'probabilities';
  /** With two classes, its value depends on which is the positive one. */
  readonly ofPositiveClass?: boolean;
  /** Ends the sentence “It is undefined where…”, for one that ordinary values can put out of reach. */
  readonly undefinedWhen?: string;
  /**
   * What a tuned threshold maximises when this metric leads; by default balanced accuracy. Recall alone would flag
   * every row and precision alone almost none, so they name F1.
   */
  readonly thresholdGoal?: ThresholdGoal;
  readonly sklearn: InScikitLearn;
  /** What it is, and how to read it. */
  readonly summary: string;
  /** Its one definition, for plain, weighted and resampled rows alike. NaN where the rows leave it undefined. */
  score(rows: ScoredRows): number;
}
