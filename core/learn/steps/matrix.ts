import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { countOf, quote, quoteList } from '../../foundation/base/text';
import { type CodedColumn, type Column, isCoded, MISSING_CODE, type NumberColumn, type Table } from '../../table/table';
import type { InputTraits, Matrix } from '../models/model';
import { infiniteValueError, RowError } from './errors';

const FIXES = {
  categorical: ['holds categories', 'add a OneHotEncoder or OrdinalEncoder step'],
  text: ['holds text', 'list it in data.drop, or add a TfidfVectorizer, OneHotEncoder or SplitColumn step'],
  date: ['holds dates', 'add a DateParts step, or list it in data.drop'],
} as const;

/** The table's own arrays, once they are known to suit the model. */
export function toMatrix(
  table: Table,
  { type, traits }: { readonly type: string; readonly traits?: InputTraits },
): Matrix {
  return traits?.baseline ? { rows: table.rows, columns: [], names: [] } : numericMatrix(table, type, traits);
}

/** For a step that needs complete numbers, and can read sparse columns. */
export const matrixOf = (table: Table): Matrix => numericMatrix(table, 'It', { sparse: true });

/** `user` names what needs the numbers, as the subject of a sentence. */
export function numericMatrix(table: Table, user: string, takes: InputTraits = {}): Matrix {
  if (table.columns.length === 0) {
    throw new InputError(`${user} has no columns left to learn from; drop fewer, in data.drop or in the steps.`);
  }
  const columns = table.columns.map((column) => {
    if (column.type === 'numeric' || (column.type === 'categorical' && takes.categories)) return column;
    throw notNumericError(column.name, column.type, table, user);
  });
  for (const column of columns) {
    if (!isCoded(column) && !isComplete(column)) checkValues(column, user, takes.missingValues ?? false);
  }
  if (!takes.sparse && table.rows * columns.length > LIMITS.cells) {
    throw new InputError(
      `${user} needs every cell spelt out, and ${countOf(columns.length, 'column')} would pass the limit of ${countOf(LIMITS.cells, 'cell')}; use a linear model, or make fewer columns with TruncatedSVD or OneHotEncoder's max_categories.`,
    );
  }
  const sparse = columns.map((column) => (takes.sparse && !isCoded(column) ? column.sparse : undefined));
  const labels = columns.map((column) => (isCoded(column) ? column.levels : undefined));
  return {
    rows: table.rows,
    columns: columns.map((column, at) =>
      sparse[at] ? NOTHING : isCoded(column) ? codesAsNumbers(column) : column.values,
    ),
    names: columns.map(({ name }) => name),
    ...(sparse.some(Boolean) && { sparse }),
    ...(labels.some(Boolean) && { labels }),
  };
}

const NOTHING = new Float64Array();

function codesAsNumbers({ codes }: CodedColumn): Float64Array {
  const numbers = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) numbers[row] = codes[row] === MISSING_CODE ? NaN : codes[row];
  return numbers;
}

export function isComplete(column: NumberColumn): boolean {
  const { sparse } = column;
  return sparse ? Number.isFinite(sparse.fill) && isFinite(sparse.values) : isFinite(column.values);
}

function notNumericError(name: string, type: keyof typeof FIXES, table: Table, user: string): InputError {
  const [holds, fix] = FIXES[type];
  const others = table.columns.filter((c: Column) => c.type === type && c.name !== name).map((c) => c.name);
  const also = others.length ? ` (as ${others.length === 1 ? 'does' : 'do'} ${quoteList(others, 3)})` : '';
  return new InputError(`${user} needs numbers, but column ${quote(name)} ${holds}${also}; ${fix}.`);
}

function isFinite(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (values[row] - values[row] !== 0) return false;
  return true;
}

function checkValues({ name, values }: NumberColumn, user: string, takesMissing: boolean): void {
  let missing = 0;
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) === Infinity) throw infiniteValueError(name, row);
    if (Number.isNaN(values[row])) missing++;
  }
  if (takesMissing || missing === 0) return;
  throw new RowError(
    `${user} needs complete rows, but column ${quote(name)} has ${countOf(missing, 'missing value')}; add a SimpleImputer step before it.`,
    values.findIndex(Number.isNaN),
  );
}
