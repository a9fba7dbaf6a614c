import { parseNumber } from '../../cells/numbers';
import { cleanText, isPlaceholder } from '../../cells/words';
import { impliesPoint } from '../../csv/delimiter';
import type { RawColumn } from '../../typing/raw-column';
import type { ColumnLayout } from '../row-file';

/** Every file pays for this, so it is just enough for a majority to tell numbers from words. */
const ROWS_TO_SAMPLE = 40;

/** A column's cells as a reader of the file sees them. Its type is not settled, since rows that are not data would sway it. */
export class ColumnView {
  /** Rows spread evenly over the table that have something in this column. */
  readonly sample: readonly number[];
  readonly isNumeric: boolean;
  private readonly numbers = new Map<number, number>();

  constructor(
    readonly raw: RawColumn,
    rows: number,
    private readonly layout: ColumnLayout,
  ) {
    const size = Math.min(rows, ROWS_TO_SAMPLE);
    this.sample = Array.from({ length: size }, (_, at) => Math.floor((at * rows) / size)).filter((row) =>
      this.has(row),
    );
    this.isNumeric = 2 * this.sample.filter((row) => !Number.isNaN(this.number(row))).length > this.sample.length;
  }

  has(row: number): boolean {
    return !Number.isNaN(this.raw.values?.[row] ?? NaN) || this.text(row) !== '';
  }

  /** NaN where the cell holds no number. */
  number(row: number): number {
    const { values, codes, mark } = this.raw;
    if (!codes?.[row]) return values ? values[row] : NaN;
    let value = this.numbers.get(codes[row]);
    if (value === undefined) {
      const { point = NaN, comma = NaN } = parseNumber(this.text(row)) ?? {};
      const prefersPoint = mark ? mark === '.' : impliesPoint(this.layout.delimiter ?? ',');
      value = Number.isNaN(comma) || (prefersPoint && !Number.isNaN(point)) ? point : comma;
      this.numbers.set(codes[row], value);
    }
    return value;
  }

  /** Empty where the cell is a number, or missing. */
  word(row: number): string {
    return Number.isNaN(this.number(row)) ? this.text(row) : '';
  }

  private text(row: number): string {
    const code = this.raw.codes?.[row];
    const text = code ? cleanText(this.raw.dictionary.text(code - 1)) : '';
    return isPlaceholder(text) || this.layout.missing.includes(text) ? '' : text;
  }
}

export interface TableView {
  readonly rows: number;
  readonly columns: readonly ColumnView[];
}
