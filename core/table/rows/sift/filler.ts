// Finds formulas that were filled down past the data: rows with nothing typed in, and whatever formulas make of nothing.
import type { ColumnView, TableView } from './table-view';

/** Where a file does not say which cells are formulas, fewer such rows could be real ones with gaps. */
const FEWEST_ROWS = 3;
const FEWEST_DATA_ROWS = 3;
/** A column that people type in is filled in nearly every row of data. */
const FILLED_SHARE = 0.9;
const ROWS_TO_COMPARE = 100;

/**
 * The filler at the end of the table, leaving aside the `ignored` rows. From `firstUntyped` on, a sheet has only formulas.
 */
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

  // The other columns stay the same, or count the rows.
  const others = columns.filter((column) => !blank.includes(column));
  const steps = others.map((column) => column.number(last) - column.number(rowAbove(last)));
  const continues = (row: number, below: number) =>
    others.every((column, at) => {
      const step = column.number(below) - column.number(row);
      if (Number.isNaN(step)) return column.word(row) === column.word(below);
      return step === steps[at] && (step === 0 || step === 1);
    });
  const hasOnlyGaps = (row: number) => blank.every((column) => isBlank(column, row));
  const isEmptied = isFormulas && blank.some((column) => !column.has(last));
  const filler = [last];
  let row = rowAbove(last);
  for (; row >= 0 && hasOnlyGaps(row); row = rowAbove(row)) {
    if (isEmptied ? row < firstUntyped : !continues(row, filler.at(-1)!)) break;
    filler.push(row);
  }

  const data: number[] = [];
  for (; row >= 0 && data.length < ROWS_TO_COMPARE; row = rowAbove(row)) data.push(row);
  if (data.length < FEWEST_DATA_ROWS || data.some(hasOnlyGaps)) return [];
  const isUsuallyFilled = (column: ColumnView) =>
    data.filter((other) => !isBlank(column, other)).length >= FILLED_SHARE * data.length;
  const inputs = blank.filter(isUsuallyFilled);
  if (isEmptied) return inputs.some((column) => !column.has(last)) ? filler.reverse() : [];
  if (filler.length < FEWEST_ROWS || inputs.length === 0) return [];
  if (isFormulas) return filler.at(-1)! >= firstUntyped && inputs.length > 1 ? filler.reverse() : [];

  // Real rows with gaps show values that the data has. A formula's result for nothing is 0, or a value of its own.
  const constant = others.filter((_, at) => steps[at] !== 1);
  const isResult = (column: ColumnView) =>
    !Number.isNaN(column.number(last)) &&
    data.filter((other) => column.number(other) === column.number(last)).length <= (1 - FILLED_SHARE) * data.length;
  const hasErrors = blank.some((column) => column.has(last));
  const isNumbering = constant.length === 0 && inputs.length > 1;
  return constant.some(isResult) || hasErrors || isNumbering ? filler.reverse() : [];
}
