import type { DecodedArray } from 'hyparquet';
import { sharedArray } from '../../foundation/threads/shared';
import { hashFile } from '../file-bytes';
import { refuseTooManyCells, withSkipped } from '../rows/read-rows';
import { describeTyped } from '../rows/typed-file';
import type { ColumnFormat, ReadOptions, SourceTable } from '../source';
import type { Column } from '../table';
import { RawColumn } from '../typing/raw-column';
import { Typist, type Surveyed } from '../typing/typist';
import type { ParquetField } from './field';
import { spreadPage } from './pages';
import { ParquetFile } from './parquet-file';
import { numberText, numbersOf, textsOf } from './values';

/** Reads a column at a time. Numbers and dates are taken as they are stored, and never become text. */
export async function readParquet(path: string, options: ReadOptions): Promise<SourceTable> {
  const file = await ParquetFile.open(path, options);
  try {
    const { fields, layout } = file;
    const rows = Math.min(file.rows, Math.max(1, options.maxRows ?? Infinity));
    refuseTooManyCells(rows, fields.length - layout.leftOut.size, path);
    const lines = sharedArray(Int32Array, rows);
    for (let row = 0; row < rows; row++) lines[row] = row + 1;

    const typist = new Typist(path, layout, options);
    const reader = new ColumnReader(file, lines, typist, options);
    const found: (Surveyed | Column)[] = [];
    for (const [position, field] of fields.entries())
      if (!layout.leftOut.has(position)) found.push(await reader.survey(field, layout.names[position]));
    const columns = found.map((column) => ('survey' in column ? typist.build(column) : column));
    const { format, notes } = describeTyped({ layout, describe: () => file.describe(reader.formats) }, typist);
    const hash = rows === file.rows ? await hashFile(path, options.signal) : '';
    return { path, table: { rows, columns }, lines, format: withSkipped(format, [...layout.leftOut]), notes, hash };
  } finally {
    await file.close();
  }
}

class ColumnReader {
  /** How columns were understood, where the typist does not know. */
  readonly formats: ColumnFormat[] = [];
  private readonly rows: number;
  private scratch: Float64Array | undefined;

  constructor(
    private readonly file: ParquetFile,
    private readonly lines: Int32Array,
    private readonly typist: Typist,
    private readonly options: ReadOptions,
  ) {
    this.rows = lines.length;
  }

  async survey(field: ParquetField, name: string): Promise<Surveyed | Column> {
    const { typist, lines } = this;
    const { types, literal } = this.options;
    const told = types?.get(name);
    if ((field.type === 'date' || field.type === 'timestamp') && !field.zone && (told ?? 'date') === 'date')
      return { name, type: 'date', values: await this.numbers(field) };

    const isNumber = field.type === 'integer' || field.type === 'float' || this.isInSeconds(field, name);
    const numbers = isNumber && (told ?? 'numeric') === 'numeric' ? await this.numbers(field) : undefined;
    const asNumbers = numbers && typist.survey(name, withInfinitiesAsWords(numbers), lines);
    if (asNumbers && field.isDuration) this.formats.push({ name, notation: 'duration' });
    if (asNumbers) return asNumbers;

    const surveyed = typist.survey(name, await this.words(field), lines)!;
    const { survey } = surveyed;
    const areCodes = field.isCategory && !literal && survey.kind === 'numeric' && !survey.unit && !survey.notation;
    if (told || !(areCodes || field.interval)) return surveyed;
    if (areCodes) this.formats.push({ name, declared: 'categories' });
    return { ...surveyed, survey: { kind: 'labels' } };
  }

  /** Otherwise a duration is read from its text, which follows the training file or stays labels. */
  private isInSeconds({ isDuration, isTimedelta }: ParquetField, name: string): boolean {
    const { like, asLabels = [] } = this.options;
    const staysLabels = isTimedelta && (asLabels === true || asLabels.includes(name));
    return isDuration === true && !like && !staysLabels;
  }

  private async numbers(field: ParquetField): Promise<Float64Array> {
    const values = sharedArray(Float64Array, this.rows);
    await this.fill(field, values, NaN, (stored) => numbersOf(field, stored));
    return values;
  }

  private async words(field: ParquetField): Promise<RawColumn> {
    const raw = new RawColumn();
    if (field.type === 'text') raw.declared = 'text';
    raw.reserve(this.rows);
    const { dictionary } = raw;
    const isBytes = field.type === 'text' && field.element.type === 'BYTE_ARRAY';
    const codesOf = (stored: DecodedArray): Float64Array => {
      if (field.type === 'boolean') {
        const [no, yes] = ['False', 'True'].map((word) => dictionary.addText(word) + 1);
        return new Float64Array((stored as boolean[]).map((value) => (value ? yes : no)));
      }
      return new Float64Array(
        isBytes
          ? (stored as Uint8Array[]).map((bytes) =>
              bytes.length === 0 ? 0 : dictionary.add(bytes, 0, bytes.length) + 1,
            )
          : textsOf(field, stored).map((text) => (text === '' ? 0 : dictionary.addText(text) + 1)),
      );
    };
    await this.fill(field, (this.scratch ??= new Float64Array(this.rows)), 0, codesOf);
    raw.wordCodes().set(this.scratch);
    return raw;
  }

  private async fill(
    field: ParquetField,
    output: Float64Array,
    gap: number,
    decode: (stored: DecodedArray) => Float64Array,
  ): Promise<void> {
    let row = 0;
    for (const group of this.file.groups) {
      for (const page of await this.file.pages(field, group, decode)) {
        const fits = row + page.rows <= this.rows;
        const target = fits ? output.subarray(row) : new Float64Array(page.rows);
        spreadPage(page, target, gap);
        if (!fits) output.set(target.subarray(0, this.rows - row), row);
        if ((row += page.rows) >= this.rows) return;
      }
    }
  }
}

/** An infinity is reported with its rows and read as missing, as `inf` is in a CSV file. */
function withInfinitiesAsWords(values: Float64Array): RawColumn {
  const raw = new RawColumn();
  raw.reserve(values.length);
  raw.values = values;
  raw.declared = 'numbers';
  raw.parsed = countFinite(values);
  for (let row = 0; raw.parsed < values.length && row < values.length; row++)
    if (Math.abs(values[row]) === Infinity) raw.wordCodes()[row] = raw.dictionary.addText(numberText(values[row])) + 1;
  return raw;
}

function countFinite(values: Float64Array): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (values[row] - values[row] === 0) count++;
  return count;
}
