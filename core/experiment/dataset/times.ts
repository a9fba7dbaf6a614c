// When each row was recorded, as `split.order` says.
import { monthNumber } from '../../table/cells/dates';
import { asCoded, isCoded, takeNumbers, type Column } from '../../table/table';

/** Each level's month, from 1, if all of them name one. */
export function monthsOf(column: Column): number[] | undefined {
  if (!isCoded(column)) return undefined;
  const months = column.levels.map((level) => (level.length < 3 ? 0 : monthNumber(level)));
  return months.includes(0) ? undefined : months;
}

/**
 * A number for each of `rows` that sorts it in time: its place in the file if there is no column, and its value in a
 * sole one of numbers. Several columns are the digits of one number, the first of them counting most.
 */
export function timesOf(columns: readonly Column[], rows: Int32Array): Float64Array {
  if (columns.length === 0) return Float64Array.from(rows);
  if (columns.length === 1 && !isCoded(columns[0])) return takeNumbers(columns[0].values, rows);
  const times = new Float64Array(rows.length);
  for (const column of columns) {
    const { codes, levels } = asCoded(column);
    // A sole column of labels sorts as text, which released files depend on.
    const months = columns.length > 1 ? monthsOf(column) : undefined;
    const base = months ? 12 : levels.length;
    rows.forEach((row, at) => (times[at] = times[at] * base + (months ? months[codes[row]] - 1 : codes[row])));
  }
  return times;
}
