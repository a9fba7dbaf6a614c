import type { DecodedArray, FileMetaData, SchemaElement, SchemaTree } from 'hyparquet';
import type { FieldType } from '../cells/block';
import { formatClock } from '../cells/times';
import { formatDate } from '../table';
import { convert, parquetSchema } from './library';

const DAY = 86_400_000;
/** The Julian day of 1 January 1970, from which Spark's old timestamps count. */
const JULIAN_EPOCH = 2_440_588n;
const PER_MILLISECOND: Readonly<Record<string, number>> = {
  MILLIS: 1,
  MICROS: 1e3,
  NANOS: 1e6,
  s: 1e-3,
  ms: 1,
  us: 1e3,
  ns: 1e6,
};
const LAST_TIME = 8.64e15;
const QUARTER_HOUR = 900_000;

/** One of a file's top-level columns. */
export interface Field {
  readonly name: string;
  readonly element: SchemaElement;
  /** Absent for a column that is nested, or holds what is no value of a table. */
  readonly type?: FieldType;
  /** Of a time, how many of its units make a millisecond. */
  readonly ticks?: number;
  /** The time zone that pandas gave a timestamp. */
  readonly zone?: string;
}

interface PandasColumn {
  readonly field_name?: string;
  readonly numpy_type?: string;
  readonly metadata?: { readonly timezone?: string } | null;
}

export function fieldsOf(metadata: FileMetaData): Field[] {
  const described = new Map(pandasColumns(metadata).map((column) => [column?.field_name, column]));
  return parquetSchema(metadata).children.map((node) => ({
    name: node.element.name,
    element: node.element,
    ...typeOf(node, described.get(node.element.name)),
  }));
}

function pandasColumns({ key_value_metadata: pairs }: FileMetaData): readonly (PandasColumn | null)[] {
  try {
    return Array.from(
      (JSON.parse(pairs?.find(({ key }) => key === 'pandas')?.value ?? '') as { columns: PandasColumn[] }).columns,
    );
  } catch {
    return [];
  }
}

function typeOf(
  { element, children }: SchemaTree,
  pandas?: PandasColumn | null,
): Pick<Field, 'type' | 'ticks' | 'zone'> {
  if (children.length > 0 || element.repetition_type === 'REPEATED') return {};
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const [meaning, convertedUnit] = [logical?.type ?? converted.split('_')[0], converted.split('_')[1]];
  const ticks = PER_MILLISECOND[logical && 'unit' in logical ? logical.unit : convertedUnit];
  const duration = /^timedelta64\[(\w+)\]/.exec(String(pandas?.numpy_type))?.[1];
  if (meaning === 'TIMESTAMP')
    return { type: 'timestamp', ticks, zone: pandas?.metadata?.timezone?.replace(/^UTC$/, '') || undefined };
  if (type === 'INT96') return { type: 'timestamp' };
  if (meaning === 'DATE') return { type: 'date' };
  if (meaning === 'TIME' || duration) return { type: 'time', ticks: duration ? PER_MILLISECOND[duration] : ticks };
  if (meaning === 'DECIMAL' || meaning === 'FLOAT16' || type === 'FLOAT' || type === 'DOUBLE') return { type: 'float' };
  if (type === 'INT32' || type === 'INT64') return { type: 'integer' };
  if (type === 'BOOLEAN') return { type: 'boolean' };
  const isText = type === 'BYTE_ARRAY' ? /^(|STRING|UTF8|ENUM|JSON)$/.test(meaning) : meaning === 'UUID';
  return isText ? { type: 'text' } : {};
}

/** Decimals, half floats and unsigned integers, as the library reads them. */
function converted({ element }: Field, stored: DecodedArray): DecodedArray {
  const { logical_type: logical } = element;
  const whole = logical?.type === 'DECIMAL' ? { ...element, converted_type: 'DECIMAL', scale: logical.scale } : element;
  return convert(stored, { element: whole } as Parameters<typeof convert>[1]);
}

/** Stored values as numbers. Those of a date or a time are milliseconds. */
export function numbersOf(field: Field, stored: DecodedArray): Float64Array {
  const { type, ticks = 1 } = field;
  if (field.element.type === 'INT96') {
    const timeOf = (value: bigint) =>
      Number((value >> 64n) - JULIAN_EPOCH) * DAY + Number(BigInt.asUintN(64, value) / 1_000_000n);
    return Float64Array.from(stored as bigint[], timeOf);
  }
  if (type === 'integer' || type === 'float') return asDoubles(converted(field, stored));
  // Nanoseconds since 1970 are too many for a double, which could round them into the millisecond before.
  const times =
    ticks > 1e3 ? Float64Array.from(stored as BigInt64Array, (value) => Number(value / 1000n)) : asDoubles(stored);
  return times.map((value) => {
    const time = type === 'date' ? value * DAY : Math.floor(value / Math.min(ticks, 1e3));
    return Math.abs(time) <= LAST_TIME ? time : NaN;
  });
}

function asDoubles(values: DecodedArray): Float64Array {
  if (values instanceof Float64Array) return values;
  if (!(values instanceof BigInt64Array || values instanceof BigUint64Array))
    return new Float64Array(values as number[]);
  // In halves, since a BigInt would be allocated for each value.
  const lows = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);
  const highs = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const isSigned = values instanceof BigInt64Array;
  const doubles = new Float64Array(values.length);
  for (let at = 0; at < doubles.length; at++)
    doubles[at] = (isSigned ? highs[2 * at + 1] : lows[2 * at + 1]) * 2 ** 32 + lows[2 * at];
  return doubles;
}

/** Stored values as a CSV file would hold them. */
export function textsOf(field: Field, stored: DecodedArray): string[] {
  const { type, element, zone } = field;
  if (type === 'boolean') return (stored as boolean[]).map((value) => (value ? 'True' : 'False'));
  if (type === 'integer') return Array.from(converted(field, stored) as ArrayLike<bigint>, String);
  if (type === 'text') {
    const texts = (stored as Uint8Array[]).map((bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    if (element.logical_type?.type !== 'UUID') return texts.map(String);
    return texts.map((bytes) => bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
  }
  const format =
    type === 'float' ? formatNumber : type === 'time' ? formatClock : zone ? zonedFormat(zone) : formatDate;
  return Array.from(numbersOf(field, stored), (value) => (Number.isNaN(value) ? '' : format(value)));
}

export function formatNumber(value: number): string {
  return Number.isFinite(value) ? String(value) : value > 0 ? 'inf' : '-inf';
}

/** Writes an instant as a clock in that zone showed it, with the offset. A zone that is not known here gives UTC. */
function zonedFormat(zone: string): (time: number) => string {
  let offsetAt = (_time: number): string => zone;
  try {
    if (!/^[-+]\d\d:\d\d$/.test(zone)) {
      const formatter = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
      offsetAt = (time) => /[-+−]\d\d:\d\d/.exec(formatter.format(time))?.[0].replace('−', '-') ?? '+00:00';
    }
  } catch {
    return formatDate;
  }
  // Clocks change on the quarter hour, and asking is slow.
  const offsets = new Map<number, string>();
  return (time) => {
    const quarter = Math.floor(time / QUARTER_HOUR);
    if (!offsets.has(quarter)) offsets.set(quarter, offsetAt(time));
    const offset = offsets.get(quarter)!;
    const minutes = (offset[0] === '-' ? -1 : 1) * (60 * +offset.slice(1, 3) + +offset.slice(4));
    return new Date(time + 60_000 * minutes)
      .toISOString()
      .replace(/(\.000)?Z/, offset)
      .replace('T', ' ');
  };
}
