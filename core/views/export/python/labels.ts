import { compareByCodePoint } from '../../../foundation/base/text';
import { resolveCandidates } from '../../../experiment/pipeline/candidates';
import { memberNames } from '../../../experiment/pipeline/members';
import type { ModelSpec } from '../../../experiment/pipeline/pipeline';
import type { Run } from '../../../experiment/record/run';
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

/** Parameters whose value is a class, or an object keyed by class. */
const NAMING_CLASSES = ['class_weight', 'sampling_strategy', 'constant'];

function namesClass(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, item]: [string, unknown]) =>
    NAMING_CLASSES.includes(key) ? item !== null && (key === 'constant' || typeof item === 'object') : namesClass(item),
  );
}

/**
 * A blend, stack or calibration shows its members the positions of the classes, in some fits or in all, and so does
 * the calibration that stands for an SVC's `probability`. Their parameters can name a class only if it is its position.
 */
function needsPositions(models: readonly ModelSpec[]): boolean {
  const members = new Set(models.flatMap(memberNames));
  return models.some((model) =>
    resolveCandidates(model).some(
      (candidate) => (members.has(model.name) || candidate.params.probability === true) && namesClass(candidate),
    ),
  );
}

export function labelsOf({ record: { classes, data }, pipeline }: Run): Labels {
  const keepsLabels = classes.length === 0 || !needsPositions(pipeline.models);
  const isNumeric =
    data.columns.some(({ name, type }) => name === data.target && type === 'numeric') ||
    (data.format.columns?.some(({ name, labels }) => name === data.target && labels === 'numbers') &&
      classes.every(isNumeral));
  if (
    keepsLabels &&
    !isNumeric &&
    classes.every((label, k) => k === 0 || compareByCodePoint(classes[k - 1], label) < 0)
  )
    return { of: text, convert: (column) => column };
  if (keepsLabels && isNumeric && classes.every((label) => Number.isSafeInteger(Number(label))))
    return { of: (label) => String(Number(label)), convert: (column) => `${column}.astype(float).astype(int)` };
  // scikit-learn takes fractions for a continuous target, and sorts "10" before "02.5", so these too go by position.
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
