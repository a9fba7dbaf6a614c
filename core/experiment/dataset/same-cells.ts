// A run keeps no copy of its data, and a later release may read the same bytes more wisely than the run did.
import type { SourceTable, TableFormat } from '../../table/source';
import type { DataSummary } from '../record/data-summary';

const fillsMerges = (format: TableFormat) => format.kind !== undefined && format.filled_merges === true;

/** Whether the rows that are still read from the training file hold what they held for the run. */
export function hasSameCells(data: DataSummary, { format, table }: SourceTable): boolean {
  if (fillsMerges(format) !== fillsMerges(data.format)) return false;
  const types = new Map(data.columns.map(({ name, type }) => [name, type]));
  const found = new Map(table.columns.map(({ name, type }) => [name, type]));
  // A row that is left out may have been what made a column labels.
  return data.features.every((name) =>
    table.rows === data.rows ? found.has(name) : found.get(name) === types.get(name),
  );
}

export const readDifferently = (path: string) => `${path} is no longer read as it was for this run`;
