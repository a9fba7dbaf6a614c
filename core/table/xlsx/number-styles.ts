// A sheet holds dates and times as numbers of days. Only a cell's number format tells them from other numbers.
import { formatClock } from '../cells/times';
import { DAY, formatDate } from '../table';

export type NumberStyle = 'number' | 'percent' | 'date' | 'time' | 'duration';

/** Day 60 is 29 February 1900, which never was, so earlier days are one off. */
const PHANTOM_DAY = 60;
/** 31 December 9999, the last date that a spreadsheet shows. */
const LAST_DAY = 2_958_465;

/** `code` is absent for the formats that the standard numbers, which include those of East Asian dates. */
export function numberStyleOf(id: number, code?: string): NumberStyle {
  if (code === undefined) {
    if (id === 9 || id === 10) return 'percent';
    if (id === 45 || id === 46 || id === 47) return 'duration';
    if ((id >= 18 && id <= 21) || id === 32 || id === 33) return 'time';
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : 'number';
  }
  const [first] = code.replace(/"[^"]*"|[\\_*]./g, '').split(';');
  if (/\[(h+|m+|s+)\]/i.test(first)) return 'duration';
  const bare = first.replace(/\[[^\]]*\]|general|am\/pm|a\/p/gi, '');
  if (/[dy]/i.test(bare) || (/m/i.test(bare) && !/[hs0#]/i.test(bare))) return 'date';
  if (/h/i.test(bare)) return 'time';
  if (/m.*s/i.test(bare)) return 'duration';
  return bare.includes('%') ? 'percent' : 'number';
}

/** A number of days as the date or time that it stands for; undefined if it can be none. */
export function formatDays(days: number, style: 'date' | 'time' | 'duration', is1904: boolean): string | undefined {
  const milliseconds = Math.round(days * DAY);
  if (!(Math.abs(days) <= LAST_DAY)) return undefined;
  if (style === 'duration' || (style === 'time' && days < 1) || (days >= 0 && days < 1 && !is1904))
    return formatClock(milliseconds);
  if (is1904) return formatDate(Date.UTC(1904, 0, 1) + milliseconds);
  return formatDate(Date.UTC(1899, 11, days > 0 && days < PHANTOM_DAY ? 31 : 30) + milliseconds);
}
