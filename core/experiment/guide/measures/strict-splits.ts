// Do rows depend on each other? Then shuffling them flatters a model that will meet new groups or later times.
import { mean, sum } from '../../../foundation/numeric/summary';
import { concatenate } from '../../../foundation/numeric/vectors';
import { concatenateRows, rowsByCode } from '../../../learn/evaluation/strata';
import { studentQuantile } from '../../../learn/evaluation/uncertainty';
import { asCoded, findColumn, isMissing, takeIntegers, takeNumbers, type Column } from '../../../table/table';
import type { Dataset, Remember } from '../../dataset/dataset';
import { describeOrder, orderColumnsOf, type TimeOrder } from '../../pipeline/validation-spec';
import { correlationRatio, shareBetween } from './association';
import { findCalendar, findClocks, periodsOf, type Clock } from './clocks';
import { findEntities, LEAST_GROUPS, type Entity } from './entities';
import { isIdName, namesIndividuals, pluralOf } from './key-names';
import type { Key } from './layout';
import { echoes, findSequence, LEAST_PERSISTENCE, persistence } from './neighbours';
import { findKeys, findPanels } from './panels';
import { SmallForest, FOREST_ROWS, formatForestScore, type ForestScore, type ForestMetric } from './small-forest';
import { measureOnce, namesOfColumns } from './remember';

/** What to write under `split`, and its value. */
export type SplitKey =
  { readonly kind: 'group'; readonly column: string } | { readonly kind: 'order'; readonly column: TimeOrder };

/** A split that keeps dependent rows apart. Plain data. */
export type StrictSplit = SplitKey & {
  /** False for a date that the table is not laid out by. That may only describe a row, as the day of a hiring does. */
  readonly isPresumed: boolean;
  /** The things that have a row for each period. */
  readonly entity?: string;
  /** Its columns in which some usable row has no value. */
  readonly gaps: readonly string[];
  readonly metric: ForestMetric;
  /** The forest's scores. */
  readonly shuffled: number;
  readonly strict: number;
  /** Whether they differ clearly. Otherwise the dependence showed in rows that go together. */
  readonly isLower: boolean;
};

/** On fewer training rows, nothing could be told from chance. */
const LEAST_ROWS = 24;
/** Each costs six forests while the user waits. Two IDs give different groups, but two dates mostly give one order. */
const MOST_ENTITIES_TRIED = 2;
/** A shuffled score must have something to lose. Skills run from 0, guessing, to 1, perfect. */
const LEAST_SKILL = 0.1;
/** At this skill on new groups, the errors are too few to matter, however they fall. */
const PERFECT_SKILL = 0.99;
/** The loss of skill that is worth a question. A column that its name or the layout speaks for needs less. */
const LEAST_DROP = { hinted: 0.05, inFileOrder: 0.1, other: 0.15 };
/** Where nothing else speaks for a stricter split, it must also cost this share of the skill. */
const LEAST_SHARE_LOST = 0.25;
/** The share of the errors on new groups that knowing the group would remove, which a better model could gain. */
const LEAST_SHARED_ERROR = { certain: 0.05, plain: 0.05, likely: 0.1, possible: Infinity };
/** One column that nearly gives the target can hide from a small forest what the rows of a thing share. */
const LEAST_SHARED_TARGET = 0.2;
/** Neighbouring rows err alike, so the standard error counts each of this many periods as one observation. */
const ERROR_PERIODS = 30;
/** A run in time order first fits on about this share of the rows, a sixth of four fifths, whose target must vary. */
const FIRST_FOLD = 0.12;

