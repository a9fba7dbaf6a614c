import { joinWords, quote } from '../../foundation/base/text';

/** What puts rows in time order: a column, several such as a year and a month, or `true` for the file's own order. */
export type TimeOrder = string | string[] | true;

export interface SplitSpec {
  /** Below 1 a share, otherwise a number of rows. With neither, a fifth of the rows is held out; with 0, none. */
  readonly test_size?: number;
  readonly train_size?: number;
  readonly seed: number;
  readonly stratify?: boolean;
  readonly path?: string;
  readonly group?: string;
  readonly order?: TimeOrder;
  /** Names the thing whose rows repeat. Unlike `group`, it holds nothing out. */
  readonly entity?: string;
  readonly sample?: number;
  readonly undersample?: { readonly seed: number };
}

/** What `"split": false` stands for. */
export const NO_SPLIT: SplitSpec = { test_size: 0, seed: 0 };

/** The columns that put the rows in time order. */
export function orderColumnsOf({ order }: Pick<SplitSpec, 'order'>): readonly string[] {
  return order === undefined || order === true ? [] : [order].flat();
}

/** `"date"`, `"year" and "month"`, `the file’s order` */
export function describeOrder(order: TimeOrder): string {
  return order === true ? 'the file’s order' : joinWords(orderColumnsOf({ order }).map((name) => quote(name)));
}

/** Whether every row is a training row, so that cross-validation alone judges the models. */
export function hasNoTestRows({ test_size }: SplitSpec): boolean {
  return test_size === 0;
}

export const CV_KINDS = ['k-fold', 'shuffle-split', 'leave-one-out'] as const;

export interface CvSpec {
  readonly folds: number;
  readonly shuffle: boolean;
  readonly seed: number;
  readonly repeats: number;
  readonly stratify?: boolean;
  /** Default: `k-fold`. */
  readonly kind?: (typeof CV_KINDS)[number];
  /** For `shuffle-split`. */
  readonly test_size?: number;
  readonly train_size?: number;
}
