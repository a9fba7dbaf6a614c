import { existsSync } from 'node:fs';
import { InputError } from '../../foundation/base/errors';
import type { Task } from '../../foundation/base/params';
import { countOf, quote, quoteList } from '../../foundation/base/text';
import { readTable } from '../../table/read';
import { readingEachOnce } from '../../table/read-once';
import type { ReadOptions, SourceTable } from '../../table/source';
import { findColumn, isCoded, isMissing, type Column } from '../../table/table';
import type { TargetClasses } from '../../learn/evaluation/score';
import { countCodes, rowsWhere } from '../../learn/evaluation/strata';
import { modelOfType } from '../../learn/models/registry';
import { findTaskConflicts } from '../pipeline/conflicts';
import { MistakesError } from '../pipeline/mistakes';
import type { DataSpec, Pipeline, PipelineSource } from '../pipeline/pipeline';
import { readOwnTable } from '../pipeline/own-table';
import { pathFrom } from '../pipeline/source';
import type { DataSummary } from '../record/record';
import { findUnknownColumns, reasonToLeaveOut } from './columns';
import { withoutDuplicates } from './duplicates';
import { checkFilterLabels, rowFilter } from './filter';
import { planFolds, type FoldPlan } from './fold-plan';
import type { DatasetPart } from './part';
import { groupKeys, partitionRows, timeKeys, type LabelledRows } from './partition';
import { likeFile } from './read-alike';
import { classesOf, encodeClasses, encodeValues, floorOf, inferTask, positiveClass } from './target';
import { requireWorkableSize } from './target-range';
import { weightsOf } from './weights';

/** A pipeline's data, ready to train on. */
export interface Dataset extends TargetClasses {
  readonly task: Task;
  /** Lower predictions are raised to this. */
  readonly floor?: number;
  /** Every row that has a target and passes the filter, in the training file. */
  readonly usable: LabelledRows;
  readonly train: DatasetPart;
  /** Empty with `"split": false`. */
  readonly test: DatasetPart;
  readonly folds: FoldPlan | null;
  readonly leftOutColumns: DataSummary['left_out_columns'];
  readonly leftOutRows: DataSummary['left_out_rows'];
}

export type TableReader = (path: string, options?: ReadOptions) => Promise<SourceTable>;

export interface LoadOptions {
  /** In place of the plain reader, such as one with a cache. */
  readonly readTable?: TableReader;
  readonly signal?: AbortSignal;
  /** Absent when nothing is reused. */
  readonly remember?: Remember;
}

/** Gives what `compute` gave in an earlier run for an equal key. The key holds all that it depends on; both are plain data. */
export type Remember = <Value>(key: unknown, compute: () => Value | Promise<Value>) => Promise<Value>;

/** With a reader that reads each file once, for callers that load a dataset several times. */
export function readingOnce(options: LoadOptions): LoadOptions & { readTable: TableReader } {
  return { ...options, readTable: readingEachOnce(options.readTable ?? readTable) };
}

/** Reads and splits the data. Its errors name a setting or a line of the data; `placeError` turns the former into a place. */
export async function loadDataset(
  pipeline: Pipeline,
  source: Pick<PipelineSource, 'path'>,
  options: LoadOptions = {},
): Promise<Dataset> {
  const { data, split } = pipeline;
  const read = (section: 'data' | 'split', written: string, more: ReadOptions): Promise<SourceTable> => {
    const path = pathFrom(source, written);
    if (!existsSync(path))
      throw new InputError(`There is no file ${quote(written)}; give its path from this file's folder.`, undefined, [
        section,
        'path',
      ]);
    return (options.readTable ?? readTable)(path, { csv: data.csv, signal: options.signal, ...more });
  };

  const file = await readOwnTable(pipeline, (own) => read('data', data.path, own));
  return splitData(pipeline, file, () => read('split', split.path!, likeFile(file)));
}

/**
 * Filters, splits and folds a table. `readTestFile` is called if `split.path` is set. `savedFeatures` are a saved
 * run's, and take the place of those that the pipeline implies.
 */
