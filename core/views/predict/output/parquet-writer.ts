import type { ColumnChunk, ConvertedType, KeyValue, SchemaElement } from 'hyparquet';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { CellKind, type FieldType } from '../../../table/cells/block';
import { parseDate } from '../../../table/cells/dates';
import { DAY } from '../../../table/table';
import { cellsOfRow, type OutputColumns } from './columns';
import type { TableWriter } from './writer';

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

export function elementOf({
  name,
  type = 'text',
}: {
  readonly name: string;
  readonly type?: FieldType;
}): SchemaElement {
  return { ...STORED[type].element, name, repetition_type: 'OPTIONAL' };
}

/** Text among values of another type is a word for a gap, such as NA. */
export function storedValue(type: FieldType, text: string, kind: CellKind): unknown {
  return text === '' || (kind === CellKind.text && STORED[type] !== TEXT) ? null : STORED[type].valueOf(text);
}

/** The writer stores an integer's width in a form that Arrow refuses. The older annotation says the same. */
function withOlderIntegerType(element: SchemaElement): SchemaElement {
  const { logical_type: logical, ...rest } = element;
  if (logical?.type !== 'INTEGER') return element;
  return { ...rest, converted_type: `${logical.isSigned ? '' : 'U'}INT_${logical.bitWidth}` as ConvertedType };
}

/** A Parquet file that is handed over in pieces. Writing to memory does not wait. */
export class ParquetOutput {
  private readonly bytes = new ByteWriter();
  private readonly file: ParquetWriter;

  constructor(width: number, elements: readonly SchemaElement[], kvMetadata?: KeyValue[]) {
    // The writer's types are those of an older hyparquet.
    const schema = [
      { name: 'root', num_children: width },
      ...elements.map(withOlderIntegerType),
    ] as ParquetWriter['schema'];
    this.file = new ParquetWriter({ writer: this.bytes, schema, kvMetadata });
  }

  /** Of the file so far. */
  get size(): number {
    return this.bytes.offset;
  }

  /** `copied` are the group's first columns, whose bytes the caller writes before the next piece. */
  addGroup(columnData: { name: string; data: unknown[] }[], copied: readonly ColumnChunk[] = []): void {
    const total = (size: 'total_compressed_size' | 'total_uncompressed_size') =>
      copied.reduce((sum, { meta_data }) => sum + meta_data![size], 0n);
    this.bytes.offset += Number(total('total_compressed_size'));
    void this.file.write({ columnData, rowGroupSize: columnData[0].data.length });
    const group = this.file.row_groups.at(-1)!;
    group.columns.unshift(...(copied as typeof group.columns));
    group.total_byte_size += total('total_uncompressed_size');
    group.total_compressed_size! += total('total_compressed_size');
  }

  /** The bytes since the last piece. */
  take(): Uint8Array {
    const taken = this.bytes.getBytes().slice();
    this.bytes.index = 0;
    return taken;
  }

  finish(): Uint8Array {
    void this.file.finish();
    return this.take();
  }
}

/** Each batch of rows becomes a row group. */
export function parquetWriter(columns: OutputColumns): TableWriter {
  const all = [...columns.copied, ...columns.added];
  const output = new ParquetOutput(all.length, all.map(elementOf));
  return {
    start: () => output.take(),
    rows(cells, predictions) {
      const rows = Array.from({ length: cells.rows }, (_, row) => cellsOfRow(columns, cells, predictions, row));
      output.addGroup(
        all.map(({ name, type = 'text' }, at) => ({ name, data: rows.map((row) => storedValue(type, ...row[at])) })),
      );
      return output.take();
    },
    end: () => output.finish(),
  };
}
