import type { Threads } from '../../foundation/threads/job';
import { estimatorForm, findEstimatorForm } from './forms';
import type { Coefficients, Matrix, Prediction, TreeEnsemble } from './model';

/** Which of the table's classes a fit saw. A fold may lack some, and models are shown only those that occur. */
export interface ClassMap {
  readonly present: readonly number[];
  readonly total: number;
}

export interface FittedModel {
  readonly type: string;
  readonly classMap: ClassMap;
  readonly state: unknown;
}

/** Stands for "never" among decision scores while keeping sums finite. */
export const ABSENT_SCORE = -1e300;

/** Restates a prediction over all of the table's classes. */
export function widenPrediction(prediction: Prediction, { present, total }: ClassMap): Prediction {
  if (present.length === total) return prediction;
  const rows = prediction.values.length;
  const widen = (scores: Float64Array, absent: number): Float64Array => {
    const wide = new Float64Array(rows * total).fill(absent);
    const isSingleScore = present.length === 2 && scores.length === rows;
    for (let row = 0; row < rows; row++) {
      present.forEach((k, position) => {
        wide[row * total + k] = isSingleScore
          ? scores[row] * (position ? 1 : -1)
          : scores[row * present.length + position];
      });
    }
    return wide;
  };
  return {
    values: prediction.values.map((position) => present[position]),
    probabilities: prediction.probabilities && widen(prediction.probabilities, 0),
    decision: prediction.decision && !prediction.probabilities ? widen(prediction.decision, ABSENT_SCORE) : undefined,
  };
}

export function predictModel(fitted: FittedModel, x: Matrix, threads: Threads): Prediction {
  return widenPrediction(estimatorForm(fitted.type).predict(fitted.state, x, threads), fitted.classMap);
}

/** Undefined for a model that is not linear, as for a combiner. */
export function coefficientsIn({ type, state }: FittedModel): Required<Coefficients> | undefined {
  return findEstimatorForm(type)?.coefficients?.(state);
}

/** Undefined for a model whose scores are not sums of trees, as for a combiner. */
export function treesIn({ type, state }: FittedModel): TreeEnsemble | undefined {
  return findEstimatorForm(type)?.trees?.(state);
}
