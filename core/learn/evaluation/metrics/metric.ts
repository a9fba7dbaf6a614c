// Panels import the metrics for their names and help, so nothing here may need Node.
import type { Task } from '../../../foundation/base/params';
import type { ScoredRows } from '../scored-rows';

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
  /** What it is, and how to read it. */
  readonly summary: string;
  /** Its one definition, for plain, weighted and resampled rows alike. NaN where the rows leave it undefined. */
  score(rows: ScoredRows): number;
}
