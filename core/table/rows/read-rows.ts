import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError, throwIfCancelled } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { formatCount } from '../../foundation/base/text';
import { inRows, LINES_IN_NOTE } from '../notes';
import type { ReadOptions, SourceTable, TableFormat } from '../source';
import type { Column } from '../table';
import { RowBatches } from './batches';
import { rawColumnMaker, type RowFileOpener } from './row-file';
import { siftRows, type Collected, type Sifted } from './sift';
import { LONGEST_FOOT } from './sift/totals';
import { withoutLines } from './without-lines';
import type { Batches, BatchOptions } from '../reader';
import { doubtNumbers } from '../table-notes';
import { RawColumn, resize } from '../typing/raw-column';
import { Typist, type Surveyed } from '../typing/typist';

/** Room for more rows than the file seems to have. Pages that are never written take no memory. */
const SPARE_ROWS = 1.15;
/** Too short for a person to notice that a cancellation waited. */
const BUSY_MILLISECONDS = 30;

/** Reads a file of rows into a typed table, working out whatever `options` does not say. */
export async function readRows(open: RowFileOpener, path: string, options: ReadOptions): Promise<SourceTable> {
  let collected = await collect(open, path, options);
  const sifted = sift(collected, options);
  const openSifted = withoutLines(open, sifted.lines);
  if (sifted.lines.length > 0) {
    // Their cells may have changed how a column was collected, so the other rows are read afresh.
    collected.raws.clear();
    collected = await collectAgain(collected, openSifted, options);
  }
  return withSifted(await typeRows(collected, openSifted, options), sifted);
}

/** New data is searched for totals and footnotes only if the training file had some, since that takes a pass of its own. */
export async function openRowBatches(open: RowFileOpener, path: string, options: BatchOptions): Promise<Batches> {
  const sifted =
    options.like?.format.sifted && !options.csv?.keep_rows
      ? sift(await collect(open, path, options), options)
      : NOTHING;
  const file = await withoutLines(open, sifted.lines)(path, options);
  return new RowBatches(file, options, (described) => withSifted(described, sifted));
}

const NOTHING: Sifted = { lines: [], notes: [] };

function sift(collected: Collected, { csv, like, maxRows }: ReadOptions): Sifted {
  const { file, lines } = collected;
  if (csv?.keep_rows || !file.layout.isTypedByHand || lines.length === maxRows) return NOTHING;
  return siftRows(collected, like?.target !== undefined && !like.format.sifted);
}

function withSifted<Read extends Pick<SourceTable, 'format' | 'notes'> & { lines?: Int32Array }>(
  read: Read,
  { lines, notes }: Sifted,
): Read {
  if (notes.length === 0) return read;
  const all = { ...read, notes: [...read.notes, ...(read.format.kind ? notes.map(inRows) : notes)] };
  if (lines.length === 0) return all;
  const skipped = [...(read.format.skipped_lines ?? []), ...lines].sort((a, b) => a - b);
  const end = lines.find((line) => line > (read.lines?.at(-1) ?? Infinity)) ?? Infinity;
  const before = skipped.filter((line) => line < end);
  const listed: Pick<TableFormat, 'skipped_lines' | 'last_line'> =
    skipped.length - before.length > LINES_IN_NOTE
      ? { skipped_lines: before.length > 0 ? before : undefined, last_line: end - 1 }
      : { skipped_lines: skipped };
  return { ...all, format: { ...read.format, ...listed, sifted: true } };
}

async function collectAgain(
  { file }: Collected,
  open: RowFileOpener,
  options: ReadOptions,
  asWords?: readonly number[],
): Promise<Collected> {
  const again = await collect(open, file.path, options, asWords);
  if (again.file.hash() === file.hash()) return again;
  throw new InputError('The file changed while it was being read; try again once it is saved.', { file: file.path });
}

async function typeRows(collected: Collected, open: RowFileOpener, options: ReadOptions): Promise<SourceTable> {
  const { file, raws, lines } = collected;
  const { path, layout } = file;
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
  if (mistaken.length > 0) await survey((await collectAgain(collected, open, options, mistaken)).raws);

  const skipped = [...layout.names.keys()].filter((position) => !surveyed.has(position));
  const columns: Column[] = [];
  for (const [position, column] of surveyed) {
    columns.push(typist.build(column!));
    surveyed.delete(position);
    await pause();
  }
  const table = { rows: lines.length, columns };
  const { format, notes } = file.describe(typist);
  return {
    path,
    table,
    lines,
    format: withSkipped(format, skipped),
    notes: [...notes, ...doubtNumbers(table, layout, options)],
    hash: file.hash(),
  };
}

export function withSkipped(format: TableFormat, columns: readonly number[]): TableFormat {
  return columns.length > 0 ? { ...format, skipped_columns: columns } : format;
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
    if (maxRows * width > LIMITS.cells) refuseTooManyCells((await file.countRows?.()) ?? 0, width, path);
    let lines: Int32Array = new Int32Array(0);
    let rows = 0;
    const indexLabels = new Map<number, string>();
    for (let block; rows < maxRows && (block = await file.nextBlock(maxRows - rows)); rows += block.rows) {
      file.refuseNearlyEmpty?.(maxRows);
      const needed = rows + block.rows;
      if (needed > lines.length) {
        const { progress } = file;
        const expected = Math.min(maxRows, Math.ceil(needed / progress));
        refuseTooManyCells(expected, width, path);
        const wanted = file.mayBeRefused ? Math.min(expected, 4 * needed) : Math.ceil(expected * SPARE_ROWS);
        const capacity = progress === 1 ? needed : Math.min(maxRows, wanted);
        lines = resize(Int32Array, lines, capacity);
        for (const raw of raws.values()) raw.reserve(capacity);
      }
      lines.set(block.lines.subarray(0, block.rows), rows);
      for (const [position, raw] of raws) raw.add(block, position, rows);
      for (let row = Math.max(0, block.rows - LONGEST_FOOT); leftOut.has(0) && row < block.rows; row++)
        indexLabels.set(rows + row, block.bytes.toString('utf8', block.starts[row * width], block.ends[row * width]));
    }
    refuseTooManyCells(rows, width, path);
    return { file, raws, lines: lines.subarray(0, rows), indexLabels };
  } finally {
    await file.close();
  }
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
