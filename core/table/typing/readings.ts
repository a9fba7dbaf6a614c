import { isPlaceholder } from '../cells/words';
import type { ColumnWords } from './vocabulary';

/** So many different words without one value among them settle that a column holds none. */
export const WORDS_TO_TRY = 200;
/** More words than this among values are labels of their own. A small table may have a few, whatever their share. */
const STRAY_SHARE = 0.05;
export const FEW_STRAYS = 3;
/** So many different values are a quantity, however often a word for a gap stands among them. */
const MANY_VALUES = 20;

/** The words of a column sorted into values of one kind, placeholders such as `None`, and the rest. */
export interface Readings<Value> {
  /** By word number. */
  readonly parsed: readonly (Value | undefined)[];
  readonly values: readonly number[];
  readonly placeholders: readonly number[];
  readonly strays: readonly number[];
}

/** Returns nothing as soon as most cells are plainly not values, unless the column is `known` to hold them. */
export function readWords<Value>(
  vocabulary: ColumnWords,
  parse: (word: string) => Value | undefined,
  known: boolean,
): Readings<Value> | undefined {
  const { texts, counts, words, raw } = vocabulary;
  const parsed = new Array<Value | undefined>(texts.length);
  const [values, placeholders, strays]: number[][] = [[], [], []];
  let strayCells = 0;
  for (const word of words) {
    if (isPlaceholder(texts[word])) placeholders.push(word);
    else if ((parsed[word] = parse(texts[word])) !== undefined) values.push(word);
    else {
      strays.push(word);
      strayCells += counts[word];
      const hopeless = strays.length >= WORDS_TO_TRY && values.length + raw.parsed === 0;
      if (!known && (hopeless || strayCells > (vocabulary.cells + raw.parsed) / 2)) return undefined;
    }
  }
  return { parsed, values, placeholders, strays };
}

/** Moves the values that fail `fits` to the strays. */
export function keepValues<Value>(readings: Readings<Value>, fits: (value: Value) => boolean): Readings<Value> {
  const passes = (word: number) => fits(readings.parsed[word]!);
  const misfits = readings.values.filter((word) => !passes(word));
  if (misfits.length === 0) return readings;
  return { ...readings, values: readings.values.filter(passes), strays: [...readings.strays, ...misfits] };
}

/** Whether the strays are slips in a column of values, not labels among others such as `1`, `2` and `3+`. */
export function straysAreSlips(vocabulary: ColumnWords, { values, placeholders, strays }: Readings<unknown>): boolean {
  const good = vocabulary.count(values) + vocabulary.raw.parsed;
  const bad = vocabulary.count(strays);
  if (good === 0) return bad === 0 && placeholders.length === 0;
  if (bad <= STRAY_SHARE * (good + bad) || (bad <= FEW_STRAYS && good >= 3 * bad)) return true;
  // A word or two of the file's own for "unknown".
  return strays.length <= FEW_STRAYS && values.length > MANY_VALUES;
}

/** The choice that most cells vote for; of equals, the first. */
export function mostVoted<Value, Choice>(
  vocabulary: ColumnWords,
  readings: Readings<Value>,
  voteOf: (value: Value) => Choice | undefined,
): Choice | undefined {
  const votes = new Map<Choice, number>();
  for (const word of readings.values) {
    const choice = voteOf(readings.parsed[word]!);
    if (choice !== undefined) votes.set(choice, (votes.get(choice) ?? 0) + vocabulary.counts[word]);
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0];
}
