import { countOf, quote, quoteList } from '../../foundation/base/text';
import { describeLines, info, LINES_IN_NOTE, warning } from '../notes';
import type { ColumnFormat, ReadNote } from '../source';
import { formatDate } from '../table';
import { unitKey } from '../cells/amounts';
import type { FalseNumbers } from './false-numbers';
import type { ColumnWords } from './vocabulary';

const WORDS_KEPT = 10;
const VALUE_NOUN = { numeric: 'number', date: 'date' } as const;
type ValueType = keyof typeof VALUE_NOUN;

/** Cells of a column that were read as missing, counted over every batch of a file. */
export class CellTally {
  words: string[] = [];
  lines: number[] = [];
  count = 0;

  add(vocabulary: ColumnWords, words: readonly number[]): this {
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
  const message = `Column ${quote(column)} is in ${quote(unit)} here but was ${before} in training, and its numbers were not converted; give it in the unit of the training file.`;
  return warning('changed-unit', message, { column });
}

/** New data that has times where training had bare numbers, whose unit is not known. */
export function timesForNumbersNote(column: string, example: string, meaning: string): ReadNote {
  const message = `Column ${quote(column)} has times here but had plain numbers in training, and ${quote(example)} was read as ${meaning}; give it in the unit of the training file.`;
  return warning('changed-unit', message, { column });
}

export function percentNote({ name, percent }: ColumnFormat, isNewData: boolean): ReadNote {
  const why = isNewData ? 'as in training' : 'like its cells that are formatted as percentages';
  const message = `In column ${quote(name)}, 45% was read as ${percent === 'points' ? 45 : 0.45}, ${why}.`;
  return info('unit', message, { column: name });
}

/** `isGuess` says that the century is not the one that most programs would give, and that no training dates bear it out. */
export function centuryNote(column: string, example: string, line: number, time: number, isGuess: boolean): ReadNote {
  const message = `Column ${quote(column)} has years of two digits, and ${quote(example)} (line ${line}) was read as ${formatDate(time)}; if the century is wrong, write the years with four digits.`;
  return (isGuess ? warning : info)('two-digit-year', message, { column, lines: [line] });
}

export function swappedNote(column: string, line: number, stored: number, meant: number): ReadNote {
  const message = `In column ${quote(column)}, the dates whose day is over 12 are text and all others are real dates, as when a spreadsheet opens a file with day and month exchanged. They were changed back, so ${formatDate(stored)} (line ${line}) is ${formatDate(meant)}; if that is wrong, write every date as year-month-day.`;
  return warning('swapped-dates', message, { column, lines: [line] });
}

export function falseNumbersNote(
  column: string,
  kind: FalseNumbers,
  vocabulary: ColumnWords,
  asLabels: boolean,
): ReadNote {
  const { words, texts } = vocabulary;
  const example = texts[words.find((word) => (kind === 'ticked' ? /\d[,;|]/ : /\d{16}/).test(texts[word]))!];
  const what =
    kind === 'ticked'
      ? `Column ${quote(column)} seems to list ticked options, as in ${quote(example)}`
      : `Column ${quote(column)} has more digits than a number keeps, as in ${quote(example)}`;
  const outcome = asLabels
    ? `so it was read as labels; if it holds ${kind === 'ticked' ? 'decimals' : 'amounts'}, make it "numeric" in data.types`
    : 'but was read as numbers; to read it as labels, make it "categorical" in data.types';
  const [code, level] = kind === 'ticked' ? ['ticked-options', warning] : ['long-integers', asLabels ? info : warning];
  return level(code, `${what}, ${outcome}.`, { column });
}

export function respeltNote(column: string, written: string, trained: string): ReadNote {
  const message = `In column ${quote(column)}, labels were given their spelling in training, so ${quote(written)} is ${quote(trained)}.`;
  return info('respelt-labels', message, { column });
}

/** `word` has two meanings, and `meaning` the one that was taken. */
export function ambiguityNote(
  column: string,
  type: ValueType,
  vocabulary: ColumnWords,
  word: number,
  meaning: string,
): ReadNote {
  const [example, [line]] = [vocabulary.texts[word], vocabulary.linesOf([word])];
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
