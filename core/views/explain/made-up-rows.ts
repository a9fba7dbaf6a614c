// Tables of rows that never occurred: parts of real rows put together, or values that the user typed.
import { stackColumns } from '../../table/stack';
import { codedColumn, findColumn, isCoded, takeColumn, type Column, type Table } from '../../table/table';

/** A label, a number, or a date in milliseconds since 1970. null is missing. */
export type Cell = string | number | null;

export function cellAt(column: Column, row: number): Cell {
  if (isCoded(column)) return column.levels[column.codes[row]] ?? null;
  return Number.isFinite(column.values[row]) ? column.values[row] : null;
}

export function columnOfCells({ name, type }: Pick<Column, 'name' | 'type'>, cells: readonly Cell[]): Column {
  if (type === 'numeric' || type === 'date')
    return { name, type, values: Float64Array.from(cells, (cell) => (typeof cell === 'number' ? cell : NaN)) };
  return codedColumn(
    name,
    cells.map((cell) => (cell === null ? null : String(cell))),
    type,
  );
}

/** These rows of `table` with the columns of `like`, in its order. A column that is not `used` is left blank. */
export function alignedRows(table: Table, rows: Int32Array, like: Table, used: readonly string[]): Table {
  const isUsed = new Set(used);
  const columns = like.columns.map((model) => {
    const column = isUsed.has(model.name) ? findColumn(table, model.name) : undefined;
    return column ? takeColumn(column, rows) : columnOfCells(model, new Array<Cell>(rows.length).fill(null));
  });
  return { rows: rows.length, columns };
}

/** The rows of two tables with the same columns. */
export function stackTables(top: Table, bottom: Table): Table {
  return {
    rows: top.rows + bottom.rows,
    columns: top.columns.map((column, at) => stackColumns(column, bottom.columns[at])),
  };
}

/** Row i takes its cell of each column from row `sources[column][i]` of `table`. */
export function mixRows(table: Table, sources: readonly Int32Array[]): Table {
  return { rows: sources[0].length, columns: table.columns.map((column, at) => takeColumn(column, sources[at])) };
}

export function differ(column: Column, a: number, b: number): boolean {
  return isCoded(column) ? column.codes[a] !== column.codes[b] : !Object.is(column.values[a], column.values[b]);
}
