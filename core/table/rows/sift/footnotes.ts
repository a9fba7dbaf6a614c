// Finds remarks that were typed among or under the rows: a few cells of words that fit none of their columns.
import { isMarkedNote, isProse } from '../../cells/remarks';
import type { ColumnView, TableView } from './table-view';

/** Where no column of numbers shows which rows to look at, the last ones are looked at. */
const LAST_ROWS = 30;
/** More remarks than this are a kind of row. */
const MOST_REMARKS = 50;

export function findFootnotes({ rows, columns }: TableView): number[] {
  const used = columns.filter((column) => column.sample.length > 0);
  if (used.length < 2) return [];
  const numeric = used.filter((column) => column.isNumeric);
  const found: number[] = [];
  const lacksNumbers = (row: number) => numeric.every((column) => Number.isNaN(column.number(row)));
  const values = numeric.find(({ raw }) => raw.values)?.raw.values;
  for (let row = values ? 0 : Math.max(0, rows - LAST_ROWS); row < rows; row++) {
    if ((values && !Number.isNaN(values[row])) || !lacksNumbers(row) || !isRemark(used, row)) continue;
    if (found.push(row) > MOST_REMARKS) return [];
  }
  return found.length < rows / 2 ? found : [];
}

function isRemark(columns: readonly ColumnView[], row: number): boolean {
  const filled = columns.filter((column) => column.has(row));
  if (filled.length === 0 || filled.length > Math.max(columns.length / 2, Math.min(2, columns.length - 1)))
    return false;
  const isOdd = (column: ColumnView, test: (text: string) => boolean) => {
    if (!test(column.word(row))) return false;
    // Rows that are mostly empty may be other remarks.
    const isFull = (other: number) => 2 * columns.filter((each) => each.has(other)).length > columns.length;
    return !column.sample.some((other) => other !== row && test(column.word(other)) && isFull(other));
  };
  if (isOdd(filled[0], isMarkedNote)) return true;
  const isMisplaced = (column: ColumnView) =>
    column.isNumeric ? isOdd(column, (text) => / /.test(text)) : isOdd(column, isProse);
  return filled.some(isMisplaced) && filled.every((column) => column.isNumeric || isMisplaced(column));
}
