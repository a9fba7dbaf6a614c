import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { parseNumber } from '../cells/numbers';
import { parseHead, type HeadRow } from './papa';

export const DELIMITERS = [',', '\t', ';', '|'];
/** Each cell of these is searched for other separators, so a wide table could not afford the whole head. */
const ROWS_TO_WEIGH = 20;

export function checkDelimiter(told: string, file: string): string {
  const delimiter = told === '\\t' || told === 'tab' ? '\t' : told;
  if (delimiter.length === 1 && delimiter < '\x80' && !'"\r\n'.includes(delimiter)) return delimiter;
  const reason = `${quote(told)} cannot separate cells; set data.csv.delimiter to one ASCII character, such as ",", ";" or "\\t".`;
  throw new InputError(reason, { file });
}

/** Semicolons are what spreadsheets use where the comma is the decimal mark. Other files mostly have points. */
export function impliesPoint(delimiter: string): boolean {
  return delimiter !== ';';
}

export function isComment(row: HeadRow): boolean {
  return row.cells[0].startsWith('#');
}

/** The number of cells that most rows have. Of equally common counts, the first seen wins. */
export function usualWidth(rows: readonly HeadRow[]): number {
  const plain = rows.filter((row) => !isComment(row));
  const tally = new Map<number, number>();
  for (const { cells } of plain.length > 0 ? plain : rows) tally.set(cells.length, (tally.get(cells.length) ?? 0) + 1);
  // Several lines of title can outnumber the rows of a tiny table.
  if (tally.size > 1 && rows.slice(-2).every(({ cells }) => cells.length > 1)) tally.delete(1);
  return [...tally].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [1, 0])[0];
}

/** Chooses the separator that cuts rows most evenly and leaves the fewest other separators inside cells. */
export function detectDelimiter(
  text: string,
  firstLine: number,
  whole: boolean,
): { delimiter: string; rows: HeadRow[] } {
  const present = DELIMITERS.filter((candidate) => text.includes(candidate));
  const trials = (present.length > 0 ? present : [',']).map((delimiter) => {
    const rows = parseHead(text, delimiter, firstLine, whole);
    return { delimiter, rows, score: present.length > 1 ? score(rows, present, delimiter) : 0 };
  });
  const best = trials.reduce((leader, trial) => (trial.score > leader.score ? trial : leader));
  if (best.rows.length < 2 || best.rows[0].cells.length > 1) return best;

  // The first line has no separator: a title, or else the name of the only column.
  const commasAreDecimal = best.delimiter === ',' && best.rows.slice(1).every(({ cells }) => parseNumber(cells.join()));
  const incidental = best.delimiter !== ',' && usualWidth(best.rows) === 1;
  const unused = DELIMITERS.find((candidate) => !present.includes(candidate));
  if (!(commasAreDecimal || incidental) || !unused) return best;
  return { delimiter: unused, rows: parseHead(text, unused, firstLine, whole) };
}

function score(rows: readonly HeadRow[], present: readonly string[], delimiter: string): number {
  const width = usualWidth(rows);
  if (width === 1) return rows[0]?.cells.length > 1 ? 0.01 : 0;
  const even = rows.filter(({ cells }) => cells.length === width);
  const others = present.filter((other) => other !== delimiter);
  const isClean = (cell: string) => !others.some((other) => cell.includes(other)) || parseNumber(cell) !== undefined;
  const cells = even.slice(0, ROWS_TO_WEIGH).flatMap((row) => row.cells);
  const splitsHeader = rows[0].cells.length === width;
  return even.length / rows.length + (0.5 * cells.filter(isClean).length) / cells.length + (splitsHeader ? 0.3 : 0);
}
