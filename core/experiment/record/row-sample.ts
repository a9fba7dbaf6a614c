import type { Table } from '../../table/table';

/** The few rows of features that a run keeps, so that it can be explained without its data file. A stored format. */
export interface RowSample {
  /** Training rows that stand for the average row. A contribution is measured against them. */
  readonly background: Table;
  /** Test rows, or training rows where those are few, on which the drivers are measured. */
  readonly probes: Table;
  readonly probesAreHeldOut: boolean;
}

export const BACKGROUND_ROWS = 100;
