// Opens a saved run's data again. Two things may have changed since the run: the file, which its hash shows, and the
// reader, since a later release may understand the same bytes differently. Either is a `DataGoneError`.
import { InputError } from '../../foundation/base/errors';
import { countBelow } from '../../foundation/numeric/ordering';
import { undersample } from '../../learn/evaluation/splits';
import { readTable } from '../../table/read';
import type { ColumnFormat, ReadOptions, SourceTable, TableFormat } from '../../table/source';
import { findColumn, takeRows, type Table } from '../../table/table';
import { withOneHeaderRow } from '../pipeline/own-table';
import type { Pipeline } from '../pipeline/pipeline';
import { readOptionsOf } from '../pipeline/read-options';
import type { RunRecord } from '../record/record';
import type { Run } from '../record/run';
import { splitData, type Dataset, type LoadOptions, type TableReader } from './dataset';
import { joinParts } from './join-parts';
import { takePart } from './part';
import { likeFile, likeRun, type ReadAlike } from './read-alike';
import { fileOfRows, findFile, type RunFile, type WhichRows } from './run-files';

const CHANGES = {
  missing: 'has been moved or deleted since this run',
  changed: 'has changed since this run',
  misread: 'is no longer read as it was for this run',
};

/** The run's rows cannot be had again. */
export class DataGoneError extends InputError {
  readonly change: string;

  constructor(
    readonly file: RunFile,
    readonly why: keyof typeof CHANGES,
  ) {
    const change = `${file.stamp.path} ${CHANGES[why]}`;
    const restore = why === 'missing' ? `set ${file.section}.path in the pipeline file to where it is now, or ` : '';
    super(`${change}; ${restore}run the pipeline again.`);
    this.change = change;
  }
}

/** The run's rows, split as they were. */
export async function datasetOf(run: Run, options: LoadOptions): Promise<Dataset> {
  const dataset = await reopen(run, run.pipeline, options);
  const { lines } = (await run.rows()).train;
  const { source, rows } = dataset.train;
  if (rows.length !== lines.length || rows.some((row, at) => source.lines[row] !== lines[at]))
    throw misread(run, 'train');
  if (dataset.test.rows.length !== run.record.rows.test) throw misread(run, 'test');
  return dataset;
}

/** The same with every labelled row among the training rows: the test rows, and those that sampling left out. */
export async function loadAllRows(run: Run, options: LoadOptions): Promise<Dataset> {
  const { seed, path, group, entity, order, undersample: balance } = run.pipeline.split;
  const split = { seed, group, entity, order, ...(path === undefined ? { test_size: 0 } : { path }) };
  const dataset = await reopen(run, { ...run.pipeline, split, cv: false }, options);
  const all = path === undefined ? dataset.train : joinParts(dataset.train, dataset.test, split);
  const train = balance ? takePart(all, undersample(all.y, balance.seed)) : all;
  const leftOutRows = { ...dataset.leftOutRows, undersampled: all.rows.length - train.rows.length };
  return { ...dataset, train, test: takePart(train, new Int32Array()), leftOutRows };
}

/** The features on some lines of the file that holds those rows. */
export async function featuresOnLines(
  run: Run,
  which: WhichRows,
  lines: ArrayLike<number>,
  options: LoadOptions,
): Promise<Table> {
  const isApart = fileOfRows(run.record.data, which).role === 'test';
  const source = await (isApart ? readTestFile(run, options) : readTrainingFile(run, options));
  const rows = Int32Array.from(lines, (line) => countBelow(source.lines, line));
  if (rows.some((row, at) => source.lines[row] !== lines[at])) throw misread(run, which);
  const columns = run.record.data.features.map((name) => findColumn(source.table, name)!);
  return takeRows({ rows: source.table.rows, columns }, rows);
}

/** `pipeline` is the run's own, perhaps with another split. */
async function reopen(run: Run, pipeline: Pipeline, options: LoadOptions): Promise<Dataset> {
  const { data, task, rows } = run.record;
  const file = await readTrainingFile(run, options);
  const readTest = () => readTestFile(run, options, likeFile(file));
  // A run of one model has lost the others' steps, which may be what made a column a feature.
  const dataset = await splitData({ ...pipeline, data: { ...pipeline.data, task } }, file, readTest, data.features);

  const { no_target, filtered, duplicates } = data.left_out_rows;
  if (dataset.usable.rows.length !== data.rows - no_target - filtered - duplicates) throw misread(run, 'train');
  if (data.test_file && dataset.test.rows.length !== rows.test) throw misread(run, 'test');
  return dataset;
}

