import type { Fix } from '../../../foundation/base/json-edits';
import { TRANSFORMS } from '../../../foundation/base/target-transforms';
import { takeNumbers } from '../../../table/table';
import { quote } from '../../../foundation/base/text';
import { mean, standardDeviation } from '../../../foundation/numeric/summary';
import { advantage } from '../../../learn/evaluation/metrics/registry';
import { scorePrediction } from '../../../learn/evaluation/score';
import { outOfFoldOf, roughly, standIn, type Check, type Evidence } from '../check';

/** The usual rule of thumb for a highly skewed distribution. */
const STRONG_SKEW = 1;
/** A few rows can be lopsided by chance: the skewness of normal data has a standard error of √(6 / n). */
const STANDARD_ERRORS = 3;
/** The share by which a log scale must lower the error, to be worth scores that are harder to read. */
const LEAST_GAIN = 0.01;
/** It must also fall by this many standard errors, which luck gives once in twenty tables, as the verdict allows. */
const SURE_ERRORS = 1.645;

/** Fires when a numeric target has a long right tail, and modelling its logarithm is measured to help. */
export const skewedTarget: Check = {
  code: 'skewed-target',
  explanation:
    'A few very large values dominate the errors and pull the model towards them. On a log scale, being 10% off costs the same everywhere.',
  async inspect(evidence) {
    const { data } = evidence.pipeline;
    const { task, train, usable, test } = evidence.dataset;
    if (task !== 'regression' || isBesideThePoint(evidence)) return [];
    const values = data.target_transform ? train.y.map(TRANSFORMS[data.target_transform].inverse) : train.y;
    const skew = skewness(values);
    if (!(skew > Math.max(STRONG_SKEW, STANDARD_ERRORS * Math.sqrt(6 / values.length)))) return [];

    const sorted = values.toSorted();
    const common = { title: `${quote(data.target)} is skewed`, columns: [data.target] };
    const facts = `Half of the training values of ${quote(data.target)} are at most ${roughly(sorted[sorted.length >> 1])} but the largest is ${roughly(sorted.at(-1)!)} (skewness ${skew.toFixed(2)}).`;
    if (data.target_transform)
      return [
        { ...common, message: `${facts} This is already handled: it is modelled on a log scale.`, handled: true },
      ];

    // Every row must have a logarithm, or the fixed pipeline would not run.
    const lowest = Math.min(...[usable.y, test.y].map((y) => y.reduce((a, b) => Math.min(a, b), Infinity)));
    const transform = lowest > 0 ? 'log' : 'log1p';
    const logSkew = lowest >= 0 ? skewness(values.map(TRANSFORMS[transform].forward)) : Infinity;
    // With no fix to offer, the shape of the target is only a fact about it.
    if (!(Math.abs(logSkew) < skew)) return [];
    const fix = {
      title: `Model the ${transform} of the target`,
      edits: [{ op: 'set', path: ['data', 'target_transform'], value: transform }],
    } as const;
    const trial = await tryInOwnUnit(evidence, fix, TRANSFORMS[transform].inverse);
    if (!trial?.helps) return [];
    const worth = `Tried in cross-validation, a log scale takes the MAE of ${trial.model} from ${roughly(trial.before)} to ${roughly(trial.after)}, in the target’s own unit.`;
    return [{ ...common, message: `${facts} ${worth}`, severity: 'info', setting: ['data', 'target'], fixes: [fix] }];
  },
};

/** A leak makes every score meaningless, and one absurd value makes any target look skewed. */
function isBesideThePoint({ open, pipeline }: Evidence): boolean {
  return open('leakage').length > 0 || open('outlier').some(({ columns }) => columns.includes(pipeline.data.target));
}

/** Scores on a log scale cannot be held against the run's, so both are measured in the target's unit. */
async function tryInOwnUnit(evidence: Evidence, fix: Fix, inverse: (value: number) => number) {
  // A tube whose width is in the target's unit would be all wrong on another scale.
  const model = standIn(evidence, ({ spec }) => !('epsilon' in spec.givenParams));
  const before = outOfFoldOf(evidence, model);
  const after = model && before && (await evidence.fixTrials.predict(fix, model));
  if (!after) return undefined;
  const { dataset, record } = evidence;
  const { y, weights } = dataset.train;
  const truth = { y: takeNumbers(y, before.rows), weights: weights && takeNumbers(weights, before.rows) };
  const predictions = [before.values, after.values.map(inverse)];
  const [plain, logged] = predictions.map((values) => values.map((value, row) => Math.abs(value - truth.y[row])));
  const gains = plain.map((error, row) => error - logged[row]);
  const [errorBefore, errorAfter] = [plain, logged].map((errors) => mean(errors, truth.weights));
  const luck = (SURE_ERRORS * standardDeviation(gains)) / Math.sqrt(gains.length);
  // A log scale aims at the median, which flatters the MAE and can cost the score that the run is judged by.
  const [metric] = record.metrics;
  const [was, is] = predictions.map((values) => scorePrediction(truth, { values }, dataset, [metric])[metric] ?? NaN);
  const helps = errorBefore - errorAfter > Math.max(LEAST_GAIN * errorBefore, luck) && advantage(metric, is, was) > 0;
  return { model: model.spec.name, before: errorBefore, after: errorAfter, helps };
}

function skewness(values: Float64Array): number {
  const centre = mean(values);
  const spread = standardDeviation(values);
  return mean(values.map((value) => ((value - centre) / spread) ** 3));
}
