import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { countOf } from '../../foundation/base/text';
import type { TextBlock } from '../cells/block';
import { isMarkedNote, isProse } from '../cells/remarks';
import { cleanText } from '../cells/words';
import { splitIrregularLine } from './papa';
import { BREAKS, BREAKS_BEFORE_QUOTE, CELLS, FILLED, NEXT } from './scanner';
import { LONGEST_ROW, nextLine, rowTooLong, type TextWindow } from './text-window';

/** papaparse makes a string of each cell, which for a line of nothing but separators would take gigabytes. */
const MOST_IRREGULAR_CELLS = 50 * LIMITS.columns;

/** More empty rows than this in a run lie outside the table. */
export const MOST_BLANK_ROWS = 200;
const [LF, SPACE, QUOTE] = Buffer.from('\n "');

export interface RowShape {
  readonly delimiter: string;
  readonly width: number;
  /** A row may stop after this many cells, since the columns beyond are nameless. */
  readonly required: number;
  readonly firstLine: number;
  /** The header's cells, where a row that repeats them cannot be data. */
  readonly repeatable?: readonly string[];
  /** Empty rows within the table are kept. */
  readonly blankRows?: boolean;
}

export function unclosedQuote(file: string, line: number): InputError {
  const reason = 'A quote opens on this line and is never closed; close it, or write a quote inside a cell as "".';
  return new InputError(reason, { file, line });
}

/** Finds the cells of ordinary rows without making a string of any. Rows with broken quoting go to papaparse. */
export class Splitter {
  /** Comments, footnotes and repeats of the header. */
  readonly skippedLines: number[] = [];
  private readonly delimiter: number;
  private readonly header: Buffer[] | undefined;
  private readonly lines: Int32Array;
  private line: number;
  private lineAfterData = Infinity;
  /** The line on which the last quote that was not closed opens. */
  private quoteLine = 0;
  /** Whether to keep the run of empty rows that is being read. */
  private keepsBlanks: boolean | undefined;

  constructor(
    private readonly window: TextWindow,
    private readonly shape: RowShape,
  ) {
    this.delimiter = shape.delimiter.charCodeAt(0);
    this.header = shape.repeatable?.map((cell) => Buffer.from(cell));
    this.lines = new Int32Array(Math.floor(window.scanner.starts.length / shape.width));
    this.line = shape.firstLine;
  }

  /** The next rows, or nothing at the end of the file. A block is valid only until the next call. */
  async nextBlock(maxRows = Infinity): Promise<TextBlock | undefined> {
    const { window } = this;
    for (;;) {
      const rows = this.split(Math.min(maxRows, this.lines.length));
      const { scanner } = window;
      const { bytes, starts, ends } = scanner;
      if (rows > 0) return { scanner, bytes, rows, width: this.shape.width, starts, ends, lines: this.lines };
      if (window.atEnd) return undefined;
      if (window.isFull) throw this.overlongRow(window.endOfLines > window.start);
      await window.extend();
    }
  }

  private split(maxRows: number): number {
    const { window, delimiter, header } = this;
    const { scanner, endOfLines } = window;
    const { found, starts, ends } = scanner;
    const { width, required } = this.shape;
    let rows = 0;
    while (window.start < endOfLines && rows < maxRows) {
      const base = rows * width;
      const outcome = scanner.scanRow(window.start, endOfLines, delimiter, width, base);
      if (outcome !== 'whole') {
        this.quoteLine = this.line + found[BREAKS_BEFORE_QUOTE];
        if (outcome === 'unfinished' && !window.atEnd) break;
        this.scanIrregularRow(endOfLines, base);
      }

      if (found[NEXT] - window.start > LONGEST_ROW) throw this.overlongRow(false);

      if (found[FILLED] > 0) {
        for (let cell = found[CELLS]; cell < width; cell++) starts[base + cell] = ends[base + cell] = 0;
        if (found[CELLS] < required || found[FILLED] > width) this.skipOrRefuse(base);
        else if (header && this.repeatsHeader(header, base)) this.skippedLines.push(this.line);
        else {
          this.lines[rows++] = this.line;
          this.lineAfterData = this.line + 1 + found[BREAKS];
        }
        this.keepsBlanks = undefined;
      } else if (this.shape.blankRows && (found[CELLS] > 1 || width === 1)) {
        this.keepsBlanks ??= this.areBlanksInTable();
        if (this.keepsBlanks === undefined) break;
        starts.fill(0, base, base + width);
        ends.fill(0, base, base + width);
        if (this.keepsBlanks) this.lines[rows++] = this.line;
      }
      this.line += 1 + found[BREAKS];
      window.start = found[NEXT];
    }
    return rows;
  }

