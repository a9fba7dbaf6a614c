// A column's stored values, as numbers and as text.
import type { DecodedArray } from 'hyparquet';
import { formatClock } from '../cells/times';
import { DAY, formatDate, LATEST } from '../table';
import type { ParquetField } from './field';
import { isDuckInterval } from './fields';
import { convert } from './library';

/** The Julian day of 1 January 1970, from which Spark's old timestamps count. */
const JULIAN_EPOCH = 2_440_588n;
const QUARTER_HOUR = 900_000;
/** As DuckDB counts a month in a duration. */
const DAYS_IN_MONTH = 30;

/** Decimals, half floats and unsigned integers, as the library reads them. */
function converted({ element }: ParquetField, stored: DecodedArray): DecodedArray {
  const { logical_type: logical } = element;
  const whole = logical?.type === 'DECIMAL' ? { ...element, converted_type: 'DECIMAL', scale: logical.scale } : element;
  return convert(stored, { element: whole } as Parameters<typeof convert>[1]);
}

/** Stored values as numbers. Those of a duration are seconds, and of a date or a time, milliseconds. */
export function numbersOf(field: ParquetField, stored: DecodedArray): Float64Array {
  const { type, ticks = 1, period } = field;
  if (field.isDuration) return secondsOf(field, stored);
  if (field.element.type === 'INT96') {
    const timeOf = (value: bigint) =>
      Number((value >> 64n) - JULIAN_EPOCH) * DAY + Number(BigInt.asUintN(64, value) / 1_000_000n);
    return Float64Array.from(stored as bigint[], timeOf);
  }
  if (type === 'integer' || type === 'float') return asDoubles(converted(field, stored));
  if (period) return Float64Array.from(stored as BigInt64Array, (count) => ifPossible(period.startOf(count)));
  // Nanoseconds since 1970 are too many for a double, which could round them into the millisecond before.
  const times =
    ticks > 1e3 ? Float64Array.from(stored as BigInt64Array, (value) => Number(value / 1000n)) : asDoubles(stored);
  return times.map((value) => ifPossible(type === 'date' ? value * DAY : Math.floor(value / Math.min(ticks, 1e3))));
}

const ifPossible = (time: number): number => (Math.abs(time) <= LATEST ? time : NaN);

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function secondsOf({ element, ticks = 1 }: ParquetField, stored: DecodedArray): Float64Array {
  if (!isDuckInterval(element)) return asDoubles(stored).map((count) => count / (1000 * ticks));
  return Float64Array.from(stored as Uint8Array[], (bytes) => {
    const [months, days, milliseconds] = [0, 4, 8].map((at) => bufferOf(bytes).readUInt32LE(at));
    return ((months * DAYS_IN_MONTH + days) * DAY + milliseconds) / 1000;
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
export function textsOf(field: ParquetField, stored: DecodedArray): string[] {
  const { type, element, zone } = field;
  if (type === 'boolean') return (stored as boolean[]).map((value) => (value ? 'True' : 'False'));
  if (type === 'integer') return Array.from(converted(field, stored) as ArrayLike<bigint>, String);
  if (isDecimal(field))
    return Array.from(stored as ArrayLike<StoredDecimal>, (value) => formatDecimal(value, scaleOf(field)));
  if (type === 'text') {
    const texts = (stored as Uint8Array[]).map(bufferOf);
    if (element.logical_type?.type !== 'UUID') return texts.map(String);
    return texts.map((bytes) => bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
  }
  const formatTime = field.isDuration ? formatSeconds : formatClock;
  const format = type === 'float' ? numberText : type === 'time' ? formatTime : zone ? zonedFormat(zone) : formatDate;
  return Array.from(numbersOf(field, stored), (value) => (Number.isNaN(value) ? '' : format(value)));
}

type StoredDecimal = number | bigint | Uint8Array;

const isDecimal = ({ element }: ParquetField): boolean =>
  (element.logical_type?.type ?? element.converted_type) === 'DECIMAL';

const scaleOf = ({ element: { logical_type: logical, scale = 0 } }: ParquetField): number =>
  logical?.type === 'DECIMAL' ? logical.scale : scale;

/** With every digit, which a double would not keep, and no zeros at the end of the fraction. */
function formatDecimal(stored: StoredDecimal, scale: number): string {
  const whole =
    typeof stored === 'object'
      ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${bufferOf(stored).toString('hex')}`))
      : BigInt(stored);
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, '0');
  const point = digits.length - scale;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return `${whole < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
}

/** As `30:00:01.25`, to the nanosecond where a double holds that many digits. */
function formatSeconds(seconds: number): string {
  const size = Math.abs(seconds);
  const [whole, fraction] = (size < 1e-6 ? size.toFixed(9) : String(size)).split('.');
  const digits = fraction?.slice(0, 9).replace(/0+$/, '');
  return `${seconds < 0 ? '-' : ''}${formatClock(1000 * Number(whole))}${digits ? `.${digits}` : ''}`;
}

export function numberText(value: number): string {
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
