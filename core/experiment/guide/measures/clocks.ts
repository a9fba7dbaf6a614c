// Which columns might say when a row was recorded.
import { indexRange } from '../../../foundation/numeric/random';
import { plainFolds } from '../../../learn/evaluation/folds';
import { rowsByCode } from '../../../learn/evaluation/strata';
import { profileColumn } from '../../../table/profile';
import { isCoded, takeIntegers, type Column, type NumberColumn } from '../../../table/table';
import type { Dataset } from '../../dataset/dataset';
import { wordsOf } from '../column-roles';
import { shareOfTarget } from './entities';
import { samplePositions } from './samples';

/** Numbers that are called by these are moments, in whatever order the file has them. */
const MOMENTS = new Set(['date', 'datetime', 'timestamp']);
/** These may also be lengths of time, or come round again, so they count only where the file runs in their order. */
const COUNTS = new Set('year yr time day week month quarter period season step epoch t ts'.split(' '));
const BIRTH = new Set(['birth', 'birthday', 'birthdate', 'born', 'dob']);

/** A split in time cuts the rows into five periods or more. */
const LEAST_MOMENTS = 5;
/** A row with no time must be filtered out, and losing more than this would cost more than the split is worth. */
const MOST_GAPS = 0.1;
/** The share of steps from row to row that go one way in a sorted file. It may start again for each shop. */
const ONE_WAY = 0.9;
/** An unsorted date is worth a forest only if this many periods explain this share of the target's variance. */
const SCREENED_PERIODS = 30;
const LEAST_SHARE = 0.03;

export interface Clock {
  readonly column: NumberColumn;
  /** Whether the file runs in its order, either way round. */
  readonly isSorted: boolean;
  /** A sample of the training rows, in time order. */
  readonly positions: Int32Array;
}

/** Columns that the file is sorted by, then dates over which the target moves. Among equals, the finest comes first. */
export function findClocks(dataset: Dataset, columns: readonly Column[], sampleRows: number): Clock[] {
  const { rows } = dataset.train;
  const found = columns.flatMap((column) => {
    if (isCoded(column)) return [];
    const words = wordsOf(column.name);
    const isMoment = column.type === 'date' || words.some((word) => MOMENTS.has(word));
    if (words.some((word) => BIRTH.has(word)) || !(isMoment || words.some((word) => COUNTS.has(word)))) return [];
    const isSorted = oneWayShare(column.values) >= (isMoment || words.includes('year') ? ONE_WAY : 1);
    if (!isSorted && !isMoment) return [];
    const { distinct, missing } = profileColumn(column);
    if (distinct < LEAST_MOMENTS || missing > MOST_GAPS * column.values.length) return [];

    const timeOf = (position: number): number => column.values[rows[position]];
    const positions = samplePositions(dataset, sampleRows)
      .filter((position) => !Number.isNaN(timeOf(position)))
      .sort((a, b) => timeOf(a) - timeOf(b) || rows[a] - rows[b]);
    const periods = periodsOf(positions.length, SCREENED_PERIODS).map((period) => takeIntegers(positions, period));
    return isSorted || shareOfTarget(dataset, periods) >= LEAST_SHARE
      ? [{ column, isSorted, positions, distinct }]
      : [];
  });
  return found.sort((a, b) => Number(b.isSorted) - Number(a.isSorted) || b.distinct - a.distinct);
}

/** Cuts `0 … count - 1` into consecutive stretches. */
export function periodsOf(count: number, periods: number): Int32Array[] {
  return rowsByCode(count < periods ? indexRange(count) : plainFolds(count, periods));
}

function oneWayShare(values: Float64Array): number {
  let [rises, falls, previous] = [0, 0, NaN];
  for (const value of values) {
    if (value > previous) rises++;
    if (value < previous) falls++;
    if (!Number.isNaN(value)) previous = value;
  }
  return Math.max(rises, falls) / (rises + falls);
}
