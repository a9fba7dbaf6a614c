import { countUpTo } from '../../../foundation/numeric/quantiles';
import { sum } from '../../../foundation/numeric/summary';
import { addScaled } from '../../../foundation/numeric/vectors';
import { ONE_THREAD } from '../../../foundation/threads/job';
import type { CombinerForm } from '../combiner';
import { ABSENT_SCORE, type FittedModel, predictModel } from '../fitted-model';
import { refuseUnknownModel } from '../forms';
import type { Matrix, Prediction } from '../model';
import {
  argmaxRows,
  fromProbabilities,
  normaliseRows,
  predictFromScores,
  sigmoid,
  softmaxRows,
  twoClassProbabilities,
} from '../prediction';
import type { PlattCurve } from '../svm/platt';

/** A stored format. */
export interface FittedVoting {
  /** One for each member. */
  readonly weights: readonly number[];
  /** 0 for regression. */
  readonly classes: number;
  readonly countsVotes: boolean;
  readonly isTuned?: true;
}

function average(arrays: readonly Float64Array[], weights: readonly number[]): Float64Array {
  const total = new Float64Array(arrays[0].length);
  arrays.forEach((array, member) => addScaled(total, weights[member], array));
  const weight = sum(weights);
  return total.map((value) => value / weight);
}

export const votingForm: CombinerForm<FittedVoting> = {
  combine({ weights, classes, countsVotes }, predictions) {
    if (!countsVotes) {
      const outputs = predictions.map(({ values, probabilities }) => (classes ? probabilities! : values));
      return predictFromScores(classes ? 'shares' : 'identity', average(outputs, weights), classes);
    }
    const votes = new Float64Array(predictions[0].values.length * classes);
    predictions.forEach(({ values }, member) =>
      values.forEach((label, row) => (votes[row * classes + label] += weights[member])),
    );
    return { values: argmaxRows(votes, classes) };
  },
  vote: (fitted) => ({
    weights: fitted.weights,
    isAverage: !fitted.countsVotes,
    among: (chosen) => ({ ...fitted, weights: chosen.map((at) => fitted.weights[at]) }),
  }),
};

/** Far below any real score, and small enough to fit a model to. */
const UNSEEN_CLASS_SCORE = -50;

/** One column of a row-major matrix of scores. */
function scoreColumn(scores: Float64Array, rows: number, column: number): Float64Array {
  const width = scores.length / rows;
  return new Float64Array(rows).map((_, row) => {
    const score = scores[row * width + column];
    return score === ABSENT_SCORE ? UNSEEN_CLASS_SCORE : score;
  });
}

/** A stored format. */
export interface FittedStacking {
  readonly final: FittedModel;
  /** 0 for regression. */
  readonly classes: number;
  /** Whether the members give it their predicted classes, and not their scores. */
  readonly usesLabels: boolean;
}

/** With two classes, one probability says all; the other would be collinear with it. */
export function stackedMatrix(predictions: readonly Prediction[], classes: number, usesLabels: boolean): Matrix {
  const rows = predictions[0].values.length;
  const columns = predictions.flatMap(({ values, probabilities, decision }) => {
    const scores = usesLabels ? undefined : (probabilities ?? decision);
    if (!scores) return [values];
    const kept = classes > 2 ? [...Array(classes).keys()] : [probabilities ? 1 : 0];
    return kept.map((k) => scoreColumn(scores, rows, k));
  });
  return { rows, columns, names: columns.map((_, at) => `prediction_${at + 1}`) };
}

export const stackingForm: CombinerForm<FittedStacking> = {
  combine: ({ final, classes, usesLabels }, predictions) =>
    predictModel(final, stackedMatrix(predictions, classes, usesLabels), ONE_THREAD),
};

/** A stored format: a logistic curve, or straight lines between points, level beyond the ends. */
export type Curve = PlattCurve | { readonly scores: Float64Array; readonly shares: Float64Array };

function probabilityOn(curve: Curve, score: number): number {
  if ('slope' in curve) return sigmoid(curve.slope * score + curve.offset);
  const { scores, shares } = curve;
  if (score <= scores[0]) return shares[0];
  if (score >= scores[scores.length - 1]) return shares[scores.length - 1];
  const high = countUpTo(scores, score);
  const low = high - 1;
  return shares[low] + ((shares[high] - shares[low]) * (score - scores[low])) / (scores[high] - scores[low]);
}

/** A stored format. It has `curves` or `sharpness`. */
export interface FittedCalibration {
  readonly classes: number;
  /** What it reads of its member. `log-odds` are worked out from the probabilities. */
  readonly reads: 'decision' | 'probabilities' | 'log-odds';
  /** One for each class; with two classes, one for the second. */
  readonly curves?: readonly Curve[];
  readonly sharpness?: number;
}

/** Added before a logarithm: too little to move a model's own log-odds, or scikit-learn's figure for a temperature. */
export const LOG_FLOORS = { 'log-odds': 1e-300, probabilities: 1e-12 };

/** One column for each class; with two classes, one for the second. */
export function uncalibratedScores({ classes, reads }: FittedCalibration, prediction: Prediction): Float64Array[] {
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
export function logitsOf(fitted: FittedCalibration, prediction: Prediction): Float64Array[] {
  const scores = uncalibratedScores(fitted, prediction);
  const isShare = fitted.reads === 'probabilities';
  const columns = fitted.classes > 2 ? scores : [scores[0].map((score) => (isShare ? 1 - score : -score)), scores[0]];
  return isShare ? columns.map((column) => column.map((share) => Math.log(share + LOG_FLOORS.probabilities))) : columns;
}

function applyCalibration(fitted: FittedCalibration, prediction: Prediction): Float64Array {
  const { classes, curves, sharpness = 1 } = fitted;
  const rowMajor = (columns: readonly Float64Array[]): Float64Array =>
    new Float64Array(columns[0].length * classes).map((_, at) => columns[at % classes][Math.floor(at / classes)]);
  if (!curves) {
    const logits = rowMajor(logitsOf(fitted, prediction)).map((logit) => sharpness * logit);
    return softmaxRows(logits, classes);
  }
  const scores = uncalibratedScores(fitted, prediction);
  const shareOf = (k: number) => (score: number) => probabilityOn(curves[k], score);
  if (classes === 2) return twoClassProbabilities(scores[0], shareOf(0));
  return normaliseRows(rowMajor(scores.map((column, k) => column.map(shareOf(k)))), classes);
}

export const calibrationForm: CombinerForm<FittedCalibration> = {
  combine: (fitted, [member]) => fromProbabilities(applyCalibration(fitted, member), fitted.classes),
};

export const COMBINER_FORMS = {
  VotingClassifier: votingForm,
  VotingRegressor: votingForm,
  StackingClassifier: stackingForm,
  StackingRegressor: stackingForm,
  CalibratedClassifierCV: calibrationForm,
};

const BY_TYPE = new Map<string, CombinerForm>(Object.entries(COMBINER_FORMS));

export const combinerForm = (type: string): CombinerForm => BY_TYPE.get(type) ?? refuseUnknownModel(type);
