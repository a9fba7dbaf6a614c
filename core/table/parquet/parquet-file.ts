import type { FileHandle } from 'node:fs/promises';
import type { ColumnMetaData, DecodedArray, FileMetaData, SchemaElement } from 'hyparquet';
import { InputError, isShortage, messageOf, throwIfCancelled } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { refuseTooWide } from '../csv/layout';
import { openDataFile, readAt, refuseOversized } from '../file-bytes';
import { info } from '../notes';
import { layoutOfNames } from '../rows/named-columns';
import type { ColumnLayout } from '../rows/row-file';
import { noRows } from '../rows/typed-file';
import type { ColumnFormat, ReadNote, ReadOptions } from '../source';
import { intervalMaker, pagesFrom, rangeMaker } from './derived-pages';
import type { ParquetField } from './field';
import { parquetFields, ignoresAnnotations, isDuckInterval } from './fields';
import { isNamelessLevel } from './indexes';
import { parquetMetadataAsync } from './library';
import { pagesOf, type Page } from './pages';
import { textsOf } from './values';

interface RowGroup {
  readonly firstRow: number;
  readonly rows: number;
  /** By the name of the field, which has several if it is nested. */
  readonly chunks: ReadonlyMap<string, readonly ColumnMetaData[]>;
}

/** An open Parquet file, whose columns are read a group of rows at a time. The caller must `close` it. */
export class ParquetFile {
  readonly fields: readonly ParquetField[];
  readonly groups: readonly RowGroup[];
  readonly rows: number;
  readonly layout: ColumnLayout;
  private readonly notes: ReadNote[] = [];

  private constructor(
    readonly path: string,
    private readonly handle: FileHandle,
    private readonly size: number,
    readonly metadata: FileMetaData,
    private readonly options: ReadOptions,
  ) {
    const allChunks = metadata.row_groups.flatMap(({ columns }) => columns);
    if (allChunks.some((chunk) => chunk.crypto_metadata ?? chunk.encrypted_column_metadata)) throw encrypted(path);
    this.groups = groupsOf(metadata);
    this.rows = this.groups.reduce((sum, { rows }) => sum + rows, 0);
    if (this.rows === 0) throw noRows(path);
    const fields = (this.fields = parquetFields(metadata, this.rows, options));
    refuseTooWide(fields.length, path);
    const unpacked = this.groups.flatMap(({ chunks }) =>
      fields.flatMap(({ name, type }) => (type && chunks.get(name)) ?? []),
    );
    const bytes = unpacked.reduce((sum, chunk) => sum + Number(chunk.total_uncompressed_size), 0);
    refuseOversized('file', bytes, path);

    const where = (test: (field: ParquetField) => boolean) =>
      [...fields.keys()].filter((position) => test(fields[position]));
    const layout = layoutOfNames(
      fields.map(({ title }) => title),
      new Set(where((field) => !field.type && !isNamelessLevel(field))),
      options,
      this.notes,
    );
    this.layout = { ...layout, leftOut: new Set(where(({ type }) => !type)) };
    if (this.layout.leftOut.size === fields.length)
      throw new InputError('Every column is nested; flatten what you need into columns of single values.', {
        file: path,
      });
  }

  static async open(path: string, options: ReadOptions): Promise<ParquetFile> {
    const { handle, size } = await openDataFile(path);
    try {
      const ending = (await readAt(handle, Math.max(0, size - 4), 4)).toString('latin1');
      if (ending === 'PARE') throw encrypted(path);
      if (ending !== 'PAR1') throw new Error('it does not end as one');
      const slice = async (start: number, end = size) =>
        (await readAt(handle, start, end - start)).buffer as ArrayBuffer;
      return new ParquetFile(path, handle, size, await parquetMetadataAsync({ byteLength: size, slice }), options);
    } catch (error) {
      await handle.close();
      throw damaged(path, error);
    }
  }

  /** One column of one group. Its bytes are read at once, and each page is decoded when it is asked for. */
  async pages<Values>(
    field: ParquetField,
    group: RowGroup,
    decode: (stored: DecodedArray) => Values,
  ): Promise<Generator<Page<Values>>> {
    throwIfCancelled(this.options.signal);
    const { element, range, interval } = field;
    if (range) return pagesFrom(group.rows, rangeMaker(range, group.firstRow), decode);
    if (!interval) return this.storedPages([element], group, 0, decode);
    const ends: Generator<Page<string[]>>[] = [];
    for (const [at, end] of interval.ends.entries())
      ends.push(await this.storedPages([element, end.element], group, at, (stored) => textsOf(end, stored)));
    return pagesFrom(group.rows, intervalMaker(interval.closed, ends), decode);
  }

