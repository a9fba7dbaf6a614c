// Which columns might name a thing that several rows describe, such as a patient with many visits.
import { quote } from '../../../foundation/base/text';
import { RandomState } from '../../../foundation/numeric/random';
import { concatenateRows, countCodes, rowsByCode } from '../../../learn/evaluation/strata';
import { profileColumn } from '../../../table/profile';
import { asCoded, isCoded, takeIntegers, type Column } from '../../../table/table';
import { classCounts, type Dataset } from '../../dataset/dataset';
import { balanceOf } from '../balance';
import { isCalledId, wordsOf } from '../column-roles';
import { shareBetween } from './association';
import { ranksOf, spaced } from './samples';

/** A column that is called by one of these is an ID. */
const INDIVIDUALS = new Set(
  'patient subject participant respondent volunteer speaker customer client user member student pupil player athlete driver employee author writer household family animal device machine engine unit session account'.split(
    ' ',
  ),
);
/** These are as often an ordinary category, but a question can still name them. */
const PLACES = new Set(
  'shop store school hospital clinic site station city country company team product item order sensor vehicle building farm batch'.split(
    ' ',
  ),
);
const FILLER = new Set('id uuid guid identifier no nr nbr num number code key name ref'.split(' '));

/** A fifth of the groups is held out, and the rest must still fill five folds. */
const LEAST_GROUPS = 8;
/** With fewer values, a column that is not an ID is an ordinary category, unless the file is written group by group. */
const LEAST_GROUPS_OF_A_CATEGORY = 30;
/** With fewer, nearly every row is its own group, and a shuffled split already keeps the groups apart. */
const LEAST_ROWS_PER_GROUP = 1.2;
/** As a share of the rows. A larger group would be a whole fold by itself. */
const LARGEST_GROUP = 0.25;
/** A row with no group must be filtered out, and losing more than this would cost more than the split is worth. */
const MOST_GAPS = 0.1;
/** The share of groups that are of one length in a panel, which lets a few members drop out early. */
const LEAST_ALIKE = 0.8;
/** The share of the target's variance between the groups that earns a forest. A name or a layout is a clue already. */
const LEAST_SHARE = { id: 0.02, other: 0.2 };
/** A sample holds at least this many groups, cutting large ones down, since a score's noise depends on their number. */
const SAMPLE_GROUPS = 60;

export interface Entity {
  readonly column: Column;
  readonly isId: boolean;
  /** Whether the file is written group by group, with so many groups that their values are names. */
  readonly isRoster: boolean;
  /** A sample of whole groups, as positions among the training rows. */
  readonly groups: readonly Int32Array[];
}

const nounOf = (name: string): string | undefined => {
  const words = wordsOf(
    name.replace(/(?<=\p{Ll})id$/u, (end, at: number) => (isNoun(name.slice(0, at)) ? ' id' : end)),
  );
  const telling = words.filter((word) => !FILLER.has(word));
  return telling.length === 1 && isNoun(telling[0]) ? telling[0] : undefined;
};

const isNoun = (word: string): boolean => INDIVIDUALS.has(word.toLowerCase()) || PLACES.has(word.toLowerCase());

/** `patients` for `patient_id`; for a name that says nothing, `values of "k7"`. */
export function pluralOf(name: string): string {
  return nounOf(name)?.replace(/y$/, 'ie').replace(/ch$/, 'che').concat('s') ?? `values of ${quote(name)}`;
}

function isIdName(name: string): boolean {
  const noun = nounOf(name);
  return isCalledId(name) || (noun !== undefined && (INDIVIDUALS.has(noun) || name.toLowerCase() === `${noun}id`));
}

/** Columns whose values repeat and whose groups differ in the target, IDs first. Groups that are alike give nothing away. */
export function findEntities(dataset: Dataset, columns: readonly Column[], sampleRows: number): Entity[] {
  const found = columns.flatMap((column) => {
    const isId = isIdName(column.name);
    const layout = layoutOf(column, isId);
    if (!layout) return [];
    const codes = takeIntegers(asCoded(column).codes, dataset.train.rows);
    const all = rowsByCode(codes.map((code) => code + 1)).filter((rows) => codes[rows[0]] >= 0);
    if (all.length < LEAST_GROUPS || all.some((rows) => rows.length > LARGEST_GROUP * codes.length)) return [];
    const groups = sampleGroups(dataset, all, sampleRows);
    const share = shareOfTarget(dataset, groups);
    const isRoster = layout === 'runs' && all.length >= LEAST_GROUPS_OF_A_CATEGORY;
    return share >= LEAST_SHARE[isId || isRoster ? 'id' : 'other'] ? [{ column, isId, isRoster, groups, share }] : [];
  });
  return found.sort((a, b) => Number(b.isId) - Number(a.isId) || b.share - a.share);
}

/** Undefined for a column that could not name groups. */
function layoutOf(column: Column, isId: boolean): 'runs' | 'scattered' | undefined {
  if (column.type === 'date' || (isCoded(column) && column.levels.length < LEAST_GROUPS)) return undefined;
  const cells = isCoded(column) ? column.codes : column.values;
  const runs = countRuns(cells, cells.length / 2);
  // A number with no telling name is an amount, unless the file is written group by group.
  const isNamed = isId || isCoded(column) || nounOf(column.name) !== undefined;
  if (!isNamed && runs === Infinity) return undefined;
  const { distinct, missing, integer = true, min = 1, max = distinct } = profileColumn(column);
  const repeats = cells.length - missing >= LEAST_ROWS_PER_GROUP * distinct;
  if (!integer || !repeats || missing > MOST_GAPS * cells.length) return undefined;
  // A file may also be sorted by an amount, such as age. A numbering starts at 0 or 1, and skips little.
  const isNumbering = min >= 0 && min <= 1 && max <= 2 * distinct;
  if (runs <= 1.1 * distinct && (isNamed || isNumbering || isBalanced(cells, runs))) return 'runs';
  return isId || (isNamed && distinct >= LEAST_GROUPS_OF_A_CATEGORY) ? 'scattered' : undefined;
}

/** Whether most stretches of equal cells are of one length, as a panel's are and a sorted amount's are not. */
function isBalanced(cells: ArrayLike<number>, runs: number): boolean {
  const counts = new Map<number, number>();
  for (let from = 0, to = 1; from < cells.length; from = to++) {
    while (cells[to] === cells[from]) to++;
    if (to - from > 1) counts.set(to - from, (counts.get(to - from) ?? 0) + 1);
  }
  return [...counts.values()].some((count) => count >= LEAST_ALIKE * runs);
}

/** Stretches of equal cells. Counting stops once there are more than `most`. */
function countRuns(cells: ArrayLike<number>, most: number): number {
  let runs = 1;
  for (let row = 1; row < cells.length && runs <= most; row++) if (cells[row] !== cells[row - 1]) runs++;
  return runs > most ? Infinity : runs;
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
