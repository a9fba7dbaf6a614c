import type { DateOrder } from '../source';

/** Milliseconds since 1970 under each order of the date's parts; NaN where that order gives no date. */
export interface WrittenDate extends Readonly<Record<DateOrder, number>> {
  /** Present only where the order matters: whether points join the parts, as where the day comes first. */
  readonly dotted?: boolean;
  /** The year has two digits, and was taken for one from 1969 to 2068. Only its column can tell better. */
  readonly shortYear?: boolean;
  /** How far the written time is ahead of UTC, in milliseconds, where it names a zone. */
  readonly offset?: number;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
const ZONE_HOURS = new Map(
  Object.entries({ z: 0, utc: 0, gmt: 0, cet: 1, cest: 2, est: -5, edt: -4, pst: -8, pdt: -7 }),
);

const ISO_WITH_TIME = /^\d{4}-\d\d-\d\d[T ]([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{3})?Z?$/;
const COMPACT = /^(\d{8})T(\d\d)(\d\d)(\d\d(?:[.,]\d+)?)?(Z|[-+]\d\d(?:\d\d)?)?$/;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const DAY_THEN_NAME =
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]{3,9})\.?,?[-/ ]?(?<year>\d{4}|\d\d)(?!\d)/i;
const NAME_THEN_DAY = /^(?<month>[a-z]{3,9})\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?,?[-/ ](?<year>\d{4}|\d\d)(?!\d)/i;
const YEAR_THEN_NAME = /^(?<year>\d{4})[-/ ](?<month>[a-z]{3,9})[-/ ](?<day>\d\d?)(?!\d)/i;
const TIME =
  /^(?:T|,? +|:)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?([a-z]{1,4})? ?(?:([-+])(\d\d):?(\d\d)?)?$/i;

/** Reads a date, with or without a time. One with no zone is taken as UTC, so that no result depends on the machine. */
export function parseDate(word: string): WrittenDate | undefined {
  if (word.length < 6 || word.length > 60) return undefined;
  if (ISO_WITH_TIME.test(word)) return certain(isoTime(word));
  let match = YEAR_FIRST.exec(word);
  if (match) return onDay(dayStart(+match[1], +match[3], +match[4]), word.slice(match[0].length));

  if ((match = YEAR_LAST.exec(word))) {
    const [whole, first, joint, second, last] = match;
    const dotted = joint === '.';
    // 1.2.10 is a version.
    if (dotted && last.length === 2 && whole.length < 8) return undefined;
    const { time, offset } = timeOfDay(word.slice(whole.length));
    const dmy = dayStart(fullYear(last), +second, +first) + time;
    const mdy = dayStart(fullYear(last), +first, +second) + time;
    const ymd = last.length === 2 && first.length === 2 ? dayStart(fullYear(first), +second, +last) + time : NaN;
    return [dmy, mdy, ymd].every(Number.isNaN)
      ? undefined
      : { dmy, mdy, ymd, dotted, offset, shortYear: last.length === 2 };
  }

  const text = word.replace(WEEKDAY, '');
  match = DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text) ?? YEAR_THEN_NAME.exec(text);
  if (!match) return undefined;
  const { day, month, year } = match.groups!;
  const date = onDay(dayStart(fullYear(year), monthNumber(month), +day), text.slice(match[0].length));
  return date && year.length === 2 ? { ...date, shortYear: true } : date;
}

/** Reads ISO 8601's basic form, `20240131T093000`. */
export function parseCompactDate(word: string): WrittenDate | undefined {
  const match = COMPACT.exec(word);
  if (!match) return undefined;
  const [, day, hours, minutes, seconds = '00', zone = ''] = match;
  return onDay(compactDay(+day), `T${hours}:${minutes}:${seconds}${zone}`);
}

/** The start of a day that is written as 20240131; NaN if there is none such. */
export function compactDay(day: number): number {
  return dayStart(Math.floor(day / 10_000), Math.floor(day / 100) % 100, day % 100);
}

/** Also reads forms that are dates only if the column is known to hold dates, most of which look like numbers. */
export function parseKnownDate(word: string): WrittenDate | undefined {
  const date = parseDate(word) ?? parseCompactDate(word);
  if (date) return date;
  let match = /^(\d{4})(\d\d)(\d\d)$/.exec(word) ?? /^(\d{4})(?:[-/](\d\d?))?$/.exec(word);
  if (match) return certain(dayStart(+match[1], +(match[2] ?? 1), +(match[3] ?? 1)));
  if ((match = /^([a-z]{3,9})[- ](\d{4})$/i.exec(word))) return certain(dayStart(+match[2], monthNumber(match[1]), 1));
  if (/^\d{5}(\.\d+)?$/.test(word)) return certain(SPREADSHEET_EPOCH + Math.round(Number(word) * 86_400) * 1000);
  if (/^\d{9,10}(\.\d+)?$/.test(word)) return certain(Math.round(Number(word) * 1000));
  return /^\d{12,13}$/.test(word) ? certain(Number(word)) : undefined;
}

/** The commonest form of a column in which every row differs, read without making substrings. */
function isoTime(word: string): number {
  const digit = (at: number) => word.charCodeAt(at) - 48;
  const pair = (at: number) => 10 * digit(at) + digit(at + 1);
  const milliseconds = word[19] === '.' ? 10 * pair(20) + digit(22) : 0;
  return (
    dayStart(100 * pair(0) + pair(2), pair(5), pair(8)) +
    ((pair(11) * 60 + pair(14)) * 60 + pair(17)) * 1000 +
    milliseconds
  );
}

function certain(time: number): WrittenDate | undefined {
  return Number.isNaN(time) ? undefined : { dmy: time, mdy: time, ymd: time };
}

function onDay(start: number, rest: string): WrittenDate | undefined {
  const { time, offset } = timeOfDay(rest);
  const date = certain(start + time);
  return date && offset ? { ...date, offset } : date;
}

/** POSIX's rule for two digits: 69 is 1969 and 68 is 2068. */
function fullYear(digits: string): number {
  return digits.length > 2 ? +digits : +digits + (+digits < 69 ? 2000 : 1900);
}

/** From 1, or 0 for a word that starts no month's name. */
export function monthNumber(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function dayStart(year: number, month: number, day: number): number {
  if (year < 100 || month < 1 || month > 12 || day < 1) return NaN;
  const time = Date.UTC(year, month - 1, day);
  return day <= 28 || time < Date.UTC(year, month, 1) ? time : NaN;
}

/** In UTC. */
function timeOfDay(text: string): { time: number; offset?: number } {
  if (text === '') return { time: 0 };
  const match = TIME.exec(text);
  if (!match) return { time: NaN };
  const [, hours, minutes, seconds = '0', fraction = '0', half, zone = 'z', sign, zoneHours = '0', zoneMinutes = '0'] =
    match;
  if (+hours > (half ? 12 : 24) || +minutes > 59 || +seconds > 60) return { time: NaN };
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hours;
  const offset =
    (ZONE_HOURS.get(zone.toLowerCase()) ?? NaN) * 60 + (sign === '-' ? -1 : 1) * (+zoneHours * 60 + +zoneMinutes);
  const time = ((hour * 60 + +minutes - offset) * 60 + +seconds) * 1000 + +fraction.padEnd(3, '0').slice(0, 3);
  return { time, offset: offset * 60_000 };
}
