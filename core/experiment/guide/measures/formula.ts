// Finds a numeric target that was worked out from a few columns, by least squares on the values and on their logarithms.
import { quote } from '../../../foundation/base/text';
import { nearestQuantile } from '../../../foundation/numeric/quantiles';
import { indexRange } from '../../../foundation/numeric/random';
import { mean } from '../../../foundation/numeric/summary';
import { dot } from '../../../foundation/numeric/vectors';
import { rowsWhere } from '../../../learn/evaluation/strata';
import { takeIntegers, takeNumbers, type Column, type NumberColumn } from '../../../table/table';
import type { Dataset } from '../../dataset/dataset';
import { spaced } from './samples';
import { soloSkills } from './solo-skill';

export interface Formula {
  readonly columns: readonly string[];
  readonly kind: 'sum' | 'product';
  /** `"a" + "b"`, where the columns are only added and subtracted, or multiplied and divided. */
  readonly plain?: string;
}

/** An exact formula shows in a few hundred rows, and the cost grows with the square of the columns. */
const SAMPLE_ROWS = 400;
const MOST_COLUMNS = 60;
/** With fewer rows, or fewer for each column, a fit can be exact by chance. */
const LEAST_ROWS = 30;
const ROWS_PER_COLUMN = 3;
/** Bookkeeping has few terms. A longer formula is a model of the target. */
const MOST_TERMS = 6;
/** Nine rows in ten must fit this closely, as a share of the target's middle 90%: what rounding leaves. */
const TOLERANCE = 0.01;
/** A fit that leaves less of the variance than this is tried again on its best rows, as the rest may be mistyped. */
const PROMISING = 0.2;
const KEPT_SHARE = 0.95;
/** A share of the variance that is only the rounding of doubles. */
const NEGLIGIBLE = 1e-10;

interface Term {
  readonly name: string;
  readonly values: Float64Array;
}

interface Fit {
  readonly terms: readonly (Term & { readonly weight: number })[];
  readonly intercept: number;
  /** The share of the variance that is left. */
  readonly left: number;
  readonly errors: Float64Array;
}

/** `target` is the column as the file has it, before any transform. */
export function findFormula(dataset: Dataset, target: Column, columns: readonly Column[]): Formula | undefined {
  if (dataset.task !== 'regression' || target.type !== 'numeric') return undefined;
  const rows = spaced(dataset.train.rows, SAMPLE_ROWS);
  let numbers = columns.filter((column): column is NumberColumn => column.type === 'numeric');
  if (numbers.length > MOST_COLUMNS) {
    const skillOf = soloSkills(dataset);
    numbers = numbers.sort((a, b) => skillOf(b) - skillOf(a)).slice(0, MOST_COLUMNS);
  }
  for (const [kind, scale] of [
    ['sum', Number],
    ['product', Math.log],
  ] as const) {
    const termOf = ({ name, values }: NumberColumn): Term => ({ name, values: takeNumbers(values, rows).map(scale) });
    const fit = exactFit(termOf(target).values, numbers.map(termOf));
    if (fit && fit.terms.length >= 2 && fit.terms.length <= MOST_TERMS)
      return { columns: fit.terms.map(({ name }) => name), kind, plain: spell(fit, kind) };
  }
  return undefined;
}

function exactFit(y: Float64Array, all: readonly Term[]): Fit | undefined {
  // Columns join, the fullest first, for as long as enough rows have a value in all of them.
  let rows = rowsWhere(y.length, (row) => Number.isFinite(y[row]));
  const gapsOf = ({ values }: Term): number =>
    values.reduce((gaps, value) => gaps + Number(!Number.isFinite(value)), 0);
  const joined = new Set<Term>();
  for (const term of all.toSorted((a, b) => gapsOf(a) - gapsOf(b))) {
    const complete = rows.filter((row) => Number.isFinite(term.values[row]));
    if (complete.length < Math.max(LEAST_ROWS, y.length / 4, ROWS_PER_COLUMN * (joined.size + 2))) break;
    rows = complete;
    joined.add(term);
  }
  if (joined.size < 2) return undefined;

  const fitOn = (chosen: Int32Array): Fit =>
    fewestTerms(
      takeNumbers(y, chosen),
      all.filter((term) => joined.has(term)).map(({ name, values }) => ({ name, values: takeNumbers(values, chosen) })),
    );
  const sorted = takeNumbers(y, rows).sort();
  const tolerance = TOLERANCE * (nearestQuantile(sorted, 0.95) - nearestQuantile(sorted, 0.05));
  const isExact = ({ errors }: Fit): boolean => nearestQuantile(errors.toSorted(), 0.9) < tolerance;
  const first = fitOn(rows);
  if (!(first.left < PROMISING)) return undefined;
  const best = indexRange(rows.length).sort((a, b) => first.errors[a] - first.errors[b]);
  const second = fitOn(takeIntegers(rows, best.subarray(0, Math.ceil(KEPT_SHARE * rows.length))));
  return [first, second].filter(isExact).sort((a, b) => a.terms.length - b.terms.length)[0];
}

