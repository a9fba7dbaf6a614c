export type DecimalMark = '.' | ',';

/** A cell that is a number under one decimal mark or both. `1,234` has a different value under each. */
export interface WrittenNumber {
  /** The value if the decimal mark is a point; NaN if it cannot be. */
  readonly point: number;
  readonly comma: number;
  /** A currency, percent sign or unit of measure; empty for none. */
  readonly unit: string;
}

const CURRENCY = String.raw`[A-Z]{0,2}[$¢-¥\u20a0-\u20c0฿]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|BRL|kr\.?|zł|Kč`;
// A single letter counts only after a space: 5A and 3m are more often labels.
const MEASURE = String.raw`[%‰]|°[CF]?|[kmc]m|[km]g|ml|ms|min|lbs?|oz|ft|mph|km/h|k?Hz|kWh?|[kKMGT]B|(?<= )[gmshlLVW]`;
const DECORATED = new RegExp(
  String.raw`^([-+]?) ?(${CURRENCY}|%)? ?(\(?)([-+]?)([.,]?\d(?:[\d.,' ]*[\d.])?(?:[eE][-+]?\d+)?)(\)?)(-?) ?(${CURRENCY}|${MEASURE})?$`,
);
const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const LIKE_THOUSANDS = /^[-+]?[1-9]\d{0,2}\.\d{3}$/;
// Groups of three, or the Indian 12,34,567.
const WITH_POINT = /^(\d*|[1-9]\d{0,2}([,' ])\d{3}(\2\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?(e[-+]?\d+)?$/i;
const WITH_COMMA = /^(\d*|[1-9]\d{0,2}([.' ])\d{3}(\2\d{3})*)(,\d+)?(e[-+]?\d+)?$/i;
/** The largest double has 309 digits. The limit keeps the patterns from running over pages of text. */
const LONGEST_NUMBER = 400;
/** A double holds this many digits exactly. */
export const EXACT_DIGITS = 15;

/** Rounds away the noise of binary fractions, so that 7 / 100 is the very number that a cell holding 0.07 gives. */
export const withoutNoise = (value: number): number => Number(value.toPrecision(EXACT_DIGITS));

/** Digits with at most a sign, a decimal mark and an exponent. */
export function isPlainNumber(word: string, mark: DecimalMark = '.'): boolean {
  return mark === '.' ? PLAIN.test(word) : !word.includes('.') && PLAIN.test(word.replace(',', '.'));
}

/** Reads a number as people write one: `-1,234.5`, `1.234,5 €`, `($12)`, `45%`. */
export function parseNumber(word: string): WrittenNumber | undefined {
  if (word.length > LONGEST_NUMBER) return undefined;
  if (PLAIN.test(word) && !LIKE_THOUSANDS.test(word)) {
    const value = Number(word);
    return finite(value, word.includes('.') ? NaN : value, '');
  }
  let text = /[^ -~]/.test(word) ? toAscii(word) : word;
  const bracketed = text.startsWith('(') && text.endsWith(')');
  if (bracketed) text = text.slice(1, -1);
  const match = DECORATED.exec(text);
  if (!match) return undefined;
  const [, outerSign, prefix = '', opening, innerSign, digits, closing, trailingSign, suffix = ''] = match;
  const signs = outerSign + innerSign + trailingSign + (opening && '-') + (bracketed ? '-' : '');
  if (signs.length > 1 || opening.length !== closing.length || (prefix && suffix)) return undefined;
  const sign = signs === '-' ? -1 : 1;
  const point = WITH_POINT.test(digits) ? Number(digits.replace(/[,' ]/g, '')) : NaN;
  const comma = WITH_COMMA.test(digits) ? Number(digits.replace(/[.' ]/g, '').replace(',', '.')) : NaN;
  return finite(sign * point, sign * comma, prefix || suffix);
}

export function valueUnder(number: WrittenNumber, mark: DecimalMark): number {
  return mark === '.' ? number.point : number.comma;
}

/** The decimal mark that this number proves, if any. */
export function markShownBy({ point, comma }: WrittenNumber): DecimalMark | undefined {
  return Number.isNaN(comma) ? '.' : Number.isNaN(point) ? ',' : undefined;
}

export function isAmbiguous(number: WrittenNumber): boolean {
  return number.point !== number.comma && markShownBy(number) === undefined;
}

function finite(point: number, comma: number, unit: string): WrittenNumber | undefined {
  return Number.isFinite(point) || Number.isFinite(comma) ? { point, comma, unit } : undefined;
}

/** Full-width forms, typographic minus signs and apostrophes. Not NFKC, which would make 10² into 102. */
function toAscii(word: string): string {
  return word
    .replace(/[\uff01-\uff5e\uffe0-\uffe6]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^[−–]|(?<=[eE ])−|−$/g, '-')
    .replaceAll('’', "'");
}
