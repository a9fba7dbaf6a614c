// What a formula is reduced to, and what each operation gives for one row. A condition is the number 1 or 0.
import { InputError } from '../../../foundation/base/errors';
import { LIMITS } from '../../../foundation/base/limits';
import { compareByCodePoint, formatCount } from '../../../foundation/base/text';
import type { ColumnType } from '../../../table/table';

/** A missing number or date is NaN, and missing text is null. Dates are milliseconds. */
export type FormulaCell = number | string | null;
export type Kind = 'number' | 'text' | 'date';

/** Plain data, and a stored format. */
export type Term = { readonly kind: Kind } & (
  | { readonly op: 'column'; readonly input: number }
  | { readonly op: 'value'; readonly value: FormulaCell }
  | { readonly op: Operation; readonly args: readonly Term[] }
);

export const isMissingCell = (cell: FormulaCell): boolean => cell === null || Number.isNaN(cell);

const ordering = (holds: (order: number) => boolean) => (a: FormulaCell, b: FormulaCell) =>
  isMissingCell(a) || isMissingCell(b)
    ? NaN
    : Number(holds(a === b ? 0 : typeof a === 'string' ? compareByCodePoint(a, b as string) : a! - (b as number)));
const testing = (holds: (text: string, part: string) => boolean) => (text: string | null, part: string) =>
  text === null ? NaN : Number(holds(text, part));

export function tooMuchText(limit: number, where: string): InputError {
  const reason = `The formula joins more text than the limit of ${formatCount(limit)} characters in ${where}; join fewer or shorter texts.`;
  return new InputError(reason, undefined, ['params', 'formula']);
}

const OPERATIONS = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
  '%': (a: number, b: number) => a - b * Math.floor(a / b),
  '**': (a: number, b: number) => (Number.isNaN(a) ? NaN : a ** b),
  negate: (a: number) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  log2: Math.log2,
  log10: Math.log10,
  log1p: Math.log1p,
  sin: Math.sin,
  cos: Math.cos,
  floor: Math.floor,
  ceil: Math.ceil,
  // Halves go to the even neighbour, as in Python.
  round: (a: number) => (Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a)),
  min: (a: number, b: number) => Math.min(a, b),
  max: (a: number, b: number) => Math.max(a, b),
  '==': ordering((order) => order === 0),
  '!=': ordering((order) => order !== 0),
  '<': ordering((order) => order < 0),
  '<=': ordering((order) => order <= 0),
  '>': ordering((order) => order > 0),
  '>=': ordering((order) => order >= 0),
  in: (a: FormulaCell, ...list: FormulaCell[]) => (isMissingCell(a) ? NaN : Number(list.includes(a))),
  // As in SQL, one side can settle it though the other is missing.
  and: (a: number, b: number) => (a === 0 || b === 0 ? 0 : a && b ? 1 : NaN),
  or: (a: number, b: number) => (a || b ? 1 : a === 0 && b === 0 ? 0 : NaN),
  not: (a: number) => (Number.isNaN(a) ? NaN : Number(a === 0)),
  if: (condition: number, then: FormulaCell, otherwise: FormulaCell) =>
    Number.isNaN(condition) ? null : condition ? then : otherwise,
  isna: (a: FormulaCell) => Number(isMissingCell(a)),
  fillna: (a: FormulaCell, fill: FormulaCell) => (isMissingCell(a) ? fill : a),
  join(a: string | null, b: string | null) {
    if (a === null || b === null) return null;
    if (a.length + b.length > LIMITS.joinedText) throw tooMuchText(LIMITS.joinedText, 'one row');
    return a + b;
  },
  len: (text: string | null) => (text === null ? NaN : [...text].length),
  lower: (text: string | null) => text && text.toLowerCase(),
  upper: (text: string | null) => text && text.toUpperCase(),
  contains: testing((text, part) => text.includes(part)),
  startswith: testing((text, part) => text.startsWith(part)),
  endswith: testing((text, part) => text.endsWith(part)),
};

export type Operation = keyof typeof OPERATIONS;

/** Returns a function that gives the term's value in a row. `cells` reads each input. */
export function evaluator(term: Term, cells: readonly ((row: number) => FormulaCell)[]): (row: number) => FormulaCell {
  if (term.op === 'column') return cells[term.input];
  if (term.op === 'value') return () => term.value;
  const operate = OPERATIONS[term.op] as (...args: FormulaCell[]) => FormulaCell;
  const missing = term.kind === 'text' ? null : NaN;
  const args = term.args.map((arg) => evaluator(arg, cells));
  const [a, b] = args;
  if (args.length === 1) return (row) => operate(a(row));
  if (args.length === 2) return (row) => operate(a(row), b(row));
  return (row) => operate(...args.map((arg) => arg(row))) ?? missing;
}

export const kindOf = (type: ColumnType): Kind => (type === 'numeric' ? 'number' : type === 'date' ? 'date' : 'text');
