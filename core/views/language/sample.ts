import { statSync } from 'node:fs';
import { ignoreMistake } from '../../foundation/base/errors';
import type { SourceTable } from '../../table/source';
import { takeIntegers, takeNumbers, takeRows } from '../../table/table';
import { loadDataset, type Dataset, type TableReader } from '../../experiment/dataset/dataset';
import { featuresOf } from '../../experiment/dataset/part';
import { indexRange, RandomState } from '../../foundation/numeric/random';
import type { Pipeline } from '../../experiment/pipeline/pipeline';
import { readOwnTable } from '../../experiment/pipeline/own-table';
import { pathFrom } from '../../experiment/pipeline/source';
import { orderColumnsOf } from '../../experiment/pipeline/validation-spec';
import type { LabelledTable } from '../../learn/steps/step';
import { specsOf, type PartialPipeline } from './partial-pipeline';

/** These four trade exact counts, and rare categories, for help that keeps up with typing. */
const WHOLE_FILE_BYTES = 16 * 2 ** 20;
const HEAD_ROWS = 20_000;
const FITTED_CELLS = 250_000;
const FEWEST_FITTED_ROWS = 1_000;

/** The data that stands behind a partial pipeline. */
export interface Sample {
  readonly file: SourceTable;
  /** Whether `file` holds only the first rows of a large file. */
  readonly isHead: boolean;
  /** Absent until the target and the split make sense. */
  readonly dataset?: Dataset;
  /** What the steps are fitted on: the training rows, or a random sample of them. */
  readonly start: LabelledTable;
}

const heads = new WeakSet<SourceTable>();

/** Reads only the head of a large file, so that help while typing costs the same for any size of table. */
export function headReader(read: TableReader): TableReader {
  return async (path, options) => {
    if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) <= WHOLE_FILE_BYTES) return read(path, options);
    const file = await read(path, { ...options, maxRows: HEAD_ROWS });
    if (file.table.rows === HEAD_ROWS) heads.add(file);
    return file;
  };
}

const latest = new WeakMap<SourceTable, { key: string; sample: Sample }>();

/** The same object for as long as the file and the settings that pick its rows and columns stay the same. */
export async function loadSample(partial: PartialPipeline, readTable: TableReader): Promise<Sample | undefined> {
  const { path } = partial.data;
  if (path === undefined) return undefined;
  const fullPath = pathFrom(partial.source, path);
  const file = await readOwnTable(partial, (own) => readTable(fullPath, own)).catch(ignoreMistake);
  if (!file) return undefined;

  const pipeline = withKnownColumns(partial, file);
  const { data, split, steps, models } = pipeline;
  // A column that groups or orders the rows is a feature only if some step asks for it.
  const askers = (split.group ?? split.order) && [steps, models.map((model) => model.steps)];
  const key = JSON.stringify([data, split, askers, models.map(({ type }) => type)]);
  const known = latest.get(file);
  if (known?.key === key) return known.sample;

  const dataset = await loadDataset(pipeline, partial.source, { readTable }).catch(ignoreMistake);
  const start = dataset
    ? trainingRows(dataset)
    : unlabelledRows(file, [data.target, data.id, data.weight, ...data.drop]);
  const sample = { file, isHead: heads.has(file), dataset, start };
  latest.set(file, { key, sample });
  return sample;
}

function withKnownColumns({ data, split, steps, models }: PartialPipeline, file: SourceTable): Pipeline {
  const names = new Set(file.table.columns.map(({ name }) => name));
  const known = (name: string | undefined) => (name !== undefined && names.has(name) ? name : undefined);
  return {
    data: {
      ...data,
      path: data.path!,
      target: data.target ?? '',
      positive: undefined,
      id: known(data.id),
      weight: known(data.weight),
      drop: data.drop.filter((name) => names.has(name)),
      filter: data.filter.filter(({ column }) => names.has(column)),
      types: data.types.filter(([name]) => names.has(name)),
      missing: data.missing && Object.fromEntries(Object.entries(data.missing).filter(([name]) => names.has(name))),
      merge_spellings: data.merge_spellings?.filter((name) => names.has(name)),
    },
    split: {
      ...split,
      group: known(split.group),
      entity: known(split.entity),
      order: orderColumnsOf(split).every((name) => names.has(name)) ? split.order : undefined,
    },
    cv: false,
    steps: specsOf(steps),
    models: specsOf(models),
    metrics: [],
    advice: { mute: [] },
  };
}

function someRows(rows: number, columns: number): Int32Array {
  const count = Math.max(FEWEST_FITTED_ROWS, Math.floor(FITTED_CELLS / Math.max(1, columns)));
  return count >= rows ? indexRange(rows) : new RandomState(0).permutation(rows).slice(0, count);
}

function trainingRows({ train, classes }: Dataset): LabelledTable {
  const chosen = someRows(train.rows.length, train.features.columns.length);
  const table = featuresOf({ features: train.features, rows: takeIntegers(train.rows, chosen) });
  return { table, y: takeNumbers(train.y, chosen), classes };
}

function unlabelledRows({ table }: SourceTable, leftOut: readonly (string | undefined)[]): LabelledTable {
  const columns = table.columns.filter(({ name }) => !leftOut.includes(name));
  const chosen = someRows(table.rows, columns.length);
  return { table: takeRows({ ...table, columns }, chosen), y: new Float64Array(chosen.length), classes: [] };
}
