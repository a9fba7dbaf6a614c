// A spreadsheet that expects the month first opens 02/01/2024 as 1 February, and leaves 13/01/2024 as text. The column
// then has real dates whose day is at most 12, all with day and month exchanged, among text whose day is over 12.
import type { WrittenDate } from '../cells/dates';
import type { DateOrder } from '../source';

const MONTHS = 12;
/** The share of dates whose day could be a month: 12 of an average month's 30.4 days. */
const EARLY_SHARE = MONTHS / 30.4;
/** The pattern counts if dates in two styles would fall into it by accident less often than this. */
const ACCIDENT = 0.01;

/** Whether the text gives the month by its name or after the year, as every real date of a workbook does. */
export const isRealDate = (date: WrittenDate): boolean => date.dotted === undefined;

export function swapDayAndMonth(time: number): number {
  const date = new Date(time);
  return date.setUTCMonth(date.getUTCDate() - 1, date.getUTCMonth() + 1);
}

/**
 * Whether the real ones among a column's different `dates` have day and month exchanged. If `isExpected`, since the
 * training file or earlier rows had the fault, it is enough that the dates are in keeping with it.
 */
export function areHalfSwapped(dates: readonly WrittenDate[], order: DateOrder, isExpected: boolean): boolean {
  if (order === 'ymd' || dates.every(isRealDate) || !dates.some(isRealDate)) return false;
  const isEarly = (date: WrittenDate) => new Date(date[order]).getUTCDate() <= MONTHS;
  if (dates.some((date) => date.offset || isRealDate(date) !== isEarly(date))) return false;
  if (isExpected) return true;

  const daysOf = (some: readonly WrittenDate[]) => [
    ...new Set(some.map((date) => new Date(date[order]).setUTCHours(0, 0, 0, 0))),
  ];
  const [real, texts] = [daysOf(dates.filter(isRealDate)), daysOf(dates.filter((date) => !isRealDate(date)))];
  if (EARLY_SHARE ** real.length * (1 - EARLY_SHARE) ** texts.length > ACCIDENT) return false;
  // The first of each month beside a few typed dates has the pattern too, but swapping would take it away from them.
  const monthOf = (time: number) => new Date(time).setUTCDate(1);
  const months = [...new Set(texts.map(monthOf))];
  const distance = (days: readonly number[]) =>
    days.map(monthOf).reduce((sum, month) => sum + Math.min(...months.map((other) => Math.abs(other - month))), 0);
  const isOneDay = new Set(real.map((time) => new Date(time).getUTCDate())).size === 1;
  return !isOneDay || distance(real.map(swapDayAndMonth)) < distance(real);
}
