import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import type { Task } from '../../foundation/base/params';
import { TRANSFORMS } from '../../foundation/base/target-transforms';
import { formatCount, quote, quoteList, suggest } from '../../foundation/base/text';
import type { SourceTable } from '../../table/source';
import { asCoded, cellText, isCoded, sortLabels, type Column, type NumberColumn } from '../../table/table';
import { countCodes } from '../../learn/evaluation/strata';
import type { DataSpec, TargetTransform } from '../pipeline/pipeline';

/** Whole numbers with more different values than this are quantities. */
const MOST_NUMBERED_CLASSES = 10;
/** Rarer values are likelier the tail of a count. Among five values or fewer, as in a rating, one common one is enough. */
const LEAST_ROWS_PER_NUMBERED_CLASS = 10;

const TARGET_SETTING = ['data', 'target'];

/** The least prediction, on the modelled scale. Undoing `log` or `log10` gives a positive number anyway. */
export function floorOf({ non_negative, target_transform }: DataSpec): number | undefined {
  return non_negative && (target_transform ?? 'log1p') === 'log1p' ? 0 : undefined;
}

/** Labels are classes. So are two numbers, or a few whole numbers that each have enough rows to learn from. */
export function inferTask(target: Column): Task {
  if (isCoded(target)) return 'classification';
  const counts = new Map<number, number>();
  for (const value of target.values) {
    if (!Number.isNaN(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
    if (counts.size > MOST_NUMBERED_CLASSES) return 'regression';
  }
  if (counts.size <= 2) return 'classification';
  const isFew = counts.size <= 5;
  const sizes = [...counts.values()];
  const enough = (isFew ? Math.max(...sizes) : Math.min(...sizes)) >= LEAST_ROWS_PER_NUMBERED_CLASS;
  return enough && [...counts.keys()].every(Number.isInteger) ? 'classification' : 'regression';
}

/** The labels that occur in `rows`, sorted. */
export function classesOf(target: Column, rows: Int32Array): string[] {
  if (target.type === 'date') throw dateTargetError(target);
  const { codes, levels } = asCoded(target);
  const counts = countCodes(
    rows.map((row) => codes[row]),
    levels.length,
  );
  const labels = levels.filter((_, code) => counts[code] > 0);
  const refuse = (reason: string): InputError =>
    new InputError(`The target ${quote(target.name)} ${reason}`, undefined, TARGET_SETTING);
  if (labels.length === 1)
    throw refuse(`has only one class, ${quote(labels[0])}; choose a column that varies, or add rows of another class.`);
  if (labels.length > LIMITS.classes) {
    const remedy = isCoded(target) ? 'choose another column' : 'set "task" to "regression"';
    throw refuse(
      `has ${formatCount(labels.length)} classes and the limit is ${formatCount(LIMITS.classes)}; ${remedy}.`,
    );
  }
  return sortLabels(labels);
}

/** Indexes into `classes`, for `rows` of the source. */
export function encodeClasses(
  source: SourceTable,
  target: Column,
  rows: Int32Array,
  classes: readonly string[],
): Float64Array {
  const { codes, levels } = asCoded(target);
  const indexOf = new Map(classes.map((label, index) => [label, index]));
  const indexes = levels.map((level) => indexOf.get(level) ?? -1);
  const y = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    if ((y[i] = indexes[codes[rows[i]]]) >= 0) continue;
    throw new InputError(
      `The test label ${quote(levels[codes[rows[i]]])} never occurs in training, where ${quote(target.name)} is ${quoteList(classes).replace(/ and (?=")/, ' or ')}; spell the labels alike in both files.`,
      { file: source.path, line: source.lines[rows[i]] },
    );
  }
  return y;
}

/** Target values on the transformed scale, for `rows` of the source. */
export function encodeValues(
  source: SourceTable,
  target: Column,
  rows: Int32Array,
  transform?: TargetTransform,
): Float64Array {
  const { values } = numericTarget(target);
  const forward = transform ? TRANSFORMS[transform].forward : Number;
  const y = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    if (Number.isFinite((y[i] = forward(values[rows[i]])))) continue;
    const value = values[rows[i]];
    const remedy = value === 0 ? 'set "target_transform" to "log1p"' : 'remove "target_transform"';
    const reason = Number.isFinite(value)
      ? `which has no ${transform}; ${remedy}, or filter out such rows`
      : 'which cannot be learned; correct it or empty the cell';
    throw new InputError(`The target ${quote(target.name)} is ${cellText(target, rows[i])} here, ${reason}.`, {
      file: source.path,
      line: source.lines[rows[i]],
    });
  }
  return y;
}

export function positiveClass(classes: readonly string[], given: string | undefined): number | undefined {
  if (given === undefined) return classes.length === 2 ? 1 : undefined;
  const refuse = (reason: string): InputError => new InputError(reason, undefined, ['data', 'positive']);
  if (classes.length !== 2) throw refuse('Only a target with two classes has a positive one; remove "positive".');
  if (!classes.includes(given)) throw refuse(`The target has no class ${quote(given)}; ${suggest(given, classes)}`);
  return classes.indexOf(given);
}

function numericTarget(target: Column): NumberColumn {
  if (target.type === 'date') throw dateTargetError(target);
  if (!isCoded(target)) return target;
  const example = target.levels.find((level) => Number.isNaN(Number(level))) ?? target.levels[0];
  throw new InputError(
    `Regression needs numbers but the target ${quote(target.name)} holds labels such as ${quote(example)}; set "task" to "classification", or the column's type to "numeric".`,
    undefined,
    TARGET_SETTING,
  );
}

function dateTargetError({ name }: Column): InputError {
  return new InputError(
    `The target ${quote(name)} holds dates; predict a duration or a class instead.`,
    undefined,
    TARGET_SETTING,
  );
}
