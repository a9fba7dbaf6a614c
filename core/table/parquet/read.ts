import type { DecodedArray } from 'hyparquet';
import { sharedArray } from '../../foundation/threads/shared';
import { hashFile } from '../file-bytes';
import { refuseTooManyCells } from '../rows/read-rows';
import { describeTyped } from '../rows/typed-file';
import type { ReadOptions, SourceTable } from '../source';
import type { Column } from '../table';
import { RawColumn } from '../typing/raw-column';
import { Typist, type Surveyed } from '../typing/typist';
import { formatNumber, numbersOf, textsOf, type Field } from './fields';
import { spreadPage } from './pages';
import { ParquetFile } from './parquet-file';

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
    const reader = new ColumnReader(file, rows);
    const found: (Surveyed | Column)[] = [];
    for (const [position, field] of fields.entries()) {
      if (layout.leftOut.has(position)) continue;
      const name = layout.names[position];
      const told = options.types?.get(name);
      const isNumber = (field.type === 'integer' || field.type === 'float') && (told ?? 'numeric') === 'numeric';
      const isDate =
        (field.type === 'date' || field.type === 'timestamp') && !field.zone && (told ?? 'date') === 'date';
      if (isDate) found.push({ name, type: 'date', values: await reader.numbers(field) });
      else {
        const asNumbers = isNumber && typist.survey(name, withInfinitiesAsWords(await reader.numbers(field)), lines);
        found.push(asNumbers || typist.survey(name, await reader.words(field), lines)!);
      }
    }
    const columns = found.map((column) => ('survey' in column ? typist.build(column) : column));
    const { format, notes } = describeTyped(file, typist);
    const skipped_columns = [...layout.leftOut];
    const hash = rows === file.rows ? await hashFile(path, options.signal) : '';
    return {
      path,
      table: { rows, columns },
      lines,
      format: skipped_columns.length > 0 ? { ...format, skipped_columns } : format,
      notes,
      hash,
    };
  } finally {
    await file.close();
  }
}

class ColumnReader {
  private scratch: Float64Array | undefined;

  constructor(
    private readonly file: ParquetFile,
    private readonly rows: number,
  ) {}

  async numbers(field: Field): Promise<Float64Array> {
    const values = sharedArray(Float64Array, this.rows);
    await this.fill(field, values, NaN, (stored) => numbersOf(field, stored));
    return values;
  }

  async words(field: Field): Promise<RawColumn> {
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
    field: Field,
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
    if (Math.abs(values[row]) === Infinity)
      raw.wordCodes()[row] = raw.dictionary.addText(formatNumber(values[row])) + 1;
  return raw;
}

function countFinite(values: Float64Array): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (values[row] - values[row] === 0) count++;
  return count;
}
