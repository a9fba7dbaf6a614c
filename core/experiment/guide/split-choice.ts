// The guided flow's question about the split, and what each answer writes.
import { InputError } from '../../foundation/base/errors';
import { quote, suggest } from '../../foundation/base/text';
import { profileColumn } from '../../table/profile';
import { findColumn } from '../../table/table';
import type { AdviceCode } from '../../foundation/base/advice-codes';
import type { RowFilter } from '../pipeline/pipeline';
import { namesOfColumns } from './measures/remember';
import { describeStrictSplit, findStrictSplits, unseenOf, type StrictSplit } from './measures/strict-splits';
import type { Survey } from './survey';

export type SplitAnswer = Pick<StrictSplit, 'kind' | 'column'> | { readonly kind: 'shuffle' };

export interface SplitChoice {
  readonly keys: { readonly group?: string; readonly order?: string };
  /** Removes the rows that cannot be placed. */
  readonly filters: readonly RowFilter[];
  /** The advice that the answer has settled. */
  readonly mute: readonly AdviceCode[];
  readonly reasons: readonly string[];
  readonly mostFolds: number;
}

export const SHUFFLED: SplitChoice = { keys: {}, filters: [], mute: [], reasons: [], mostFolds: Infinity };

export const CODE_OF_SPLIT = { group: 'grouped-rows', order: 'time-order' } as const;

/** The stricter splits that make a difference to this table. */
export function splitsToOffer({ dataset, leftOut }: Survey): Promise<StrictSplit[]> {
  const { columns } = dataset.train.features;
  const features = columns.filter(({ name }) => !leftOut.some(({ column }) => column === name));
  return findStrictSplits(dataset, features, columns);
}

export const withoutGaps = (column: string): RowFilter => ({ column, op: '!=', value: null });

/** With no answer, a presumed split is taken. */
export function chooseSplit(survey: Survey, offers: readonly StrictSplit[], given?: SplitAnswer): SplitChoice {
  const answer = given ?? offers.find(({ isPresumed }) => isPresumed);
  if (!answer) return SHUFFLED;
  if (answer.kind === 'shuffle') {
    const declined = offers.filter(({ isPresumed }) => isPresumed);
    return {
      ...SHUFFLED,
      mute: declined.map(({ kind }) => CODE_OF_SPLIT[kind]),
      reasons: declined.map((offer) => `The rows are shuffled by choice, so no score holds for ${unseenOf(offer)}.`),
    };
  }

  const { kind, column: name } = answer;
  const { features, source } = survey.dataset.train;
  const column = findColumn(features, name);
  if (!column) {
    const problem = findColumn(source.table, name)
      ? `The target ${quote(name)} cannot also split the rows; choose another column.`
      : `The data has no column ${quote(name)} to split by; ${suggest(name, namesOfColumns(features.columns))}`;
    throw new InputError(problem, { file: source.path });
  }
  const { distinct, missing } = profileColumn(column);
  const measured = offers.find((offer) => offer.kind === kind && offer.column === name);
  return {
    keys: { [kind]: name },
    filters: missing ? [withoutGaps(name)] : [],
    mute: [],
    reasons: [
      `Every score is for ${unseenOf(answer)}; remove ${quote(kind)} to shuffle the rows instead.`,
      ...(measured ? [describeStrictSplit(measured)] : []),
    ],
    // A fifth of the groups is held out.
    mostFolds: kind === 'group' ? Math.max(2, Math.floor(0.8 * distinct)) : Infinity,
  };
}
