// How a table is laid out, as its first rows show: which columns repeat, run in order, or make a grid with another.
import { countCodes } from '../../../learn/evaluation/strata';
import { isCoded, type Column } from '../../../table/table';

/** Enough rows to show a layout, and cheap on a table of millions. */
const HEAD_ROWS = 4000;
/** With fewer, nearly every row has a value of its own, and a shuffled split already keeps the values apart. */
export const LEAST_ROWS_PER_VALUE = 1.2;
/** Two columns make a grid only if chance would have put this many rows in a cell that is taken. */
const LEAST_CLASHES_BY_CHANCE = 12;
/** The share of a grid's rows that may have been entered twice. */
const MOST_CLASHES = 0.02;
/** The share of groups that are of one size in a planned study, which lets a few members drop out early. */
const LEAST_ALIKE = 0.8;

/** The first rows of a column whose values repeat, numbered as they appear. */
export interface Key {
  readonly column: Column;
  readonly codes: Int32Array;
  readonly distinct: number;
}

export const storedCells = (column: Column): Int32Array | Float64Array =>
  isCoded(column) ? column.codes : column.values;

export const headOf = (column: Column): Int32Array | Float64Array => storedCells(column).subarray(0, HEAD_ROWS);

export const isWhole = (column: Column): boolean =>
  isCoded(column) || headOf(column).every((value) => Number.isInteger(value) || Number.isNaN(value));

/** Undefined for a column that is constant or hardly repeats. */
export function keyOf(column: Column): Key | undefined {
  const cells = headOf(column);
  const codeOf = new Map<number, number>();
  const codes = new Int32Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    let code = codeOf.get(cells[row]);
    if (code === undefined) codeOf.set(cells[row], (code = codeOf.size));
    codes[row] = code;
  }
  const distinct = codeOf.size;
  return distinct > 1 && distinct * LEAST_ROWS_PER_VALUE <= cells.length ? { column, codes, distinct } : undefined;
}

/** Stretches of equal cells. */
export function countRuns(cells: ArrayLike<number>): number {
  let runs = 1;
  for (let row = 1; row < cells.length; row++) if (cells[row] !== cells[row - 1]) runs++;
  return runs;
}

/** Whether the file is written value by value, but for a few rows that were added later. */
export const isInRuns = ({ codes, distinct }: Key): boolean => countRuns(codes) <= 1.1 * distinct;

/** Of the steps from one value to the next that change it, the share that go the commoner way. */
export function oneWayShare(values: ArrayLike<number>): number {
  let [rises, falls, previous] = [0, 0, NaN];
  for (let row = 0; row < values.length; row++) {
    if (values[row] > previous) rises++;
    if (values[row] < previous) falls++;
    if (!Number.isNaN(values[row])) previous = values[row];
  }
  return Math.max(rises, falls) / (rises + falls);
}

/** Whether most groups have one size above 1, as a study's do and a category's or an amount's do not. */
export function areEqualSizes(sizes: Int32Array | readonly number[]): boolean {
  // A size that most groups have is their median.
  const usual = Int32Array.from(sizes).sort()[sizes.length >> 1];
  return usual > 1 && sizes.filter((size) => size === usual).length >= LEAST_ALIKE * sizes.length;
}

/** Whether no two rows share both values, although by chance many would: one row for each state in each year. */
export function makeGrid(a: Key, b: Key): boolean {
  const [rows, cells] = [a.codes.length, a.distinct * b.distinct];
  const byChance = rows ** 2 / (2 * cells);
  if (cells < (1 - MOST_CLASHES) * rows || byChance < LEAST_CLASHES_BY_CHANCE) return false;
  const taken = new Set<number>();
  for (let row = 0; row < rows; row++) {
    const clashes = row + 1 - taken.add(a.codes[row] * b.distinct + b.codes[row]).size;
    if (clashes > Math.min(2 + MOST_CLASHES * row, byChance / LEAST_CLASHES_BY_CHANCE)) return false;
  }
  return true;
}

/** Whether each pair of values has the same few rows, as where a series is named by two columns and `a` is one. */
export function fillEvenly(a: Key, b: Key): boolean {
  if (a.distinct * b.distinct > a.codes.length) return false;
  return areEqualSizes(
    countCodes(
      a.codes.map((code, row) => code * b.distinct + b.codes[row]),
      a.distinct * b.distinct,
    ),
  );
}

/** The different values of a column that never changes within a value of the key, or else 0. */
export function countTraitValues({ codes }: Key, column: Column): number {
  const cells = headOf(column);
  // Codes are numbered as they appear, so a new one is always the next.
  const traits: number[] = [];
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] === traits.length) traits.push(cells[row]);
    else if (!Object.is(traits[codes[row]], cells[row])) return 0;
  }
  return new Set(traits).size;
}
