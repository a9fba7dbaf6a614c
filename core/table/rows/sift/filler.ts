// Finds formulas that were filled down past the data: rows with nothing typed in, and whatever formulas make of nothing.
import type { ColumnView, TableView } from './table-view';

/** Where a file does not say which cells are formulas, fewer such rows could be real ones with gaps. */
const FEWEST_ROWS = 3;
/** Fewer rows do not show which columns are usually filled. */
const FEWEST_DATA_ROWS = 3;
/** A column that people type in is filled in nearly every row of data. */
const FILLED_SHARE = 0.9;
/** Enough to judge that share, without a pass over a long table. */
const ROWS_TO_COMPARE = 100;

/** The filler at the end of the table, leaving aside the `ignored` rows. From `firstUntyped` on, a sheet has only formulas. */
export function findFiller(table: TableView, ignored: ReadonlySet<number>, firstUntyped: number): number[] {
  const columns = table.columns.filter(({ raw }) => raw.parsed + raw.dictionary.size > 0);
  const rowAbove = (row: number) => {
    do row--;
    while (ignored.has(row));
    return row;
  };
  const last = rowAbove(table.rows);
  if (last < FEWEST_DATA_ROWS) return [];
  const isFormulas = last >= firstUntyped;
  // A formula that refers to an empty cell gives 0.
  const isBlank = (column: ColumnView, row: number) =>
    !column.has(row) || column.word(row).startsWith('#') || (isFormulas && column.number(row) === 0);
  const blank = columns.filter((column) => isBlank(column, last));
  if (blank.length === 0) return [];

  // Each other column stays the same, counts the rows, or has keys that were filled in ahead, such as dates.
  const others = columns.filter((column) => !blank.includes(column));
  const courses = others.map((column) => courseOf(column, rowAbove(last), last));
  const following = (course: Course) => others.filter((_, at) => courses[at] === course);
  const continues = (row: number, below: number) =>
    others.every((column, at) => courses[at] && courseOf(column, row, below) === courses[at]);
  const hasOnlyGaps = (row: number) => blank.every((column) => isBlank(column, row));
  // Only formulas beside an empty cell: no more proof is needed, whatever they give.
  const isEmptied = isFormulas && blank.some((column) => !column.has(last));
  const filler = [last];
  let row = rowAbove(last);
  for (; row >= 0 && hasOnlyGaps(row); row = rowAbove(row)) {
    if (isEmptied ? row < firstUntyped : !continues(row, filler.at(-1)!)) break;
    filler.push(row);
  }
  filler.reverse();

  const data: number[] = [];
  for (; row >= 0 && data.length < ROWS_TO_COMPARE; row = rowAbove(row)) data.push(row);
  if (data.length < FEWEST_DATA_ROWS || data.some(hasOnlyGaps)) return [];
  const shareOfData = (test: (row: number) => boolean) => data.filter(test).length / data.length;
  const inputs = blank.filter((column) => shareOfData((other) => !isBlank(column, other)) >= FILLED_SHARE);
  if (isEmptied) return inputs.some((column) => !column.has(last)) ? filler : [];
  if (filler.length < FEWEST_ROWS || inputs.length === 0) return [];
  if (isFormulas) return filler[0] >= firstUntyped && inputs.length > 1 ? filler : [];

  // Real rows with gaps show values that the data has. A formula's result for nothing is 0, or a value of its own.
  const results = following('same').filter(
    (column) =>
      !Number.isNaN(column.number(last)) &&
      shareOfData((other) => column.number(other) !== column.number(last)) >= FILLED_SHARE,
  );
  const hasErrors = blank.some((column) => column.has(last));
  // Rows with keys of their own are more often real, so they take more proof.
  if (following('keys').length > 0)
    return inputs.length > 1 && (hasErrors || results.some((column) => column.number(last) === 0)) ? filler : [];
  const isNumbering = following('same').length === 0 && inputs.length > 1;
  return results.length > 0 || hasErrors || isNumbering ? filler : [];
}

type Course = 'same' | 'counting' | 'keys';

/** How a column goes on from one row to the next. Undefined where its numbers change as data does. */
function courseOf(column: ColumnView, row: number, below: number): Course | undefined {
  const step = column.number(below) - column.number(row);
  if (!Number.isNaN(step)) return step === 0 ? 'same' : step === 1 ? 'counting' : undefined;
  if (column.word(row) === column.word(below)) return 'same';
  return /\d/.test(column.word(row)) && /\d/.test(column.word(below)) ? 'keys' : undefined;
}
