import { readOptionsOf } from '../../../experiment/pipeline/read-options';
import { InputError } from '../../../foundation/base/errors';
import { openBatches } from '../../../table/read';
import type { ReadOptions } from '../../../table/source';
import { cellText } from '../../../table/table';
import { companionOf } from '../../../views/language/companion';
import type { CallContext } from '../context';

/** A row further down is quicker to take from the table that is in memory than to find in the file. */
const LAST_ROW_AS_WRITTEN = 20_000;

interface ShownRow {
  readonly sheet?: string;
  readonly cells: readonly (readonly [name: string, text: string | null])[];
}

async function rowAsWritten(
  path: string,
  line: number,
  { csv, sheet, signal }: ReadOptions,
): Promise<ShownRow | undefined> {
  const input = await openBatches(path, { csv, sheet, signal, types: new Map() });
  try {
    for (let batch; (batch = await input.next()) && batch.lines[0] <= line;) {
      const { lines, cells } = batch;
      const row = lines.indexOf(line);
      if (row >= 0)
        return {
          sheet: input.describe().format.sheet,
          cells: input.names.map((name, at) => [name, cells.text(row, at) || null]),
        };
    }
    return undefined;
  } finally {
    await input.close();
  }
}

async function rowAsRead(
  path: string,
  line: number,
  options: ReadOptions,
  context: CallContext,
): Promise<ShownRow | undefined> {
  const { table, lines, format } = await context.readTable(path, options);
  const row = lines.indexOf(line);
  return row < 0
    ? undefined
    : { sheet: format.sheet, cells: table.columns.map((column) => [column.name, cellText(column, row)]) };
}

export const TABLE_CALLS = {
  /** A workbook's sheets that hold something, the likeliest first. */
  async listSheets({ path }: { path: string }, { signal }: CallContext) {
    return (await import('../../../table/xlsx/workbook')).listSheets(path, signal);
  },

  /** One row of a file that has no lines to open. */
  async tableRow({ path, sheet, line }: { path: string; sheet?: string; line: number }, context: CallContext) {
    const companion = companionOf(path);
    const isItsSheet = companion && (sheet === undefined || sheet === companion.data.sheet);
    const options = { ...(isItsSheet ? readOptionsOf(companion) : { sheet }), signal: context.signal };
    const row = await (line <= LAST_ROW_AS_WRITTEN
      ? rowAsWritten(path, line, options)
      : rowAsRead(path, line, options, context));
    if (row) return row;
    throw new InputError(`Row ${line} is not one of the table's rows of data.`, { file: path });
  },
};
