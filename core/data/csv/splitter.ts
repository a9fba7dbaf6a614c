import { InputError } from '../../base/errors';
import { countOf } from '../../base/text';
import { cleanText } from '../cells/words';
import { splitIrregularLine } from './papa';
import { nextLine, type TextWindow } from './text-window';

// Local constants, because an imported one is loaded afresh on every byte.
const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
export const LONGEST_ROW = 64 * 2 ** 20;

/** Some whole rows. Cell `c` of row `r` is `bytes[starts[i] … ends[i])` with `i = r * width + c`, unquoted and trimmed. */
export interface Block {
  readonly bytes: Buffer;
  readonly rows: number;
  readonly width: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly lines: Int32Array;
}

export interface RowShape {
  readonly delimiter: string;
  readonly width: number;
  /** A row may stop after this many cells, since the columns beyond are nameless. */
  readonly required: number;
  readonly firstLine: number;
  /** The header's cells, where a row that repeats them cannot be data. */
  readonly repeatable?: readonly string[];
}

export function unclosedQuote(file: string, line: number): InputError {
  const reason = 'A quote opens on this line and is never closed; close it, or write a quote inside a cell as "".';
  return new InputError(reason, { file, line });
}

/** A quoted cell may run past the text in hand, or hold a quote that is neither doubled nor last. */
type Outcome = 'whole' | 'unfinished' | 'irregular';

/** Finds the cells of ordinary rows without making a string of any. Rows with broken quoting go to papaparse. */
export class Splitter {
  /** Comments and repeats of the header. */
  readonly skippedLines: number[] = [];
  private readonly delimiter: number;
  private readonly header: Buffer[] | undefined;
  private starts = new Int32Array(0);
  private ends = new Int32Array(0);
  private lines = new Int32Array(0);
  private line: number;

  // What `scanRow` found.
  private cells = 0;
  /** Cells up to the last that is not empty. */
  private filled = 0;
  private next = 0;
  private breaks = 0;
  private quoteLine = 0;
  private readonly escaped: number[] = [];

  constructor(
    private readonly window: TextWindow,
    private readonly shape: RowShape,
  ) {
    this.delimiter = shape.delimiter.charCodeAt(0);
    this.header = shape.repeatable?.map((cell) => Buffer.from(cell));
    this.line = shape.firstLine;
  }

  /** The next rows, or nothing at the end of the file. A block is valid only until the next call. */
  async nextBlock(maxRows = Infinity): Promise<Block | undefined> {
    const { window } = this;
    for (;;) {
      const rows = this.split(maxRows);
      const { starts, ends, lines } = this;
      if (rows > 0) return { bytes: window.bytes, rows, width: this.shape.width, starts, ends, lines };
      if (window.atEnd) return undefined;
      if (window.end - window.start > LONGEST_ROW) {
        if (window.endOfLines > window.start) throw unclosedQuote(window.file, this.quoteLine);
        throw rowTooLong(window.file, this.line);
      }
      await window.extend();
    }
  }

  private split(maxRows: number): number {
    const { window } = this;
    const { width, required } = this.shape;
    const limit = window.endOfLines;
    let rows = 0;
    while (window.start < limit && rows < maxRows) {
      if (rows === this.lines.length) this.grow();
      const base = rows * width;
      const outcome = this.scanRow(window.bytes, window.start, limit, base);
      if (outcome === 'unfinished' && !window.atEnd) break;
      if (outcome !== 'whole') this.scanIrregularRow(limit, base);
      else if (this.escaped.length > 0) this.unescape();

      if (this.filled === 0) {
        // An empty row.
      } else if (this.cells < required || this.filled > width) this.skipOrRefuse(base);
      else if (this.header && this.repeatsHeader(this.header, base)) this.skippedLines.push(this.line);
      else {
        for (let cell = this.cells; cell < width; cell++) this.starts[base + cell] = this.ends[base + cell] = 0;
        this.lines[rows++] = this.line;
      }
      this.line += 1 + this.breaks;
      window.start = this.next;
    }
    return rows;
  }