/** At most one of each kind, the likelier meant first. `candidates` need not be features. */
export function findStrictSplits(
  dataset: Dataset,
  features: readonly Column[],
  candidates: readonly Column[],
  remember?: Remember,
): Promise<StrictSplit[]> {
  const measure = async (): Promise<StrictSplit[]> => {
    if (dataset.train.rows.length < LEAST_ROWS) return [];
    const calendar = findCalendar(candidates);
    const keys = findKeys(calendar ? [calendar.column, ...candidates] : candidates);
    const layout = { calendar, keys, panels: findPanels(keys) };

    let group: StrictSplit | undefined;
    let entity: Entity | undefined;
    for (entity of findEntities(dataset, candidates, layout, FOREST_ROWS).slice(0, MOST_ENTITIES_TRIED))
      if ((group = await tryGroups(dataset, features, entity))) break;
    const clock = findClocks(dataset, candidates, layout, FOREST_ROWS).at(0);
    const isPanel = group !== undefined && (clock?.entity === entity!.column || clock?.series !== undefined);
    let order: StrictSplit | undefined = clock && (await tryClock(dataset, features, clock, isPanel));
    // Neighbours in a file that is written patient by patient, or day by day, have just been measured.
    const isMeasured = group ?? (order?.isPresumed || clock?.steps || entity?.sign === 'certain');
    if (!isMeasured) order = (await tryFileOrder(dataset, features, keys)) ?? order;
    if (!group || !order) return [group ?? order ?? []].flat();

    // States and shops are mostly the same ones next year, and patients are not. A few things are too few to test on.
    const staysSame =
      (clock!.isShared && !namesIndividuals(entity!.column.name)) || entity!.groups.length < LEAST_GROUPS;
    const isOneSeries = clock!.steps !== undefined && !isIdName(entity!.column.name);
    const isTimeFirst = isPanel ? staysSame : isOneSeries || dropOf(order) > dropOf(group);
    return order.isPresumed && isTimeFirst ? [order, group] : [group, order];
  };
  return measureOnce(dataset, ['dependence', namesOfColumns(features), namesOfColumns(candidates)], measure, remember);
}

const dropOf = ({ shuffled, strict }: StrictSplit): number => shuffled - strict;

/** `new patients`, `later rows` */
export function unseenOf(key: SplitKey): string {
  return key.kind === 'group' ? `new ${pluralOf(key.column)}` : 'later rows';
}

/** `new patients`, `later rows by "date"` */
export function testRowsOf(key: SplitKey): string {
  return key.kind === 'group' ? unseenOf(key) : `later rows by ${describeOrder(key.column)}`;
}

export const columnsOfKey = ({ column }: SplitKey): readonly string[] => orderColumnsOf({ order: column });

export function describeStrictSplit(split: StrictSplit): string {
  const scores = `scores ${formatForestScore(split.shuffled, split.metric)} on shuffled rows, ${split.isLower ? 'but' : 'and'} ${formatForestScore(split.strict)} on ${testRowsOf(split)}.`;
  if (split.isLower) return `A small forest ${scores}`;
  return `${split.kind === 'group' ? 'The rows of one group' : 'Rows that are near in time'} go together. A small forest ${scores}`;
}

async function tryGroups(dataset: Dataset, features: readonly Column[], { column, sign, share, groups }: Entity) {
  const forest = new SmallForest(dataset, concatenateRows(groups));
  const codes = concatenateRows(groups.map((rows, group) => rows.map(() => group)));
  // Any useful category scores lower on new values of it, which is no fault of the split. So what may be one is left
  // out, and the question is whether the other columns give its groups away.
  const columns = sign === 'possible' ? features.filter((other) => other !== column) : features;
  const shuffled = await forest.validate(columns, forest.shuffledFolds());
  if (sign === 'possible' && !(shuffled.skill >= LEAST_SKILL)) return undefined;
  const strict = await forest.validate(columns, forest.groupedFolds(codes));
  const members = rowsByCode(codes);
  const isLower = isClearlyLower(shuffled, strict, members, sign !== 'possible');
  // Holding out what is certainly a thing costs nothing, so there a small study need not rule out chance.
  const shared =
    sign === 'certain' ? correlationRatio(members, strict.errors) ** 2 : shareBetween(members, strict.errors);
  const goTogether = shared >= LEAST_SHARED_ERROR[sign] || (sign === 'certain' && share >= LEAST_SHARED_TARGET);
  if (!isLower && !(goTogether && strict.skill < PERFECT_SKILL)) return undefined;
  return describe(dataset, { kind: 'group', column: column.name }, { forest, shuffled, strict, isLower }, true);
}

/** `isDependent` says that the rows of its entities are already known to go together. */
async function tryClock(dataset: Dataset, features: readonly Column[], clock: Clock, isDependent: boolean) {
  const { order, isLayout, steps, series, entity, positions } = clock;
  const trial = await tryInOrder(dataset, features, positions, isLayout);
  const goTogether = (): boolean => {
    const y = takeNumbers(dataset.train.y, positions);
    if (echoes(trial.errors) || (steps && echoes(y, steps))) return true;
    if (!series) return false;
    const names = takeIntegers(asCoded(series).codes, takeIntegers(dataset.train.rows, positions));
    return echoes(takeNumbers(y, concatenateRows(rowsByCode(names.map((code) => code + 1)))));
  };
  if (!(isDependent || trial.isLower || (isLayout && goTogether()))) return undefined;
  const found = describe(dataset, { kind: 'order', column: order }, trial, isLayout && canStart(dataset, positions));
  return { ...found, entity: entity?.name };
}

