// How good a model is, in plain words and the target's own unit.
import { pluralOf } from '../../experiment/guide/measures/key-names';
import { baselineOf, baselinePhrase, heldOutName, heldOutRows, type RunRecord } from '../../experiment/record/record';
import type { Run } from '../../experiment/record/run';
import { unitsOf } from '../../experiment/record/units';
import { formatNumber, formatShare } from '../../foundation/base/numbers';
import { TRANSFORMS } from '../../foundation/base/target-transforms';
import { countOf, quote } from '../../foundation/base/text';
import { weightedLowerQuantile } from '../../foundation/numeric/quantiles';
import { mean, sum } from '../../foundation/numeric/summary';
import { confusionMatrix, scoresPerClass } from '../../learn/evaluation/confusion';
import { type Prediction, classScores } from '../../learn/evaluation/prediction';
import { GAIN_STEPS, gainsOf } from './gains';
import { errorRange, shareRange, type Measurements } from './ranges';

export interface PlainSummary {
  readonly headline: string;
  readonly detail: string;
}

/** A model that finds less than this is better judged by how it ranks the rows. */
const LOW_RECALL = 0.25;

const percent = (share: number): string => formatShare(share, 0);

const basisOf = (record: RunRecord): string => `the ${countOf(heldOutRows(record), `${heldOutName(record)} row`)}`;

export function inOwnUnit({ target_transform }: Pick<RunRecord, 'target_transform'>, values: Float64Array) {
  return target_transform ? values.map((value) => TRANSFORMS[target_transform].inverse(value)) : values;
}

/** The rows that a model was judged by. */
interface Judged extends Omit<Measurements, 'values'> {
  readonly y: Float64Array;
}

export async function summaryOf(run: Run, model: string): Promise<PlainSummary> {
  const { record } = run;
  const [{ test, train }, { test: prediction }] = await Promise.all([run.rows(), run.predictions(model)]);
  const rows = { y: test.y, weights: test.weights ?? test.y.map(() => 1), units: unitsOf(run, test)?.ofRow };
  const baseline = baselineOf(record);
  const guess = baseline?.status === 'ok' ? (await run.predictions(baseline.name)).test.values : undefined;
  const { headline, detail } =
    record.task === 'regression'
      ? ofNumbers(record, rows, prediction.values, guess ?? test.y.slice().fill(mean(train.y, train.weights)))
      : record.positive === undefined
        ? ofClasses(record, rows, prediction, baseline?.repeats && guess)
        : ofTwo(record, rows, prediction);
  return { headline: headline + scopeOf(run), detail };
}

/** With one patient's rows on both sides of a shuffled split, a figure says nothing of a new patient. */
function scopeOf({ pipeline: { split } }: Run): string {
  const { entity, group, order } = split;
  return entity === undefined || (group ?? order) !== undefined
    ? ''
    : ` This holds only for known ${pluralOf(entity)}.`;
}

/** `70% (likely 55–82%)`, of the rows that `counts` picks out. */
function shareOf(rows: Judged, predicted: Float64Array, counts = (_row: number): boolean => true): string {
  const values = rows.y.map((k, row) => Number(k === predicted[row]));
  const weights = rows.weights.map((weight, row) => (counts(row) ? weight : 0));
  const [low, high] = shareRange({ ...rows, values, weights });
  return `${percent(mean(values, weights))} (likely ${Math.max(0, Math.floor(100 * low))}–${Math.min(100, Math.ceil(100 * high))}%)`;
}

function ofNumbers(record: RunRecord, rows: Judged, predicted: Float64Array, guess: Float64Array): PlainSummary {
  const { y, weights } = rows;
  const truth = inOwnUnit(record, y);
  const errorsOf = (values: Float64Array) =>
    inOwnUnit(record, values).map((value, row) => Math.abs(value - truth[row]));
  const errors = errorsOf(predicted);
  const rough = (value: number): string => formatNumber(value, 3);
  const within = (share: number): string => rough(weightedLowerQuantile(errors, weights, share));
  const range = errorRange({ ...rows, values: errors });
  // One or two groups or periods do not show how the next would differ, but their rows give the least that the range is.
  const least = range ?? errorRange({ values: errors, weights });
  const likely = least ? ` (likely ${least.map(rough).join(' to ')}${range ? '' : ', or wider'})` : '';
  return {
    headline: `Typically off by ${rough(mean(errors, weights))}${likely}, against ${rough(mean(errorsOf(guess), weights))} for ${baselinePhrase(record, 'a guess')}.`,
    detail: `That is its mean error in ${quote(record.data.target)} on ${basisOf(record)}. Half of its predictions are within ${within(0.5)}, and nine in ten within ${within(0.9)}.`,
  };
}

function ofTwo(record: RunRecord, rows: Judged, prediction: Prediction): PlainSummary {
  const { y, weights } = rows;
  const { classes, positive, data } = record;
  const k = classes.indexOf(positive!);
  const lines = scoresPerClass(confusionMatrix(y, prediction.values, 2, weights));
  const { recall, predicted, support } = lines[k];
  const total = support + lines[1 - k].support;
  const those = `the rows where ${data.target} is ${quote(positive!)}`;
  if (support === 0) return { headline: `It cannot be judged on ${those}.`, detail: 'None of them was held out.' };

  const scores = classScores(prediction, k);
  const top = scores && recall < LOW_RECALL && gainsOf(y, k, scores, weights)[GAIN_STEPS / 10];
  const ranking = top ? ` The tenth of the rows that it ranks highest holds ${percent(top)} of them.` : '';
  const { values } = prediction;
  const found = (): string => shareOf(rows, values, (row) => y[row] === k);
  const right = (): string => shareOf(rows, values, (row) => values[row] === k);
  return {
    headline:
      predicted > 0
        ? `Finds ${found()} of ${those}, and is right ${right()} of the time when it says so.`
        : `At its present threshold, it finds none of ${those}.`,
    detail: `A random pick would be right ${percent(support / total)} of the time. This is on ${basisOf(record)}.${ranking}`,
  };
}

function ofClasses(record: RunRecord, rows: Judged, prediction: Prediction, repeated?: Float64Array): PlainSummary {
  const { classes } = record;
  const { y, weights } = rows;
  const lines = scoresPerClass(confusionMatrix(y, prediction.values, classes.length, weights))
    .map((line, k) => ({ ...line, label: quote(classes[k]) }))
    .filter(({ support }) => support > 0);
  const total = sum(lines.map(({ support }) => support));
  const commonest = lines.reduce((a, b) => (b.support > a.support ? b : a));
  const [weakest, strongest] = [0, -1].map((end) => lines.toSorted((a, b) => a.recall - b.recall).at(end)!);
  const against = repeated
    ? `${percent(
        mean(
          y.map((k, row) => Number(k === repeated[row])),
          weights,
        ),
      )} for ${baselinePhrase(record)}`
    : `${percent(commonest.support / total)} for always guessing ${commonest.label}`;
  return {
    headline: `Right ${shareOf(rows, prediction.values)} of the time, against ${against}.`,
    detail:
      weakest.recall === strongest.recall
        ? `It finds ${percent(weakest.recall)} of every class.`
        : `It finds ${percent(strongest.recall)} of ${strongest.label}, its best class, and ${percent(weakest.recall)} of ${weakest.label}, its worst.`,
  };
}
