import { countOf, joinWords, quote } from '../../../foundation/base/text';
import { risingOrder } from '../../../foundation/numeric/ordering';
import { indexRange } from '../../../foundation/numeric/random';
import { sum, variance } from '../../../foundation/numeric/summary';
import { advantage, formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { studentQuantile } from '../../../learn/evaluation/uncertainty';
import { profileInput, profileInputs } from '../../dataset/input-profile';
import type { DatasetPart } from '../../dataset/part';
import { orderColumnsOf } from '../../pipeline/validation-spec';
import { cvOf } from '../../record/record';
import { percent, type Check, type Evidence } from '../check';
import { headroom } from '../comparison';

/** Times the 95% margin, which a few folds estimate only roughly. */
const CAUTION = 1.25;
/** As a share of the headroom. With many rows a smaller gap is beyond chance, and still changes no decision. */
const LEAST_GAP = 0.1;
/** A class's share, and a column's mean in standard deviations, must move this far to be named as the cause. */
const CLASS_SHIFT = 0.1;
const COLUMN_SHIFT = 0.5;
/** The column must also move by this many standard errors, since it is the furthest of many. */
const STANDARD_ERRORS = 4;
/** Among this many test rows or more, a few that make this share of the error are its cause. */
const LEAST_ROWS = 50;
const FEW_ROWS = 3;
const LARGE_SHARE = 0.4;

/** Fires when the leader's test score is further from its cross-validated one than the folds' spread allows. */
export const testMismatch: Check = {
  code: 'test-mismatch',
  explanation:
    'The two should agree to within chance. Until you know why they do not, expect the worse of them on new data.',
  inspect(evidence) {
    const { record, leader, verdict, open } = evidence;
    const [metric] = record.metrics;
    const [cv, test, room] = [leader && cvOf(leader.result)[metric], leader?.result.test[metric], headroom(record)];
    if (!leader || !cv || cv.folds.length < 2 || test === undefined || !room || open('file-order', 'outlier').length)
      return [];

    // Where cross-validation has shown nothing, there is nothing to contradict.
    if (verdict && verdict.lead <= verdict.margin) return [];

    // A test score wanders as a fold's does, less as it has more rows.
    const { folds } = record.validation!;
    const error = Math.sqrt(variance(cv.folds, 1) * (record.rows.train / folds / record.rows.test + 1 / folds));
    const gap = advantage(metric, test, cv.mean);
    const optimism = verdict?.optimism_by_model.find(({ model }) => model === leader.spec.name)?.optimism ?? 0;
    const unexplained = gap < 0 ? -gap - optimism : gap;
    if (unexplained < Math.max(CAUTION * studentQuantile(cv.folds.length - 1) * error, LEAST_GAP * room)) return [];
    return [
      {
        severity: gap < 0 ? 'warning' : 'info',
        title: `The test score is much ${gap < 0 ? 'worse' : 'better'} than cross-validation`,
        message: `${leader.spec.name} scores ${formatScore(cv.mean)} in cross-validated ${METRICS[metric].label} but ${formatScore(test)} on the ${countOf(record.rows.test, 'test row')}. ${whyOf(evidence, gap < 0)}`,
        models: [leader.spec.name],
        setting: ['split'],
      },
    ];
  },
};

function whyOf(evidence: Evidence, isWorse: boolean): string {
  const { split } = evidence.pipeline;
  const measured = (isWorse && fewRows(evidence)) || classShift(evidence) || columnShift(evidence);
  if (split.order !== undefined) {
    const cause = isWorse
      ? 'The test rows are the latest, so things have changed.'
      : 'Early folds have little history to learn from.';
    return [cause, measured].filter(Boolean).join(' ');
  }
  if (split.path !== undefined) return ['The test rows come from another file.', measured].filter(Boolean).join(' ');
  if (measured) return measured;
  return split.group === undefined
    ? 'Nothing was found to set the test rows apart, so this may be the luck of one split; try another seed.'
    : 'The test rows are only a few groups, which may be unlike the rest; try another seed.';
}

function fewRows({ dataset: { task, test }, leader }: Evidence): string | undefined {
  const predicted = leader?.predictions?.test.values;
  if (task !== 'regression' || !predicted || predicted.length < LEAST_ROWS) return undefined;
  const squares = test.y.map((value, row) => (value - predicted[row]) ** 2);
  const worst = [...risingOrder(squares).slice(-FEW_ROWS).reverse()];
  const shares = worst.map((_, last) => sum(worst.slice(0, last + 1).map((row) => squares[row])) / sum(squares));
  const count = shares.findIndex((share) => share >= LARGE_SHARE) + 1;
  if (count === 0) return undefined;
  const lines = joinWords(worst.slice(0, count).map((row) => String(test.source.lines[test.rows[row]])));
  return `${count > 1 ? `Lines ${lines} alone make` : `Line ${lines} alone makes`} ${percent(shares[count - 1])} of their squared error.`;
}

function classShift({ record: { class_counts: counts, classes, rows }, pipeline }: Evidence): string | undefined {
  if (!counts) return undefined;
  const shares = classes.map((_, k) => [counts.train[k] / rows.train, counts.test[k] / rows.test]);
  const shifts = shares.map(([train, test]) => Math.abs(train - test));
  const k = shifts.indexOf(Math.max(...shifts));
  if (shifts[k] < CLASS_SHIFT) return undefined;
  return `${quote(classes[k])} is ${percent(shares[k][0])} of the ${pipeline.split.undersample ? 'undersampled ' : ''}training rows but ${percent(shares[k][1])} of the test rows.`;
}

function columnShift({ dataset: { task, train, test }, pipeline: { data, split } }: Evidence): string | undefined {
  const profilesOf = (part: DatasetPart) => {
    const target = { name: data.target, type: 'numeric', values: part.y } as const;
    return [
      ...(task === 'regression' ? [profileInput(target, indexRange(part.y.length))] : []),
      ...profileInputs(part),
    ];
  };
  const tested = profilesOf(test);
  const [moved] = profilesOf(train)
    .flatMap(({ name, max = NaN, mean = NaN, std = NaN }, at) => {
      const { min: later = NaN, mean: after = NaN, gaps = 0 } = tested[at];
      // That the year is higher in the latest rows explains nothing.
      const isClock =
        split.order !== undefined && name !== data.target && (orderColumnsOf(split).includes(name) || later >= max);
      const shift = (after - mean) / std;
      const least = Math.max(COLUMN_SHIFT, STANDARD_ERRORS / Math.sqrt(test.rows.length * (1 - gaps)));
      return !isClock && Number.isFinite(shift) && Math.abs(shift) >= least ? { name, shift } : [];
    })
    .sort((a, b) => Math.abs(b.shift) - Math.abs(a.shift));
  return (
    moved &&
    `Among them ${quote(moved.name)} is ${Math.abs(moved.shift).toFixed(1)} standard deviations ${moved.shift > 0 ? 'higher' : 'lower'} than in training.`
  );
}
