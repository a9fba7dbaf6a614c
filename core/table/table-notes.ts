import { quote, quoteList } from '../foundation/base/text';
import { info } from './notes';
import type { ColumnLayout } from './rows/row-file';
import type { ReadNote, ReadOptions } from './source';
import type { Table } from './table';

/** Spreadsheets count days from 1900: these are 1955 and 2064. */
const SERIAL_DAYS = [20_000, 60_000];

/** Columns that were read as numbers, as pandas would read them, but whose first rows suggest something else. */
export function doubtNumbers(table: Table, layout: ColumnLayout, { types }: ReadOptions): ReadNote[] {
  const positions = new Map(layout.names.map((name, position) => [name, position]));
  const numeric = table.columns.filter((column) => column.type === 'numeric' && !types?.has(column.name));
  const doubt = (code: string, suspect: (cells: string[], name: string) => boolean, why: string, type: string) => {
    const cellsOf = (name: string) => layout.sample.map((row) => row[positions.get(name)!]).filter(Boolean);
    const names = numeric.map(({ name }) => name).filter((name) => suspect(cellsOf(name), name));
    const message = `${quoteList(names)} ${names.length === 1 ? 'was' : 'were'} read as numbers, ${why}, use ${quote(type)} in data.types.`;
    return names.length > 0 ? [info(code, message, names.length === 1 ? { column: names[0] } : {})] : [];
  };
  const isSerial = (cell: string) => Number(cell) > SERIAL_DAYS[0] && Number(cell) < SERIAL_DAYS[1];
  const someCell = (pattern: RegExp) => (cells: string[]) => cells.some((cell) => pattern.test(cell));
  const serialDates = (cells: string[], name: string) =>
    /date|^day$|created|updated|_at$/i.test(name) && cells.length > 0 && cells.every(isSerial);
  return [
    ...doubt('leading-zeros', someCell(/^0\d+$/), 'which drops leading zeros; for codes', 'categorical'),
    ...doubt('long-integers', someCell(/^\d{17,}$/), 'which keeps only about 16 digits; for IDs', 'text'),
    ...doubt('serial-dates', serialDates, "but may count days as a spreadsheet's dates do; if so", 'date'),
  ];
}
