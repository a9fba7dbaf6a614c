import type { ReadOptions } from '../source';

/** Missing in any column, unless `data.csv.missing` gives another list. An empty cell is always missing. */
const DEFAULT_MISSING: readonly string[] = [
  ...['', 'NA', 'N/A', 'NaN', 'null', '#N/A', '?'],
  ...['n/a', 'nan', 'NULL', '<NA>', '#NA', 'NaT', '\\N'],
];

export function missingWords({ csv, like }: ReadOptions): string[] {
  return [...new Set(['', ...(csv?.missing?.map((word) => word.trim()) ?? like?.format.missing ?? DEFAULT_MISSING)])];
}

/** Missing among numbers or dates, but a fair label among words: `None`, `Nan`, `-`. */
const PLACEHOLDER = /^(#?n\/?a|n\.a\.|<na>|-?nan|nat|null|none|\\n|[?.–—]|-{1,3})$/i;

export function isPlaceholder(word: string): boolean {
  return word.length <= 4 && PLACEHOLDER.test(word);
}

const NOT_PLAIN = /[^ -~]/;
const isBlank = (code: number) => code <= 32 || code === 0x200b || code === 0xfeff;

/** One spelling for text that looks the same: no padding, ordinary spaces and line breaks, composed accents. */
export function cleanText(text: string): string {
  if (!NOT_PLAIN.test(text)) return text.trim();
  const plain = text.replace(/[\u00a0\u2007\u2009\u202f]/g, ' ').replace(/\r\n?/g, '\n');
  let start = 0;
  let end = plain.length;
  while (start < end && isBlank(plain.charCodeAt(start))) start++;
  while (start < end && isBlank(plain.charCodeAt(end - 1))) end--;
  return plain.slice(start, end).trim().normalize('NFC');
}

// With the words that a spreadsheet saves in German, French, Spanish, Portuguese, Italian and Dutch.
const ANY_TRUE = /^(true|t|yes|y|1(\.0+)?|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const ANY_FALSE = /^(false|f|no|n|0(\.0+)?|falsch|faux|falso|onwaar)$/i;

/** `lenient` also takes the spellings that are booleans only in a column known to hold them. */
export function parseBoolean(word: string, lenient = false): boolean | undefined {
  if (word.length > (lenient ? 10 : 5)) return undefined;
  if ((lenient ? ANY_TRUE : /^true$/i).test(word)) return true;
  if ((lenient ? ANY_FALSE : /^false$/i).test(word)) return false;
  return undefined;
}
