import Papa from 'papaparse';
import { parseNumber } from '../../../table/cells/numbers';
import type { PackedCells } from '../../../table/cells/packed-cells';

const FORMULA_STARTS = '=+-@';
const MINUS = 45;

// What a byte means for the cell that holds it. The flags of a cell's bytes are joined.
const NOT_NUMERIC = 1;
const NEEDS_QUOTES = 2;

/** Writes CSV that a spreadsheet will not run. */
export class CsvText {
  private readonly flags = new Uint8Array(256).fill(NOT_NUMERIC);
  private readonly startsFormula = new Uint8Array(256);

  constructor(readonly delimiter: string) {
    for (const byte of Buffer.from('0123456789.')) this.flags[byte] = 0;
    for (const byte of Buffer.from(`"\r\n${delimiter}`)) this.flags[byte] |= NEEDS_QUOTES;
    for (const byte of Buffer.from(FORMULA_STARTS)) this.startsFormula[byte] = 1;
  }

  /** A spreadsheet shows a formula as text after an apostrophe. Numbers are harmless, and stay numbers. */
  cell(text: string): string {
    const isFormula = text.length > 1 && FORMULA_STARTS.includes(text[0]) && !parseNumber(text);
    return Papa.unparse([[isFormula ? `'${text}` : text]], { delimiter: this.delimiter });
  }

  /** Each row's cells at `positions`, then `endOf` it. Ordinary cells are copied as bytes, and the others go through `cell`. */
  rows(cells: PackedCells, positions: readonly number[], endOf: (row: number) => string): Buffer {
    const { bytes, offsets, width, rows } = cells;
    const { flags, startsFormula } = this;
    const delimiter = this.delimiter.charCodeAt(0);
    const written = new Map<string, string>();
    let output = Buffer.alloc(0);
    let to = 0;
    for (let row = 0, first = 0; row < rows; row++, first += width) {
      const end = endOf(row);
      // At worst every byte is a quote to double, in a cell that gains quotes, an apostrophe and a separator.
      const needed = to + 2 * (offsets[first + width] - offsets[first]) + 4 * width + 3 * end.length;
      if (needed > output.length)
        output = Buffer.concat([output.subarray(0, to)], 2 * Math.max(needed, cells.byteLength));
      for (const column of positions) {
        const start = offsets[first + column];
        const stop = offsets[first + column + 1];
        if (start < stop) {
          const initial = (output[to++] = bytes[start]);
          let rest = 0;
          for (let from = start + 1; from < stop; from++) rest |= flags[(output[to++] = bytes[from])];
          if ((rest | flags[initial]) & NEEDS_QUOTES || (startsFormula[initial] && (initial !== MINUS || rest !== 0))) {
            const text = cells.text(row, column);
            if (!written.has(text)) written.set(text, this.cell(text));
            to -= stop - start;
            to += output.write(written.get(text)!, to);
          }
        }
        output[to++] = delimiter;
      }
      to += output.write(end, to);
    }
    return output.subarray(0, to);
  }
}
