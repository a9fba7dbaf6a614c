import { InputError, type JsonPath } from '../../foundation/base/errors';
import { countOf, formatCount, quote } from '../../foundation/base/text';
import type { SourceTable } from '../../table/source';
import { asCoded, findColumn, isCoded, isMissing, takeIntegers, takeNumbers } from '../../table/table';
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
import { countCodes, rowsByCode } from '../../learn/evaluation/strata';
import { hasNoTestRows, type SplitSpec } from '../pipeline/validation-spec';

/** Some of a file's rows, with their target. */
export interface LabelledRows {
  readonly rows: Int32Array;
  readonly y: Float64Array;
}

export interface Partition {
  readonly train: LabelledRows;
  /** Empty when the test rows come from another file, or there are none. */
  readonly test: LabelledRows;
  readonly leftOut: { readonly sampled: number; readonly undersampled: number };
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
  return {
    train: cut,
    test: pick(sampled, test),
    leftOut: { sampled: usable.rows.length - sampled.rows.length, undersampled: whole.rows.length - cut.rows.length },
  };
}

/** A number for each of `rows` that identifies its group, or that sorts it in time. */
export function splitKeys(
  source: SourceTable,
  split: SplitSpec,
  key: 'group' | 'order',
  rows: Int32Array,
): ArrayLike<number> {
  const column = findColumn(source.table, split[key]!)!;
  const gap = rows.find((row) => isMissing(column, row));
  if (gap !== undefined) {
    const filter = `{ "column": ${quote(column.name)}, "op": "!=", "value": null }`;
    throw new InputError(
      `The split goes by ${quote(column.name)}, which is empty here; fill it in, or add the filter ${filter}.`,
      { file: source.path, line: source.lines[gap] },
    );
  }
  return key === 'group' || isCoded(column)
    ? takeIntegers(asCoded(column).codes, rows)
    : takeNumbers(column.values, rows);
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
  if (split.order !== undefined) {
    const sizes = keepsAll ? everything : checkedSizes(rows.length, 'row', split);
    return orderedSplit(splitKeys(source, split, 'order', rows), sizes);
  }
  if (keepsAll) return { train: rows.map((_, position) => position), test: new Int32Array() };
  if (split.group !== undefined) {
    const members = rowsByCode(splitKeys(source, split, 'group', rows));
    return groupSplit(members, checkedSizes(members.length, 'group', split), split.seed);
  }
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
