import { InputError } from '../../foundation/base/errors';
import { indexRange } from '../../foundation/numeric/random';
import { concatenate } from '../../foundation/numeric/vectors';
import { orderedSplit, undersample } from '../../learn/evaluation/splits';
import { concatenateRows } from '../../learn/evaluation/strata';
import { readTable } from '../../table/read';
import {
  asCoded,
  findColumn,
  isCoded,
  isMissing,
  MISSING_CODE,
  sortLabels,
  takeColumn,
  takeIntegers,
  type Column,
} from '../../table/table';
import type { SplitSpec } from '../pipeline/pipeline';
import { pathFrom } from '../pipeline/source';
import type { FileStamp } from '../record/record';
import type { Run } from '../record/run';
import { readingAsInRun } from './as-in-run';
import { loadDataset, type Dataset, type LoadOptions } from './dataset';
import { takePart, type Part } from './part';
import { hasSameCells, readDifferently } from './same-cells';

/** A run's dataset with every labelled row among the training rows: the test rows, and those that sampling left out. */
export async function loadAllRows({ record, pipeline, source }: Run, options: LoadOptions): Promise<Dataset> {
  const { seed, path, group, order, undersample: balance } = pipeline.split;
  const split = { seed, group, order, ...(path === undefined ? { test_size: 0 } : { path }) };
  const data = { ...pipeline.data, task: record.task };
  const reading = { ...options, readTable: readingAsInRun(record, options.readTable ?? readTable) };
  const dataset = await loadDataset({ ...pipeline, data, split, cv: false }, source, reading);
  const { no_target, filtered, duplicates } = record.data.left_out_rows;
  const isReadAlike =
    hasSameCells(record.data, dataset.train.source) &&
    dataset.usable.rows.length === record.data.rows - no_target - filtered - duplicates;

  const asInRun = (part: Part, stamp: FileStamp, isAlike: boolean): Part => {
    if (part.source.hash !== stamp.hash)
      throw new InputError(
        'This file has changed since the run, so its scores would not describe the new fit; run the pipeline again, and finalize that run.',
        { file: pathFrom(source, stamp.path) },
      );
    if (!isAlike)
      throw new InputError(`${readDifferently(stamp.path)}; run the pipeline again, and finalize that run.`);
    // A run of one model has lost the others' steps, which may be what made a column a feature.
    const columns = record.data.features.map(
      (name) => findColumn(part.features, name) ?? findColumn(part.source.table, name)!,
    );
    return { ...part, features: { rows: part.features.rows, columns } };
  };
  const own = asInRun(dataset.train, record.data, isReadAlike);
  const hasSameTest = dataset.test.rows.length === record.rows.test;
  const all = record.data.test_file
    ? joinParts(own, asInRun(dataset.test, record.data.test_file, hasSameTest), split)
    : own;
  const train = balance ? takePart(all, undersample(all.y, balance.seed)) : all;
  const leftOutRows = { ...dataset.leftOutRows, undersampled: all.rows.length - train.rows.length };
  return { ...dataset, train, test: takePart(train, new Int32Array()), leftOutRows };
}

/** A test file need not have the column that groups or orders the rows. Its rows are then new groups, and the latest. */
function joinParts(first: Part, second: Part, { group, order }: SplitSpec): Part {
  const join = (a: Column, b: Column): Column => joinColumns(takeColumn(a, first.rows), takeColumn(b, second.rows));
  const rows = indexRange(first.rows.length + second.rows.length);
  const keysOf = (name: string | undefined): Int32Array | undefined => {
    const other = name === undefined ? undefined : findColumn(second.source.table, name);
    if (!other || second.rows.some((row) => isMissing(other, row))) return undefined;
    return asCoded(join(findColumn(first.source.table, other.name)!, other)).codes;
  };
  const newGroups = (known: Int32Array): Int32Array => {
    const next = known.reduce((last, code) => Math.max(last, code)) + 1;
    return concatenateRows([known, second.rows.map((_, at) => next + at)]);
  };
  const times = first.times && Float64Array.from(keysOf(order) ?? rows);
  const joined: Part = {
    rows,
    y: concatenate([first.y, second.y]),
    weights: first.weights && concatenate([first.weights, second.weights!]),
    groups: first.groups && (keysOf(group) ?? newGroups(first.groups)),
    times,
    features: {
      rows: rows.length,
      columns: first.features.columns.map((column, at) => join(column, second.features.columns[at])),
    },
    source: {
      ...first.source,
      lines: concatenateRows([first, second].map((part) => takeIntegers(part.source.lines, part.rows))),
    },
  };
  return times ? takePart(joined, orderedSplit(times, { train: rows.length, test: 0 }).train) : joined;
}

function joinColumns(first: Column, second: Column): Column {
  if (!isCoded(first) && !isCoded(second)) return { ...first, values: concatenate([first.values, second.values]) };
  const parts = [asCoded(first), asCoded(second)];
  const levels = sortLabels([...new Set(parts.flatMap((part) => part.levels))]);
  const codeOf = new Map(levels.map((level, code) => [level, code]));
  const recoded = parts.map((part) => part.codes.map((code) => codeOf.get(part.levels[code]) ?? MISSING_CODE));
  return { ...parts[0], levels, codes: concatenateRows(recoded) };
}
