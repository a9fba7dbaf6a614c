// A year of two digits is one of a hundred. No rule here asks the clock, so a file reads the same on any day.
import type { TrainedColumn } from '../source';

/** POSIX's rule, which `parseDate` follows: 68 is 2068 and 69 is 1969. */
const POSIX_LAST_YEAR = 2068;
/** Births lie in the past. Later ones are still read well, because they run on from earlier years. */
const LAST_BIRTH_YEAR = 2026;
/** Most dates record what has happened, and a few what is planned. */
const LAST_USUAL_YEAR = 2039;
/** A gap of more years than this between a column's dates is where one century's dates end and the other's begin. */
const BREAK_YEARS = 5;
/** New rows may lie this far past the training years, where a century has the room. */
const MARGIN_YEARS = 25;

const NAMES_A_BIRTH = /birth|(^| )(dob|born|bday|geb)( |$)|geburt|geboren|naissance|nacimiento|nasci|geboorte/;
const NAMES_THE_FUTURE =
  /expir|maturit|deadline|renew|retire|forecast|payoff|warrant|(^| )(exp|due|until|valid|ends?|ending)( |$)|ablauf|fällig|gültig|échéance|vencim|scadenza/;

const wordsOf = (name: string): string =>
  name
    .replace(/(?<=\p{Ll})(?=\p{Lu})|[-_]/gu, ' ')
    .replaceAll('.', '')
    .toLowerCase();

export const yearOf = (time: number): number => new Date(time).getUTCFullYear();

/** The year that ends in the same two digits, among the hundred up to `lastYear`. */
export function yearUpTo(year: number, lastYear: number): number {
  return year - 100 * Math.ceil((year - lastYear) / 100);
}

export function timeUpTo(time: number, lastYear: number): number {
  const date = new Date(time);
  return date.setUTCFullYear(yearUpTo(date.getUTCFullYear(), lastYear));
}

/**
 * The latest year that two digits can mean in a column with these `years`. Its name says whether they lie ahead, and a
 * stretch of years is never cut in two: 20 to 99 are all of the 1900s. New data takes the century of the training dates.
 */
export function lastYearOf(name: string, years: readonly number[], trained?: TrainedColumn): number {
  const words = wordsOf(name);
  const isBirth = NAMES_A_BIRTH.test(words);
  const usual = isBirth ? LAST_BIRTH_YEAR : NAMES_THE_FUTURE.test(words) ? POSIX_LAST_YEAR : LAST_USUAL_YEAR;
  const covering = (first: number, last: number, preferred: number): number => {
    const margin = Math.min(isBirth ? BREAK_YEARS : MARGIN_YEARS, Math.floor((first + 99 - last) / 2));
    return Math.min(Math.max(preferred, last + margin), first + 99 - margin);
  };
  const [first, last] = [trained?.min, trained?.max].map((time) => yearOf(time ?? NaN));
  // Training years such as 1970 to 2065 were read by POSIX's rule, by an early release, and its model expects the same.
  if (first > POSIX_LAST_YEAR - 100 && first < 2000 && last > usual && last <= POSIX_LAST_YEAR) return POSIX_LAST_YEAR;
  if (last - first < 100) return covering(first, last, usual);

  const endings = new Set(years.map((year) => year % 100));
  const cut = nearestBreak(endings, usual, BREAK_YEARS, 50) ?? nearestBreak(endings, usual, 1, BREAK_YEARS) ?? usual;
  const read = [...endings].map((ending) => yearUpTo(ending, cut));
  return covering(Math.min(...read), Math.max(...read), cut);
}

/** The nearest year to `from`, within `reach`, after which `width` years or more lie between the column's years. */
function nearestBreak(endings: ReadonlySet<number>, from: number, width: number, reach: number): number | undefined {
  const isBreak = (year: number): boolean => {
    let [before, after] = [year, year + 1];
    while (!endings.has(before % 100)) before--;
    while (!endings.has(after % 100)) after++;
    return after - before > width;
  };
  for (let step = 0; step <= reach; step++) {
    const found = [from - step, from + step].find(isBreak);
    if (found !== undefined) return found;
  }
  return undefined;
}
