import { compareByCodePoint } from '../foundation/base/text';
import { isPlainNumber } from './cells/numbers';
import { numberTaker, takeNumbers } from './gather';
import { sparseCells, type SparseValues } from './sparse';

export const COLUMN_TYPES = ['numeric', 'categorical', 'date', 'text'] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

/** NaN marks a missing value. Dates are milliseconds since 1970, read as UTC when the file gives no zone. */
export interface NumberColumn {
  readonly name: string;
  readonly type: 'numeric' | 'date';
  readonly values: Float64Array;
  /** Set on some columns that steps make. Prefer it to `values`, which then cost a pass and their memory to read. */
  readonly sparse?: SparseValues;
}

/**
 * A code indexes `levels`, which are in `sortLabels` order; -1 marks a missing value. A subset of rows keeps all the
 * levels and another file has its own, so whatever is learned refers to a level by its text and only if it occurs.
 */
export interface CodedColumn {
  readonly name: string;
  readonly type: 'categorical' | 'text';
  readonly codes: Int32Array;
  readonly levels: readonly string[];
}

export type Column = NumberColumn | CodedColumn;

/** Tables and their arrays are never changed once made. */
export interface Table {
  readonly rows: number;
  readonly columns: readonly Column[];
}

export const MISSING_CODE = -1;
/** In milliseconds, the unit of a date. */
export const DAY = 86_400_000;
/** The latest date that JavaScript can hold. */
export const LATEST = 8.64e15;

export function isCoded(column: Column): column is CodedColumn {
  return column.type === 'categorical' || column.type === 'text';
}

export function isMissing(column: Column, row: number): boolean {
  return isCoded(column) ? column.codes[row] === MISSING_CODE : Number.isNaN(column.values[row]);
}

/** How many rows have each level. */
export function countLevels({ levels, codes }: CodedColumn): Int32Array {
  const counts = new Int32Array(levels.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] !== MISSING_CODE) counts[codes[row]]++;
  return counts;
}

/** The codes of at most `most` levels, the commonest first; ties keep the labels' order. `counts` are of every level. */
export function commonestLevels(column: CodedColumn, most: number): { codes: number[]; counts: Int32Array } {
  const counts = countLevels(column);
  const codes: number[] = [];
  // Insertion into a short list, since a column of IDs has a million levels to pass over.
  for (let code = 0; code < counts.length; code++) {
    let place = codes.length;
    while (place > 0 && counts[codes[place - 1]] < counts[code]) place--;
    if (place === most || counts[code] === 0) continue;
    codes.splice(place, 0, code);
    if (codes.length > most) codes.pop();
  }
  return { codes, counts };
}

export function findColumn(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}

export { takeNumbers };

export function takeIntegers(values: Int32Array, rows: Int32Array): Int32Array {
  const taken = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

export function takeColumn(column: Column, rows: Int32Array): Column {
  return isCoded(column)
    ? { ...column, codes: takeIntegers(column.codes, rows) }
    : { name: column.name, type: column.type, values: takeNumbers(column.values, rows) };
}

/** Gives cells a name without spelling out sparse ones. */
export function named(cells: Omit<NumberColumn, 'name'> | Omit<CodedColumn, 'name'>, name: string): Column {
  return 'sparse' in cells && cells.sparse ? Object.assign(sparseCells(cells.sparse), { name }) : { ...cells, name };
}

export function takeRows(table: Table, rows: Int32Array): Table {
  const take = numberTaker(rows, table.rows, table.columns.filter((column) => !isCoded(column)).length);
  const columns = table.columns.map((column) =>
    isCoded(column) ? takeColumn(column, rows) : { name: column.name, type: column.type, values: take(column.values) },
  );
  return { rows: rows.length, columns };
}

/** As numbers when every label is one, otherwise by code point. */
export function sortLabels(labels: readonly string[]): string[] {
  const numeric = labels.every((label) => isPlainNumber(label));
  return labels.toSorted(numeric ? (a, b) => Number(a) - Number(b) || compareByCodePoint(a, b) : compareByCodePoint);
}

/** Builds a coded column from text, where null is missing. */
export function codedColumn(
  name: string,
  cells: readonly (string | null)[],
  type: CodedColumn['type'] = 'categorical',
): CodedColumn {
  const levels = sortLabels([...new Set(cells)].filter((cell) => cell !== null));
  const codeOf = new Map(levels.map((level, code) => [level, code]));
  const codes = new Int32Array(cells.length);
  cells.forEach((cell, row) => (codes[row] = cell === null ? MISSING_CODE : codeOf.get(cell)!));
  return { name, type, codes, levels };
}

/** One cell for display or as a label; null when missing. */
export function cellText(column: Column, row: number): string | null {
  if (isMissing(column, row)) return null;
  if (isCoded(column)) return column.levels[column.codes[row]];
  return column.type === 'date' ? formatDate(column.values[row]) : String(column.values[row]);
}

export function formatDate(milliseconds: number): string {
  return new Date(milliseconds)
    .toISOString()
    .replace(/(T00:00:00)?\.000Z$|Z$/, '')
    .replace('T', ' ');
}

/** The column's distinct values as categories. */
export function asCoded(column: Column): CodedColumn {
  if (isCoded(column)) return column;
  const { values } = column;
  const seen = new Set<number>();
  for (let row = 0; row < values.length; row++) seen.add(values[row]);
  const distinct = Float64Array.from(seen)
    .filter((value) => !Number.isNaN(value))
    .sort();
  const codeOf = new Map(Array.from(distinct, (value, code) => [value, code]));
  const codes = new Int32Array(values.length);
  for (let row = 0; row < codes.length; row++) codes[row] = codeOf.get(values[row]) ?? MISSING_CODE;
  const levels = Array.from(distinct, (value) => (column.type === 'date' ? formatDate(value) : String(value)));
  return { name: column.name, type: 'categorical', codes, levels };
}