  private overlongRow(isQuoteOpen: boolean): InputError {
    const { file } = this.window;
    if (!isQuoteOpen) return rowTooLong(file, this.line);
    const reason = `A quote opens on this line and is not closed within the limit of ${LIMITS.lineBytes / 2 ** 20} MB for a row; close it, or write a quote inside a cell as "".`;
    return new InputError(reason, { file, line: this.quoteLine });
  }

  /**
   * Whether data follows the empty rows that start here. A spreadsheet leaves many at the end of a file, but a single one
   * there is a row with every value missing. Undefined if more of the file is needed to tell.
   */
  private areBlanksInTable(): boolean | undefined {
    const { scanner, start, end, atEnd } = this.window;
    let [lines, rowsWithCells, hasCells] = [0, 0, false];
    for (let at = start; at < end; at++) {
      const byte = scanner.bytes[at];
      if (byte === this.delimiter || byte === QUOTE) {
        if (!hasCells) rowsWithCells++;
        hasCells = true;
      } else if (byte > SPACE) return true;
      else if (byte === LF) {
        if (++lines > MOST_BLANK_ROWS) return false;
        hasCells = false;
      }
    }
    return atEnd ? rowsWithCells === 1 : undefined;
  }

  /** The cells that papaparse finds are written over the line, which is never shorter than they are. */
  private scanIrregularRow(limit: number, base: number): void {
    const { scanner, start, file } = this.window;
    const { bytes, starts, ends, found } = scanner;
    const next = nextLine(bytes, start, limit);
    const line = bytes.toString('utf8', start, next).replace(/[\r\n]+$/, '');
    if (line.split(this.shape.delimiter, MOST_IRREGULAR_CELLS).length === MOST_IRREGULAR_CELLS) {
      const reason = 'This line has a stray quote and far too many cells; check that each row is on its own line.';
      throw new InputError(reason, { file, line: this.line });
    }
    const cells = this.quoteLine === this.line ? splitIrregularLine(line, this.shape.delimiter) : undefined;
    if (!cells) throw unclosedQuote(file, this.quoteLine);
    let at = start;
    cells.slice(0, this.shape.width).forEach((cell, column) => {
      starts[base + column] = at;
      ends[base + column] = at += bytes.write(cell.trim(), at);
    });
    found[CELLS] = cells.length;
    found[FILLED] = cells.findLastIndex((cell) => cell.trim() !== '') + 1;
    found[NEXT] = next;
    found[BREAKS] = 0;
  }

  private skipOrRefuse(base: number): void {
    const { line, window } = this;
    const { bytes, starts, ends, found } = window.scanner;
    const { required, delimiter } = this.shape;
    const cells = found[CELLS];
    const first = cleanText(bytes.toString('utf8', starts[base], ends[base]));
    if (found[FILLED] === 1 && first === '') return;
    // A row that was cut short may look like prose too, but follows the other rows directly.
    const isApart = this.line > this.lineAfterData;
    const isFootnote = cells < required && (isMarkedNote(first) || (isApart && isProse(first)));
    if (isFootnote || /^#( |#|$)/.test(first) || (cells === 1 && /^(#.* |```)/.test(first))) {
      this.skippedLines.push(line);
      return;
    }
    const fix =
      cells < required
        ? 'add the missing cells or delete the line'
        : `put quotes around any cell that holds ${JSON.stringify(delimiter)}`;
    throw new InputError(
      `This row has ${countOf(cells, 'cell')} where ${required} ${required === 1 ? 'is' : 'are'} expected; ${fix}, or set data.csv.delimiter or data.csv.skip_rows if the table was misread.`,
      { file: window.file, line },
    );
  }

  private repeatsHeader(header: Buffer[], base: number): boolean {
    const { bytes, starts, ends } = this.window.scanner;
    for (let cell = header.length - 1; cell >= 0; cell--) {
      const start = starts[base + cell];
      const end = ends[base + cell];
      const name = header[cell];
      if (end - start !== name.length || (end > start && bytes[start] !== name[0])) return false;
      if (name.compare(bytes, start, end) !== 0) return false;
    }
    return true;
  }
}