/** A sorted file scores lower on its last rows too, so here a drop counts only beside errors or columns that carry on. */
async function tryFileOrder(dataset: Dataset, features: readonly Column[], keys: readonly Key[]) {
  const sequence = findSequence(dataset, features, keys, FOREST_ROWS);
  if (!sequence || !canStart(dataset, sequence.positions)) return undefined;
  const trial = await tryInOrder(dataset, features, sequence.positions, true);
  const carriedOn = persistence(trial.errors, takeIntegers(sequence.blocks, trial.later));
  const isCostly = trial.shuffled.skill - trial.strict.skill >= LEAST_DROP.inFileOrder;
  // What a better model could gain from the neighbours, where this one explains little.
  const isAtStake = carriedOn * (1 - trial.strict.skill) >= LEAST_DROP.inFileOrder;
  if (carriedOn < LEAST_PERSISTENCE && !isAtStake && !(isCostly && (carriedOn > 0 || sequence.hasWitness)))
    return undefined;
  return describe(dataset, { kind: 'order', column: true }, trial, true);
}

interface BothWays {
  readonly forest: SmallForest;
  readonly shuffled: ForestScore;
  readonly strict: ForestScore;
  readonly isLower: boolean;
}

/** Scores the `later` of `positions`, which are in time order, both ways. */
async function tryInOrder(dataset: Dataset, features: readonly Column[], positions: Int32Array, isHinted: boolean) {
  const forest = new SmallForest(dataset, positions);
  const forward = forest.forwardFolds();
  const later = concatenateRows(forward.map(({ held }) => held));
  const shuffled = await forest.validate(features, forest.shuffledFolds(), later);
  const strict = await forest.validate(features, forward, later);
  const isLower = isClearlyLower(shuffled, strict, periodsOf(later.length, ERROR_PERIODS), isHinted);
  // Each fit is off by an amount of its own, which would make even independent errors look alike.
  const errors = concatenate(
    forward.map(({ held }) => {
      const own = strict.errors.subarray(held[0] - later[0], held[0] - later[0] + held.length);
      const centre = mean(own);
      return own.map((error) => error - centre);
    }),
  );
  return { forest, shuffled, strict, isLower, later, errors };
}

function canStart({ train }: Dataset, positions: Int32Array): boolean {
  const earliest = takeNumbers(train.y, positions.subarray(0, Math.ceil(FIRST_FOLD * positions.length)));
  return earliest.some((value) => value !== earliest[0]);
}

/** By enough to matter, and by more than chance when the rows of a cluster count as one. */
function isClearlyLower(
  shuffled: ForestScore,
  strict: ForestScore,
  clusters: readonly Int32Array[],
  isHinted: boolean,
): boolean {
  const least = isHinted ? LEAST_DROP.hinted : Math.max(LEAST_DROP.other, LEAST_SHARE_LOST * shuffled.skill);
  if (!(shuffled.skill >= LEAST_SKILL && shuffled.skill - strict.skill >= least)) return false;
  const extra = strict.losses.map((loss, row) => loss - shuffled.losses[row]);
  const usual = mean(extra);
  const squares = sum(clusters.map((rows) => (sum(takeNumbers(extra, rows)) - usual * rows.length) ** 2));
  const error = Math.sqrt((squares * clusters.length) / (clusters.length - 1)) / extra.length;
  return usual > studentQuantile(clusters.length - 1) * error;
}

function describe({ usable, train }: Dataset, key: SplitKey, trial: BothWays, isPresumed: boolean): StrictSplit {
  const { forest, shuffled, strict, isLower } = trial;
  const gaps = columnsOfKey(key).filter((name) => {
    const column = findColumn(train.source.table, name)!;
    return usable.rows.some((row) => isMissing(column, row));
  });
  return { ...key, isPresumed, gaps, metric: forest.metric, shuffled: shuffled.score, strict: strict.score, isLower };
}
