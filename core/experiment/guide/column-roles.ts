import { countOf, formatCount, quote } from '../../foundation/base/text';
import { profileColumn, type ColumnProfile } from '../../table/profile';
import { isCoded, type CodedColumn, type Column } from '../../table/table';
import { everyNth } from '../dataset/sample-rows';

/** A reason, visible in a column alone, why it would make a poor feature. */
export interface ColumnRole {
  readonly role: 'empty' | 'constant' | 'id';
  /** Completes a sentence that starts with the column's name. */
  readonly reason: string;
}

/** With fewer rows, any column may happen to have no repeats. */
const LEAST_ROWS_TO_JUDGE = 20;
/** Different values for each filled row. It is under 1 because an ID's rows are sometimes entered twice. */
const NEARLY_UNIQUE = 0.9;
/** A column that is called an ID may repeat, as a customer does in a table of orders. */
const MOSTLY_UNIQUE = 0.3;
/** Amounts that should have this many ties have none about once in 20,000 tables. */
const EXPECTED_TIES = 10;
/** A category with fewer labels is no ID, whatever else is true of it. */
const FEW_LEVELS = 8;
/** Enough labels, and rows, to show what kind of column this is, and cheap on a table of millions. */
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
  if (isCoded(column) && !isCalledId(column.name) && holdsWords(column)) return undefined;
  return namesRows(profile, filled) || countsRows(column)
    ? { role: 'id', reason: `names rows and does not describe them (${spread})` }
    : undefined;
}

/** A shortcut from the first rows: a column that has a few labels, fractions or repeated numbers is no constant or ID. */
function isPlainlyOrdinary(column: Column): boolean {
  if (isCalledId(column.name) || isCalledCounter(wordsOf(column.name))) return false;
  const head = isCoded(column)
    ? [...column.codes.subarray(0, HEAD_ROWS)].filter((code) => code >= 0)
    : [...column.values.subarray(0, HEAD_ROWS)].filter((value) => !Number.isNaN(value));
  const distinct = new Set(head).size;
  if (distinct < 2) return false;
  if (isCoded(column)) return column.type === 'categorical' && column.levels.length < FEW_LEVELS;
  return distinct < head.length || !head.every(Number.isInteger);
}

/**
 * Whether the column is an ID: it is called one and seldom repeats, or it is a code or a counter that all but never
 * does.
 */
function namesRows({ name, type, distinct, integer, min, max }: ColumnProfile, filled: number): boolean {
  if (type === 'numeric' && !integer) return false;
  if (isCalledId(name)) return distinct >= MOSTLY_UNIQUE * filled;
  if (distinct < NEARLY_UNIQUE * filled) return false;
  if (type !== 'numeric') return true;
  // Prices and populations are whole and rarely repeat too, but they leave wide gaps.
  const words = wordsOf(name);
  if (distinct < filled || words.some((word) => TIME_WORDS.has(word))) return false;
  return distinct >= 0.5 * (max! - min! + 1) || isCalledCounter(words);
}

/**
 * A row counter that has lost its neatness: it starts again or repeats where files were joined, or it skips the rows
 * that a filter took out.
 */
function countsRows(column: Column): boolean {
  const words = wordsOf(column.name);
  if (column.type !== 'numeric' || words.some((word) => TIME_WORDS.has(word))) return false;
  const { values } = column;
  if (!values.every(Number.isInteger)) return false;
  const steps = values.subarray(1).map((value, row) => value - values[row]);
  if (isCalledCounter(words)) return steps.filter((step) => step === 1).length >= NEARLY_UNIQUE * steps.length;
  // A file may also be sorted by an amount. But amounts that lie this close would be tied now and then.
  const usualStep = (values.at(-1)! - values[0]) / steps.length;
  const startsLow = values[0] >= 0 && values[0] <= 10 * usualStep;
  return startsLow && steps.every((step) => step > 0) && steps.length / (2 * usualStep) >= EXPECTED_TIES;
}

const isCalledCounter = (words: readonly string[]): boolean =>
  COUNTER_WORDS.has(words.at(-1) ?? '') && !words.includes('of');

/** Spread over the labels, which are sorted. */
function someLevels({ levels }: CodedColumn): string[] {
  return Array.from(everyNth(levels.length, LEVELS_TO_READ), (at) => levels[at]);
}

/** Whether its labels are names or sentences, which a model can read, and not codes such as `A-1042` or `Order 17`. */
export function holdsWords(column: CodedColumn): boolean {
  const read = someLevels(column);
  const worded = read.map((level) =>
    level
      .split(/\s+/)
      .filter((token) => !/\d/.test(token))
      .join(''),
  );
  const letters = worded.join('').match(/[\p{L}\p{M}]/gu)?.length ?? 0;
  const varies = new Set(worded).size >= Math.min(FEW_LEVELS, read.length);
  return varies && letters >= read.join('').replace(/\s/g, '').length / 2;
}

export function wordsPerLevel(column: CodedColumn): number {
  const read = someLevels(column);
  return read.reduce((total, level) => total + level.split(/\s+/).length, 0) / read.length;
}
