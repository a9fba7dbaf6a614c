// Which columns might say when a row was recorded.
import { countBelow } from '../../../foundation/numeric/ordering';
import { indexRange } from '../../../foundation/numeric/random';
import { plainFolds } from '../../../learn/evaluation/folds';
import { rowsByCode } from '../../../learn/evaluation/strata';
import { profileColumn } from '../../../table/profile';
import { isCoded, isMissing, takeIntegers, type Column, type NumberColumn } from '../../../table/table';
import type { Dataset } from '../../dataset/dataset';
import { monthsOf, timesOf } from '../../dataset/times';
import type { TimeOrder } from '../../pipeline/validation-spec';
import { wordsOf } from '../column-roles';
import { shareOfTarget } from './entities';
import { timeKindOf } from './key-names';
import { storedCells, fillEvenly, oneWayShare, type Key } from './layout';
import type { EntityGrid } from './panels';
import { samplePositions } from './samples';

/** A split in time cuts the rows into five periods or more. */
const LEAST_MOMENTS = 5;
/** A row with no time must be filtered out, and losing more than this would cost more than the split is worth. */
const MOST_GAPS = 0.1;
/** The share of steps from row to row that go one way in a sorted file. It may start again for each shop. */
const ONE_WAY = 0.9;
/** Different times for each row of a series, in which a period is sometimes entered twice. */
const ONE_ROW_EACH = 0.95;
/** The share of a series' steps that are of about one length. Of working days, four in five are. */
const LEAST_EVEN_STEPS = 0.7;
/** An unsorted date is worth a forest only if this many periods explain this share of the target's variance. */
const SCREENED_PERIODS = 30;
const LEAST_SHARE = 0.03;

/** The parts of a year, likeliest first, with the most that each can be. */
const PARTS = [
  { words: ['month', 'mnth', 'mon', 'mo'], most: 12 },
  { words: ['week', 'wk'], most: 53 },
  { words: ['quarter', 'qtr', 'q'], most: 4 },
  { words: ['period'], most: 53 },
];
const DAY_PART = { words: ['day'], most: 31 };

/** Columns such as a year and a month, as one. */
export interface Calendar {
  readonly order: string[];
  readonly column: NumberColumn;
}

export interface Clock {
  readonly order: TimeOrder;
  /** Whether the table is laid out by it: sorted either way round, or with a row for each period. */
  readonly isLayout: boolean;
  /** Whether all rows share it, as they do a year and not the days since a treatment began. */
  readonly isShared: boolean;
  /** Where each row is a period of its own, the number of that period for each of `positions`. */
  readonly steps?: Int32Array;
  /** Where several series share the calendar, a column that tells some or all of them apart. */
  readonly series?: Column;
  /** The things that each have one row a period. */
  readonly entity?: Column;
  /** A sample of the training rows, in time order. */
  readonly positions: Int32Array;
}

/** A year beside a month, week or quarter, or a month beside a day, or all three. */
export function findCalendar(columns: readonly Column[]): Calendar | undefined {
  const partOf = ({ words, most }: typeof DAY_PART): Column | undefined =>
    columns.find((column) => {
      if (!words.includes(wordsOf(column.name).at(-1) ?? '')) return false;
      if (isCoded(column)) return monthsOf(column) ?? column.levels.every((level) => /^q[1-4]$/i.test(level));
      const { integer, min, max } = profileColumn(column);
      return integer && min! >= 0 && max! <= most;
    });
  const year = columns.find((column) => column.type === 'numeric' && timeKindOf(column) === 'year');
  const [month, ...others] = PARTS.map(partOf);
  const within = month ? [month, partOf(DAY_PART)] : [others.find(Boolean)];
  const parts = [year, ...within].filter((part) => part !== undefined);
  if (parts.length < 2) return undefined;
  const values = timesOf(parts, indexRange(storedCells(parts[0]).length)).map((time, row) =>
    parts.some((part) => isMissing(part, row)) ? NaN : time,
  );
  return { order: parts.map(({ name }) => name), column: { name: 'date', type: 'numeric', values } };
}

/** Those that the table is laid out by, then dates over which the target moves. Among equals, the finest comes first. */
export function findClocks(
  dataset: Dataset,
  columns: readonly Column[],
  layout: { readonly keys: readonly Key[]; readonly panels: readonly EntityGrid[]; readonly calendar?: Calendar },
  sampleRows: number,
): Clock[] {
  const { keys, panels, calendar } = layout;
  const { rows } = dataset.train;
  const found = [...columns, ...(calendar ? [calendar.column] : [])].flatMap((column) => {
    const kind = timeKindOf(column);
    if (isCoded(column) || !kind) return [];
    const { values } = column;
    const isShared = kind === 'moment' || kind === 'year';
    const entity = panels.find(({ occasion }) => occasion === column)?.entity;
    const isSorted = isShared ? oneWayShare(values) >= ONE_WAY : kind === 'count' && isCounter(values);
    if (!isShared && !isSorted && !entity) return [];
    const { distinct, missing } = profileColumn(column);
    if (distinct < LEAST_MOMENTS || missing > MOST_GAPS * values.length) return [];

    const isSeries = distinct >= ONE_ROW_EACH * (values.length - missing) && (isSorted || isEvenlySpaced(values));
    const own = keys.find((key) => key.column === column);
    const series = isShared
      ? (entity ?? (own && keys.find((key) => key !== own && fillEvenly(key, own))?.column))
      : undefined;
    // Many unrelated rows to a year are a cross-section, such as cars by model year, even if it is sorted by that.
    const isLayout = isSeries || (entity ?? series) !== undefined || (isSorted && kind !== 'year');
    if (!isLayout && (kind !== 'moment' || column === calendar?.column)) return [];

    const timeOf = (position: number): number => values[rows[position]];
    const positions = samplePositions(dataset, sampleRows)
      .filter((position) => !Number.isNaN(timeOf(position)))
      .sort((a, b) => timeOf(a) - timeOf(b) || rows[a] - rows[b]);
    const periods = periodsOf(positions.length, SCREENED_PERIODS).map((period) => takeIntegers(positions, period));
    if (!isLayout && shareOfTarget(dataset, periods) < LEAST_SHARE) return [];
    const order = column === calendar?.column ? calendar.order : column.name;
    const sorted = isSeries ? values.toSorted() : undefined;
    const steps = sorted && positions.map((position) => countBelow(sorted, timeOf(position)));
    return [{ order, isLayout, isShared, steps, series, entity, positions, distinct }];
  });
  const clues = ({ isLayout, isShared }: Clock): number => 2 * Number(isLayout) + Number(isShared);
  return found.sort((a, b) => clues(b) - clues(a) || b.distinct - a.distinct);
}

/** Cuts `0 … count - 1` into consecutive stretches. */
export function periodsOf(count: number, periods: number): Int32Array[] {
  return rowsByCode(count < periods ? indexRange(count) : plainFolds(count, periods));
}

/** A file may also be sorted by a length of time, such as how long each patient lived, whose steps are uneven. */
const isCounter = (values: Float64Array): boolean => oneWayShare(values) === 1 && isEvenlySpaced(values);

/** Months differ in length by up to an eighth. */
function isEvenlySpaced(values: Float64Array): boolean {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const steps = sorted
    .subarray(1)
    .map((value, at) => value - sorted[at])
    .filter((step) => step > 0);
  const usual = steps.toSorted()[steps.length >> 1];
  return steps.filter((step) => Math.abs(step - usual) <= usual / 8).length >= LEAST_EVEN_STEPS * steps.length;
}
