import { compareByCodePoint } from '../../../foundation/base/text';
import type { RunRecord } from '../../../experiment/record/record';
import { dict, type Expr, inline, literal, text } from './syntax';

/** Whether a label is a number in its shortest form, which Python can hold as that number without loss. */
export const isNumeral = (label: string): boolean => Number.isFinite(Number(label)) && String(Number(label)) === label;

/** How the script holds the target. scikit-learn sorts the classes itself, and must arrive at mlpipe's order. */
export interface Labels {
  /** Code for the value that stands for a class. */
  of(label: string): string;
  /** Code that turns the target column into those values. */
  convert(column: string): string;
}

export function labelsOf({ classes, data }: RunRecord): Labels {
  const isNumeric =
    data.columns.some(({ name, type }) => name === data.target && type === 'numeric') ||
    (data.format.columns?.some(({ name, labels }) => name === data.target && labels === 'numbers') &&
      classes.every(isNumeral));
  if (!isNumeric && classes.every((label, k) => k === 0 || compareByCodePoint(classes[k - 1], label) < 0))
    return { of: text, convert: (column) => column };
  if (isNumeric && classes.every((label) => Number.isSafeInteger(Number(label))))
    return { of: (label) => String(Number(label)), convert: (column) => `${column}.astype(float).astype(int)` };
  // scikit-learn takes fractions for a continuous target, and sorts "10" before "02.5", so these go by position.
  const positions = dict(classes.map((label, k) => [isNumeric ? String(Number(label)) : text(label), String(k)]));
  return {
    of: (label) => String(classes.indexOf(label)),
    convert: (column) => `${column}${isNumeric ? '.astype(float)' : ''}.map(${inline(positions)})`,
  };
}

/** A parameter that may be an object keyed by class, such as `class_weight`. */
export function byLabel(value: unknown, labels: Labels): Expr {
  if (typeof value !== 'object' || value === null) return literal(value);
  return dict(Object.entries(value).map(([label, item]) => [labels.of(label), literal(item)]));
}
