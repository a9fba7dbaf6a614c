import { InputError } from '../../foundation/base/errors';
import type { Params } from '../../foundation/base/params';
import { quote } from '../../foundation/base/text';
import type { Threads } from '../../foundation/threads/job';
import { sizeWarning } from './column-sizes';
import { classCounts } from './common-params';
import type { FitContext, Matrix, ModelDefinition, Prediction, TrainingSet } from './model';
import { findEstimator } from './estimators';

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

export function narrowClasses(model: ModelDefinition, all: TrainingSet): { training: TrainingSet; classMap: ClassMap } {
  const total = all.classes.length;
  if (all.weights?.every((weight) => weight === 0))
    throw new InputError('Every row being fitted has weight 0; use fewer folds, or filter out such rows.');
  if (total === 0) return { training: all, classMap: { present: [], total } };
  const counts = classCounts(all);
  const present = [...counts.keys()].filter((k) => counts[k] > 0);
  if (present.length === 1 && !model.traits.oneClass) {
    throw new InputError(
      `${model.type} needs two classes but the rows being fitted are all ${quote(all.classes[present[0]])}; use fewer folds or more data.`,
    );
  }
  const classMap = { present, total };
  if (present.length === total) return { training: all, classMap };
  const narrowed = new Float64Array(total);
  present.forEach((k, position) => (narrowed[k] = position));
  return {
    training: { ...all, y: all.y.map((k) => narrowed[k]), classes: present.map((k) => all.classes[k]) },
    classMap,
  };
}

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

/** `all.classes` lists every class of the table, whether or not it occurs in these rows. */
export function fitModel(model: ModelDefinition, params: Params, all: TrainingSet, context: FitContext): FittedModel {
  const { training, classMap } = narrowClasses(model, all);
  const warning = sizeWarning(model.traits, training.x);
  if (warning) context.warn(warning);
  return { type: model.type, classMap, state: model.fit(params, training, context) };
}

export function predictModel(fitted: FittedModel, x: Matrix, threads: Threads): Prediction {
  const model = findEstimator(fitted.type);
  if (!model) throw new Error(`This release of mlpipe has no model named ${fitted.type}.`);
  return widenPrediction(model.predict(fitted.state, x, threads), fitted.classMap);
}
