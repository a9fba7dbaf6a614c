import type { LoadOptions } from '../../experiment/dataset/dataset';
import { featuresOnLines } from '../../experiment/dataset/run-data';
import type { WhichRows } from '../../experiment/dataset/run-files';
import type { Run } from '../../experiment/record/run';
import { cellText } from '../../table/table';

export interface CellColumn {
  readonly name: string;
  readonly numeric: boolean;
  readonly values: readonly (string | null)[];
}

/** A list of rows in a panel has no room for more. */
const MOST_COLUMNS = 30;
const LONGEST_CELL = 120;

export async function cellsOnLines(
  run: Run,
  which: WhichRows,
  lines: readonly number[],
  options: LoadOptions,
): Promise<CellColumn[]> {
  const { columns } = await featuresOnLines(run, which, lines, options);
  return columns.slice(0, MOST_COLUMNS).map((column) => ({
    name: column.name,
    numeric: column.type === 'numeric',
    values: lines.map((_, row) => cellText(column, row)?.slice(0, LONGEST_CELL) ?? null),
  }));
}
