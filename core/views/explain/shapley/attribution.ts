import type { Threads } from '../../../foundation/threads/job';
import type { Table } from '../../../table/table';

/** `rescaled` is exact on the model's own score, and then carried through a curve such as the logistic. */
export type Method = 'exact' | 'rescaled' | 'sampled';

/** One number that a model gives for a row, and the way to share it out among the table's columns. */
export interface Attribution {
  readonly method: Method;
  /** The number for each background row. */
  readonly background: Float64Array;
  open(rows: Table, threads: Threads): Promise<OpenRows>;
}

export interface OpenRows {
  readonly values: Float64Array;
  /** Whether a floor raised one of these rows or of the background, which makes an exact method a rescaled one. */
  readonly isRaised?: boolean;
  /** Adds to each column its part of the difference between this row and each background row, times that one's weight. */
  add(row: number, weights: Float64Array, into: Float64Array): void | Promise<void>;
}

/** Whether numbers worked out from a stored form are those that the model itself gives. */
export function agree(ours: ArrayLike<number>, own: Float64Array): boolean {
  const size = own.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  return own.every((value, row) => Math.abs(ours[row] - value) <= 1e-9 * size + 1e-300);
}
