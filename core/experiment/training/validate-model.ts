import { type Prediction, applyThreshold, type Threshold } from '../../learn/evaluation/prediction';
import type { Candidate } from '../pipeline/candidates';
import type { ModelSpec } from '../pipeline/pipeline';
import type { ModelResult } from '../record/record';
import { crossValidate, summariseFolds } from './cross-validate';
import type { Fitter } from './fitter';
import { metricsOf, type RunResources } from './fitters';
import { joinFolds, thresholdOnFolds, type OutOfFoldPrediction } from './out-of-fold';
import { runSearch } from './search';
import { validationWarnings } from './warnings';

export interface ValidationOrder {
  readonly fitter: Fitter;
  readonly candidates: readonly Candidate[];
  readonly fixed?: Threshold;
  /** Whether a combiner will want its predictions of every fold. */
  readonly isMember: boolean;
}

export interface Validated {
  readonly winner: number;
  /** The winner's, for the folds that were kept, before any threshold. */
  readonly folds: readonly Prediction[];
  readonly threshold?: Threshold;
  readonly outOfFold?: OutOfFoldPrediction;
  /** The same rows, each under a threshold that it did not help to tune. */
  readonly judged?: OutOfFoldPrediction;
  /** Each finalist's leading score in each fold. */
  readonly searchFolds: readonly (readonly number[] | undefined)[];
  readonly result: Pick<ModelResult, 'cv' | 'cv_at_threshold' | 'search' | 'halving' | 'tie_break' | 'warnings'>;
}

/** The most predicted numbers, 64 MB of them, to hold for a whole search. Past this, the winner alone is run again. */
const KEPT_NUMBERS = 8_000_000;
/** Advice reads the out-of-fold predictions of up to this many rows, even in a run that keeps nothing. */
const ADVISED_ROWS = 50_000;

/** Cross-validates the candidates, chooses one, and tunes its threshold if asked. */
export async function validateModel(
  resources: RunResources,
  model: ModelSpec,
  { fitter, candidates, fixed, isMember }: ValidationOrder,
): Promise<Validated> {
  const { workload } = resources;
  const { metrics, train, test, classes } = workload;
  const { folds, repeats, splits } = workload.folds!;
  const hasThreshold = model.threshold !== undefined;
  const isWanted = resources.keep || test.y.length === 0 || train.y.length <= ADVISED_ROWS;
  const keptFolds = hasThreshold || isMember ? folds * repeats : isWanted ? folds : 0;
  const keptRows = keptFolds * (splits?.[0].held.length ?? train.y.length / folds);
  const keepsAll = candidates.length === 1 || candidates.length * keptRows * (classes.length + 1) <= KEPT_NUMBERS;
  const trial = { fitter, candidates, metrics: metricsOf(workload, model), keptFolds: keepsAll ? keptFolds : 0 };
  const { winner, outcomes, results, halving } = await runSearch(resources, model, trial);

  const uncounted: RunResources = { ...resources, onFits() {} };
  const [perFold] = keepsAll
    ? [outcomes[winner]]
    : await crossValidate(uncounted, { ...trial, candidates: [candidates[winner]], keptFolds, urgent: true });
  const predictions = perFold.flatMap(({ prediction }) => prediction ?? []);
  const cut = hasThreshold ? thresholdOnFolds(workload, predictions, fixed) : undefined;
  const joined = predictions.length ? joinFolds(workload, predictions) : undefined;

  return {
    winner,
    folds: predictions,
    threshold: cut?.threshold,
    outOfFold: joined && { ...joined, ...applyThreshold(joined, cut?.threshold) },
    judged: cut ? joinFolds(workload, cut.predictions) : joined,
    searchFolds: results.map(({ error, dropped_after }, index) =>
      error === undefined && dropped_after === undefined
        ? outcomes[index].flatMap(({ scores }) => scores?.[metrics[0]] ?? [])
        : undefined,
    ),
    result: {
      cv: summariseFolds(perFold, metrics),
      ...(cut && { cv_at_threshold: summariseFolds(cut.outcomes, metrics) }),
      search: model.search ? results : [],
      ...(halving && { halving }),
      ...(model.search?.tie_break && { tie_break: model.search.tie_break }),
      warnings: validationWarnings(outcomes, winner, metrics),
    },
  };
}
