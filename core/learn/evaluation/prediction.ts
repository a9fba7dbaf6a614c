import { InputError } from '../../foundation/base/errors';
import { concatenate } from '../../foundation/numeric/vectors';

export interface Prediction {
  /** Predicted values, or indexes into the training set's classes. */
  readonly values: Float64Array;
  /** Row-major, rows × classes. */
  readonly probabilities?: Float64Array;
  /**
   * For classifiers without probabilities, and for calibrating those whose probabilities do not give their scores back.
   * Row-major, rows × classes; with two classes, one score a row for the second.
   */
  readonly decision?: Float64Array;
}

/** Only a calibration reads the scores beside probabilities. */
export function withoutSpareScores(prediction: Prediction): Prediction {
  const { values, probabilities } = prediction;
  return probabilities ? { values, probabilities } : prediction;
}

/** Raises the values that are below `floor` to it. */
export function applyFloor(prediction: Prediction, floor: number | undefined): Prediction {
  return floor === undefined ? prediction : { values: prediction.values.map((value) => Math.max(floor, value)) };
}

/** One prediction of all the parts' rows, in order. */
export function joinPredictions(parts: readonly Prediction[]): Prediction {
  const join = (key: keyof Prediction): Float64Array | undefined =>
    parts.every((part) => part[key]) ? concatenate(parts.map((part) => part[key]!)) : undefined;
  return { values: join('values')!, probabilities: join('probabilities'), decision: join('decision') };
}

/** The prediction of the given rows, in their order. */
export function takePrediction({ values, probabilities, decision }: Prediction, rows: ArrayLike<number>): Prediction {
  const take = (numbers: Float64Array): Float64Array => {
    const width = values.length && numbers.length / values.length;
    const taken = new Float64Array(rows.length * width);
    for (let at = 0; at < rows.length; at++) {
      for (let k = 0; k < width; k++) taken[at * width + k] = numbers[rows[at] * width + k];
    }
    return taken;
  };
  return {
    values: take(values),
    probabilities: probabilities && take(probabilities),
    decision: decision && take(decision),
  };
}

/** How strongly each row is held to be of class `k`: its probability, else the decision function. */
export function classScores(prediction: Prediction, k: number): Float64Array | undefined {
  const rows = prediction.values.length;
  const scores = prediction.probabilities ?? prediction.decision;
  if (!scores) return undefined;
  const width = scores.length / rows;
  if (width === 1) return k === 1 || prediction.probabilities ? scores : scores.map((score) => -score);
  const column = new Float64Array(rows);
  for (let row = 0; row < rows; row++) column[row] = scores[row * width + k];
  return column;
}

export interface Threshold {
  readonly value: number;
  /** Indexes the two classes. */
  readonly positive: number;
}

export function positiveProbabilities(prediction: Prediction, positive: number): Float64Array {
  if (!prediction.probabilities)
    throw new InputError('A threshold needs probabilities, which this model does not give; remove "threshold".');
  return classScores(prediction, positive)!;
}

export function applyThreshold(prediction: Prediction, threshold: Threshold | undefined): Prediction {
  if (!threshold) return prediction;
  const { value, positive } = threshold;
  const values = positiveProbabilities(prediction, positive).map((probability) =>
    probability > value ? positive : 1 - positive,
  );
  return { ...prediction, values };
}
