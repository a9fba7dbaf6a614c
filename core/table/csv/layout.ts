import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { formatCount, quote } from '../../foundation/base/text';
import { missingWords } from '../cells/words';
import { describeLines, info, warning } from '../notes';
import type { ColumnLayout } from '../rows/row-file';
import type { ReadNote, ReadOptions } from '../source';
import { checkDelimiter, DELIMITERS, detectDelimiter, usualWidth } from './delimiter';
import { HeaderFinder, type TableStart } from './header';
import { inheritNames, matchNames, nameColumns, positionalName } from './names';
import { HeaderStacker, type MergedRange } from './stacked-header';
import { parseHead, type HeadRow } from './papa';
import { unclosedQuote, type RowShape } from './splitter';
import { LONGEST_ROW, nextLine, rowTooLong, type TextWindow } from './text-window';

/** Room for a long preamble, with enough rows under it to show what data is like. */
const HEAD_LINES = 120;
/** Where lines are very long, the head stops at this size, once it has a few of them. */
const HEAD_BYTES = 2 ** 18;
const FEWEST_HEAD_LINES = 6;
/** A shorter line is cheap to split, even if it is all separators. */
const HUGE_LINE_BYTES = 2 ** 20;

/** Where the table lies in a file, and what its columns are called. */
export interface Placement extends Omit<ColumnLayout, 'delimiter'>, Omit<RowShape, 'delimiter'> {
  readonly header: boolean;
  /** How many rows were joined into the names, if several were. */
  readonly headerRows?: number;
  readonly skipRows: number;
  /** The lines under the header that hold units, or more of the header. */
  readonly unitsLines: readonly number[];
  readonly notes: readonly ReadNote[];
}

export interface Layout extends Placement {
  readonly delimiter: string;
}

/** Works out the layout from the head of the file, and moves the window to the first row of data. */
export async function readLayout(window: TextWindow, options: ReadOptions): Promise<Layout> {
  const { file } = window;
  const { csv = {} } = options;
  const told = csv.delimiter === undefined ? undefined : checkDelimiter(csv.delimiter, file);
  await window.extend();
  await window.skipLines(csv.skip_rows ?? 0);
  let firstLine = (csv.skip_rows ?? 0) + 1;
  let head = await readHead(window, firstLine);
  const declared = /^"?sep=([^"\n])"?[,;\t]*\n/i.exec(head.text)?.[1];
  if (declared) {
    await window.skipLines(1);
    head = await readHead(window, ++firstLine);
  }

  const given = told ?? (declared && checkDelimiter(declared, file));
  const { delimiter, rows } = given
    ? { delimiter: given, rows: parseHead(head.text, given, firstLine, head.whole) }
    : detectDelimiter(head.text, firstLine, head.whole);
  if (rows.length === 0) {
    const reason = csv.skip_rows
      ? 'Nothing is left after the skipped lines; lower data.csv.skip_rows.'
      : 'The file is empty; it needs a header and rows of data.';
    throw new InputError(reason, { file });
  }
  const placement = placeTable(rows, options, file);
  await window.skipLines(placement.firstLine - firstLine);
  const doubts = placement.width === 1 && !told ? doubtSingleColumn(placement.sample) : [];
  return { ...placement, delimiter, notes: [...placement.notes, ...doubts] };
}

/** Finds the header and the first row of data among a file's first rows. */
export function placeTable(
  rows: readonly HeadRow[],
  options: ReadOptions,
  file: string,
  merges?: readonly MergedRange[],
): Placement {
  const { csv = {}, like } = options;
  refuseTooWide(usualWidth(rows), file);
  const missing = missingWords(options);
  const finder = new HeaderFinder(rows, {
    header: csv.header,
    pinned: csv.skip_rows !== undefined,
    names: new Set(like?.names),
    precedent: like?.format.header,
    missing,
  });
  const start = findStart(rows, finder, options, merges);
  const top = rows[start.header ?? start.data];
  const unclosed = rows.slice(0, start.data).find((row) => row.unclosed);
  if (unclosed) throw unclosedQuote(file, unclosed.line);

  const notes = describeStart(rows, start, csv.skip_rows === undefined);
  const sample = rows.slice(start.data).map((row) => row.cells);
  const header = start.header === undefined ? undefined : (start.names ?? top.cells);
  const columns = header ? namedColumns(header, sample, options, notes) : unnamedColumns(top, sample, options, notes);
  refuseTooWide(columns.required, file);
  return {
    ...columns,
    header: header !== undefined,
    headerRows: start.names && start.data - start.header!,
    skipRows: top.line - 1,
    firstLine: header ? rows[start.data - 1].nextLine : top.line,
    repeatable: header && finder.isUnlikeData(start.header!) ? (start.names ? top.cells : columns.written) : undefined,
    unitsLines: header ? rows.slice(start.header! + 1, start.data).flatMap(linesOf) : [],
    isTypedByHand: true,
    blankRows: options.blankRows,
    missing,
    sample,
    notes,
  };
}

