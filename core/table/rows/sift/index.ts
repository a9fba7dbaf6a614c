// Rows that only the whole table shows not to be data.
import { countOf, quote } from '../../../foundation/base/text';
import { describeLines, info, LINES_IN_NOTE, warning } from '../../notes';
import type { ReadNote } from '../../source';
import type { RawColumn } from '../../typing/raw-column';
import type { RowFile } from '../row-file';
import { findFiller } from './filler';
import { findFootnotes } from './footnotes';
import { ColumnView } from './table-view';
import { findTotals } from './totals';

export const TO_KEEP_ROWS = 'to read every row, set data.csv.keep_rows to true.';

/** A whole file's cells. */
export interface Collected {
  readonly file: RowFile;
  /** By position in the file. */
  readonly raws: Map<number, RawColumn>;
  readonly lines: Int32Array;
  /** By row, the last cells of a column of row numbers that is left out. */
  readonly indexLabels: ReadonlyMap<number, string>;
}

export interface Sifted {
  /** Every line of the rows to leave out, rising. */
  readonly lines: readonly number[];
  readonly notes: readonly ReadNote[];
}

/** With `totalsOnly`, rows that are mostly empty stay, as rows to predict must. */
export function siftRows({ file, raws, lines, indexLabels }: Collected, totalsOnly: boolean): Sifted {
  const rows = lines.length;
  const table = { rows, columns: [...raws.values()].map((raw) => new ColumnView(raw, rows, file.layout)) };
  // In a text file, a cell with line breaks takes its row over several lines.
  const spanOf = (row: number) => {
    const text = file.layout.delimiter ? table.columns.map((column) => column.word(row)).join('') : '';
    return text.split('\n').map((_, at) => lines[row] + at);
  };
  const followsGap = (row: number) => row > 0 && row < rows && lines[row] > spanOf(row - 1).at(-1)! + 1;
  const footnotes = totalsOnly ? [] : findFootnotes(table, followsGap);
  const { found, doubtful } = findTotals(table, new Set(footnotes), indexLabels);
  const totals = found.map(({ row }) => row).sort((a, b) => a - b);
  const firstUntyped = lines.findLastIndex((line) => line <= (file.lastTypedLine ?? Infinity)) + 1;
  const filler = totalsOnly ? [] : findFiller(table, new Set([...footnotes, ...totals]), firstUntyped);

  const linesOf = (some: readonly number[]) => some.slice(0, LINES_IN_NOTE).map((row) => lines[row]);
  const notes: ReadNote[] = [];
  if (totals.length > 0) {
    const label = found.find(({ label }) => label)?.label;
    const what = `${describeLines(linesOf(totals), totals.length)}${label ? ` (${quote(label.text)})` : ''}`;
    const message = `Left out ${what}, which ${totals.length === 1 ? 'sums' : 'sum'} up other rows; ${TO_KEEP_ROWS}`;
    notes.push(warning('totals-row', message, { lines: linesOf(totals) }));
  }
  if (doubtful) {
    const message = `Line ${lines[doubtful.row]} (${quote(doubtful.label!.text)}) looks like a row of totals but does not add up, so it was read as data; delete it if it is not.`;
    notes.push(warning('totals-row', message, { lines: [lines[doubtful.row]] }));
  }
  if (filler.length > 0) {
    const message = `Left out ${countOf(filler.length, 'row')} from line ${lines[filler[0]]} on, with only the results of formulas that were filled down past the data; ${TO_KEEP_ROWS}`;
    notes.push(warning('filled-down-rows', message, { lines: linesOf(filler) }));
  }
  if (footnotes.length > 0) {
    const text = table.columns.map((column) => column.word(footnotes[0])).find(Boolean)!;
    const message = `Left out ${describeLines(linesOf(footnotes), footnotes.length)} (${quote(text)}) as ${footnotes.length === 1 ? 'a footnote' : 'footnotes'}; ${TO_KEEP_ROWS}`;
    notes.push(info('footnotes', message, { lines: linesOf(footnotes) }));
  }

  const all = [...[...footnotes, ...totals].flatMap(spanOf), ...filler.map((row) => lines[row])];
  return { lines: all.sort((a, b) => a - b), notes };
}
