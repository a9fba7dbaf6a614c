// Quarters, months and weeks as people write them. Each is read as its first day.
import { DAY } from '../table';
import { parseDate, type WrittenDate } from './dates';

/** With other first digits, `1234-05` is likelier a code. */
const YEAR = String.raw`(?<year>(?:1[6-9]|2[01])\d\d)`;

/** The Python export reads with the same patterns. */
export const PERIOD_FORMS = [
  String.raw`${YEAR}[-/ ]?q(?<quarter>[1-4])`,
  String.raw`q(?<quarter>[1-4])[-/ ]?${YEAR}`,
  String.raw`${YEAR}[-/ ]?w(?<week>\d\d?)`,
  String.raw`${YEAR}(?:[-/]|[- ]?m)(?<month>\d\d?)`,
  String.raw`(?<month>\d\d?)[-/]${YEAR}`,
  String.raw`${YEAR}[-/ ](?<name>[a-z]{3,9})`,
  String.raw`(?<name>[a-z]{3,9})\.?,?[-/ ]?${YEAR}`,
  String.raw`(?<name>[a-z]{3,9})(?:-| ?')(?<year>\d\d)`,
];
const PATTERNS = PERIOD_FORMS.map((form) => new RegExp(`^${form}$`, 'i'));
const LONGEST = 'September, 2021'.length;

function partsOf(word: string): Partial<Record<string, string>> | undefined {
  return word.length > LONGEST ? undefined : PATTERNS.find((pattern) => pattern.test(word))?.exec(word)!.groups;
}

/** Reads `1998 Q1`, `Q1 1998`, `1994 Jan`, `Jan-94`, `2005 W06`, `2021-03` and their like. */
export function parsePeriod(word: string): WrittenDate | undefined {
  const parts = partsOf(word);
  if (!parts) return undefined;
  const { year, quarter, week, month, name } = parts;
  if (name) return parseDate(`1 ${name} ${year}`);
  if (!week) return parseDate(`${year}-${month ?? 3 * Number(quarter) - 2}-1`);
  if (+week < 1 || +week > 53) return undefined;
  // By ISO 8601, a week starts on Monday, and the first holds the 4th of January.
  const fourth = new Date(Date.UTC(Number(year), 0, 4));
  const time = fourth.getTime() + (7 * (+week - 1) - ((fourth.getUTCDay() + 6) % 7)) * DAY;
  return { dmy: time, mdy: time, ymd: time };
}

/**
 * Whether a column's different words, in the file's order, only look like months: `2010-11` and `2011-12` are seasons,
 * and `Jan-14` followed by `Jan-15` are days.
 */
export function areFalseMonths(words: readonly string[]): boolean {
  const parts = words.map((word) => partsOf(word)!);
  if (parts.every(({ year, month }) => Number(month) === (Number(year) + 1) % 100)) return true;
  const inOneMonth = parts.filter(({ name }, at) => name === parts[at - 1]?.name);
  return parts.every(({ year }) => Number(year) <= 31) && inOneMonth.length >= parts.length / 2;
}