/** A row takes several lines where a cell holds line breaks. */
const linesOf = ({ line, nextLine }: HeadRow) => Array.from({ length: nextLine - line }, (_, at) => line + at);

/** `names` are those of a header whose rows are joined. */
type Start = TableStart & { readonly names?: readonly string[] };

function findStart(
  rows: readonly HeadRow[],
  finder: HeaderFinder,
  { csv = {}, like }: ReadOptions,
  merges?: readonly MergedRange[],
): Start {
  const start = finder.find();
  if (csv.header === false) return start;
  const stacker = new HeaderStacker(rows, finder, merges);
  const { header_rows: height = 0, keep_rows } = csv;
  const learned = like?.format.header_rows;
  const found = (learned && stacker.findLike(start, learned, like.names)) || stacker.find(start);
  const header = start.header ?? start.data;
  if (height > 1) {
    const top = csv.skip_rows === undefined ? (found?.top ?? header) : 0;
    const { data, names } = stacker.joined(top, Math.min(top + height, rows.length));
    return { header: top, data, names };
  }
  if (!found) return start;

  // A model that learned the names of one row finds them there again.
  const known = new Set(like?.names);
  const countKnown = (cells: readonly string[]) => nameColumns(cells, []).filter((name) => known.has(name)).length;
  const isJoined = found.names && height !== 1 && countKnown(found.names) >= countKnown(rows[header].cells);
  if (isJoined) return { header: found.top, data: found.data, names: found.names };
  return { header, data: keep_rows ? header + 1 : found.data, doubtful: start.doubtful };
}

/** The first lines, joined by LF. Blank lines and comments do not count towards their number. */
async function readHead(window: TextWindow, firstLine: number): Promise<{ text: string; whole: boolean }> {
  for (;;) {
    const { bytes, start, endOfLines } = window;
    let end = start;
    let lines = 0;
    const enough = () => lines >= HEAD_LINES || (lines >= FEWEST_HEAD_LINES && end - start > HEAD_BYTES);
    let line = firstLine;
    for (let next; end < endOfLines && !enough(); end = next, line++) {
      next = nextLine(bytes, end, endOfLines);
      if (next - end > LONGEST_ROW) throw rowTooLong(window.file, line);
      if (!'\r\n#'.includes(String.fromCharCode(bytes[end])) || end - start > HEAD_BYTES) lines++;
    }
    if (end === start && window.isFull) throw rowTooLong(window.file, line);
    if (enough() || window.atEnd || window.isFull) {
      for (let at = start; at < end;) refuseWideLine(bytes.subarray(at, (at = nextLine(bytes, at, end))), window.file);
      const text = bytes.toString('utf8', start, end).replace(/\r\n?/g, '\n');
      return { text, whole: window.atEnd && end === endOfLines };
    }
    await window.extend();
  }
}

/** Counts a huge line's separators where they lie, since splitting it could take gigabytes. */
function refuseWideLine(line: Buffer, file: string): void {
  if (line.length < HUGE_LINE_BYTES) return;
  const counts = new Int32Array(256);
  const count = (character: string) => counts[character.charCodeAt(0)];
  const quoteByte = '"'.charCodeAt(0);
  for (let at = 0; at < line.length; at++)
    if (line[at] === quoteByte || counts[quoteByte] % 2 === 0) counts[line[at]]++;
  refuseTooWide(Math.max(...DELIMITERS.map(count)) + 1, file);
}

export function refuseTooWide(width: number, file: string): void {
  if (width <= LIMITS.columns) return;
  const reason = `The table has ${formatCount(width)} columns, over the limit of ${formatCount(LIMITS.columns)}; remove some, or check that each row is on its own line.`;
  throw new InputError(reason, { file });
}

type Columns = Pick<Layout, 'width' | 'required' | 'names' | 'written' | 'nameless' | 'leftOut'>;
type Sample = Layout['sample'];

const filledWidth = (cells: readonly string[]) => cells.findLastIndex(Boolean) + 1;

