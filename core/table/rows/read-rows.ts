import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError, throwIfCancelled } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { formatCount } from '../../foundation/base/text';
import type { Block } from '../cells/block';
import { inRows } from '../notes';
import type { ReadOptions, SourceTable } from '../source';
import type { Column } from '../table';
import { rawColumnMaker, type RowFile, type RowFileOpener } from './row-file';
import { doubtNumbers, judgeTotals } from '../table-notes';
import { RawColumn, resize } from '../typing/raw-column';
import { Typist, type Surveyed } from '../typing/typist';

/** Room for more rows than the file seems to have. Pages that are never written take no memory. */
const SPARE_ROWS = 1.15;
const BUSY_MILLISECONDS = 30;

/** One pass over a file. */
interface Collected {
  readonly file: RowFile;
  /** By position in the file. */
  readonly raws: Map<number, RawColumn>;
  readonly lines: Int32Array;
  /** The first filled cell of the last row. */
  readonly lastLabel: string;
}

/** Reads a file of rows into a typed table, working out whatever `options` does not say. */
export async function readRows(open: RowFileOpener, path: string, options: ReadOptions): Promise<SourceTable> {
  const { source, lastLabel } = await readAllRows(open, path, options);
  const { table, lines, hash } = source;
  const totals =
    table.rows === options.maxRows || source.format.kind === 'jsonl'
      ? undefined
      : judgeTotals(lastLabel, table, lines.at(-1)!);
  if (!totals) return source;
  const note = source.format.kind === 'xlsx' ? inRows(totals.note) : totals.note;
  if (!totals.isTotal) return { ...source, notes: [...source.notes, note] };

  // The label may have changed a column's type, so the rows above are read afresh.
  const above = (await readAllRows(open, path, { ...options, maxRows: table.rows - 1 })).source;
  const skipped_lines = [...(source.format.skipped_lines ?? []), lines.at(-1)!];
  return { ...above, hash, format: { ...above.format, skipped_lines }, notes: [...above.notes, note] };
}

async function readAllRows(
  open: RowFileOpener,
  path: string,
  options: ReadOptions,
): Promise<{ source: SourceTable; lastLabel: string }> {
  const { file, raws, lines, lastLabel } = await collect(open, path, options);
  const { layout } = file;
  const typist = new Typist(path, layout, options);
  const pause = pauser(options.signal);
  const surveyed = new Map<number, Surveyed | undefined>();
  const survey = async (columns: Map<number, RawColumn>) => {
    for (const [position, raw] of columns) {
      if (layout.nameless.has(position) && raw.parsed + raw.dictionary.size === 0) continue;
      surveyed.set(position, typist.survey(layout.names[position], raw, lines));
      await pause();
    }
    columns.clear();
  };
  await survey(raws);

  const mistaken = [...surveyed.keys()].filter((position) => !surveyed.get(position));
  if (mistaken.length > 0) {
    const again = await collect(open, path, options, mistaken);
    if (again.file.hash() !== file.hash()) {
      throw new InputError('The file changed while it was being read; try again once it is saved.', { file: path });
    }
    await survey(again.raws);
  }

  const skipped_columns = [...layout.names.keys()].filter((position) => !surveyed.has(position));
  const columns: Column[] = [];
  for (const [position, column] of surveyed) {
    columns.push(typist.build(column!));
    surveyed.delete(position);
    await pause();
  }
  const table = { rows: lines.length, columns };
  const { format, notes } = file.describe(typist);
  const source = {
    path,
    table,
    lines,
    format: skipped_columns.length > 0 ? { ...format, skipped_columns } : format,
    notes: [...notes, ...doubtNumbers(table, layout, options)],
    hash: file.hash(),
  };
  return { source, lastLabel };
}

/** Collects every column, or only those in `asWords`, keeping the text of all their cells. */
async function collect(
  open: RowFileOpener,
  path: string,
  options: ReadOptions,
  asWords?: readonly number[],
): Promise<Collected> {
  const file = await open(path, options);
  try {
    const { names, leftOut, width } = file.layout;
    const positions = asWords ?? [...names.keys()].filter((position) => !leftOut.has(position));
    const newColumn = rawColumnMaker(file.layout, options);
    const raws = new Map(positions.map((position) => [position, asWords ? new RawColumn() : newColumn(position)]));
    const maxRows = Math.max(1, options.maxRows ?? Infinity);
    let lines: Int32Array = new Int32Array(0);
    let rows = 0;
    let lastLabel = '';
    for (let block; rows < maxRows && (block = await file.nextBlock(maxRows - rows)); rows += block.rows) {
      const needed = rows + block.rows;
      if (needed > lines.length) {
        const { progress } = file;
        const expected = Math.min(maxRows, Math.ceil(needed / progress));
        refuseTooManyCells(expected, width, path);
        const capacity = progress === 1 ? needed : Math.min(maxRows, Math.ceil(expected * SPARE_ROWS));
        lines = resize(Int32Array, lines, capacity);
        for (const raw of raws.values()) raw.reserve(capacity);
      }
      lines.set(block.lines.subarray(0, block.rows), rows);
      for (const [position, raw] of raws) raw.add(block, position, rows);
      lastLabel = firstFilledCell(block);
    }
    refuseTooManyCells(rows, width, path);
    return { file, raws, lines: lines.subarray(0, rows), lastLabel };
  } finally {
    await file.close();
  }
}

function firstFilledCell({ bytes, starts, ends, rows, width }: Block): string {
  let cell = (rows - 1) * width;
  while (cell < rows * width - 1 && starts[cell] === ends[cell]) cell++;
  return bytes.toString('utf8', starts[cell], ends[cell]);
}

export function refuseTooManyCells(rows: number, width: number, file: string): void {
  if (rows * width <= LIMITS.cells) return;
  const reason = `The table has about ${formatCount(rows)} rows of ${formatCount(width)} columns, over the limit of ${formatCount(LIMITS.cells)} cells; use a sample of its rows.`;
  throw new InputError(reason, { file });
}

/** Lets the event loop run, and a cancellation arrive, when work has gone on for a while. */
function pauser(signal: AbortSignal | undefined): () => Promise<void> {
  let since = Date.now();
  return async () => {
    if (Date.now() - since < BUSY_MILLISECONDS) return;
    await nextTurn();
    throwIfCancelled(signal);
    since = Date.now();
  };
}
