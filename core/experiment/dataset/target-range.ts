// What the values of a numeric target must be, beyond finite.
import { InputError } from '../../foundation/base/errors';
import { formatNumber } from '../../foundation/base/numbers';
import { quote } from '../../foundation/base/text';
import { largestMagnitude } from '../../foundation/numeric/vectors';
import type { DataSpec } from '../pipeline/pipeline';
import type { DatasetPart } from './part';
import { floorOf } from './target';

/** Scores square the errors and their spread squares the scores, so the fourth power must fit in a double. */
const LARGEST_TARGET = 1e70;

/** Test rows may all be 0, or be none, so only the training rows can be too small. */
export function requireWorkableSize({ target }: DataSpec, { y, rows, source }: DatasetPart, isTraining: boolean): void {
  const largest = largestMagnitude(y);
  if (largest <= LARGEST_TARGET && (largest >= 1 / LARGEST_TARGET || !isTraining)) return;
  const at = y.findIndex((value) => Math.abs(value) === largest);
  const problem =
    largest > 1
      ? `is ${formatNumber(y[at])} here, too large to score; correct the cell, write the column in a larger unit`
      : `is at most ${formatNumber(largest)} in size, too small to score; write the column in a smaller unit`;
  const logarithm = y.every((value) => value > 0) ? ', or set "target_transform" to "log"' : '';
  throw new InputError(`The target ${quote(target)} ${problem}${logarithm}.`, {
    file: source.path,
    line: source.lines[rows[at]],
  });
}

/** Catches a `non_negative` left behind when the target or the table was changed. */
export function requireNonNegative(data: DataSpec, { y, rows, source }: DatasetPart): void {
  const at = floorOf(data) === undefined ? -1 : y.findIndex((value) => value < 0);
  if (at < 0) return;
  throw new InputError(
    `The target ${quote(data.target)} is negative on line ${source.lines[rows[at]]} of the table; remove "non_negative", or correct that row.`,
    undefined,
    ['data', 'non_negative'],
  );
}
