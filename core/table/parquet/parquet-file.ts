import type { FileHandle } from 'node:fs/promises';
import type { ColumnMetaData, DecodedArray, FileMetaData } from 'hyparquet';
import { InputError, isShortage, messageOf, throwIfCancelled } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { quote } from '../../foundation/base/text';
import { refuseTooWide } from '../csv/layout';
import { openDataFile, readAt } from '../file-bytes';
import { layoutOfNames } from '../rows/named-columns';
import type { ColumnLayout } from '../rows/row-file';
import { noRows } from '../rows/typed-file';
import type { ReadNote, ReadOptions } from '../source';
import { fieldsOf, type Field } from './fields';
import { parquetMetadataAsync } from './library';
import { pagesOf, type Page } from './pages';

/** The name that pandas gives an index which had none. */
const ROW_INDEX = /^__index_level_\d+__$/;

interface RowGroup {
  readonly rows: number;
  /** By the name of the field. */
  readonly chunks: ReadonlyMap<string, ColumnMetaData | undefined>;
}

/** An open Parquet file, whose columns are read a group of rows at a time. The caller must `close` it. */
export class ParquetFile {
  readonly fields: readonly Field[];
  readonly groups: readonly RowGroup[];
  readonly rows: number;
  readonly layout: ColumnLayout;
  private readonly notes: ReadNote[] = [];

  private constructor(
    readonly path: string,
    private readonly handle: FileHandle,
    private readonly size: number,
    metadata: FileMetaData,
    private readonly options: ReadOptions,
  ) {
    if (
      metadata.row_groups.some(({ columns }) =>
        columns.some((chunk) => chunk.crypto_metadata ?? chunk.encrypted_column_metadata),
      )
    )
      throw encrypted(path);
    const fields = (this.fields = fieldsOf(metadata));
    refuseTooWide(fields.length, path);
    this.groups = metadata.row_groups
      .filter((group) => group.num_rows > 0)
      .map(({ num_rows, columns }) => ({
        rows: Number(num_rows),
        chunks: new Map(columns.map(({ meta_data }) => [meta_data?.path_in_schema[0] ?? '', meta_data])),
      }));
    this.rows = this.groups.reduce((sum, { rows }) => sum + rows, 0);
    if (this.rows === 0) throw noRows(path);
    const unpacked = this.groups.flatMap(({ chunks }) =>
      fields.map(({ name, type }) => (type ? Number(chunks.get(name)?.total_uncompressed_size) : 0)),
    );
    if (unpacked.reduce((sum, bytes) => sum + bytes, 0) > LIMITS.fileBytes) {
      const reason = `The file unpacks to more than the limit of ${LIMITS.fileBytes / 2 ** 30} GB; use a sample of its rows.`;
      throw new InputError(reason, { file: path });
    }

    const where = (test: (field: Field) => boolean) => [...fields.keys()].filter((position) => test(fields[position]));
    const layout = layoutOfNames(
      fields.map(({ name }) => name),
      new Set(where(({ type }) => !type)),
      options,
      this.notes,
    );
    this.layout = { ...layout, leftOut: new Set(where(({ name, type }) => !type || ROW_INDEX.test(name))) };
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
    field: Field,
    { rows, chunks }: RowGroup,
    decode: (stored: DecodedArray) => Values,
  ): Promise<Generator<Page<Values>>> {
    throwIfCancelled(this.options.signal);
    const { path } = this;
    const chunk = chunks.get(field.name);
    const start = Number(chunk?.dictionary_page_offset || chunk?.data_page_offset);
    const length = Number(chunk?.total_compressed_size);
    if (!chunk || !(start > 0 && length >= 0 && start + length <= this.size) || Number(chunk.num_values) !== rows)
      throw damaged(path, new Error(`column ${quote(field.name)} is not where it should be`));
    if (chunk.codec === 'LZO')
      throw new InputError('This Parquet file is compressed with LZO; write it with Snappy or Zstandard.', {
        file: path,
      });
    const pages = pagesOf(await readAt(this.handle, start, length), chunk, field.element, decode);
    return (function* () {
      try {
        yield* pages;
      } catch (error) {
        throw damaged(path, error);
      }
    })();
  }

  describe() {
    return { format: { kind: 'parquet' as const }, notes: this.notes };
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

function encrypted(file: string): InputError {
  return new InputError('This Parquet file is encrypted; write a copy that is not.', { file });
}

function damaged(file: string, error: unknown): unknown {
  if (error instanceof InputError || isShortage(error)) return error;
  const cause = messageOf(error).replace(/^parquet /, '');
  return new InputError(`This Parquet file is damaged or cut short (${cause}); write or download it again.`, { file });
}
