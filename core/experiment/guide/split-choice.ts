// The guided flow's question about the split, and what each answer writes.
import { InputError } from '../../foundation/base/errors';
import { quote, suggest } from '../../foundation/base/text';
import { DEFAULT_TEST_SHARE } from '../../learn/evaluation/splits';
import { profileColumn } from '../../table/profile';
import { findColumn, type Column } from '../../table/table';
import type { AdviceCode } from '../../foundation/base/advice-codes';
import type { RowFilter } from '../pipeline/pipeline';
import type { TimeOrder, SplitSpec } from '../pipeline/validation-spec';
import { pluralOf } from './measures/key-names';
import { namesOfColumns } from './measures/remember';
import {
  columnsOfKey,
  describeStrictSplit,
  findStrictSplits,
  unseenOf,
  type SplitKey,
  type StrictSplit,
} from './measures/strict-splits';
import type { Survey } from './survey';

export type SplitAnswer =
  | SplitKey
  | { readonly kind: 'both'; readonly group: string; readonly order: TimeOrder }
  | { readonly kind: 'shuffle' };

export interface SplitChoice {
  readonly keys: Pick<SplitSpec, 'group' | 'order' | 'entity' | 'test_size'>;
  /** Removes the rows that cannot be placed. */
  readonly filters: readonly RowFilter[];
  /** The advice that the answer has settled. */
  readonly mute: readonly AdviceCode[];
  readonly reasons: readonly string[];
  readonly mostFolds: number;
}

export const SHUFFLED: SplitChoice = { keys: {}, filters: [], mute: [], reasons: [], mostFolds: Infinity };

export const CODE_OF_SPLIT = { group: 'grouped-rows', order: 'time-order' } as const;

/** Cutting both the groups and the time leaves the square of a share, so the parts that are held out are larger. */
const CUT_TWICE = { testSize: 0.33, folds: 3 };

/** The stricter splits that make a difference to this table. */
export function splitsToOffer({ dataset, leftOut }: Survey): Promise<StrictSplit[]> {
  const { columns } = dataset.train.features;
  const features = columns.filter(({ name }) => !leftOut.some(({ column }) => column === name));
  return findStrictSplits(dataset, features, columns);
}

export const withoutGaps = (column: string): RowFilter => ({ column, op: '!=', value: null });

/** The answer that a command's or a tool's settings give, if any. */
export function answerOf({
  group,
  order,
  shuffle,
}: Pick<SplitSpec, 'group' | 'order'> & { shuffle?: boolean }): SplitAnswer | undefined {
  if (shuffle && (group ?? order) !== undefined)
    throw new InputError('Shuffled rows are split neither by group nor by order; ask for one or the other.');
  if (shuffle) return { kind: 'shuffle' };
  if (group === undefined) return order === undefined ? undefined : { kind: 'order', column: order };
  return order === undefined ? { kind: 'group', column: group } : { kind: 'both', group, order };
}

/** With no answer, a presumed split is taken. */
export function chooseSplit(survey: Survey, offers: readonly StrictSplit[], given?: SplitAnswer): SplitChoice {
  const answer = given ?? offers.find(({ isPresumed }) => isPresumed);
  if (!answer) return SHUFFLED;
  const entity = offers.find((offer) => offer.kind === 'group')?.column ?? offers.at(0)?.entity;
  if (answer.kind === 'shuffle') {
    const declined = offers.filter(({ isPresumed }) => isPresumed);
    return {
      ...SHUFFLED,
      keys: { entity },
      mute: declined.some(({ kind }) => kind === 'order') ? [CODE_OF_SPLIT.order] : [],
      reasons: declined.map((offer) => `The rows are shuffled by choice, so no score holds for ${unseenOf(offer)}.`),
    };
  }

  const chosen: SplitKey[] =
    answer.kind === 'both'
      ? [
          { kind: 'order', column: answer.order },
          { kind: 'group', column: answer.group },
        ]
      : [answer];
  const columns = chosen.flatMap(columnsOfKey).map((name) => profileColumn(columnToSplitBy(survey, name)));
  const measured = offers.filter((offer) =>
    chosen.some(({ kind, column }) => offer.kind === kind && String(offer.column) === String(column)),
  );
  const { keys, reason, mostFolds } = settingsFor(answer, entity, columns.at(-1)?.distinct ?? 0);
  return {
    keys,
    filters: columns.filter(({ missing }) => missing).map(({ name }) => withoutGaps(name)),
    mute: [],
    reasons: [reason, ...measured.map(describeStrictSplit)],
    mostFolds,
  };
}

function settingsFor(answer: Exclude<SplitAnswer, { kind: 'shuffle' }>, entity: string | undefined, groups: number) {
  const foldsOfGroups = (testSize: number): number => Math.max(2, Math.floor((1 - testSize) * groups));
  if (answer.kind === 'both') {
    return {
      keys: { group: answer.group, order: answer.order, test_size: CUT_TWICE.testSize },
      reason: `Every score is for later rows of new ${pluralOf(answer.group)}. Their earlier rows, and the others’ later ones, are left out.`,
      mostFolds: Math.min(CUT_TWICE.folds, foldsOfGroups(CUT_TWICE.testSize)),
    };
  }
  const known = answer.kind === 'order' && entity !== undefined ? ` of the same ${pluralOf(entity)}` : '';
  const reason = `Every score is for ${unseenOf(answer)}${known}; remove ${quote(answer.kind)} to shuffle the rows instead.`;
  return answer.kind === 'group'
    ? { keys: { group: answer.column }, reason, mostFolds: foldsOfGroups(DEFAULT_TEST_SHARE) }
    : { keys: { order: answer.column, entity }, reason, mostFolds: Infinity };
}

function columnToSplitBy({ dataset }: Survey, name: string): Column {
  const { features, source } = dataset.train;
  const column = findColumn(features, name);
  if (column) return column;
  const problem = findColumn(source.table, name)
    ? `The target ${quote(name)} cannot also split the rows; choose another column.`
    : `The data has no column ${quote(name)} to split by; ${suggest(name, namesOfColumns(features.columns))}`;
  throw new InputError(problem, { file: source.path });
}
