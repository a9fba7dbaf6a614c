import { parseNumber, withoutNoise, type WrittenNumber } from './numbers';

/** A number that may be followed by a word for thousands or millions, which its value includes. */
export interface ScaledNumber extends WrittenNumber {
  /** As written, such as `K`. */
  readonly scale?: string;
  /** Whether a space stands before `scale`. */
  readonly spaced?: boolean;
}

export const SCALES: Readonly<Record<string, number>> = {
  ...{ k: 1e3, thousand: 1e3, lakh: 1e5, m: 1e6, mn: 1e6, million: 1e6 },
  ...{ crore: 1e7, b: 1e9, bn: 1e9, billion: 1e9 },
};

const LONGEST_AMOUNT = 50;
const LETTERED_CURRENCY = /^(Rs\.?|Rp|RM) ?(?=\d)/;
const NUMBER_THEN_WORDS = /^(\D{0,5}\d(?:[\d.,' ]*\d)?)( ?)([^\d.,\s].*)$/;
const SCALE_THEN_WORDS = new RegExp(`^(${Object.keys(SCALES).join('|')})(?:(?<=lakh|crore)s)?(?!\\p{L}) ?(.*)$`, 'iu');
const UNIT = /^([\p{L}°%/"']([\p{L}°%/²³·.-]| (?=\p{L}))*[23]?|\+)$/u;
/** Words that make a rank, an hour or a date of the number before them. */
const NOT_A_UNIT = /^(st|nd|rd|th|[ap]\.?m\.?|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)$/i;

function split(word: string): { number: WrittenNumber; spaced: boolean; rest: string } | undefined {
  if (word.length > LONGEST_AMOUNT) return undefined;
  const currency = LETTERED_CURRENCY.exec(word);
  const text = word.slice(currency?.[0].length);
  const [, digits = text, space, rest = ''] = NUMBER_THEN_WORDS.exec(text) ?? [];
  // 007 is a code, whatever follows it.
  const number = /^0\d/.test(digits) ? undefined : parseNumber(digits);
  return number && { number: currency ? { ...number, unit: currency[1] } : number, spaced: space === ' ', rest };
}

/** Reads a number followed by any words, such as `2273 CC`, `10,000+` or `$12/hr`. The column must show that they are a unit. */
export function parseMeasure(word: string): WrittenNumber | undefined {
  const parts = split(word);
  if (!parts) return parseNumber(word);
  const { number, spaced } = parts;
  const unit = parts.rest.replace(/^\+ ?(?=\p{L})/u, '');
  if (unit === '') return number;
  // 5A and 3m are more often labels.
  const isLetter = /^\p{L}$/u.test(parts.rest) && !spaced;
  if (isLetter || !UNIT.test(unit) || NOT_A_UNIT.test(unit)) return parseNumber(word);
  return { ...number, unit: number.unit + unit };
}

/** Reads `925K`, `€2.1M` and `3 million`, and the unscaled numbers among them. */
export function parseScaled(word: string): ScaledNumber | undefined {
  const parts = split(word);
  const match = parts && SCALE_THEN_WORDS.exec(parts.rest);
  if (!match) return parseMeasure(word);
  const [, scale, unit] = match;
  if (unit !== '' && !UNIT.test(unit) && !parseNumber(`1 ${unit}`)) return undefined;
  const times = (value: number) => withoutNoise(value * SCALES[scale.toLowerCase()]);
  const { number, spaced } = parts;
  return { point: times(number.point), comma: times(number.comma), unit: number.unit + unit, scale, spaced };
}

/** The same for `Year` and `years`, but not for `m` and `ms`. */
export function unitKey(unit: string): string {
  return unit.toLowerCase().replace(/(?<=\p{L}\p{L})s?\.?$/u, '');
}
