import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { CellKind, type FieldType } from '../../../table/cells/block';
import { parseDate } from '../../../table/cells/dates';
import { cellsOfRow, type OutputColumns } from './columns';
import type { TableWriter } from './writer';

const DAY = 86_400_000;
const timeOf = (text: string): number | undefined => parseDate(text)?.ymd;
const orNull = <Value>(time: number | undefined, convert: (time: number) => Value) =>
  time === undefined ? null : convert(time);
const TEXT = { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, valueOf: (text: string) => text } as const;

const STORED: Record<FieldType, { element: Omit<SchemaElement, 'name'>; valueOf(text: string): unknown }> = {
  text: TEXT,
  time: TEXT,
  integer: { element: { type: 'INT64' }, valueOf: BigInt },
  float: { element: { type: 'DOUBLE' }, valueOf: (text) => Number(text.replace('inf', 'Infinity')) },
  boolean: { element: { type: 'BOOLEAN' }, valueOf: (text) => /^t/i.test(text) },
  date: {
    element: { type: 'INT32', converted_type: 'DATE' },
    valueOf: (text) => orNull(timeOf(text), (time) => time / DAY),
  },
  timestamp: {
    element: { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MILLIS' } },
    // A time in a zone keeps the hour that it showed there.
    valueOf: (text) => orNull(timeOf(text), (time) => new Date(time + (parseDate(text)!.offset ?? 0))),
  },
};

/** Each batch of rows becomes a row group. */
export function parquetWriter(columns: OutputColumns): TableWriter {
  const all = [...columns.copied, ...columns.added];
  const names = all.map(({ name }) => name);
  const stored = all.map(({ type = 'text' }) => STORED[type]);
  const elements = stored.map(({ element }, at): SchemaElement => ({
    ...element,
    name: names[at],
    repetition_type: 'OPTIONAL',
  }));
  const bytes = new ByteWriter();
  const file = new ParquetWriter({
    writer: bytes,
    schema: [{ name: 'root', num_children: names.length }, ...elements],
  });
  const take = (): Uint8Array => {
    const taken = bytes.getBytes().slice();
    bytes.index = 0;
    return taken;
  };
  return {
    start: take,
    rows(cells, predictions) {
      const rows = Array.from({ length: cells.rows }, (_, row) => cellsOfRow(columns, cells, predictions, row));
      // Text among values of another type is a word for a gap, such as NA.
      const columnData = stored.map((type, at) => ({
        name: names[at],
        data: rows.map(({ [at]: [text, kind] }) =>
          text === '' || (kind === CellKind.text && type !== TEXT) ? null : type.valueOf(text),
        ),
      }));
      // Writing to memory does not wait.
      void file.write({ columnData, rowGroupSize: cells.rows });
      return take();
    },
    end() {
      void file.finish();
      return take();
    },
  };
}
