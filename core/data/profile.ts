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

const profiles = new WeakMap<Column, ColumnProfile>();

/** Summarises a column. Columns never change, so asking again costs nothing. */
export function profileColumn(column: Column): ColumnProfile {
  let profile = profiles.get(column);
  if (!profile) profiles.set(column, (profile = isCoded(column) ? profileLevels(column) : profileNumbers(column)));
  return profile;
}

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
  const { count, sum, min, max, integer } = summarise(values);
  const { distinct, firstRows } = findDistinct(values, integer ? Math.min(count, max - min + 1) : count);
  const examples = firstRows.map((row) => cellText(column, row)!);
  const profile = { name, type, missing: values.length - count, distinct, examples };
  if (count === 0) return profile;
  if (type === 'date') return { ...profile, min, max };

  const mean = sum / count;
  return {
    ...profile,
    mean,
    ...(count > 1 && { std: Math.sqrt(squaredDeviations(values, mean) / (count - 1)) }),
    min,
    max,
    integer,
  };
}

function summarise(values: Float64Array) {
  let count = 0;
  let sum = 0;
  let min = Infinity;
  let max = -Infinity;
  let integer = true;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Number.isNaN(value)) continue;
    count++;
    sum += value;
    if (value < min) min = value;
    if (value > max) max = value;
    integer &&= value === Math.floor(value);
  }
  return { count, sum, min, max, integer };
}

function squaredDeviations(values: Float64Array, mean: number): number {
  let squares = 0;
  for (let row = 0; row < values.length; row++) {
    const deviation = values[row] - mean;
    if (!Number.isNaN(deviation)) squares += deviation * deviation;
  }
  return squares;
}

/** Open addressing on the values' bits, since a `Set` boxes every number and is ten times slower. */
function findDistinct(values: Float64Array, atMost: number): { distinct: number; firstRows: number[] } {
  const bits = Math.ceil(Math.log2(Math.max(atMost, 2) * 1.5));
  const slots = new Float64Array(2 ** bits).fill(NaN);
  const mask = slots.length - 1;
  const number = new Float64Array(1);
  const words = new Int32Array(number.buffer);
  const firstRows: number[] = [];
  let distinct = 0;
  for (let row = 0; row < values.length; row++) {
    // Adding zero makes -0 into 0.
    const value = (number[0] = values[row] + 0);
    if (Number.isNaN(value)) continue;
    const mixed = Math.imul(words[0], 0x85ebca6b) ^ words[1];
    let slot = Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1) >>> (32 - bits);
    while (slots[slot] !== value && !Number.isNaN(slots[slot])) slot = (slot + 1) & mask;
    if (slots[slot] === value) continue;
    slots[slot] = value;
    if (++distinct <= EXAMPLES) firstRows.push(row);
  }
  return { distinct, firstRows };
}
