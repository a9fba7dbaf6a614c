import { InputError, type JsonPath } from '../../foundation/base/errors';
import { countOf, formatCount, quote } from '../../foundation/base/text';
import type { SourceTable } from '../../table/source';
import { asCoded, findColumn, isMissing, takeIntegers, takeNumbers, type Column } from '../../table/table';
import {
  groupSplit,
  orderedSplit,
  shuffleSplit,
  splitSizes,
  stratifiedSplit,
  undersample,
  type Split,
  type SplitSizes,
} from '../../learn/evaluation/splits';
import { commonRows, countCodes, rowsByCode } from '../../learn/evaluation/strata';
import { hasNoTestRows, orderColumnsOf, type TimeOrder, type SplitSpec } from '../pipeline/validation-spec';
import { timesOf } from './times';

/** Some of a file's rows, with their target. */
export interface LabelledRows {
  readonly rows: Int32Array;
  readonly y: Float64Array;
}

export interface Partition {
  readonly train: LabelledRows;
  /** Empty when the test rows come from another file, or there are none. */
  readonly test: LabelledRows;
  readonly leftOut: { readonly sampled: number; readonly undersampled: number; readonly kept_apart?: number };
}

/** Samples, splits and undersamples the usable rows. */
export function partitionRows(
  source: SourceTable,
  usable: LabelledRows,
  classes: readonly string[],
  split: SplitSpec,
): Partition {
  const sampled = takeSample(usable, classes, split);
  const { train, test } = splitRows(source, sampled, classes, split);
  const whole = pick(sampled, train);
  const cut = split.undersample ? pick(whole, undersample(whole.y, split.undersample.seed)) : whole;
  const isCutTwice = split.group !== undefined && split.order !== undefined;
  return {
    train: cut,
    test: pick(sampled, test),
    leftOut: {
      sampled: usable.rows.length - sampled.rows.length,
      undersampled: whole.rows.length - cut.rows.length,
      ...(isCutTwice && { kept_apart: sampled.rows.length - train.length - test.length }),
    },
  };
}

/** A code for each of `rows` that identifies its group. */
export function groupKeys(source: SourceTable, group: string, rows: Int32Array): Int32Array {
  return takeIntegers(asCoded(filledColumn(source, group, rows)).codes, rows);
}

/** A number for each of `rows` that sorts it in time. */
export function timeKeys(source: SourceTable, order: TimeOrder, rows: Int32Array): Float64Array {
  const columns = orderColumnsOf({ order }).map((name) => filledColumn(source, name, rows));
  return timesOf(columns, rows);
}

function filledColumn(source: SourceTable, name: string, rows: Int32Array): Column {
  const column = findColumn(source.table, name)!;
  const gap = rows.find((row) => isMissing(column, row));
  if (gap === undefined) return column;
  const filter = `{ "column": ${quote(name)}, "op": "!=", "value": null }`;
  throw new InputError(
    `The split goes by ${quote(name)}, which is empty here; fill it in, or add the filter ${filter}.`,
    { file: source.path, line: source.lines[gap] },
  );
}

function pick({ rows, y }: LabelledRows, positions: Int32Array): LabelledRows {
  return { rows: takeIntegers(rows, positions), y: takeNumbers(y, positions) };
}

function takeSample(usable: LabelledRows, classes: readonly string[], { sample, seed }: SplitSpec): LabelledRows {
  const count = usable.rows.length;
  if (sample === undefined || sample >= count) return usable;
  const sizes = { train: sample, test: count - sample };
  return pick(
    usable,
    (classes.length ? stratifiedSplit(usable.y, sizes, seed) : shuffleSplit(count, sizes, seed)).train,
  );
}

function splitRows(
  source: SourceTable,
  { rows, y }: LabelledRows,
  classes: readonly string[],
  split: SplitSpec,
): Split {
  const everything = { train: rows.length, test: 0 };
  const keepsAll = split.path !== undefined || hasNoTestRows(split);
  const byGroup = (group: string): Split => {
    const members = rowsByCode(groupKeys(source, group, rows));
    return groupSplit(members, checkedSizes(members.length, 'group', split), split.seed);
  };
  if (split.order !== undefined) {
    const sizes = keepsAll ? everything : checkedSizes(rows.length, 'row', split);
    const inTime = orderedSplit(timeKeys(source, split.order, rows), sizes);
    if (keepsAll || split.group === undefined) return inTime;
    const apart = byGroup(split.group);
    const both = { train: commonRows(inTime.train, apart.train), test: commonRows(inTime.test, apart.test) };
    if (both.train.length > 0 && both.test.length > 0) return both;
    throw new InputError(
      `No ${both.test.length ? 'early row is of a training' : 'late row is of a held-out'} group; change "seed" or the sizes, or remove "group" or "order".`,
      undefined,
      ['split'],
    );
  }
  if (keepsAll) return { train: rows.map((_, position) => position), test: new Int32Array() };
  if (split.group !== undefined) return byGroup(split.group);
  const sizes = checkedSizes(rows.length, 'row', split);
  if (!classes.length || split.stratify === false) return shuffleSplit(rows.length, sizes, split.seed);

  const lone = countCodes(y, classes.length).indexOf(1);
  if (lone >= 0) {
    throw new InputError(
      `The class ${quote(classes[lone])} has only this row, too few to both train and test on; correct its label, add rows, or filter it out.`,
      { file: source.path, line: source.lines[rows[y.indexOf(lone)]] },
    );
  }
  if (Math.min(sizes.train, sizes.test) < classes.length) {
    const reason = `${countOf(sizes.train, 'training row')} and ${countOf(sizes.test, 'test row')} cannot each hold all ${formatCount(classes.length)} classes; change the sizes or add rows.`;
    throw new InputError(reason, undefined, sizeSetting(split));
  }
  return stratifiedSplit(y, sizes, split.seed);
}

export function checkedSizes(count: number, unit: string, split: AskedSizes, section = 'split'): SplitSizes {
  const sizes = splitSizes(count, split);
  if (sizes.train >= 1 && sizes.test >= 1 && sizes.train + sizes.test <= count) return sizes;
  const parts = `${formatCount(Math.max(0, sizes.train))} to train on and ${formatCount(Math.max(0, sizes.test))} to test on`;
  throw new InputError(
    `${countOf(count, unit)} cannot be split into ${parts}; change the sizes or add ${unit}s.`,
    undefined,
    sizeSetting(split, section),
  );
}

type AskedSizes = Pick<SplitSpec, 'test_size' | 'train_size'>;

export function sizeSetting(split: AskedSizes, section = 'split'): JsonPath {
  return [section, split.train_size === undefined ? 'test_size' : 'train_size'];
}
