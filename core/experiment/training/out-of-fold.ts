import { concatenate } from '../../foundation/numeric/vectors';
import type { Scores } from '../../learn/evaluation/metrics/registry';
import {
  type Prediction,
  joinPredictions,
  withoutSpareScores,
  takePrediction,
  applyThreshold,
  positiveProbabilities,
  type Threshold,
} from '../../learn/evaluation/prediction';
import { scorePrediction, type Truth } from '../../learn/evaluation/score';
import { concatenateRows } from '../../learn/evaluation/strata';
import { tuneThreshold } from '../../learn/evaluation/threshold';
import { thresholdGoal } from '../../learn/evaluation/threshold-goals';
import { takeNumbers } from '../../table/table';
import { heldBy, heldRowsOf, type HeldRows } from '../dataset/held-rows';
import type { ModelPredictions } from '../record/run';
import type { Workload } from './workload';

export type OutOfFoldPrediction = NonNullable<ModelPredictions['outOfFold']>;

/** The true values of the rows that a fold holds out. */
export function truthOfFold(workload: Workload, fold: number): Truth {
  return truthOf(workload, heldBy(workload.folds!, fold));
}

/** The true values at some positions among the training rows. */
export function truthOf({ train: { y, weights } }: Workload, rows: Int32Array): Truth {
  return { y: takeNumbers(y, rows), weights: weights && takeNumbers(weights, rows) };
}

/** One prediction of `held.rows`, from one for each fold. */
function joinHeld({ folds, kept }: HeldRows, perFold: readonly Prediction[]): Prediction {
  const joined = joinPredictions(folds.map((fold) => withoutSpareScores(perFold[fold])));
  return kept ? takePrediction(joined, kept) : joined;
}

/** The first repeat's folds as one prediction. */
export function joinFolds({ folds }: Workload, perFold: readonly Prediction[]): OutOfFoldPrediction {
  const held = heldRowsOf(folds!);
  return { rows: held.rows, ...joinHeld(held, perFold) };
}

/**
 * Scores the folds under a threshold, tuning it first if none is fixed. A tuned one comes from every out-of-fold
 * prediction, but each fold is scored with one from the other folds of its repeat, which it did not help to choose.
 */
export function thresholdOnFolds(
  workload: Workload,
  perFold: readonly Prediction[],
  fixed?: Threshold,
): { threshold: Threshold; outcomes: { scores: Scores }[]; predictions: Prediction[] } {
  const plan = workload.folds!;
  const positive = workload.positive!;
  const tuneOn = (rows: Int32Array, probabilities: Float64Array): Threshold => ({
    value: tuneThreshold(truthOf(workload, rows), probabilities, positive, thresholdGoal(workload.metrics[0])),
    positive,
  });
  const fromOthers = (fold: number): Threshold => {
    const others = heldRowsOf(plan, fold);
    return tuneOn(others.rows, positiveProbabilities(joinHeld(others, perFold), positive));
  };
  const fromAll = (): Threshold =>
    tuneOn(
      concatenateRows(perFold.map((_, fold) => heldBy(plan, fold))),
      concatenate(perFold.map((prediction) => positiveProbabilities(prediction, positive))),
    );
  const predictions = perFold.map((prediction, fold) => applyThreshold(prediction, fixed ?? fromOthers(fold)));
  const outcomes = predictions.map((prediction, fold) => ({
    scores: scorePrediction(truthOfFold(workload, fold), prediction, workload, workload.metrics),
  }));
  return { threshold: fixed ?? fromAll(), outcomes, predictions };
}
