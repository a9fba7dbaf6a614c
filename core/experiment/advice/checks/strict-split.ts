import type { Fix, JsonEdit } from '../../../foundation/base/json-edits';
import { quote } from '../../../foundation/base/text';
import { formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { pluralOf } from '../../guide/measures/key-names';
import {
  columnsOfKey,
  describeStrictSplit,
  findStrictSplits,
  unseenOf,
  type StrictSplit,
} from '../../guide/measures/strict-splits';
import { CODE_OF_SPLIT, withoutGaps } from '../../guide/split-choice';
import type { Pipeline } from '../../pipeline/pipeline';
import { describeOrder, orderColumnsOf, type SplitSpec } from '../../pipeline/validation-spec';
import { standIn, type DataEvidence, type Evidence, type Observation, type TableCheck } from '../check';
import { forgetColumns } from '../edits';

type Kind = StrictSplit['kind'];

/** A model that loses less than this share of the headroom was not being flattered: other folds alone could do that. */
const LEAST_LOSS = 0.03;

export const groupedRows = checkFor(
  'group',
  'With rows of one group on both sides of the split, a model can recognise the group instead of learning what predicts the target. That is fair only if you will predict for these same groups.',
);

export const timeOrder = checkFor(
  'order',
  'Shuffling lets a model fill in a row from those just before and after it, which it cannot do for the future. That is fair only if you will predict within the same period.',
);

function checkFor(kind: Kind, explanation: string): TableCheck {
  return {
    code: CODE_OF_SPLIT[kind],
    explanation,
    scan: (evidence) => scan(kind, evidence),
    review: ([seen], evidence) => (seen.handled ? [seen] : tryOnTheModel(kind, seen, evidence)),
  };
}

async function scan(kind: Kind, { pipeline, dataset, remember }: DataEvidence): Promise<Observation[]> {
  const { split, data } = pipeline;
  const settled = settledBy(kind, split);
  if (settled) return [{ ...settled, handled: true }];
  if ((split.group ?? split.order) !== undefined) return [];

  const { features, source } = dataset.train;
  const candidates = source.table.columns.filter(({ name }) => name !== data.target && name !== data.weight);
  const found = await findStrictSplits(dataset, features.columns, candidates, remember);
  return found
    .filter((strict) => strict.kind === kind)
    .map((strict) => ({
      severity: strict.isPresumed ? 'warning' : 'info',
      title: `The scores will not hold for ${unseenOf(strict)}`,
      message: describeStrictSplit(strict),
      columns: [...columnsOfKey(strict)],
      setting: ['split'],
      fixes: [splitBy(pipeline, strict)],
    }));
}

/** What the split already says of the rows that its scores are for. */
function settledBy(kind: Kind, { group, order, entity }: SplitSpec): Observation | undefined {
  if (kind === 'order') {
    if (order === undefined) return undefined;
    const message = `Every model is judged on rows that come after those it was fitted on, by ${describeOrder(order)}.`;
    return { title: 'The scores are for later rows', message, columns: [...orderColumnsOf({ order })] };
  }
  if (group !== undefined) {
    const message = `Rows with the same ${quote(group)} stay on one side of every split.`;
    return { title: `The scores are for new ${pluralOf(group)}`, message, columns: [group] };
  }
  if (entity === undefined) return undefined;
  const message = `Rows with the same ${quote(entity)} are on both sides of the split, as "entity" says is meant. To score new ones, make it the "group".`;
  return { title: `The scores hold only for known ${pluralOf(entity)}`, message, columns: [entity] };
}

/** The run's own model says more than the small forest, and may not have been flattered at all. */
async function tryOnTheModel(kind: Kind, seen: Observation, evidence: Evidence): Promise<Observation[]> {
  const model = standIn(evidence);
  const trial = model && (await evidence.fixTrials.score(seen.fixes![0], model));
  if (!trial) return [seen];
  if (trial.gain > -LEAST_LOSS) return [];
  const columns = [...seen.columns!];
  const { label } = METRICS[evidence.record.metrics[0]];
  const strict =
    kind === 'group'
      ? `on new ${pluralOf(columns[0])}`
      : `on later rows by ${describeOrder(columns.length ? columns : true)}`;
  const message = `${model.spec.name} scores ${formatScore(trial.before.mean)} in cross-validated ${label} as the rows are split now, but ${formatScore(trial.after.mean)} ${strict}.`;
  return [{ ...seen, message }];
}

function splitBy(pipeline: Pipeline, { kind, column, gaps }: StrictSplit): Fix {
  const { split, cv } = pipeline;
  const remove = (section: string, ...keys: string[]): JsonEdit[] =>
    keys.map((key) => ({ op: 'remove', path: [section, key] }));
  // A size that counts rows would count groups.
  const counted = (['test_size', 'train_size'] as const).filter((key) => (split[key] ?? 0) >= 1);
  const edits: JsonEdit[] = [
    // The file may say `"split": false`.
    ...(split.test_size === 0 ? [{ op: 'set', path: ['split', 'test_size'], value: 0 } as const] : []),
    { op: 'set', path: ['split', kind], value: column },
    ...gaps.map((name) => ({ op: 'insert', path: ['data', 'filter', -1], value: withoutGaps(name) }) as const),
    ...(kind === 'group'
      ? [...remove('split', ...counted), ...forgetColumns(pipeline, [column])]
      : [
          ...remove('split', 'undersample'),
          ...(cv ? remove('cv', 'shuffle', 'repeats', 'kind', 'test_size', 'train_size') : []),
        ]),
  ];
  return {
    title: kind === 'group' ? `Split by ${quote(column)}` : `Hold out the latest rows by ${describeOrder(column)}`,
    edits,
  };
}
