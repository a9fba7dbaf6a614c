import { InputError } from '../../foundation/base/errors';
import { advantage, type MetricName } from '../../foundation/base/metrics';
import { applyThreshold, type Threshold } from '../../learn/evaluation/threshold';
import type { Candidate } from '../pipeline/candidates';
import type { ModelSpec } from '../pipeline/pipeline';
import type { CandidateResult, ModelResult } from '../record/record';
import type { ModelPredictions } from '../record/run';
import { crossValidate, summariseFolds, type Bench } from './cross-validate';
import { joinFolds, thresholdOnFolds } from './out-of-fold';
import type { FoldOutcome } from './tasks';
import { undefinedMetric, validationWarnings } from './warnings';

export interface Validated {
  readonly winner: number;

  readonly threshold?: Threshold;
  readonly outOfFold?: ModelPredictions['outOfFold'];
  readonly result: Pick<ModelResult, 'cv' | 'cv_at_threshold' | 'search' | 'warnings'>;
}

/** Means this close are tied, and the first wins. */
const TIE = 1e-12;
/** Numbers of out-of-fold prediction to hold for a whole search. Past this, the winner alone is run again. */
const KEPT_NUMBERS = 8_000_000;

export function indexOfBest(metric: MetricName, means: readonly (number | undefined)[]): number | undefined {
  const known = means.filter((mean) => mean !== undefined);
  if (known.length === 0) return undefined;
  const best = known.reduce((a, b) => (advantage(metric, b, a) > 0 ? b : a));
  return means.findIndex((mean) => mean !== undefined && advantage(metric, best, mean) <= TIE);
}

/** Cross-validates every candidate, chooses one, and tunes its threshold if asked. */
export async function validateModel(
  bench: Bench,
  model: ModelSpec,
  candidates: readonly Candidate[],
  fixed: Threshold | undefined,
): Promise<Validated> {
  const { workload } = bench;
  const { metrics } = workload;
  const { folds, repeats } = workload.folds!;
  const hasThreshold = model.threshold !== undefined;
  const keptFolds = hasThreshold ? folds * repeats : bench.keep ? folds : 0;
  const numbers = candidates.length * workload.train.y.length * (workload.classes.length + 1) * (keptFolds / folds);
  const keepsAll = candidates.length === 1 || numbers <= KEPT_NUMBERS;
  const trial = { type: model.type, candidates, keptFolds: keepsAll ? keptFolds : 0 };
  const outcomes = await crossValidate(bench, trial);

  const results = outcomes.map((perFold, index) =>
    candidateResult(model.search?.candidates[index] ?? {}, perFold, metrics),
  );
  const winner = chooseCandidate(results, model, metrics[0]);
  const uncounted: Bench = { ...bench, onFits() {} };
  const [perFold] = keepsAll
    ? [outcomes[winner]]
    : await crossValidate(uncounted, { ...trial, candidates: [candidates[winner]], keptFolds });
  const predictions = perFold.flatMap(({ prediction }) => prediction ?? []);
  const cut = hasThreshold ? thresholdOnFolds(workload, predictions, fixed) : undefined;
  const joined = predictions.length ? joinFolds(workload, predictions) : undefined;

  return {
    winner,
    threshold: cut?.threshold,
    outOfFold: joined && { ...joined, ...applyThreshold(joined, cut?.threshold) },
    result: {
      cv: summariseFolds(
        perFold.map(({ scores }) => scores),
        metrics,
      ),
      ...(cut && { cv_at_threshold: summariseFolds(cut.scores, metrics) }),
      search: model.search ? results : [],
      warnings: validationWarnings(outcomes, winner, metrics),
    },
  };
}

function candidateResult(
  params: CandidateResult['params'],
  perFold: readonly FoldOutcome[],
  metrics: readonly MetricName[],
): CandidateResult {
  const error = perFold.find((fold) => fold.error !== undefined)?.error;
  if (error !== undefined) return { params, mean: {}, std: {}, error };
  const summary = Object.entries(
    summariseFolds(
      perFold.map(({ scores }) => scores),
      metrics,
    ),
  );
  const pick = (key: 'mean' | 'std') => Object.fromEntries(summary.map(([metric, score]) => [metric, score[key]]));
  return { params, mean: pick('mean'), std: pick('std') };
}

function chooseCandidate(results: readonly CandidateResult[], { search }: ModelSpec, leading: MetricName): number {
  if (results.every(({ error }) => error !== undefined)) {
    throw new InputError(
      results.length > 1 ? `Every candidate failed. The first: ${results[0].error}` : results[0].error!,
    );
  }
  const winner = search
    ? indexOfBest(
        leading,
        results.map(({ mean }) => mean[leading]),
      )
    : 0;
  if (winner !== undefined) return winner;
  throw new InputError(
    `${undefinedMetric(leading)}, so it cannot choose among the candidates; put another metric first.`,
  );
}
