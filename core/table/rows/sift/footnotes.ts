// Finds remarks that were typed among or under the rows: a few cells of words that fit none of their columns.
import { isMarkedNote, isProse } from '../../cells/remarks';
import type { ColumnView, TableView } from './table-view';

/** Where no column of numbers shows which rows to look at, the last ones are looked at. */
const LAST_ROWS = 30;
/** More remarks than this are a kind of row. */
const MOST_REMARKS = 50;
/** Fewer full rows do not show what a column's cells are like. */
const FEWEST_EXAMPLES = 8;
/** A remark in a column of labels has so many more words than they have. Among the rows, where remarks are rarer, it needs more. */
const MORE_WORDS = { atEnd: 2, among: 4 };

/** From top to bottom. `followsGap` says whether an empty line lies above a row. */
export function findFootnotes({ rows, columns }: TableView, followsGap: (row: number) => boolean): number[] {
  const used = columns.filter((column) => column.sample.length > 0);
  if (used.length < 2) return [];
  const numeric = used.filter((column) => column.isNumeric);
  const values = numeric.find(({ raw }) => raw.values)?.raw.values;
  const mostCells = Math.max(used.length / 2, Math.min(2, used.length - 1));
  const found = new Set<number>();
  /** The rows with few cells and no numbers with which the table ends. */
  const foot: number[] = [];
  for (let row = rows - 1; row >= (values ? 0 : Math.max(0, rows - LAST_ROWS)); row--) {
    if (values && !Number.isNaN(values[row])) continue;
    if (numeric.some((column) => !Number.isNaN(column.number(row)))) continue;
    const filled = used.filter((column) => column.has(row));
    if (filled.length === 0 || filled.length > mostCells) continue;
    if (numeric.length > 0 && row + foot.length === rows - 1 && foot.length < MOST_REMARKS) foot.push(row);
    const isAtEnd = foot.at(-1) === row || row + found.size === rows - 1;
    if (isRemark(used, filled, row, isAtEnd)) found.add(row);
    if (found.size > MOST_REMARKS) return [];
  }
  // Under a remark or an empty line, the rest of the foot is remarks too, however it is worded: `Prepared by, J. Smith`.
  const isDoubleSpaced = followsGap(1);
  const first = foot.findLastIndex((row) => found.has(row) || (followsGap(row) && !isDoubleSpaced));
  for (const row of foot.slice(0, first + 1)) found.add(row);
  return found.size < rows / 2 ? [...found].sort((a, b) => a - b) : [];
}

const countWords = (text: string) => text.split(' ').length;

function isRemark(
  columns: readonly ColumnView[],
  filled: readonly ColumnView[],
  row: number,
  isAtEnd: boolean,
): boolean {
  // Rows that are mostly empty may be other remarks.
  const isFull = (other: number) =>
    other !== row && 2 * columns.filter((column) => column.has(other)).length > columns.length;
  const examplesOf = (column: ColumnView) => column.sample.filter(isFull).map((other) => column.word(other));
  // Free text may open in any way.
  const couldHoldIt = (other: string) => isMarkedNote(other) || (!isAtEnd && isProse(other));
  if (isMarkedNote(filled[0].word(row))) return !examplesOf(filled[0]).some(couldHoldIt);

  const isMisplaced = (column: ColumnView) => {
    const text = column.word(row);
    if (column.isNumeric) return countWords(text) > 1 && !examplesOf(column).some(Boolean);
    if (!isProse(text)) return false;
    const examples = examplesOf(column);
    const longest = countWords(text) - MORE_WORDS[isAtEnd ? 'atEnd' : 'among'];
    return (
      examples.length >= FEWEST_EXAMPLES && examples.every((other) => !isProse(other) && countWords(other) <= longest)
    );
  };
  return filled.every((column) => column.isNumeric || isMisplaced(column)) && filled.some(isMisplaced);
}
