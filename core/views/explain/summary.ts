// How good a model is, in plain words and the target's own unit.
import { baselineOf, heldOutName, heldOutRows, type RunRecord } from '../../experiment/record/record';
import type { RowSet, Run } from '../../experiment/record/run';
import { formatNumber, formatShare } from '../../foundation/base/numbers';
import { TRANSFORMS } from '../../foundation/base/target-transforms';
import { countOf, quote } from '../../foundation/base/text';
import { weightedLowerQuantile } from '../../foundation/numeric/quantiles';
import { mean, sum } from '../../foundation/numeric/summary';
import { confusionMatrix, scoresPerClass } from '../../learn/evaluation/confusion';
import { type Prediction, classScores } from '../../learn/evaluation/prediction';
import { GAIN_STEPS, gainsOf } from './gains';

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

/** On the rows that the model was judged by. */
export async function summaryOf(run: Run, model: string): Promise<PlainSummary> {
  const { record } = run;
  const [{ test, train }, { test: prediction }] = await Promise.all([run.rows(), run.predictions(model)]);
  if (record.task === 'classification')
    return record.positive === undefined ? ofClasses(record, test, prediction) : ofTwo(record, test, prediction);
  const baseline = baselineOf(record);
  const usual = mean(train.y, train.weights);
  const guess =
    baseline?.status === 'ok' ? (await run.predictions(baseline.name)).test.values : test.y.map(() => usual);
  return ofNumbers(record, test, prediction.values, guess);
}

function ofNumbers(
  record: RunRecord,
  { y, weights }: RowSet,
  predicted: Float64Array,
  guess: Float64Array,
): PlainSummary {
  const truth = inOwnUnit(record, y);
  const errorsOf = (values: Float64Array) =>
    inOwnUnit(record, values).map((value, row) => Math.abs(value - truth[row]));
  const errors = errorsOf(predicted);
  const rough = (value: number): string => formatNumber(value, 3);
  const within = (share: number): string => rough(weightedLowerQuantile(errors, weights ?? y.map(() => 1), share));
  return {
    headline: `Typically off by ${rough(mean(errors, weights))}, against ${rough(mean(errorsOf(guess), weights))} for a guess.`,
    detail: `That is its mean error in ${quote(record.data.target)} on ${basisOf(record)}. Half of its predictions are within ${within(0.5)}, and nine in ten within ${within(0.9)}.`,
  };
}

function ofTwo(record: RunRecord, { y, weights }: RowSet, prediction: Prediction): PlainSummary {
  const { classes, positive, data } = record;
  const k = classes.indexOf(positive!);
  const lines = scoresPerClass(confusionMatrix(y, prediction.values, 2, weights));
  const { recall, precision, predicted, support } = lines[k];
  const total = support + lines[1 - k].support;
  const those = `the rows where ${data.target} is ${quote(positive!)}`;
  if (support === 0) return { headline: `It cannot be judged on ${those}.`, detail: 'None of them was held out.' };

  const scores = classScores(prediction, k);
  const top = scores && recall < LOW_RECALL && gainsOf(y, k, scores, weights)[GAIN_STEPS / 10];
  const ranking = top ? ` The tenth of the rows that it ranks highest holds ${percent(top)} of them.` : '';
  return {
    headline:
      predicted > 0
        ? `Finds ${percent(recall)} of ${those}, and is right ${percent(precision)} of the time when it says so.`
        : `At its present threshold, it finds none of ${those}.`,
    detail: `A random pick would be right ${percent(support / total)} of the time. This is on ${basisOf(record)}.${ranking}`,
  };
}

function ofClasses({ classes }: RunRecord, { y, weights }: RowSet, prediction: Prediction): PlainSummary {
  const lines = scoresPerClass(confusionMatrix(y, prediction.values, classes.length, weights))
    .map((line, k) => ({ ...line, label: quote(classes[k]) }))
    .filter(({ support }) => support > 0);
  const total = sum(lines.map(({ support }) => support));
  const accuracy = sum(lines.map(({ recall, support }) => recall * support)) / total;
  const commonest = lines.reduce((a, b) => (b.support > a.support ? b : a));
  const [weakest, strongest] = [0, -1].map((end) => lines.toSorted((a, b) => a.recall - b.recall).at(end)!);
  return {
    headline: `Right ${percent(accuracy)} of the time, against ${percent(commonest.support / total)} for always guessing ${commonest.label}.`,
    detail:
      weakest.recall === strongest.recall
        ? `It finds ${percent(weakest.recall)} of every class.`
        : `It finds ${percent(strongest.recall)} of ${strongest.label}, its best class, and ${percent(weakest.recall)} of ${weakest.label}, its worst.`,
  };
}
