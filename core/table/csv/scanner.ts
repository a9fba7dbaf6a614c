import kernel, { type Exports } from '../../../build/kernels/csv';
import type { DecimalMark } from '../source';
import type { Workspace } from '../../foundation/numeric/kernel';

/** A quoted cell may run past the text in hand, or hold a quote that is neither doubled nor last. */
const OUTCOMES = ['whole', 'unfinished', 'irregular'] as const;
/** Room for a row of the widest table, and for many rows of a usual one. */
const MOST_CELLS = 2 ** 17;
/** The kernel reads sixteen bytes at a time. */
const OVERRUN = 16;
const NO_MARK = 256;

export const CELLS = 0;
/** Cells up to the last that is not empty. */
export const FILLED = 1;
/** Where the next row starts. */
export const NEXT = 2;
/** Line breaks inside the row's cells. */
export const BREAKS = 3;
export const BREAKS_BEFORE_QUOTE = 4;

interface ParsedColumn {
  /** A value for each row, valid until the next call. An empty cell is NaN. */
  readonly plain: Float64Array;
  /** The rows that are neither plain numbers nor empty. */
  readonly others: readonly number[];
  readonly empty: number;
}

/** Text and the places of its cells, in memory that the WebAssembly kernel can reach. Close it when done. */
export class Scanner {
  readonly bytes: Buffer;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** What the last scan found, at the places named above. */
  readonly found: Int32Array;
  private readonly numbers: Float64Array;
  private readonly left: Int32Array;
  private readonly exports: Exports;
  private readonly space: Workspace<Exports>;

  constructor(byteCapacity: number) {
    const space = (this.space = kernel.open(byteCapacity + OVERRUN + 20 * MOST_CELLS));
    const text = space.array(Uint8Array, byteCapacity + OVERRUN).fill(0);
    this.bytes = Buffer.from(text.buffer, text.byteOffset, byteCapacity);
    this.starts = space.array(Int32Array, MOST_CELLS);
    this.ends = space.array(Int32Array, MOST_CELLS);
    this.found = space.array(Int32Array, 5);
    this.numbers = space.array(Float64Array, MOST_CELLS);
    this.left = space.array(Int32Array, MOST_CELLS);
    this.exports = space.exports;
  }

  close(): void {
    this.space.close();
  }

  /** Scans the row at `from`, in text whose whole lines end at `to`, and stores its cells from `firstCell` on. */
  scanRow(from: number, to: number, delimiter: number, width: number, firstCell: number): (typeof OUTCOMES)[number] {
    const starts = this.starts.byteOffset + 4 * firstCell;
    const ends = this.ends.byteOffset + 4 * firstCell;
    return OUTCOMES[
      this.exports.scanRow(this.bytes.byteOffset, from, to, delimiter, width, starts, ends, this.found.byteOffset)
    ];
  }

  /** Parses one column of the scanned rows. Without a `mark`, only whole numbers are plain. */
  parseColumn(column: number, width: number, rows: number, mark: DecimalMark | undefined): ParsedColumn {
    const { bytes, starts, ends, numbers, left } = this;
    const [from, to] = [starts.byteOffset + 4 * column, ends.byteOffset + 4 * column];
    const markByte = mark?.charCodeAt(0) ?? NO_MARK;
    const count = this.exports.parseNumbers(
      bytes.byteOffset,
      from,
      to,
      width,
      rows,
      markByte,
      numbers.byteOffset,
      left.byteOffset,
      this.found.byteOffset,
    );
    const others: number[] = [];
    for (let at = 0; at < count; at++) {
      const row = left[at];
      const cell = row * width + column;
      // The kernel leaves a plain number that it cannot round exactly, and marks any other cell with NaN.
      if (!Number.isNaN(numbers[row]))
        numbers[row] = Number(bytes.toString('latin1', starts[cell], ends[cell]).replace(',', '.'));
      if (!Number.isFinite(numbers[row])) others.push(row);
    }
    return { plain: numbers.subarray(0, rows), others, empty: this.found[0] };
  }
}
