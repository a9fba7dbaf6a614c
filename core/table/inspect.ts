import { profileColumn, type ColumnProfile } from './profile';
import { readTable } from './read';
import type { TableFormat, ReadNote, ReadOptions } from './source';

/** How a file was read. */
export interface Inspection {
  readonly rows: number;
  readonly columns: readonly ColumnProfile[];
  readonly notes: readonly ReadNote[];
  readonly format: TableFormat;
}

export async function inspectFile(path: string, options?: ReadOptions): Promise<Inspection> {
  const { table, notes, format } = await readTable(path, options);
  return { rows: table.rows, columns: table.columns.map(profileColumn), notes, format };
}
