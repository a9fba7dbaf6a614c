import { countOf, quote, quoteList } from '../../foundation/base/text';
import { describeLines, info, LINES_IN_NOTE, warning } from '../notes';
import type { ColumnFormat, ReadNote } from '../source';
import { unitKey } from '../cells/amounts';
import type { Vocabulary } from './vocabulary';

const WORDS_KEPT = 10;
const VALUE_NOUN = { numeric: 'number', date: 'date' } as const;
type ValueType = keyof typeof VALUE_NOUN;

/** Cells of a column that were read as missing, counted over every batch of a file. */
export class CellTally {
  words: string[] = [];
  lines: number[] = [];
  count = 0;

  add(vocabulary: Vocabulary, words: readonly number[]): this {
    if (words.length === 0) return this;
    const texts = words.slice(0, WORDS_KEPT).map((word) => vocabulary.texts[word]);
    this.words = [...new Set([...this.words, ...texts])].slice(0, WORDS_KEPT);
    this.lines = [...this.lines, ...vocabulary.linesOf(words)].slice(0, LINES_IN_NOTE);
    this.count += vocabulary.count(words);
    return this;
  }

  /** `"abc" and "-" on lines 4 and 9` */
  toString(): string {
    const shown = this.words.slice(0, 3);
    const words = shown.length < this.words.length ? `${shown.map(quote).join(', ')} and others` : quoteList(shown);
    return `${words} on ${describeLines(this.lines, this.count)}`;
  }
}

export function strayNote(column: string, type: ValueType, strays: CellTally): ReadNote {
  const { count, lines, words } = strays;
  const what = count === 1 ? `is not a ${VALUE_NOUN[type]} and was` : `are not ${VALUE_NOUN[type]}s and were`;
  const misread = words.some((word) => /^[-+\d.,/ ]+$/.test(word));
  const key = !misread
    ? 'list such words in data.csv.missing'
    : `set data.csv.${type === 'date' ? 'date_order' : 'decimal'}`;
  return warning(
    'stray-words',
    `${countOf(count, 'cell')} of column ${quote(column)} ${what} read as missing: ${strays}. Correct the file, ${key}, or give the column another type in data.types.`,
    { column, lines },
  );
}

export function placeholderNote(column: string, placeholders: CellTally): ReadNote {
  const { lines } = placeholders;
  return info('placeholders', `In column ${quote(column)}, ${placeholders} stood for a missing value.`, {
    column,
    lines,
  });
}

export function mixedNote(column: string, type: ValueType, spoilers: CellTally): ReadNote {
  return warning(
    'mixed-column',
    `Column ${quote(column)} is mostly ${VALUE_NOUN[type]}s but was read as labels, because of ${spoilers}. To read those cells as missing, make the column ${quote(type)} in data.types.`,
    { column, lines: spoilers.lines },
  );
}

export function unitNote({ name, unit }: ColumnFormat, bareCells: number): ReadNote {
  const taken = `The ${quote(unit!)} was taken off the numbers in column ${quote(name)}`;
  if (unit !== '%') return info('unit', `${taken}.`, { column: name });
  if (bareCells === 0) return info('unit', `${taken}, so 45% is 45.`, { column: name });
  const message = `${taken}, so 45% is 45, but ${countOf(bareCells, 'cell')} had none; check that all are on one scale.`;
  return warning('unit', message, { column: name });
}

/** `meaning` is what the cell `example` was read as. */
export function notationNote({ name, notation }: ColumnFormat, example: string, meaning: string): ReadNote {
  const kinds = {
    scaled: 'amounts in thousands and millions',
    clock: 'times of day, counted in hours',
    duration: 'durations, counted in seconds',
  };
  const kind = kinds[notation as keyof typeof kinds] ?? 'dates';
  const message = `Column ${quote(name)} holds ${kind}, so ${quote(example)} is ${meaning}.`;
  return info('notation', message, { column: name });
}

export function forgoneNote(column: string, type: ValueType, example: string): ReadNote {
  const message = `Column ${quote(column)} holds ${VALUE_NOUN[type]}s such as ${quote(example)}, but this pipeline takes them as labels; to use their values, make the column ${quote(type)} in data.types.`;
  return info('uninterpreted', message, { column });
}

/** New data whose numbers carry another unit than the training file's. Bare ones may well be in the same. */
export function changedUnitNote(column: string, unit: string, trained = ''): ReadNote | undefined {
  if (unit === '' || unitKey(unit) === unitKey(trained)) return undefined;
  const before = trained ? `in ${quote(trained)}` : 'without a unit';
  const message = `Column ${quote(column)} is in ${quote(unit)} here but was ${before} in training, and numbers are never converted; give it in the unit of the training file.`;
  return warning('changed-unit', message, { column });
}

/** `example` is a cell that has two meanings, and `meaning` the one that was taken. */
export function ambiguityNote(
  column: string,
  type: ValueType,
  example: string,
  line: number,
  meaning: string,
): ReadNote {
  const [code, cause, fix] =
    type === 'date'
      ? ['ambiguous-date', 'whether the day or the month comes first', 'data.csv.date_order to "dmy" or "mdy"']
      : ['ambiguous-decimal', 'which mark is the decimal one', 'data.csv.decimal to "." or ","'];
  return warning(
    code,
    `Nothing in the file shows ${cause}, so ${quote(example)} (column ${quote(column)}, line ${line}) was read as ${meaning}; to settle it, set ${fix}.`,
    { column, lines: [line] },
  );
}
