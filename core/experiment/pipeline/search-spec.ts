import type { Params } from '../../foundation/base/params';
import type { MetricName } from '../../learn/evaluation/metrics/registry';

export interface HalvingSpec {
  readonly factor: number;
  /** `n_samples`, `folds`, or one of the model's parameters. */
  readonly resource: string;
  readonly min_resources?: number;
}

export interface SearchSpec {
  readonly kind: 'grid' | 'random';
  /** The searched settings as written (`C`, `impute.strategy`), in listing order, with ranges expanded. */
  readonly candidates: readonly Params[];
  /** `grid` or `random.space`, as written. For a list of grids, every value that each key takes in any of them. */
  readonly space: Params;
  /** A list of grids, as written. A candidate then has only the keys of its own grid. */
  readonly grids?: readonly Params[];
  readonly halving?: HalvingSpec;
  readonly tie_break?: MetricName;
}
