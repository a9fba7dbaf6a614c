import { InputError } from '../../foundation/base/errors';
import type { ReadOptions, SourceTable } from '../../table/source';
import { cellText, findColumn, takeRows, type Table } from '../../table/table';
import { precedentOfRun, readingAsInRun } from '../../experiment/dataset/as-in-run';
import { hasSameCells, readDifferently } from '../../experiment/dataset/same-cells';
import { readOptionsOf } from '../../experiment/pipeline/read-options';
import { pathFrom } from '../../experiment/pipeline/source';
import type { Run } from '../../experiment/record/run';
import type { Part } from './scored-rows';

export interface DataAccess {
  readonly signal?: AbortSignal;
  /** Whether the user's own steps may run. */
  readonly trusted: boolean;
  readTable(path: string, options?: ReadOptions): Promise<SourceTable>;
}

/** A run keeps no copy of its data, so the features on these lines are read again, from a file that must not have changed. */
export async function featuresOnLines(
  run: Run,
  part: Part,
  lines: ArrayLike<number>,
  access: DataAccess,
): Promise<Table> {
  const { data } = run.record;
  const file = (part === 'test' && data.test_file) || data;
  // The options are those of the run itself, so that a table which the engine still holds is not read again.
  const reader = readingAsInRun(run.record, (path, options) => access.readTable(path, options));
  const read = (options: ReadOptions) => reader(pathFrom(run.source, file.path), { ...options, signal: access.signal });
  const types = new Map(data.columns.map(({ name, type }) => [name, type]));
  const own = file === data ? await read(readOptionsOf(run.pipeline)) : undefined;
  // A run of one model of several may have read its table as the others needed.
  const source = own?.table.columns.every(({ name, type }) => types.get(name) === type)
    ? own
    : await read({ csv: run.pipeline.data.csv, types, like: precedentOfRun(run.record, (await run.rows()).inputs) });
  if (source.hash !== file.hash)
    throw new InputError(`${file.path} has changed since this run; run the pipeline again.`);
  const rows = Int32Array.from(lines, (line) => rowOnLine(source.lines, line));
  if (rows.includes(-1) || (file === data && !hasSameCells(data, source)))
    throw new InputError(`${readDifferently(file.path)}; run the pipeline again.`);
  const columns = data.features.map((name) => findColumn(source.table, name)!);
  return takeRows({ rows: source.table.rows, columns }, rows);
}

/** -1 if no row starts there. */
function rowOnLine(lines: Int32Array, line: number): number {
  let low = 0;
  for (let high = lines.length - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (lines[middle] < line) low = middle + 1;
    else high = middle;
  }
  return lines[low] === line ? low : -1;
}

export interface CellColumn {
  readonly name: string;
  readonly numeric: boolean;
  readonly values: readonly (string | null)[];
}

const MOST_COLUMNS = 30;
const LONGEST_CELL = 120;

export async function cellsOnLines(
  run: Run,
  part: Part,
  lines: readonly number[],
  access: DataAccess,
): Promise<CellColumn[]> {
  const { columns } = await featuresOnLines(run, part, lines, access);
  return columns.slice(0, MOST_COLUMNS).map((column) => ({
    name: column.name,
    numeric: column.type === 'numeric',
    values: lines.map((_, row) => cellText(column, row)?.slice(0, LONGEST_CELL) ?? null),
  }));
}
