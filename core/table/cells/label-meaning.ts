import { parseDate } from './dates';
import { EXACT_DIGITS, markShownBy, parseNumber, valueUnder, withoutNoise } from './numbers';
import { parseTime } from './times';
import { parseBoolean } from './words';

/**
 * The same for labels that one program writes where another wrote the other: `007`, `7` and `7.0`; `yes`, `TRUE` and `1`;
 * `30%` and `0.3`; `7:30` and `07:30:00`. Undefined for any other label.
 */
export function labelMeaning(label: string): string | undefined {
  const truth = parseBoolean(label, true);
  if (truth !== undefined) return truth ? '1' : '0';
  if (!/\d/.test(label)) return undefined;
  const whole = /^0*(\d+)(?:[.,]0{1,2})?$/.exec(label);
  if (whole) return whole[1];

  const number = parseNumber(label);
  if (number) {
    const isCode = label.length > EXACT_DIGITS || /e/i.test(label);
    if (isCode || (number.unit !== '' && number.unit !== '%')) return undefined;
    const value = valueUnder(number, markShownBy(number) ?? '.') / (number.unit ? 100 : 1);
    return String(withoutNoise(value));
  }
  const hours = parseTime(label)?.hours ?? NaN;
  if (!Number.isNaN(hours)) return `time ${Math.round(hours * 3600)}`;
  const date = parseDate(label);
  return date && date.dotted === undefined ? `date ${date.dmy}` : undefined;
}