function namedColumns(header: readonly string[], sample: Sample, options: ReadOptions, notes: ReadNote[]): Columns {
  const firstCells = sample.map((cells) => cells[0]);
  const allDiffer = new Set(firstCells).size === firstCells.length;
  // R's write.table gives the column of row names no cell in the header.
  const hasRowNames =
    sample.length >= 3 &&
    allDiffer &&
    sample.every((cells) => cells.length === header.length + 1) &&
    sample.some((cells) => cells.at(-1) !== '') &&
    firstCells.every((cell, row) => cell === String(row + 1) || !/^[-+.\d]*$/.test(cell));
  if (hasRowNames) {
    const message =
      'The header is one name short, so the first column was taken for row names; if it is not, add the missing name.';
    notes.push(warning('row-names', message));
  }
  const required = filledWidth(header) + (hasRowNames ? 1 : 0);
  const written = (hasRowNames ? ['', ...header] : header).slice(0, Math.max(required, LIMITS.columns));
  let names = nameColumns(written, notes);
  if (options.like) names = matchNames(names, options.like.names, notes);

  const wanted = (name: string) => options.types?.has(name) || options.like?.names.includes(name);
  const nameless = new Set([...written.keys()].filter((column) => written[column] === '' && !wanted(names[column])));
  const counts =
    firstCells.every((cell) => /^\d+$/.test(cell)) && (allDiffer || firstCells.slice(0, 3).join() === '0,1,2');
  const indexed = nameless.has(0) && required > 1 && sample.length > 0 && counts;
  if (indexed) notes.push(info('row-index', 'The nameless first column only numbers the rows, so it was left out.'));
  return { width: written.length, required, names, written, nameless, leftOut: new Set(indexed ? [0] : []) };
}

function unnamedColumns(top: HeadRow, sample: Sample, { like }: ReadOptions, notes: ReadNote[]): Columns {
  const used = Math.max(...sample.filter((cells) => cells.length === top.cells.length).map(filledWidth));
  const inherited = inheritNames(top.cells.length, like, notes) ?? inheritNames(used, like, notes);
  const names = inherited ?? top.cells.map((_, column) => positionalName(column));
  if (!inherited) {
    const message = `The file has no header, so its columns are named ${quote(names[0])} and so on; if line ${top.line} is a header, set data.csv.header to true.`;
    notes.push(info('no-header', message));
  }
  const required = inherited?.length ?? used;
  const nameless = new Set([...names.keys()].slice(required));
  return { width: names.length, required, names, nameless, leftOut: new Set() };
}

function describeStart(
  rows: readonly HeadRow[],
  { header, data, doubtful, names }: Start,
  detected: boolean,
): ReadNote[] {
  const notes: ReadNote[] = [];
  const { line } = rows[header ?? data];
  if ((header ?? data) > 0 && detected) {
    const message = `The table starts on line ${line}, and the text above it (${quote(rows[0].cells.find(Boolean)!)}) was skipped; to start elsewhere, set data.csv.skip_rows.`;
    notes.push(info('title-rows', message));
  }
  if (doubtful) {
    const [taken, other] = header === undefined ? ['data', 'the header'] : ['the header', 'data'];
    const message = `Line ${line} was taken for ${taken}, but could be ${other}; set data.csv.header to true or false.`;
    notes.push(warning('doubtful-header', message, { lines: [line] }));
  }
  if (header !== undefined && names) {
    const lines = rows.slice(header, data).map((row) => row.line);
    const example = names.reduce((longest, name) => (name.length > longest.length ? name : longest));
    const message = `The header takes up ${describeLines(lines)}, which were joined into names such as ${quote(example)}; to use another number of rows, set data.csv.header_rows.`;
    notes.push(info('joined-header', message, { lines }));
  } else if (header !== undefined && data > header + 1) {
    const lines = rows.slice(header + 1, data).map((row) => row.line);
    const message =
      lines.length === 1
        ? `Line ${lines[0]} is unlike the rows below, so it was skipped as units or descriptions; if it is data, set data.csv.keep_rows to true.`
        : `The header has ${lines.length + 1} rows, so line ${line} names the columns and ${describeLines(lines)} were skipped; to use another, set data.csv.skip_rows, or to join them, data.csv.header_rows.`;
    notes.push(warning('units-row', message, { lines }));
  }
  return notes;
}

function doubtSingleColumn(sample: Sample): ReadNote[] {
  const splitsEvenly = (separator: RegExp) => {
    const widths = new Set(sample.map(([cell]) => cell.split(separator).length));
    return widths.size === 1 && [...widths][0] > 2;
  };
  if (![/ +/, /[,;:~^\t|]/].some(splitsEvenly)) return [];
  return [warning('one-column', 'Each line was read as a single cell; if it holds several, set data.csv.delimiter.')];
}