  /** The byte before `limit` is a line break, so only the search for a closing quote needs to check its bounds. */
  private scanRow(bytes: Buffer, at: number, limit: number, base: number): Outcome {
    const { delimiter, starts, ends, escaped } = this;
    const { width } = this.shape;
    const tab = delimiter === TAB ? SPACE : TAB;
    const spaceAfterQuote = delimiter === SPACE ? TAB : SPACE;
    let cells = 0;
    let filled = 0;
    let breaks = 0;
    let byte: number;
    if (escaped.length > 0) escaped.length = 0;
    do {
      byte = bytes[at];
      while (byte === SPACE || byte === tab) byte = bytes[++at];
      let start = at;
      let end: number;
      if (byte !== QUOTE) {
        while (byte !== delimiter && (byte > CR || (byte !== LF && byte !== CR))) byte = bytes[++at];
        end = at;
      } else {
        this.quoteLine = this.line + breaks;
        start = ++at;
        let doubled = false;
        for (; ; at++) {
          if (at >= limit) return 'unfinished';
          byte = bytes[at];
          if (byte > QUOTE) continue;
          if (byte === QUOTE) {
            if (bytes[at + 1] !== QUOTE) break;
            doubled = true;
            at++;
          } else if (byte === CR || (byte === LF && bytes[at - 1] !== CR)) breaks++;
        }
        end = at;
        do byte = bytes[++at];
        while (byte === spaceAfterQuote || byte === tab);
        if (byte !== delimiter && byte !== LF && byte !== CR) return 'irregular';
        while (start < end && bytes[start] <= SPACE) start++;
        if (doubled && cells < width) escaped.push(base + cells);
      }
      while (end > start && bytes[end - 1] <= SPACE) end--;
      if (cells < width) {
        starts[base + cells] = start;
        ends[base + cells] = end;
      }
      cells++;
      if (end > start) filled = cells;
      at++;
    } while (byte === delimiter);
    this.cells = cells;
    this.filled = filled;
    this.breaks = breaks;
    this.next = byte === CR && at < limit && bytes[at] === LF ? at + 1 : at;
    return 'whole';
  }

  private unescape(): void {
    const { bytes } = this.window;
    for (const cell of this.escaped) {
      let to = this.starts[cell];
      for (let from = to; from < this.ends[cell]; from += bytes[from] === QUOTE ? 2 : 1) bytes[to++] = bytes[from];
      this.ends[cell] = to;
    }
  }

  /** The cells that papaparse finds are written over the line, which is never shorter than they are. */
  private scanIrregularRow(limit: number, base: number): void {
    const { bytes, start, file } = this.window;
    this.next = nextLine(bytes, start, limit);
    const line = bytes.toString('utf8', start, this.next).trimEnd();
    const cells = this.quoteLine === this.line ? splitIrregularLine(line, this.shape.delimiter) : undefined;
    if (!cells) throw unclosedQuote(file, this.quoteLine);
    let at = start;
    cells.slice(0, this.shape.width).forEach((cell, column) => {
      this.starts[base + column] = at;
      this.ends[base + column] = at += bytes.write(cell.trim(), at);
    });
    this.cells = cells.length;
    this.filled = cells.findLastIndex((cell) => cell.trim() !== '') + 1;
    this.breaks = 0;
  }

  private skipOrRefuse(base: number): void {
    const { cells, filled, line } = this;
    const { required, delimiter } = this.shape;
    const first = cleanText(this.window.bytes.toString('utf8', this.starts[base], this.ends[base]));
    if (filled === 1 && first === '') return;
    if (/^#( |#|$)/.test(first) || (cells === 1 && /^(#|```)/.test(first))) {
      this.skippedLines.push(line);
      return;
    }
    const fix =
      cells < required
        ? 'add the missing cells or delete the line'
        : `put quotes around any cell that holds ${JSON.stringify(delimiter)}`;
    throw new InputError(
      `This row has ${countOf(cells, 'cell')} where ${required} ${required === 1 ? 'is' : 'are'} expected; ${fix}, or set data.csv.delimiter or data.csv.skip_rows if the table was misread.`,
      { file: this.window.file, line },
    );
  }

  private repeatsHeader(header: Buffer[], base: number): boolean {
    const { bytes } = this.window;
    for (let cell = Math.min(header.length, this.cells) - 1; cell >= 0; cell--) {
      const start = this.starts[base + cell];
      const end = this.ends[base + cell];
      const name = header[cell];
      if (end - start !== name.length || (end > start && bytes[start] !== name[0])) return false;
      if (name.compare(bytes, start, end) !== 0) return false;
    }
    return true;
  }

  private grow(): void {
    const { width } = this.shape;
    const rows = Math.max(2 * this.lines.length, Math.ceil(4096 / width));
    const widen = (old: Int32Array, length: number) => {
      const wider = new Int32Array(length);
      wider.set(old);
      return wider;
    };
    this.starts = widen(this.starts, rows * width);
    this.ends = widen(this.ends, rows * width);
    this.lines = widen(this.lines, rows);
  }
}

export function rowTooLong(file: string, line: number): InputError {
  const reason = `This line is over the limit of ${LONGEST_ROW / 2 ** 20} MB; check that the file is a table with one row on each line.`;
  return new InputError(reason, { file, line });
}
