// Apart from the loader, so that worker threads need not load the reader and the file's schema.
import type { SourceTable } from '../../table/source';
import { takeRows, type Table } from '../../table/table';
import type { LabelledRows } from './partition';

/** The training or the test rows. */
export interface Part extends LabelledRows {
  readonly source: SourceTable;
  /** The feature columns, with every row of the file; `rows` index them. */
  readonly features: Table;
}

export function featuresOf(part: Pick<Part, 'features' | 'rows'>): Table {
  return takeRows(part.features, part.rows);
}
