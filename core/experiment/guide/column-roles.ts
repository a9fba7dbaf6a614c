import { countOf, formatCount, quote } from '../../foundation/base/text';
import { profileColumn, type ColumnProfile } from '../../table/profile';
import { isCoded, type CodedColumn, type Column } from '../../table/table';

/** A reason, visible in a column alone, why it would make a poor feature. */
export interface ColumnRole {
  readonly role: 'empty' | 'constant' | 'id' | 'free-text';
  /** Completes a sentence that starts with the column's name. */
  readonly reason: string;
}

/** With fewer rows, any column may happen to have no repeats. */
const LEAST_ROWS_TO_JUDGE = 20;
const NEARLY_UNIQUE = 0.9;
/** A column that is called an ID may repeat, as a customer does in a table of orders. */
const MOSTLY_UNIQUE = 0.3;
const WORDS_OF_PROSE = 4;
const LEAST_LEVELS_OF_PROSE = 8;
const LEVELS_TO_READ = 500;
const HEAD_ROWS = 300;

const ID_WORDS = new Set(['id', 'uuid', 'guid', 'identifier', 'rowid', 'rownames', 'userid', 'pid']);
const COUNTER_WORDS = new Set(['index', 'idx', 'key', 'row', 'number', 'no', 'nr', 'num', 'serial', 'unnamed', 'code']);
const TIME_WORDS = new Set(['year', 'yr', 'time', 'day', 'week', 'month', 'age', 'period']);

/** `PassengerId`, `passenger_id` and `Passenger ID` all give `passenger` and `id`. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
      .toLowerCase()
      .match(/\p{L}+/gu) ?? []
  );
}

export function isCalledId(name: string): boolean {
  const words = wordsOf(name);
  return ID_WORDS.has(words.at(-1) ?? '') || ID_WORDS.has(words[0]);
}

export function roleOf(column: Column): ColumnRole | undefined {
  if (isPlainlyOrdinary(column)) return undefined;
  const profile = profileColumn(column);
  const { distinct, missing, examples } = profile;
  const filled = (isCoded(column) ? column.codes : column.values).length - missing;
  if (distinct === 0) return { role: 'empty', reason: 'is empty' };
  if (distinct === 1 && missing === 0) return { role: 'constant', reason: `is ${quote(examples[0])} in every row` };
  if (filled < LEAST_ROWS_TO_JUDGE || column.type === 'date') return undefined;

  const spread = `${formatCount(distinct)} different values in ${countOf(filled, 'row')}`;
  if (isCoded(column) && isProse(column, profile)) return { role: 'free-text', reason: `is free text (${spread})` };
  return namesRows(profile, filled)
    ? { role: 'id', reason: `names rows and does not describe them (${spread})` }
    : undefined;
}

/** Settles most columns from their first rows, without a pass over a million: these vary, and are not an ID's. */
function isPlainlyOrdinary(column: Column): boolean {
  if (isCalledId(column.name)) return false;
  const head = isCoded(column)
    ? [...column.codes.subarray(0, HEAD_ROWS)].filter((code) => code >= 0)
    : [...column.values.subarray(0, HEAD_ROWS)].filter((value) => !Number.isNaN(value));
  const distinct = new Set(head).size;
  if (distinct < 2) return false;
  if (isCoded(column)) return column.type === 'categorical' && column.levels.length < LEAST_LEVELS_OF_PROSE;
  return distinct < head.length || !head.every(Number.isInteger);
}

function namesRows({ name, type, distinct, integer, min, max }: ColumnProfile, filled: number): boolean {
  if (type === 'numeric' && !integer) return false;
  if (isCalledId(name)) return distinct >= MOSTLY_UNIQUE * filled;
  if (distinct < NEARLY_UNIQUE * filled) return false;
  if (type !== 'numeric') return true;
  // Prices and populations are whole and rarely repeat too, but they leave wide gaps.
  const words = wordsOf(name);
  if (distinct < filled || words.some((word) => TIME_WORDS.has(word))) return false;
  return distinct >= 0.5 * (max! - min! + 1) || (COUNTER_WORDS.has(words.at(-1) ?? '') && !words.includes('of'));
}

function isProse({ type, levels }: CodedColumn, { distinct }: ColumnProfile): boolean {
  const read = levels.slice(0, LEVELS_TO_READ);
  const words = read.reduce((total, level) => total + level.split(/\s+/).length, 0) / read.length;
  const sentences = read.filter((level) => /[.!?]$/.test(level)).length / read.length;
  return words >= WORDS_OF_PROSE && (type === 'text' || (distinct >= LEAST_LEVELS_OF_PROSE && sentences >= 0.5));
}
