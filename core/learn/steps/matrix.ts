import { InputError } from '../../foundation/base/errors';
import { countOf, quote, quoteList } from '../../foundation/base/text';
import type { Column, NumberColumn, Table } from '../../table/table';
import type { Matrix, ModelDefinition } from '../models/model';
import { infiniteValueError, RowError } from './errors';

const FIXES = {
  categorical: ['holds categories', 'add a OneHotEncoder or OrdinalEncoder step'],
  text: ['holds text', 'list it in data.drop, or add a OneHotEncoder or SplitColumn step'],
  date: ['holds dates', 'add a DateParts step, or list it in data.drop'],
} as const;

/** The table's own arrays, once they are known to suit the model. */
export function toMatrix(table: Table, model: ModelDefinition): Matrix {
  if (model.traits.baseline) return { rows: table.rows, columns: [], names: [] };
  return numericMatrix(table, model.type, model.traits.missingValues ?? false);
}

/** `user` names what needs the numbers, as the subject of a sentence. */
export function numericMatrix(table: Table, user: string, takesMissing: boolean): Matrix {
  if (table.columns.length === 0) {
    throw new InputError(`${user} has no columns left to learn from; drop fewer, in data.drop or in the steps.`);
  }
  const columns = table.columns.map((column) => {
    if (column.type !== 'numeric') throw notNumericError(column.name, column.type, table, user);
    return column;
  });
  for (const column of columns) if (!isFinite(column.values)) checkValues(column, user, takesMissing);
  return { rows: table.rows, columns: columns.map((c) => c.values), names: columns.map((c) => c.name) };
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
  if (takesMissing) return;
  throw new RowError(
    `${user} needs complete rows, but column ${quote(name)} has ${countOf(missing, 'missing value')}; add a SimpleImputer step before it.`,
    values.findIndex(Number.isNaN),
  );
}