  private async storedPages<Values>(
    elements: readonly SchemaElement[],
    { rows, chunks }: RowGroup,
    leaf: number,
    decode: (stored: DecodedArray) => Values,
  ): Promise<Generator<Page<Values>>> {
    const { path } = this;
    const chunk = chunks.get(elements[0].name)?.[leaf];
    if (!chunk || Number(chunk.num_values) !== rows) throw misplaced(path, elements[0].name);
    if (chunk.codec === 'LZO')
      throw new InputError('This Parquet file is compressed with LZO; write it with Snappy or Zstandard.', {
        file: path,
      });
    const { bytes } = await readChunk(path, { handle: this.handle, size: this.size }, chunk);
    const pages = pagesOf(bytes, chunk, elements, decode);
    return (function* () {
      try {
        yield* pages;
      } catch (error) {
        throw damaged(path, error);
      }
    })();
  }

  describe(ofCells: readonly ColumnFormat[] = []) {
    const { fields, layout, notes } = this;
    if (ignoresAnnotations(this.options)) return { format: { kind: 'parquet' as const }, notes };
    const index = layout.names.filter((_, position) => fields[position].isIndex && fields[position].type);
    const columns = fields.flatMap(({ type, period, interval, element }, position): ColumnFormat[] => {
      const name = layout.names[position];
      if (period && type !== 'integer') return [{ name, period: period.frequency }];
      if (type && interval) return [{ name, declared: 'intervals', closed: interval.closed }];
      return type && isDuckInterval(element) ? [{ name, declared: 'intervals' }] : [];
    });
    const format = {
      kind: 'parquet' as const,
      annotated: true as const,
      columns: [...columns, ...ofCells],
      ...(index.length > 0 && { index }),
    };
    const ofPeriods = this.options.like ? [] : fields.flatMap((field, at) => periodNote(field, layout.names[at]));
    return { format, notes: [...notes, ...ofPeriods] };
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

/** A chunk as it is stored, and where it starts in the file. */
export async function readChunk(
  path: string,
  { handle, size }: { handle: FileHandle; size: number },
  chunk: ColumnMetaData,
): Promise<{ bytes: Buffer; start: number }> {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const length = Number(chunk.total_compressed_size);
  if (!(start > 0 && length >= 0 && start + length <= size)) throw misplaced(path, chunk.path_in_schema[0]);
  return { bytes: await readAt(handle, start, length), start };
}

function periodNote({ period, type }: ParquetField, column: string): ReadNote[] {
  if (!period) return [];
  const [code, reading] =
    type === 'integer'
      ? ['uninterpreted', 'were read as their numbers since 1970; to read them as dates, add a DateParts step']
      : ['notation', 'were read as the dates on which they start'];
  return [info(code, `Column ${quote(column)} holds periods, which ${reading}.`, { column })];
}

function groupsOf({ row_groups }: FileMetaData): RowGroup[] {
  let next = 0;
  return row_groups
    .filter(({ num_rows }) => num_rows > 0)
    .map(({ num_rows, columns }) => {
      const chunks = new Map<string, ColumnMetaData[]>();
      for (const { meta_data: chunk } of columns)
        if (chunk) chunks.set(chunk.path_in_schema[0], [...(chunks.get(chunk.path_in_schema[0]) ?? []), chunk]);
      const firstRow = next;
      next += Number(num_rows);
      return { firstRow, rows: Number(num_rows), chunks };
    });
}

function misplaced(file: string, name: string): unknown {
  return damaged(file, new Error(`column ${quote(name)} is not where it should be`));
}

function encrypted(file: string): InputError {
  return new InputError('This Parquet file is encrypted; write a copy that is not.', { file });
}

function damaged(file: string, error: unknown): unknown {
  if (error instanceof InputError || isShortage(error)) return error;
  const cause = messageOf(error).replace(/^parquet /, '');
  return new InputError(`This Parquet file is damaged or cut short (${cause}); write or download it again.`, { file });
}
