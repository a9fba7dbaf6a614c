import { quote } from '../../../foundation/base/text';
import { indexRange } from '../../../foundation/numeric/random';
import { formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { rowsByCode } from '../../../learn/evaluation/strata';
import { isCoded, takeIntegers, takeNumbers } from '../../../table/table';
import type { Dataset } from '../../dataset/dataset';
import { shareBetween } from '../../guide/measures/association';
import { ranksOf, spaced } from '../../guide/measures/samples';
import { standIn, type Check } from '../check';

/** Enough rows to see this share of a column's variance between the folds, which is what earns a trial. */
const SAMPLE_ROWS = 3000;
const LEAST_SHARE = 0.01;
/** As a share of the headroom. Shuffling changes any score a little, by drawing other folds. */
const LEAST_CHANGE = 0.1;

/** Fires when the folds are stretches of a sorted file, and shuffling them changes the model's score. */
export const fileOrder: Check = {
  code: 'file-order',
  explanation:
    'As in scikit-learn, folds are stretches of the file unless they are shuffled. If its order is an accident of sorting, shuffle them. If it follows time or groups, say so under "split".',
  async inspect(evidence) {
    const { pipeline, dataset, record, fixTrials } = evidence;
    const { cv, split } = pipeline;
    const isInFileOrder = split.path !== undefined || record.rows.test === 0;
    const isUnshuffled =
      cv && !cv.shuffle && cv.repeats === 1 && ['plain', 'stratified'].includes(record.validation!.kind);
    const model = standIn(evidence);
    const column = isInFileOrder && isUnshuffled ? mostUneven(dataset, pipeline.data.target) : undefined;
    if (!model || column === undefined || evidence.open('grouped-rows', 'time-order').length) return [];

    const fix = { title: 'Shuffle the folds', edits: [{ op: 'set', path: ['cv', 'shuffle'], value: true }] } as const;
    const trial = await fixTrials.score(fix, model);
    if (!trial || Math.abs(trial.gain) < LEAST_CHANGE) return [];
    return [
      {
        title: 'The order of the file shapes the scores',
        message: `The folds differ in ${quote(column)}. ${model.spec.name} scores ${formatScore(trial.before.mean)} in cross-validated ${METRICS[record.metrics[0]].label} on them, but ${formatScore(trial.after.mean)} on shuffled folds.`,
        columns: [column],
        setting: ['cv'],
        fixes: [fix],
      },
    ];
  },
};

/** The column that differs most from fold to fold, if any differs by more than chance. */
function mostUneven({ train, folds }: Dataset, target: string): string | undefined {
  const positions = spaced(indexRange(train.rows.length), SAMPLE_ROWS);
  const rows = takeIntegers(train.rows, positions);
  const groups = rowsByCode(takeIntegers(folds!.assignments[0], positions));
  const cells = train.features.columns.map((column) =>
    isCoded(column)
      ? Float64Array.from(takeIntegers(column.codes, rows))
      : takeNumbers(column.values, rows).map((value) => (Number.isNaN(value) ? -Infinity : value)),
  );
  const shares = [takeNumbers(train.y, positions), ...cells].map((values) => shareBetween(groups, ranksOf(values)));
  const most = shares.reduce((a, b) => Math.max(a, b));
  return most >= LEAST_SHARE
    ? [target, ...train.features.columns.map(({ name }) => name)][shares.indexOf(most)]
    : undefined;
}