export async function splitData(
  pipeline: Pipeline,
  file: SourceTable,
  readTestFile: () => Promise<SourceTable>,
  savedFeatures?: readonly string[],
): Promise<Dataset> {
  const { data, split, cv } = pipeline;
  MistakesError.throwIfAny(findUnknownColumns(pipeline, file.table));
  checkFilterLabels(file.table, data.filter);
  const target = findColumn(file.table, data.target)!;
  const roles = file.table.columns
    .filter((column) => column !== target)
    .map((column) => ({ column, reason: reasonToLeaveOut(column, pipeline, file.format) }));
  const features = {
    rows: file.table.rows,
    columns: savedFeatures
      ? requireColumns(file, savedFeatures)
      : roles.filter(({ reason }) => !reason).map(({ column }) => column),
  };
  const { rows: passed, noTarget, filtered } = usableRows(file, data);
  const rows = data.drop_duplicates ? withoutDuplicates([target, ...features.columns], passed) : passed;
  const task = data.task ?? taskImpliedBy(pipeline, target);
  const classes = task === 'classification' ? classesOf(target, rows) : [];
  const encode = (from: SourceTable, chosen: Int32Array): LabelledRows => {
    const column = findColumn(from.table, data.target)!;
    return {
      rows: chosen,
      y: classes.length
        ? encodeClasses(from, column, chosen, classes)
        : encodeValues(from, column, chosen, data.target_transform),
    };
  };
  const usable = encode(file, rows);
  MistakesError.throwIfAny([...findTaskConflicts(pipeline, task, classes)]);
  const positive = positiveClass(classes, data.positive);

  const partition = partitionRows(file, usable, classes, split);
  const train = { ...partition.train, source: file, features };
  checkTargetVaries(train, data.target, classes);

  let test: DatasetPart = { ...partition.test, source: file, features };
  if (split.path !== undefined) {
    const other = await readTestFile();
    const columnsOf = (names: readonly string[]): Column[] => requireColumns(other, names);
    columnsOf([data.target, data.weight ?? data.target, ...data.filter.map(({ column }) => column)]);
    const otherFeatures = { rows: other.table.rows, columns: columnsOf(features.columns.map(({ name }) => name)) };
    test = { ...encode(other, usableRows(other, data).rows), source: other, features: otherFeatures };
  }

  if (task === 'regression') for (const part of [train, test]) requireWorkableSize(data, part, part === train);

  const completed = (part: DatasetPart): DatasetPart => ({
    ...part,
    weights: weightsOf(part.source, data.weight, part.rows),
    ...(part.source === file && split.group !== undefined && { groups: groupKeys(file, split.group, part.rows) }),
    ...(part.source === file && split.order !== undefined && { times: timeKeys(file, split.order, part.rows) }),
  });
  const training = completed(train);
  return {
    task,
    classes,
    positive,
    floor: floorOf(data),
    usable,
    train: training,
    test: completed(test),
    folds: cv ? planFolds(training, classes, cv) : null,
    leftOutColumns: roles.flatMap(({ column, reason }) => (reason ? [{ column: column.name, reason }] : [])),
    leftOutRows: { no_target: noTarget, filtered, duplicates: passed.length - rows.length, ...partition.leftOut },
  };
}

/** The same tables under other settings, which must read them alike. */
export function splitAgain({ train, test }: Dataset, pipeline: Pipeline): Promise<Dataset> {
  return splitData(pipeline, train.source, async () => test.source);
}

/** The training rows of each class. Empty for regression. */
export function classCounts({ train, classes }: Pick<Dataset, 'train' | 'classes'>): number[] {
  return classes.length ? [...countCodes(train.y, classes.length)] : [];
}

/** Numbers can be classes or quantities, and models that all agree on which settle it. */
function taskImpliedBy({ data, models }: Pipeline, target: Column): Task {
  if (isCoded(target)) return 'classification';
  const tasks = new Set(models.map(({ type }) => modelOfType(type).task));
  if (tasks.size === 1 && tasks.has('regression')) return 'regression';
  if (tasks.size === 1 && looksCounted(target.values)) return 'classification';
  return data.target_transform && !tasks.has('classification') ? 'regression' : inferTask(target);
}

/** At most 100 whole numbers, with four rows each on average: numbered classes recur, and prices do not. */
function looksCounted(values: Float64Array): boolean {
  const seen = new Set<number>();
  let present = 0;
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    if (!Number.isInteger(values[row]) || seen.add(values[row]).size > 100) return false;
    present++;
  }
  return seen.size <= present / 4;
}

function usableRows(
  { path, table }: SourceTable,
  data: DataSpec,
): { rows: Int32Array; noTarget: number; filtered: number } {
  const target = findColumn(table, data.target)!;
  const passes = rowFilter(table, data.filter);
  const noTarget = rowsWhere(table.rows, (row) => isMissing(target, row)).length;
  const rows = rowsWhere(table.rows, (row) => !isMissing(target, row) && passes(row));
  if (noTarget === table.rows)
    throw new InputError(
      `The target ${quote(data.target)} is empty in every row; fill it in, or choose another column.`,
      { file: path },
    );
  if (rows.length === 0)
    throw new InputError(
      `None of the ${countOf(table.rows, 'row')} meets every condition; loosen the filter.`,
      undefined,
      ['data', 'filter'],
    );
  return { rows, noTarget, filtered: table.rows - noTarget - rows.length };
}

function checkTargetVaries({ y }: LabelledRows, target: string, classes: readonly string[]): void {
  if (y.some((value) => value !== y[0])) return;
  const reason = classes.length
    ? `Every training row is of the class ${quote(classes[y[0]])}; change the split so that it holds two classes.`
    : `The target ${quote(target)} is the same in every training row; choose a column that varies.`;
  throw new InputError(reason, undefined, classes.length ? ['split'] : ['data', 'target']);
}

function requireColumns({ path, table }: SourceTable, names: readonly string[]): Column[] {
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const absent = names.filter((name) => !byName.has(name));
  if (absent.length)
    throw new InputError(
      `The test file lacks ${quoteList(absent)}, which the training file has; give both files the same columns.`,
      { file: path, line: 1 },
    );
  return names.map((name) => byName.get(name)!);
}
