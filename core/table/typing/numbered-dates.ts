import { compactDay } from '../cells/dates';

/** 1900 to 2099. */
const RANGE = [19_000_101, 20_991_231];
/** One number in 27 of that range is a date, so this many are no accident. */
const PROOF = 12;
const NAMES_A_DATE = /date|day|_(at|on|dt)$|^dt$/i;

/** Turns numbers such as 20240131 into dates, in place, if that is what they all are. */
export function convertNumberedDates(name: string, values: Float64Array): boolean {
  const days = new Map<number, number>();
  for (const value of values) {
    if (Number.isNaN(value) || days.has(value)) continue;
    const day = value >= RANGE[0] && value <= RANGE[1] && Number.isInteger(value) ? compactDay(value) : NaN;
    if (Number.isNaN(day)) return false;
    days.set(value, day);
  }
  // A counter that starts with a year stays within what looks like one month.
  const months = new Set([...days.keys()].map((value) => Math.floor(value / 100)));
  const isProven = NAMES_A_DATE.test(name)
    ? days.size > 1
    : days.size >= PROOF && months.size > 2 && !/id$/i.test(name);
  if (isProven) for (let row = 0; row < values.length; row++) values[row] = days.get(values[row]) ?? NaN;
  return isProven;
}
