import type { Scores } from '../../foundation/base/metrics';
import { takeNumbers } from '../../table/table';
import { foldAt } from '../dataset/fold-plan';
import { scorePrediction } from '../../learn/evaluation/metrics';
import type { Prediction } from '../../learn/evaluation/prediction';
import { concatenateRows } from '../../learn/evaluation/strata';
import {
  applyThreshold,
  positiveProbabilities,
  thresholdGoal,
  tuneThreshold,
  type Threshold,
} from '../../learn/evaluation/threshold';
import { concatenate } from '../../foundation/numeric/vectors';
import type { ModelPredictions } from '../record/run';
import type { Workload } from './workload';

/** The first repeat's folds as one prediction. */
export function joinFolds(
  { folds }: Workload,
  perFold: readonly Prediction[],
): NonNullable<ModelPredictions['outOfFold']> {
  const first = perFold.slice(0, folds!.folds);
  const join = (key: keyof Prediction): Float64Array | undefined =>
    first[0][key] && concatenate(first.map((prediction) => prediction[key]!));
  return {
    rows: concatenateRows(first.map((_, fold) => foldAt(folds!, fold).held)),
    values: join('values')!,
    probabilities: join('probabilities'),
    decision: join('decision'),
  };
}

/**
 * Scores the folds under a threshold, tuning it first if none is fixed. A tuned one comes from every out-of-fold
 * prediction, but each fold is scored with one from the other folds of its repeat, which it did not help to choose.
 */
export function thresholdOnFolds(
  workload: Workload,
  perFold: readonly Prediction[],
  fixed?: Threshold,
): { threshold: Threshold; scores: Scores[] } {
  const plan = workload.folds!;
  const positive = workload.positive!;
  const folds = perFold.map((prediction, index) => ({
    prediction,
    repeat: Math.floor(index / plan.folds),
    y: takeNumbers(workload.train.y, foldAt(plan, index).held),
    probabilities: positiveProbabilities(prediction, positive),
  }));
  const tuneOn = (chosen: typeof folds): Threshold => {
    const y = concatenate(chosen.map((fold) => fold.y));
    const probabilities = concatenate(chosen.map((fold) => fold.probabilities));
    return { value: tuneThreshold(y, probabilities, positive, thresholdGoal(workload.metrics[0])), positive };
  };
  const scores = folds.map((fold) => {
    const threshold = fixed ?? tuneOn(folds.filter((other) => other !== fold && other.repeat === fold.repeat));
    return scorePrediction(fold.y, applyThreshold(fold.prediction, threshold), workload, workload.metrics);
  });
  return { threshold: fixed ?? tuneOn(folds), scores };
}
