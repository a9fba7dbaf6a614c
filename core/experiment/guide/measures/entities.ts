// Which columns might name a thing that several rows describe, such as a patient with many visits.
import { RandomState } from '../../../foundation/numeric/random';
import { mean } from '../../../foundation/numeric/summary';
import { concatenateRows, countCodes, rowsByCode } from '../../../learn/evaluation/strata';
import { profileColumn } from '../../../table/profile';
import { asCoded, countLevels, isCoded, takeIntegers, takeNumbers, type Column } from '../../../table/table';
import { classCounts, type Dataset } from '../../dataset/dataset';
import { balanceOf } from '../balance';
import { shareBetween } from './association';
import { isIdName, isOccasion, nounOf } from './key-names';
import {
  areEqualSizes,
  storedCells,
  countTraitValues,
  isInRuns,
  isWhole,
  LEAST_ROWS_PER_VALUE,
  oneWayShare,
  type Key,
} from './layout';
import { echoes } from './neighbours';
import type { EntityGrid } from './panels';
import { ranksOf, spaced } from './samples';

/** A fifth of the groups is held out, and the rest must still fill five folds. */
export const LEAST_GROUPS = 8;
/** Things that are followed over time are no category, however few, so they need only fill the folds of a trial. */
const LEAST_GROUPS_OVER_TIME = 5;
/** An experiment seldom has this many treatments, so equal stretches of the file are then its subjects. */
const LEAST_EQUAL_GROUPS = 15;
/** With fewer values, a column that has no clearer sign of naming things is an ordinary category. */
const LEAST_GROUPS_OF_A_CATEGORY = 30;
/** Ages and counts that repeat enough to pass for names seldom have more values. */
const MOST_VALUES_OF_AN_AMOUNT = 100;
/** As a share of the rows. A larger group would be a whole fold by itself. */
const LARGEST_GROUP = 0.3;
/** Against the mean size. Jobs and regions have a few very common values, and patients do not. */
const MOST_UNEVEN = 4;
/** A category often brings one number along, as a city does its population. A thing has several. */
const LEAST_TRAITS = 2;
/** A row with no group must be filtered out, and losing more than this would cost more than the split is worth. */
const MOST_GAPS = 0.1;
/** The share of the target's variance between the groups that earns a forest. Growth over time can hide all of it. */
const LEAST_SHARE = { certain: 0, plain: 0, likely: 0.02, possible: 0.2 };
/** A sample holds at least this many groups, cutting large ones down, since a score's noise depends on their number. */
const SAMPLE_GROUPS = 60;

/** How clearly the name and the layout say that a column names things, and is no category or amount. */
const SIGNS = ['certain', 'plain', 'likely', 'possible'] as const;
type Sign = (typeof SIGNS)[number];

export interface Entity {
  readonly column: Column;
  readonly sign: Sign;
  /** Of the target's variance, between the groups. */
  readonly share: number;
  /** A sample of whole groups, as positions among the training rows. */
  readonly groups: readonly Int32Array[];
}

/** The clearest first. Among equals, IDs, and then the one whose groups differ most in the target. */
export function findEntities(
  dataset: Dataset,
  columns: readonly Column[],
  layout: { readonly keys: readonly Key[]; readonly panels: readonly EntityGrid[] },
  sampleRows: number,
): Entity[] {
  const found = columns.flatMap((column) => {
    const isId = isIdName(column.name);
    const key = layout.keys.find((own) => own.column === column);
    if (!(isId || key) || isOccasion(column) || !isWhole(column)) return [];
    const occasions = layout.panels.filter(({ entity }) => entity === column).map(({ occasion }) => occasion);
    const isFollowed = occasions.some(isOccasion) || (isId && occasions.length > 0);
    const sign = isFollowed ? 'certain' : occasions.length ? 'plain' : key ? signOf(key, columns) : 'likely';
    if (!sign) return [];
    const { distinct, missing } = profileColumn(column);
    const rows = storedCells(column).length;
    const least = isFollowed ? LEAST_GROUPS_OVER_TIME : LEAST_GROUPS;
    if (distinct < least || rows - missing < LEAST_ROWS_PER_VALUE * distinct || missing > MOST_GAPS * rows) return [];

    const codes = takeIntegers(asCoded(column).codes, dataset.train.rows);
    const all = rowsByCode(codes.map((code) => code + 1)).filter((members) => codes[members[0]] >= 0);
    if (all.length < least || all.some(({ length }) => length > LARGEST_GROUP * codes.length)) return [];
    if (sign === 'likely' && !isId && isAmount(dataset, column, all)) return [];
    const groups = sampleGroups(dataset, all, sampleRows);
    const share = shareOfTarget(dataset, groups);
    const clues = 2 * Number(isId) + Number(column === layout.panels.at(0)?.entity);
    return share >= LEAST_SHARE[sign] ? [{ column, sign, groups, clues, share }] : [];
  });
  return found.sort((a, b) => SIGNS.indexOf(a.sign) - SIGNS.indexOf(b.sign) || b.clues - a.clues || b.share - a.share);
}

