// Does a stricter validation score clearly lower? Then shuffled rows flatter a model that will meet new groups or later times.
import { quote } from '../../../foundation/base/text';
import { mean, sum } from '../../../foundation/numeric/summary';
import { concatenateRows, rowsByCode } from '../../../learn/evaluation/strata';
import { studentQuantile } from '../../../learn/evaluation/uncertainty';
import { isMissing, takeNumbers, type Column } from '../../../table/table';
import type { Dataset, Remember } from '../../dataset/dataset';
import { findClocks, periodsOf, type Clock } from './clocks';
import { findEntities, pluralOf, type Entity } from './entities';
import { SmallForest, FOREST_ROWS, formatForestScore, type ForestScore, type ForestMetric } from './small-forest';
import { measureOnce, namesOfColumns } from './remember';

/** A split that scores clearly lower than a shuffled one. Plain data. */
export interface StrictSplit {
  readonly kind: 'group' | 'order';
  readonly column: string;
  /** Whether it is what is usually meant: the column is an ID, or the file runs in its order. */
  readonly isPresumed: boolean;
  /** Whether some usable row has no value in the column. */
  readonly hasGaps: boolean;
  readonly metric: ForestMetric;
  /** The forest's scores. */
  readonly shuffled: number;
  readonly strict: number;
}

/** On fewer rows, no drop could be told from chance. */
const LEAST_ROWS = 50;
/** Each costs six forests while the user waits. Two dates mostly give one order, but two IDs give different groups. */
const MOST_TRIED = { group: 2, order: 1 };
/** A shuffled score must have something to lose. Skills run from 0, guessing, to 1, perfect. */
const LEAST_SKILL = 0.1;
/** The loss of skill that is worth a question. A column that is called an ID, or sorts the file, needs less. */
const LEAST_DROP = { presumed: 0.05, other: 0.15 };
/** Where nothing else speaks for a stricter split, it must also cost this share of the skill. */
const LEAST_SHARE_LOST = 0.25;
/** Neighbouring rows err alike, so the standard error counts each of this many periods as one observation. */
const ERROR_PERIODS = 30;
/** A run in time order first fits on about this share of the rows, a sixth of four fifths, whose target must vary. */
const FIRST_FOLD = 0.12;

/** At most one of each kind: the presumed first, and then the larger drop. `candidates` need not be features. */
export function findStrictSplits(
  dataset: Dataset,
  features: readonly Column[],
  candidates: readonly Column[],
  remember?: Remember,
): Promise<StrictSplit[]> {
  const measure = async (): Promise<StrictSplit[]> => {
    if (dataset.train.rows.length < LEAST_ROWS) return [];
    const clocks = findClocks(dataset, candidates, FOREST_ROWS);
    const timeless = candidates.filter((column) => !clocks.some((clock) => clock.column === column));
    const entities = findEntities(dataset, timeless, FOREST_ROWS);
    const found: (StrictSplit | undefined)[] = [];
    for (const entity of entities.slice(0, MOST_TRIED.group)) found[0] ??= await tryGroups(dataset, features, entity);
    for (const clock of clocks.slice(0, MOST_TRIED.order)) found[1] ??= await tryOrder(dataset, features, clock);
    const dropOf = ({ shuffled, strict }: StrictSplit): number => shuffled - strict;
    return found
      .filter((split) => split !== undefined)
      .sort((a, b) => Number(b.isPresumed) - Number(a.isPresumed) || dropOf(b) - dropOf(a));
  };
  return measureOnce(dataset, ['splits', namesOfColumns(features), namesOfColumns(candidates)], measure, remember);
}

/** `new patients`, `later rows` */
export function unseenOf({ kind, column }: Pick<StrictSplit, 'kind' | 'column'>): string {
  return kind === 'group' ? `new ${pluralOf(column)}` : 'later rows';
}

export function describeStrictSplit(split: StrictSplit): string {
  return `A small forest scores ${formatForestScore(split.shuffled, split.metric)} on shuffled rows, but ${formatForestScore(split.strict)} on ${unseenOf(split)}${split.kind === 'order' ? ` by ${quote(split.column)}` : ''}.`;
}

async function tryGroups(dataset: Dataset, features: readonly Column[], { column, isId, isRoster, groups }: Entity) {
  const forest = new SmallForest(dataset, concatenateRows(groups));
  const codes = concatenateRows(groups.map((rows, group) => rows.map(() => group)));
  // Any useful category scores lower on new values of it, which is no fault of the split. So an ordinary one is left
  // out, and the question is whether the other columns give its groups away.
  const columns = isId || isRoster ? features : features.filter((other) => other !== column);
  const shuffled = await forest.validate(columns, forest.shuffledFolds());
  if (!(shuffled.skill >= LEAST_SKILL)) return undefined;
  const strict = await forest.validate(columns, forest.groupedFolds(codes));
  if (!isClearlyLower(shuffled, strict, rowsByCode(codes), isId)) return undefined;
  return describe(dataset, { kind: 'group', column, isPresumed: isId }, forest, [shuffled, strict]);
}

async function tryOrder(dataset: Dataset, features: readonly Column[], { column, isSorted, positions }: Clock) {
  const forest = new SmallForest(dataset, positions);
  const forward = forest.forwardFolds();
  const later = concatenateRows(forward.map(({ held }) => held));
  const shuffled = await forest.validate(features, forest.shuffledFolds(), later);
  if (!(shuffled.skill >= LEAST_SKILL)) return undefined;
  const strict = await forest.validate(features, forward, later);
  if (!isClearlyLower(shuffled, strict, periodsOf(later.length, ERROR_PERIODS), isSorted)) return undefined;
  const earliest = takeNumbers(dataset.train.y, positions.subarray(0, Math.ceil(FIRST_FOLD * positions.length)));
  const canStart = earliest.some((value) => value !== earliest[0]);
  return describe(dataset, { kind: 'order', column, isPresumed: isSorted && canStart }, forest, [shuffled, strict]);
}

/** By enough to matter, and by more than chance when the rows of a cluster count as one. */
function isClearlyLower(
  shuffled: ForestScore,
  strict: ForestScore,
  clusters: readonly Int32Array[],
  isPresumed: boolean,
): boolean {
  const least = isPresumed ? LEAST_DROP.presumed : Math.max(LEAST_DROP.other, LEAST_SHARE_LOST * shuffled.skill);
  if (!(shuffled.skill - strict.skill >= least)) return false;
  const extra = strict.losses.map((loss, row) => loss - shuffled.losses[row]);
  const usual = mean(extra);
  const squares = sum(clusters.map((rows) => (sum(takeNumbers(extra, rows)) - usual * rows.length) ** 2));
  const error = Math.sqrt((squares * clusters.length) / (clusters.length - 1)) / extra.length;
  return usual > studentQuantile(clusters.length - 1) * error;
}

function describe(
  { usable }: Dataset,
  { column, ...split }: Pick<StrictSplit, 'kind' | 'isPresumed'> & { column: Column },
  { metric }: SmallForest,
  [shuffled, strict]: readonly ForestScore[],
): StrictSplit {
  const hasGaps = usable.rows.some((row) => isMissing(column, row));
  return { ...split, column: column.name, hasGaps, metric, shuffled: shuffled.score, strict: strict.score };
}
