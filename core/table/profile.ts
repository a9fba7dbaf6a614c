import { memoised } from '../foundation/base/memoised';
import { summarise } from './summary';
import {
  cellText,
  isCoded,
  MISSING_CODE,
  type CodedColumn,
  type Column,
  type ColumnType,
  type NumberColumn,
} from './table';

const EXAMPLES = 5;

export interface ColumnProfile {
  readonly name: string;
  readonly type: ColumnType;
  readonly missing: number;
  /** Different values that occur, missing ones aside. */
  readonly distinct: number;
  /** The first few different values, in row order. */
  readonly examples: readonly string[];
  /** Numeric columns that have a value. */
  readonly mean?: number;
  /** The sample standard deviation, for numeric columns with two values or more. */
  readonly std?: number;
  /** Numeric and date columns that have a value. */
  readonly min?: number;
  readonly max?: number;
  /** Whether every value of a numeric column is a whole number. */
  readonly integer?: boolean;
  /** The commonest level of a categorical or text column. */
  readonly commonest?: { readonly label: string; readonly count: number };
}

/** Summarises a column. Columns never change, so asking again costs nothing. */
export const profileColumn = memoised((column: Column) =>
  isCoded(column) ? profileLevels(column) : profileNumbers(column),
);

function profileLevels(column: CodedColumn): ColumnProfile {
  const { name, type, codes, levels } = column;
  const counts = new Int32Array(levels.length);
  const examples: string[] = [];
  let missing = 0;
  let distinct = 0;
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code === MISSING_CODE) missing++;
    else if (counts[code]++ === 0 && ++distinct <= EXAMPLES) examples.push(levels[code]);
  }
  const profile = { name, type, missing, distinct, examples };
  if (distinct === 0) return profile;
  let top = 0;
  for (let code = 1; code < counts.length; code++) if (counts[code] > counts[top]) top = code;
  return { ...profile, commonest: { label: levels[top], count: counts[top] } };
}

function profileNumbers(column: NumberColumn): ColumnProfile {
  const { name, type, values } = column;
  const { count, mean, squares, min, max, integer, distinct } = summarise(values);
  const examples = firstRowsOfValues(values, Math.min(distinct, EXAMPLES)).map((row) => cellText(column, row)!);
  const profile = { name, type, missing: values.length - count, distinct, examples };
  if (count === 0) return profile;
  if (type === 'date') return { ...profile, min, max };
  return { ...profile, mean, ...(count > 1 && { std: Math.sqrt(squares / (count - 1)) }), min, max, integer };
}

function firstRowsOfValues(values: Float64Array, wanted: number): number[] {
  const rows: number[] = [];
  for (let row = 0; rows.length < wanted; row++) {
    if (!Number.isNaN(values[row]) && !rows.some((earlier) => values[earlier] === values[row])) rows.push(row);
  }
  return rows;
}