/** For a column that makes no grid with another. Undefined for a category or an amount. */
function signOf(key: Key, columns: readonly Column[]): Sign | undefined {
  const { column } = key;
  const inRuns = isInRuns(key);
  if (isIdName(column.name)) return inRuns ? 'certain' : 'likely';
  if (inRuns) {
    const sizes = countLevels(asCoded(column));
    if (sizes.length >= LEAST_EQUAL_GROUPS && areEqualSizes(sizes)) return 'plain';
    if (sizes.length >= LEAST_GROUPS && columns.some((other) => startsAgain(key, other))) return 'certain';
    if (sizes.length >= LEAST_GROUPS_OF_A_CATEGORY && isRoster(column)) return 'likely';
  }
  if (key.distinct < LEAST_GROUPS_OF_A_CATEGORY) return undefined;
  const sizes = countCodes(key.codes, key.distinct);
  if (areEqualSizes(sizes)) return 'likely';
  if (Math.max(...sizes) > (MOST_UNEVEN * key.codes.length) / key.distinct) return undefined;
  const isTrait = (other: Column) =>
    other !== column && !isCoded(other) && countTraitValues(key, other) >= LEAST_GROUPS;
  return columns.filter(isTrait).length >= LEAST_TRAITS ? 'possible' : undefined;
}

/** Whether the target moves smoothly from one number to the next, as it does with years of service and not with names. */
function isAmount({ train }: Dataset, column: Column, groups: readonly Int32Array[]): boolean {
  if (isCoded(column) || groups.length > MOST_VALUES_OF_AN_AMOUNT) return false;
  const means = Float64Array.from(groups, (positions) => mean(takeNumbers(train.y, positions)));
  return echoes(means, undefined, [1]);
}

/** Whether a time rises through each stretch of the key, and falls back where most of them end. */
function startsAgain({ codes }: Key, time: Column): boolean {
  if (isCoded(time) || !isOccasion(time)) return false;
  const within = { steps: 0, rises: 0 };
  const between = { steps: 0, rises: 0 };
  for (let row = 1; row < codes.length; row++) {
    const tally = codes[row] === codes[row - 1] ? within : between;
    tally.steps++;
    if (time.values[row] > time.values[row - 1]) tally.rises++;
  }
  return within.rises >= 0.9 * within.steps && between.rises < 0.5 * between.steps;
}

/** Whether the values that a file is written by are names. It may also be sorted by a job, or by an amount such as age. */
function isRoster(column: Column): boolean {
  if (nounOf(column.name)) return true;
  if (isCoded(column)) return column.levels.every((level) => /\d/.test(level));
  // A numbering starts at 0 or 1, and skips little.
  const { distinct, min, max } = profileColumn(column);
  return (min! >= 0 && min! <= 1 && max! <= 2 * distinct) || oneWayShare(column.values) < 1;
}

/** Groups that hold the rarest class may fill half of the sample, so that it is well represented. */
function sampleGroups({ train, classes }: Dataset, all: readonly Int32Array[], most: number): Int32Array[] {
  if (train.rows.length <= most) return [...all];
  const rarest = classes.length ? balanceOf(classCounts({ train, classes })).rarest : NaN;
  const shuffled = Array.from(new RandomState(0).permutation(all.length), (group) => all[group]);
  const sample = new Map<Int32Array, Int32Array>();
  let taken = 0;
  const fill = (limit: number, isWanted: (rows: Int32Array) => boolean): void => {
    for (const rows of shuffled) {
      if (taken >= limit) return;
      if (sample.has(rows) || !isWanted(rows)) continue;
      sample.set(rows, spaced(rows, Math.ceil(most / Math.min(SAMPLE_GROUPS, all.length))));
      taken += sample.get(rows)!.length;
    }
  };
  if (classes.length) fill(most / 2, (rows) => rows.some((row) => train.y[row] === rarest));
  fill(most, () => true);
  return [...sample.values()];
}

/** Of the target's ranks, or of whichever common class differs most between the groups. */
export function shareOfTarget({ train, classes }: Dataset, groups: readonly Int32Array[]): number {
  const y = Float64Array.from(concatenateRows(groups), (position) => train.y[position]);
  let next = 0;
  const places = groups.map((rows) => rows.map(() => next++));
  if (classes.length === 0) return shareBetween(places, ranksOf(y));
  const counts = countCodes(y, classes.length);
  const commonest = [...counts.keys()].sort((a, b) => counts[b] - counts[a]).slice(0, Math.min(3, classes.length - 1));
  const isOfClass = commonest.map((k) => y.map((own) => Number(own === k)));
  return Math.max(...isOfClass.map((values) => shareBetween(places, values)));
}
