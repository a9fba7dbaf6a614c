import Papa from 'papaparse';
import { cleanText } from '../cells/words';

/** A row of the head of the file, which is read in full generality to find the layout. */
export interface HeadRow {
  readonly cells: readonly string[];
  /** The cells in their columns, where a sheet's lone cell was taken for a title. */
  readonly placed?: readonly string[];
  readonly line: number;
  readonly nextLine: number;
  /** A quote opens on this line and is never properly closed. */
  readonly unclosed: boolean;
}

function parse(text: string, delimiter: string): Papa.ParseResult<string[]> {
  return Papa.parse<string[]>(text, { delimiter, newline: '\n' });
}

/** Papaparse sees a quote only at the very start of a cell, and has no notion of columns aligned with spaces. */
function unpad(text: string, delimiter: string): string {
  if (delimiter === ' ') return text.replace(/^ +/gm, '').replace(/ +/g, ' ');
  const separator = `\\x${delimiter.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return text.replace(new RegExp(`(^|${separator})[ ${delimiter === '\t' ? '' : '\t'}]+"`, 'gm'), '$1"');
}

/**
 * Splits a line whose quotes break the rules, as in `"Jo "Big" Smith",3` or `"Big" Jo,3`.
 * Returns nothing if a quote is simply left open.
 */
export function splitIrregularLine(line: string, delimiter: string): string[] | undefined {
  const pieces = line.split(delimiter);
  const quotesPair = (text: string) => text.split('"').length % 2 === 1;
  const { data, errors } = parse(unpad(line, delimiter), delimiter);
  const closed = !errors.some(({ code }) => code === 'MissingQuotes');
  if (closed && data[0].length === pieces.length) return data[0];
  if (!quotesPair(line)) return undefined;

  // A separator belongs to a cell while an odd number of quotes lies before it.
  const cells: string[] = [];
  for (const piece of pieces) {
    if (cells.length > 0 && !quotesPair(cells.at(-1)!)) cells[cells.length - 1] += delimiter + piece;
    else cells.push(piece);
  }
  return cells.map((cell) => (/^\s*".*"\s*$/.test(cell) ? parse(cell.trim(), delimiter).data[0][0] : cell));
}

/** The rows of `text`, blank ones aside. Its lines end in LF, and `whole` says whether the file ends with it. */
export function parseHead(text: string, delimiter: string, firstLine: number, whole: boolean): HeadRow[] {
  const rows: HeadRow[] = [];
  const lines = unpad(text, delimiter).split('\n');
  let used = 0;
  const add = (cells: string[], unclosed = false) => {
    const line = firstLine + used;
    used += cells.reduce((sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 1);
    const cleaned = cells.map(cleanText);
    if (cleaned.some(Boolean)) rows.push({ cells: cleaned, line, nextLine: firstLine + used, unclosed });
  };
  while (used < lines.length) {
    const { data, errors } = parse(lines.slice(used).join('\n'), delimiter);
    for (const cells of data.slice(0, errors[0]?.row)) add(cells);
    if (errors.length === 0) break;
    const cutShort = !whole && errors[0].code === 'MissingQuotes' && rows.length > 1;
    if (cutShort) break;
    const cells = splitIrregularLine(lines[used], delimiter);
    add(cells ?? lines[used].replaceAll('"', '').split(delimiter), !cells);
  }
  return rows;
}
