// What the training file tells about how to read another file of the same data.
import { labelMeaning } from './cells/label-meaning';
import { profileColumn } from './profile';
import type { Precedent, SourceTable, TableFormat, TrainedColumn } from './source';

/** `columns` are what training saw of some of the columns that `names` lists. */
export function precedentOf(
  format: TableFormat,
  names: readonly string[],
  columns: readonly TrainedColumn[],
): Precedent {
  const trained = columns.map(({ name, min, max, levels }) => ({
    name,
    min,
    max,
    levels: levels?.filter((level) => labelMeaning(level) !== undefined),
  }));
  return { format, names, columns: trained };
}

export function precedentOfFile({ format, table }: SourceTable): Precedent {
  const columns = table.columns.map((column) => ({
    ...profileColumn(column),
    levels: column.type === 'categorical' ? column.levels : undefined,
  }));
  const names = columns.map(({ name }) => name);
  return precedentOf(format, names, columns);
}
