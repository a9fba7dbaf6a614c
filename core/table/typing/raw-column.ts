import { sharedArray } from '../../foundation/threads/shared';
import { CellKind, type Block, type TextBlock, type TypedBlock } from '../cells/block';
import { Dictionary } from '../cells/dictionary';
import { isAmbiguous, isPlainNumber, markShownBy, parseNumber, valueUnder } from '../cells/numbers';
import { cleanText } from '../cells/words';
import type { DecimalMark } from '../source';

/** What a column that is expected to hold numbers needs in order to parse them as they arrive. */
export interface NumberHints {
  readonly missing: Dictionary;
  /** The decimal mark, if the user has said. */
  readonly told?: DecimalMark;
  /** `1.234` has a decimal point unless the column proves otherwise. */
  readonly pointLikely: boolean;
}

/**
 * A column's cells before its type is known. Each cell is a word in a dictionary, so that it is interpreted once however
 * often it occurs. With hints, a cell that is plainly a number is parsed at once instead, and its text is lost.
 */
export class RawColumn {
  readonly dictionary = new Dictionary();
  /** The number of each row's word plus one, or 0 where it has none. Made when the first word arrives. */
  codes: Int32Array | undefined;
  /** NaN where the row has a word or nothing. */
  values: Float64Array | undefined;
  /** How many cells were parsed at once, and how many of those had `unit`. */
  parsed = 0;
  withUnit = 0;
  unit = '';
  decorated = false;
  /** Whether `NA` stood for a missing number. */
  sawNa = false;
  /** What the file declares that the column holds. */
  declared: 'text' | 'numbers' | undefined;
  /** The mark that parsed cells were read with, set by the first that has one. */
  mark: DecimalMark | undefined;
  /** A cell showed the mark, or the user did; it was not merely likely. */
  markProven = false;
  private capacity = 0;

  constructor(private readonly hints?: NumberHints) {
    this.mark = hints?.told;
    this.markProven = this.mark !== undefined;
  }

  static ofTexts(cells: readonly string[]): RawColumn {
    const column = new RawColumn();
    column.reserve(cells.length);
    const codes = column.wordCodes();
    cells.forEach((cell, row) => (codes[row] = cell === '' ? 0 : column.dictionary.addText(cell) + 1));
    return column;
  }

  reserve(capacity: number): void {
    this.capacity = capacity;
    if (this.hints) this.values = resize(Float64Array, this.values, capacity);
    if (this.codes) this.codes = resize(Int32Array, this.codes, capacity);
  }

  /** Takes one column of `block`, whose first row is the table's row `firstRow`. */
  add(block: Block, column: number, firstRow: number): void {
    if (!this.values) this.addWords(block, column, firstRow);
    else if (block.kinds) this.addTyped(block, column, firstRow, this.values);
    else this.addNumbers(block, column, firstRow, this.values);
  }

  wordCodes(): Int32Array {
    return (this.codes ??= sharedArray(Int32Array, this.capacity));
  }

  private addWords({ bytes, starts, ends, width, rows }: Block, column: number, firstRow: number): void {
    const { dictionary } = this;
    const codes = this.wordCodes();
    for (let row = firstRow, cell = column; row < firstRow + rows; row++, cell += width) {
      if (starts[cell] < ends[cell]) codes[row] = dictionary.add(bytes, starts[cell], ends[cell]) + 1;
    }
  }

  /** A cell that is a number is itself, whatever its text would mean under the decimal mark of the others. */
  private addTyped(block: TypedBlock, column: number, firstRow: number, values: Float64Array): void {
    const { bytes, starts, ends, kinds, numbers, width, rows } = block;
    for (let row = firstRow, cell = column; row < firstRow + rows; row++, cell += width) {
      if (kinds[cell] === CellKind.number && Number.isFinite(numbers[cell])) {
        values[row] = numbers[cell];
        this.parsed++;
      } else values[row] = starts[cell] < ends[cell] ? this.addUnusual(bytes, starts[cell], ends[cell], row) : NaN;
    }
  }

  private addNumbers(block: TextBlock, column: number, firstRow: number, values: Float64Array): void {
    const { scanner, bytes, starts, ends, width, rows } = block;
    const { mark } = this;
    const { plain, others, empty } = scanner.parseColumn(column, width, rows, mark);
    values.set(plain, firstRow);
    const { parsed, withUnit } = this;
    for (const row of others) {
      const cell = row * width + column;
      values[firstRow + row] = this.addUnusual(bytes, starts[cell], ends[cell], firstRow + row);
      if (this.mark === mark) continue;
      // The mark is now known, so the kernel can take most of the cells that it left.
      Object.assign(this, { parsed, withUnit });
      this.codes?.fill(0, firstRow, firstRow + rows);
      return this.addNumbers(block, column, firstRow, values);
    }
    this.parsed += rows - others.length - empty;
  }

  private addUnusual(bytes: Buffer, start: number, end: number, row: number): number {
    if (this.hints!.missing.find(bytes, start, end) >= 0) {
      this.sawNa ||= end - start === 2 && bytes.toString('latin1', start, end) === 'NA';
      return NaN;
    }
    let word = this.dictionary.find(bytes, start, end);
    if (word < 0) {
      const value = this.parseDecorated(cleanText(bytes.toString('utf8', start, end)));
      if (!Number.isNaN(value)) return value;
      word = this.dictionary.add(bytes, start, end);
    }
    this.wordCodes()[row] = word + 1;
    return NaN;
  }

  /** Takes a number only if it agrees with those before it, and leaves any doubt for when the whole column is known. */
  private parseDecorated(text: string): number {
    const number = parseNumber(text);
    if (!number || (number.unit && this.unit && number.unit !== this.unit)) return NaN;
    const shown = markShownBy(number);
    const ambiguous = isAmbiguous(number);
    const plain = isPlainNumber(text);
    if (ambiguous && !this.markProven && !(plain && this.hints!.pointLikely)) return NaN;
    const mark = this.mark ?? shown ?? (ambiguous ? '.' : undefined);
    const value = valueUnder(number, mark ?? '.');
    if (!Number.isFinite(value)) return NaN;
    this.mark = mark;
    this.markProven ||= shown !== undefined;
    this.decorated ||= !isPlainNumber(text, mark);
    this.unit ||= number.unit;
    if (number.unit) this.withUnit++;
    this.parsed++;
    return value;
  }
}

export function resize<T extends Float64Array | Int32Array>(
  Type: { new (buffer: SharedArrayBuffer): T; readonly BYTES_PER_ELEMENT: number },
  old: T | undefined,
  length: number,
): T {
  const resized = sharedArray(Type, length);
  if (old) resized.set(old.subarray(0, length));
  return resized;
}
