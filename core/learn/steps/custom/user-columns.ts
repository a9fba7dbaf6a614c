import { types } from 'node:util';
import { InputError } from '../../../foundation/base/errors';
import { LIMITS } from '../../../foundation/base/limits';
import { countOf, formatCount, quote, quoteList } from '../../../foundation/base/text';
import { type Column, codedColumn, type ColumnType, isCoded, type Table } from '../../../table/table';
import { RowError } from '../errors';

type UserCell = number | string | Date | null;

export interface UserHeading {
  readonly name: string;
  readonly type: Exclude<ColumnType, 'text'>;
}

/** Fresh arrays, which the user's code may change. The object has no prototype, so any column name is safe as a key. */
export function toUserColumns(table: Table): Record<string, UserCell[]> {
  const columns: Record<string, UserCell[]> = Object.create(null);
  for (const column of table.columns) {
    columns[column.name] = isCoded(column)
      ? Array.from(column.codes, (code) => column.levels[code] ?? null)
      : Array.from(column.values, (x) => (Number.isNaN(x) ? null : column.type === 'date' ? new Date(x) : x));
  }
  return columns;
}

/** Reads what `transform` returned. After fitting, it must have the `expected` columns. */
export function fromUserColumns(
  result: unknown,
  rows: number,
  module: string,
  expected?: readonly UserHeading[],
): Table {
  const who = `transform in ${quote(module)}`;
  if (typeof result !== 'object' || result === null || Symbol.iterator in result)
    throw new InputError(`${who} must return an object with an array for each column, such as { total: [1, 2] }.`);
  const given = new Map<string, unknown>(Object.entries(result));
  if (given.size > LIMITS.encodedColumns)
    throw new InputError(`${who} returned over ${formatCount(LIMITS.encodedColumns)} columns; return fewer.`);
  if (expected && (given.size !== expected.length || expected.some(({ name }) => !given.has(name)))) {
    throw new InputError(
      `${who} returned ${quoteList([...given.keys()])} here but ${quoteList(expected.map(({ name }) => name))} in training; choose the columns in fit, and keep them in its state.`,
    );
  }
  const headings: readonly { name: string; type?: UserHeading['type'] }[] =
    expected ?? Array.from(given.keys(), (name) => ({ name }));
  const columns = headings.map(({ name, type }) => {
    const cells = given.get(name);
    if (!(Array.isArray(cells) || types.isTypedArray(cells)) || cells.length !== rows)
      throw new InputError(
        `${who} must give ${quote(name)} as an array of ${countOf(rows, 'value')}, one for each row.`,
      );
    return readCells(name, Array.from<unknown>(cells), who, type);
  });
  return { rows, columns };
}

function typeOfCell(cell: unknown): UserHeading['type'] | undefined {
  if (typeof cell === 'number' || typeof cell === 'boolean') return 'numeric';
  return typeof cell === 'string' ? 'categorical' : types.isDate(cell) ? 'date' : undefined;
}

function readCells(name: string, cells: readonly unknown[], who: string, known?: UserHeading['type']): Column {
  const isBlank = (cell: unknown) => cell == null || Number.isNaN(cell);
  const type = known ?? typeOfCell(cells.find((cell) => !isBlank(cell))) ?? 'numeric';
  const row = cells.findIndex((cell) => !isBlank(cell) && typeOfCell(cell) !== type);
  if (row >= 0) {
    throw new RowError(
      `${who} put a value of type ${typeof cells[row]} in the ${type} column ${quote(name)}; give a column only numbers, only strings or only dates, with null for missing.`,
      row,
    );
  }
  if (type !== 'categorical')
    return { name, type, values: Float64Array.from(cells, (cell) => (isBlank(cell) ? NaN : Number(cell))) };
  return codedColumn(
    name,
    cells.map((cell) => (isBlank(cell) ? null : String(cell))),
  );
}