/** Stepwise regression by Goodnight's sweep operator: every term goes in, and then out go those that were not needed. */
function fewestTerms(y: Float64Array, terms: readonly Term[]): Fit {
  const vectors = [...terms.map(({ values }) => values), y];
  const centres = vectors.map((values) => mean(values));
  const centred = vectors.map((values, i) => values.map((value) => value - centres[i]));
  const lengths = centred.map((values) => Math.sqrt(dot(values, values)) || Infinity);
  const matrix = centred.map((a, i) => Float64Array.from(centred, (b, j) => dot(a, b) / lengths[i] / lengths[j]));
  const last = terms.length;
  const change = (term: number): number => matrix[term][last] ** 2 / matrix[term][term];

  const used = new Set<number>();
  while (matrix[last][last] > NEGLIGIBLE) {
    const free = [...terms.keys()].filter((term) => !used.has(term) && matrix[term][term] > NEGLIGIBLE);
    if (free.length === 0) break;
    const next = free.reduce((a, b) => (change(b) > change(a) ? b : a));
    sweep(matrix, next);
    used.add(next);
  }
  const allowed = 2 * matrix[last][last] + NEGLIGIBLE;
  while (used.size > 0) {
    const idlest = [...used].reduce((a, b) => (change(b) < change(a) ? b : a));
    if (matrix[last][last] + change(idlest) > allowed) break;
    sweep(matrix, idlest);
    used.delete(idlest);
  }

  const kept = [...used].sort((a, b) => a - b);
  const weights = kept.map((term) => (matrix[term][last] * lengths[last]) / lengths[term]);
  const sumOver = (valueOf: (term: number) => number): number =>
    kept.reduce((total, term, i) => total + weights[i] * valueOf(term), 0);
  return {
    terms: kept.map((term, i) => ({ ...terms[term], weight: weights[i] })),
    intercept: centres[last] - sumOver((term) => centres[term]),
    left: matrix[last][last],
    errors: centred[last].map((value, row) => Math.abs(value - sumOver((term) => centred[term][row]))),
  };
}

/** Takes a term into the regression, or out again. */
function sweep(matrix: readonly Float64Array[], term: number): void {
  const pivotRow = matrix[term];
  const pivot = pivotRow[term];
  for (let j = 0; j < pivotRow.length; j++) pivotRow[j] /= pivot;
  for (const row of matrix) {
    if (row === pivotRow) continue;
    const factor = row[term];
    for (let j = 0; j < row.length; j++) row[j] -= factor * pivotRow[j];
    row[term] = -factor / pivot;
  }
  pivotRow[term] = 1 / pivot;
}

function spell({ terms, intercept, errors }: Fit, kind: Formula['kind']): string | undefined {
  const slack = TOLERANCE * Math.max(...terms.map(({ values }) => Math.abs(mean(values)))) + mean(errors) + NEGLIGIBLE;
  const isPlain =
    terms.every(({ weight }) => Math.abs(Math.abs(weight) - 1) < TOLERANCE) && Math.abs(intercept) <= slack;
  const [first, ...rest] = terms.toSorted((a, b) => Math.sign(b.weight) - Math.sign(a.weight));
  if (!isPlain || first.weight < 0) return undefined;
  const [up, down] = kind === 'sum' ? ['+', '−'] : ['×', '÷'];
  return [quote(first.name), ...rest.map(({ name, weight }) => `${weight > 0 ? up : down} ${quote(name)}`)].join(' ');
}
