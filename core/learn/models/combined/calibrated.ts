import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { defineCombiner } from '../combiner';
import { ignoredParams } from '../common-params';
import type { Prediction } from '../model';
import { fromProbabilities, softmaxRows } from '../prediction';
import { type Curve, fitIsotonic, fitSharpness, fitSigmoid, probabilityOn } from './calibration-curves';
import { COMBINER_KIND, fileFolds, scoreColumn } from './common';

/** A stored format. It has `curves` or `sharpness`. */
export interface FittedCalibration {
  readonly classes: number;
  /** What it reads of its member. `log-odds` are worked out from the probabilities. */
  readonly reads: 'decision' | 'probabilities' | 'log-odds';
  /** One for each class; with two classes, one for the second. */
  readonly curves?: readonly Curve[];
  readonly sharpness?: number;
}

/** scikit-learn calibrates these by their `decision_function`, which their probabilities give back where it is not at hand. */
const SCORED_IN_LOG_ODDS = /^(Logistic|AdaBoost)|DiscriminantAnalysis$|GradientBoosting/;
/** Added before a logarithm: too little to move a model's own log-odds, or scikit-learn's figure for a temperature. */
export const LOG_FLOORS = { 'log-odds': 1e-300, probabilities: 1e-12 };

/** One column for each class; with two classes, one for the second. */
function scoresOf({ classes, reads }: FittedCalibration, prediction: Prediction): Float64Array[] {
  const rows = prediction.values.length;
  const all = (scores: Float64Array, count = classes): Float64Array[] =>
    Array.from({ length: count }, (_, k) => scoreColumn(scores, rows, k));
  if (reads === 'decision') return all(prediction.decision!, classes === 2 ? 1 : classes);
  if (reads === 'probabilities') return all(prediction.probabilities!).slice(classes === 2 ? 1 : 0);
  const logs = all(prediction.probabilities!.map((share) => Math.log(share + LOG_FLOORS[reads])));
  if (classes === 2) return [logs[1].map((log, row) => log - logs[0][row])];
  const centres = logs[0].map((_, row) => logs.reduce((total, column) => total + column[row], 0) / classes);
  return logs.map((column) => column.map((log, row) => log - centres[row]));
}

/** One column for each class. */
function logitsOf(fitted: FittedCalibration, prediction: Prediction): Float64Array[] {
  const scores = scoresOf(fitted, prediction);
  const isShare = fitted.reads === 'probabilities';
  const columns = fitted.classes > 2 ? scores : [scores[0].map((score) => (isShare ? 1 - score : -score)), scores[0]];
  return isShare ? columns.map((column) => column.map((share) => Math.log(share + LOG_FLOORS.probabilities))) : columns;
}

function calibrate(fitted: FittedCalibration, prediction: Prediction): Float64Array {
  const { classes, curves, sharpness = 1 } = fitted;
  const rowMajor = (columns: readonly Float64Array[]): Float64Array =>
    new Float64Array(columns[0].length * classes).map((_, at) => columns[at % classes][Math.floor(at / classes)]);
  if (!curves) {
    const logits = rowMajor(logitsOf(fitted, prediction)).map((logit) => sharpness * logit);
    return softmaxRows(logits, classes);
  }
  const shares = scoresOf(fitted, prediction).map((scores, k) =>
    scores.map((score) => probabilityOn(curves[k], score)),
  );
  if (classes === 2) return rowMajor([shares[0].map((share) => 1 - share), shares[0]]);
  const totals = shares[0].map((_, row) => shares.reduce((total, column) => total + column[row], 0));
  return rowMajor(
    shares.map((column) => column.map((share, row) => (totals[row] ? share / totals[row] : 1 / classes))),
  );
}

export const CalibratedClassifierCV = defineCombiner({
  ...COMBINER_KIND,
  type: 'CalibratedClassifierCV',
  task: 'classification',
  membersParam: 'estimator',
  summary:
    'Corrects the probabilities of another model of this file, so that about 70% of the rows given 0.7 are of that class. Use it when decisions rest on the probabilities, or for a model that gives only scores.',
  params: () => ({
    estimator: z.string().min(1).describe('The name of the model of this file to calibrate.'),
    method: z
      .enum(['sigmoid', 'isotonic', 'temperature'])
      .default('sigmoid')
      .describe(
        '"sigmoid" fits an S-curve; "isotonic" fits any rising curve, and needs about a thousand rows; "temperature" softens or sharpens all classes alike.',
      ),
    ensemble: z
      .literal(false)
      .default(false)
      .describe(
        'Only false: one calibration, from out-of-fold predictions, of the model fitted on all the training rows.',
      ),
    cv: fileFolds(),
    ...ignoredParams(),
  }),
  learns: () => true,
  needsProbabilities: () => false,
  givesProbabilities: () => true,
  fit({ method }, { length: classes }, outOfFold): FittedCalibration {
    const {
      predictions: [member],
      types: [type = ''],
      y,
      weights = y.map(() => 1),
    } = outOfFold();
    if (!member.probabilities && !member.decision)
      throw new InputError(
        'Its member gives neither probabilities nor scores; calibrate one that does, such as a soft vote.',
      );
    const reads = member.decision ? 'decision' : SCORED_IN_LOG_ODDS.test(type) ? 'log-odds' : 'probabilities';
    const reading = { classes, reads } as const;
    if (method === 'temperature') return { ...reading, sharpness: fitSharpness(logitsOf(reading, member), y, weights) };
    const fitCurve = method === 'sigmoid' ? fitSigmoid : fitIsotonic;
    const curves = scoresOf(reading, member).map((scores, k) =>
      fitCurve({ scores, weights, hits: y.map((truth) => Number(truth === (classes === 2 ? 1 : k))) }),
    );
    return { ...reading, curves };
  },
  combine: (fitted, [member]) => fromProbabilities(calibrate(fitted, member), fitted.classes),
});
