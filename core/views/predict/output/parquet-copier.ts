// Parquet to Parquet. The input's columns are copied as they are stored, so that every type and digit survives.
import type { Field as ArrowField } from '@uwdata/flechette';
import type { ColumnChunk, FileMetaData, KeyValue, RowGroup, SchemaElement, SchemaTree } from 'hyparquet';
import { KIND_OF_FIELD } from '../../../table/cells/block';
import { openDataFile } from '../../../table/file-bytes';
import { ARROW_KEY, arrowFieldsOf, PANDAS_KEY, pandasNotesOf } from '../../../table/parquet/annotations';
import { arrowTypes, ArrowTable, parquetSchema, tableToIPC } from '../../../table/parquet/library';
import { ParquetFile, readChunk } from '../../../table/parquet/parquet-file';
import type { ReadOptions } from '../../../table/source';
import type { AddedColumn, OutputColumns } from './columns';
import { elementOf, ParquetOutput, storedValue } from './parquet-writer';
import type { TableWriter } from './writer';

/** The name in the output of each field that is copied, by its name in the input. */
type Names = ReadonlyMap<string, string>;

/** Undefined for a submission whose ID is not stored, but counted from a range. */
export async function parquetCopier(
  path: string,
  options: ReadOptions,
  { copied, added }: OutputColumns,
  isSubmission: boolean,
): Promise<TableWriter | undefined> {
  const input = await ParquetFile.open(path, options);
  await input.close();
  const { metadata, fields } = input;
  const id = isSubmission ? fields.filter(({ type }) => type)[copied[0].position] : undefined;
  if (id?.range) return undefined;
  const nodes = parquetSchema(metadata).children.filter(({ element }) => !id || element.name === id.name);
  const names: Names = id ? new Map([[id.name, copied[0].name]]) : namesBeside(nodes, added);
  const elements = nodes.flatMap(({ element, children }) => [
    { ...element, name: names.get(element.name)! },
    ...children.flatMap(elementsOf),
  ]);
  const output = new ParquetOutput(
    nodes.length + added.length,
    [...elements, ...added.map(elementOf)],
    notesOf(metadata, names, added, isSubmission),
  );

  // A copied column cannot be cut, so predictions wait until they fill the input's group of rows.
  const groups = metadata.row_groups.filter(({ num_rows }) => num_rows > 0);
  const waiting = added.map(({ name }) => ({ name, data: [] as unknown[] }));
  return {
    start: () => output.take(),
    async rows(cells, predictions) {
      const pieces: Uint8Array[] = [];
      for (let row = 0; row < cells.rows; row++) {
        added.forEach(({ type, textOf }, at) =>
          waiting[at].data.push(storedValue(type, textOf(predictions, row), KIND_OF_FIELD[type])),
        );
        if (waiting[0].data.length < groups[0].num_rows) continue;
        const chunks = await copyChunks(path, groups.shift()!, names, output.size, pieces);
        output.addGroup(waiting, chunks);
        pieces.push(output.take());
        for (const column of waiting) column.data = [];
      }
      return Buffer.concat(pieces);
    },
    end: () => output.finish(),
  };
}

const elementsOf = ({ element, children }: SchemaTree): SchemaElement[] => [element, ...children.flatMap(elementsOf)];

/** Scripts rely on our names, so an input column that has one gives way. */
function namesBeside(nodes: readonly SchemaTree[], added: readonly AddedColumn[]): Names {
  const [theirs, ours] = [nodes.map(({ element }) => element.name), new Set(added.map(({ name }) => name))];
  const free = (name: string): string => (ours.has(name) || theirs.includes(name) ? free(`${name}_input`) : name);
  return new Map(theirs.map((name) => [name, ours.has(name) ? free(name) : name]));
}

/** Adds the group's stored columns to `pieces`, and describes them as they lie from `offset` in the output. */
async function copyChunks(
  path: string,
  { columns }: RowGroup,
  names: Names,
  offset: number,
  pieces: Uint8Array[],
): Promise<ColumnChunk[]> {
  const file = await openDataFile(path);
  const copies: ColumnChunk[] = [];
  try {
    for (const { meta_data: chunk } of columns) {
      const name = chunk && names.get(chunk.path_in_schema[0]);
      if (!chunk || name === undefined) continue;
      const { bytes, start } = await readChunk(path, file, chunk);
      const { type, encodings, codec, num_values, total_compressed_size, total_uncompressed_size } = chunk;
      const moved = BigInt(offset - start);
      const meta_data = {
        ...{ type, encodings, codec, num_values, total_compressed_size, total_uncompressed_size },
        path_in_schema: chunk.path_in_schema.with(0, name),
        data_page_offset: chunk.data_page_offset + moved,
        dictionary_page_offset: chunk.dictionary_page_offset ? chunk.dictionary_page_offset + moved : undefined,
      };
      copies.push({ file_offset: BigInt(offset), meta_data });
      pieces.push(bytes);
      offset += bytes.length;
    }
    return copies;
  } finally {
    await file.handle.close();
  }
}

/** What Arrow and pandas noted of the copied columns. In a submission the ID is a column, even if it was the index. */
function notesOf(
  metadata: FileMetaData,
  names: Names,
  added: readonly AddedColumn[],
  isSubmission: boolean,
): KeyValue[] {
  const notes = new Map<string, string>();
  const pandas = pandasNotesOf(metadata);
  if (pandas) {
    const columns = pandas.columns.flatMap((column) => {
      const stored = column.field_name ?? String(column.name);
      const name = names.get(stored);
      return name === undefined ? [] : name === stored ? column : { ...column, name, field_name: name };
    });
    const levels = pandas.index_columns.map((level) => (typeof level === 'string' && names.get(level)) || level);
    // pandas would fail to read our names as the numbers or pairs that the input's may be.
    notes.set(
      PANDAS_KEY,
      JSON.stringify({ ...pandas, columns, index_columns: isSubmission ? [] : levels, column_indexes: [] }),
    );
  }
  const theirs = arrowFieldsOf(metadata).flatMap((field) =>
    names.has(field.name) ? { ...field, name: names.get(field.name)! } : [],
  );
  if (theirs.length === names.size) {
    const schema = { fields: [...theirs, ...added.map(arrowFieldOf)], metadata: new Map(notes) };
    notes.set(ARROW_KEY, Buffer.from(tableToIPC(new ArrowTable(schema, []), {})!).toString('base64'));
  }
  return Array.from(notes, ([key, value]) => ({ key, value }));
}

function arrowFieldOf({ name, type }: AddedColumn): ArrowField {
  const { bool, float64, int64, utf8 } = arrowTypes;
  const make = type === 'float' ? float64 : type === 'integer' ? int64 : type === 'boolean' ? bool : utf8;
  return { name, type: make(), nullable: true, metadata: new Map() };
}
