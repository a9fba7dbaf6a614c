// Apart from the loader, so that worker threads need not load the reader and the file's schema.
import type { SourceTable } from '../../table/source';
import { takeIntegers, takeNumbers, takeRows, type Table } from '../../table/table';
import type { LabelledRows } from './partition';

/** The training or the test rows. */
export interface DatasetPart extends LabelledRows {
  readonly source: SourceTable;
  /** One for each of `rows`, from `data.weight`. */
  readonly weights?: Float64Array;
  /** A code for each row's `split.group`. Absent for a separate test file. */
  readonly groups?: Int32Array;
  /** Each row's `split.order`, by which the rows are sorted. Absent for a separate test file. */
  readonly times?: Float64Array;
  /** The feature columns, with every row of the file; `rows` index them. */
  readonly features: Table;
}

export function featuresOf(part: Pick<DatasetPart, 'features' | 'rows'>): Table {
  return takeRows(part.features, part.rows);
}

type PerRow = Pick<DatasetPart, 'rows' | 'y' | 'weights' | 'groups' | 'times'>;

export function takePart<Rows extends PerRow>(part: Rows, positions: Int32Array): Rows {
  return {
    ...part,
    rows: takeIntegers(part.rows, positions),
    y: takeNumbers(part.y, positions),
    weights: part.weights && takeNumbers(part.weights, positions),
    groups: part.groups && takeIntegers(part.groups, positions),
    times: part.times && takeNumbers(part.times, positions),
  };
}
