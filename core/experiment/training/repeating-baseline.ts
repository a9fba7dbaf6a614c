// In time order, a model must beat more than the average: anyone can repeat the last value, or last season's.
import { ignoreMistake } from '../../foundation/base/errors';
import { mean } from '../../foundation/numeric/summary';
import { indexRange } from '../../foundation/numeric/random';
import { ONE_THREAD } from '../../foundation/threads/job';
import { confusionMatrix } from '../../learn/evaluation/confusion';
import { foldRows, timeFolds, type Fold } from '../../learn/evaluation/folds';
import { advantage } from '../../learn/evaluation/metrics/registry';
import { scoreInFull, scorePrediction } from '../../learn/evaluation/score';
import { fitModel } from '../../learn/models/fit';
import { predictModel } from '../../learn/models/fitted-model';
import { estimatorOfType } from '../../learn/models/registry';
import { foldAt } from '../dataset/fold-plan';
import { baselineParams } from '../guide/baseline';
import { unusedName } from '../pipeline/model-names';
import type { ModelResult } from '../record/record';
import { summariseFolds } from './cross-validate';
import { joinFolds, truthOf } from './out-of-fold';
import { baselineSpec, type Plan } from './plan';
import { repeatersOf, type Forecast } from './repeaters';
import type { ModelOutcome } from './train-model';
import type { Workload } from './workload';

/** In a run with no cross-validation, the baseline is chosen on this many folds of its own. */
const OWN_FOLDS = 5;
/** Rows times classes. This is done before training, on the thread that must also hear a cancellation. */
const MOST_NUMBERS = 5_000_000;

/** Undefined unless the rows are in time order, and repeating beats the ordinary guess on the training rows. */
export function repeatingBaseline(plan: Plan, workload: Workload): ModelOutcome | undefined {
  const { train, test, classes, folds: foldPlan } = plan.dataset;
  const count = train.y.length;
  // Nothing says when the rows of a separate test file are from.
  if (!train.times || !test.times || count <= OWN_FOLDS || count * classes.length > MOST_NUMBERS) return undefined;
  const folds = Array.from({ length: foldPlan?.folds ?? OWN_FOLDS }, (_, fold) =>
    foldPlan ? foldAt(foldPlan, fold) : foldRows(timeFolds(count, OWN_FOLDS), fold, true),
  );
  const [metric] = plan.metrics;
  const scoresOf = (forecast: Forecast, among = folds): number[] =>
    among.flatMap(
      (fold) => scorePrediction(truthOf(workload, fold.held), forecast(fold), workload, [metric])[metric] ?? [],
    );
  const lead = (a: number[], b: number[]): number => advantage(metric, mean(a), mean(b));

  const best = repeatersOf(plan.pipeline, plan.dataset)
    .map((repeater) => ({ ...repeater, scores: scoresOf(repeater.forecast) }))
    .reduce((a, b) => (lead(b.scores, a.scores) > 0 ? b : a));

  const guess = ordinaryGuess(plan, workload);
  const all = indexRange(count);
  try {
    if (!(lead(best.scores, scoresOf(guess)) > 0)) return undefined;
    const [guess_score] = scoresOf(guess, [{ train: all, held: all }]);
    const { name, phrase, description } = best;
    const taken = new Set(plan.pipeline.models.map((model) => model.name));
    const heading = { name: unusedName(name, taken), repeats: { phrase, description, guess_score } };
    return outcomeOf(best.forecast, heading, foldPlan ? folds : [], workload);
  } catch (error) {
    // The ordinary baseline fails on such a fold too, and says why.
    return ignoreMistake(error);
  }
}

function ordinaryGuess({ dataset, metrics }: Plan, workload: Workload): Forecast {
  const { type, params } = baselineSpec('', dataset.task, baselineParams(metrics[0], dataset));
  const blank = ({ length }: Int32Array) => ({ rows: length, columns: [], names: [] });
  return ({ train, held }) => {
    const training = { x: blank(train), ...truthOf(workload, train), classes: dataset.classes };
    const fitted = fitModel(estimatorOfType(type), params, training, { threads: ONE_THREAD, warn() {} });
    return predictModel(fitted, blank(held), ONE_THREAD);
  };
}

function outcomeOf(
  forecast: Forecast,
  heading: Pick<ModelResult, 'name' | 'repeats'>,
  folds: readonly Fold[],
  workload: Workload,
): ModelOutcome {
  const { train, test, classes, metrics } = workload;
  const perFold = folds.map(forecast);
  const scored = folds.map(({ held }, fold) => ({
    scores: scorePrediction(truthOf(workload, held), perFold[fold], workload, metrics),
  }));
  const outOfFold = folds.length ? joinFolds(workload, perFold) : undefined;
  const later = indexRange(test.y.length).map((row) => train.y.length + row);
  // With no test rows, the out-of-fold rows stand in for them.
  const { rows, ...prediction } = later.length
    ? { ...forecast({ train: indexRange(train.y.length), held: later }), rows: undefined }
    : outOfFold!;
  const truth = rows ? truthOf(workload, rows) : test;
  const scores = scoreInFull(truth, prediction, workload);
  const result: ModelResult = {
    ...heading,
    type: 'LastKnownValue',
    status: 'ok',
    baseline: true,
    best_params: {},
    search: [],
    cv: summariseFolds(scored, metrics),
    train: {},
    ...(rows ? { test: {}, out_of_fold: scores } : { test: scores }),
    ...(classes.length > 0 && { confusion: confusionMatrix(truth.y, prediction.values, classes.length) }),
    warnings: [],
  };
  return { result, predictions: { test: prediction, outOfFold } };
}