async function readTrainingFile(run: Run, options: LoadOptions): Promise<SourceTable> {
  const { data } = run.record;
  const read = await readerOf(run, 'train', options);
  // The run's own options come first, so that a table which the engine still holds is not read again.
  let source = await read(readOptionsOf(run.pipeline));
  const types = new Map(data.columns.map(({ name, type }) => [name, type]));
  if (source.table.columns.some(({ name, type }) => types.get(name) !== type)) {
    // With as many rows, this is a run of one model whose table was read as the others needed. With fewer, a row
    // that is now left out, such as a total, made a column labels.
    source = await read({ csv: run.pipeline.data.csv, sheet: run.pipeline.data.sheet, ...(await likeSaved(run)) });
  }
  const fillsMerges = (format: TableFormat) => format.kind !== undefined && format.filled_merges === true;
  const names = new Set(source.table.columns.map(({ name }) => name));
  if (fillsMerges(source.format) !== fillsMerges(data.format) || !data.features.every((name) => names.has(name)))
    throw misread(run, 'train');
  return source;
}

/** For a run that has a separate test file. Without `alike`, it needs no training file. */
async function readTestFile(run: Run, options: LoadOptions, alike?: ReadAlike): Promise<SourceTable> {
  const read = await readerOf(run, 'test', options);
  return read({ csv: run.pipeline.data.csv, ...(alike ?? (await likeSaved(run))) });
}

const likeSaved = async (run: Run): Promise<ReadAlike> => likeRun(run.record, (await run.rows()).inputs);

const misread = ({ record }: Run, rows: WhichRows) => new DataGoneError(fileOfRows(record.data, rows), 'misread');

/** Finds one of the run's files, and refuses it at each reading unless it has the run's bytes. */
async function readerOf({ record, source }: Run, rows: WhichRows, options: LoadOptions) {
  const file = await findFile(source.path, fileOfRows(record.data, rows));
  if (file.state !== 'same') throw new DataGoneError(file, file.state);
  const read = readingAsInRun(record, options.readTable ?? readTable);
  return async (asked: ReadOptions): Promise<SourceTable> => {
    const table = await read(file.path, { ...asked, signal: options.signal });
    if (table.hash !== file.stamp.hash) throw new DataGoneError(file, 'changed');
    return table;
  };
}

/** Readings that take the likelier of a cell's two meanings. Runs of early releases were made without them. */
const CORRECTIONS = ['last_year', 'swapped', 'not_numbers', 'percent'] as const satisfies (keyof ColumnFormat)[];

/** A reader that makes no correction which the run did not, since its models learned without. */
export function readingAsInRun({ data }: RunRecord, read: TableReader): TableReader {
  const recorded = new Map(data.format.columns?.map((column) => [column.name, column]));
  const readAsInRun: TableReader = async (path, asked = {}) => {
    const options = { ...asked, ...parquetOptionsOf(data.format) };
    const source = await read(path, options);
    if (options.like) return source;
    if (source.format.header_rows && !data.format.header_rows) return readAsInRun(path, withOneHeaderRow(options));
    const uncorrected = (source.format.columns ?? [])
      .filter((column) => CORRECTIONS.some((key) => column[key] && !recorded.get(column.name)?.[key]))
      .map(({ name }) => name);
    return uncorrected.length === 0 ? source : read(path, { ...options, uncorrected });
  };
  return readAsInRun;
}

function parquetOptionsOf(format: TableFormat): ReadOptions {
  if (format.kind !== 'parquet') return {};
  if (!format.annotated) return { unannotated: true };
  // A run of one model has lost the others' steps, which may be what took its periods as dates.
  const tookDates = format.columns?.some(({ name, period }) => period && !format.index?.includes(name));
  return tookDates ? { takesNoDates: undefined } : {};
}
