import { existsSync } from 'node:fs';
import { readingAsInRun } from '../../experiment/dataset/as-in-run';
import { loadDataset, type Dataset } from '../../experiment/dataset/dataset';
import type { Part } from '../../experiment/dataset/part';
import { hasSameCells, readDifferently } from '../../experiment/dataset/same-cells';
import { pathFrom } from '../../experiment/pipeline/source';
import type { RowSet, Run } from '../../experiment/record/run';
import { InputError } from '../../foundation/base/errors';
import { readTable } from '../../table/read';
import type { ReadOptions, SourceTable } from '../../table/source';
import { findColumn } from '../../table/table';

export interface Access {
  /** Whether the user's own steps may run. Default: true. */
  readonly trusted?: boolean;
  readonly threads?: number;
  readonly signal?: AbortSignal;
  /** In place of the plain reader, such as one with a cache. */
  readTable?(path: string, options?: ReadOptions): Promise<SourceTable>;
}

/** The run's rows cannot be had again. */
export class DataGoneError extends InputError {
  constructor(readonly change: string) {
    super(`${change}; run the pipeline again.`);
  }
}

/** The run's rows, split as they were, from files that must not have changed. */
export async function datasetOf(run: Run, access: Access): Promise<Dataset> {
  const { data } = run.record;
  const stamps = [data, ...(data.test_file ? [data.test_file] : [])];
  const gone = stamps.find(({ path }) => !existsSync(pathFrom(run.source, path)));
  if (gone) throw new DataGoneError(`${gone.path} has been moved or deleted since this run`);
  const unchanged = async (path: string, options?: ReadOptions): Promise<SourceTable> => {
    const source = await (access.readTable ?? readTable)(path, options);
    const stamp = stamps.find((each) => pathFrom(run.source, each.path) === path) ?? data;
    if (source.hash !== stamp.hash) throw new DataGoneError(`${stamp.path} has changed since this run`);
    return source;
  };
  const dataset = await loadDataset(run.pipeline, run.source, {
    readTable: readingAsInRun(run.record, unchanged),
    signal: access.signal,
  });

  // A later release may read the same bytes more wisely than the run did.
  const { train, inputs } = await run.rows();
  const { source, rows } = dataset.train;
  const isSame =
    hasSameCells(data, source) &&
    rows.length === train.lines.length &&
    rows.every((row, at) => source.lines[row] === train.lines[at]) &&
    inputs.every(({ name, type }) => findColumn(source.table, name)?.type === type);
  if (!isSame) throw new DataGoneError(readDifferently(data.path));
  if (dataset.test.rows.length !== run.record.rows.test) throw new DataGoneError(readDifferently(stamps.at(-1)!.path));
  const withInputs = (part: Part): Part => {
    const { table } = part.source;
    return { ...part, features: { rows: table.rows, columns: inputs.map(({ name }) => findColumn(table, name)!) } };
  };
  return { ...dataset, train: withInputs(dataset.train), test: withInputs(dataset.test) };
}

/** Where the rows that judged a run lie: among its test rows or, where it has none, its training rows. */
export function heldOutPart({ train, test }: Dataset, { lines }: RowSet): Pick<Part, 'features' | 'rows'> {
  if (test.rows.length > 0) return test;
  const rowOnLine = new Map(Array.from(train.rows, (row) => [train.source.lines[row], row]));
  return { features: train.features, rows: lines.map((line) => rowOnLine.get(line)!) };
}
