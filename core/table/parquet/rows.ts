import { KIND_OF_FIELD } from '../cells/block';
import type { RowFile } from '../rows/row-file';
import { PIECE_CELLS, TypedFile, type RowSource, type TypedRow } from '../rows/typed-file';
import type { ReadOptions } from '../source';
import { cellsOf } from './pages';
import { ParquetFile } from './parquet-file';
import { textsOf } from './values';

/** A long text is stored once however many rows have it, but is spelt out for each. */
const PIECE_CHARACTERS = 2 ** 22;

/** A Parquet file row by row, for predicting. One group's bytes are in memory at a time, and one page of each column. */
export async function openParquetRows(path: string, options: ReadOptions): Promise<RowFile> {
  const file = await ParquetFile.open(path, options);
  const kept = [...file.fields.keys()].filter((position) => !file.layout.leftOut.has(position));
  const fields = kept.map((position) => file.fields[position]);
  const kinds = fields.map(({ type }) => KIND_OF_FIELD[type!]);

  async function* pieces(): AsyncGenerator<TypedRow[]> {
    let line = 0;
    for (const group of file.groups) {
      const columns: Generator<string, void>[] = [];
      for (const field of fields)
        columns.push(cellsOf(await file.pages(field, group, (stored) => textsOf(field, stored))));
      for (const end = line + group.rows; line < end;) {
        const rows: TypedRow[] = [];
        for (let size = 0; line < end && rows.length * fields.length < PIECE_CELLS && size < PIECE_CHARACTERS;) {
          const cells = columns.map((column) => column.next().value ?? '');
          for (const cell of cells) size += cell.length;
          rows.push({ line: ++line, cells, kinds });
        }
        source.progress = line / file.rows;
        yield rows;
      }
    }
  }
  const rest = pieces();
  const source = {
    layout: {
      ...file.layout,
      width: kept.length,
      names: kept.map((position) => file.layout.names[position]),
      written: fields.map(({ title }) => title),
      leftOut: new Set<number>(),
      declared: fields.map(({ type }) => type!),
    },
    progress: 0,
    nextRows: async () => (await rest.next()).value as TypedRow[] | undefined,
    describe: () => file.describe(),
    close: () => file.close(),
  } satisfies RowSource;
  return TypedFile.open(path, options, source);
}
