import { InputError } from '../../foundation/base/errors';
import { countOf } from '../../foundation/base/text';
import type { MetricName } from '../../learn/evaluation/metrics/registry';
import type { Candidate } from '../pipeline/candidates';
import type { ModelSpec } from '../pipeline/pipeline';
import { roundsOf, type SearchRound } from '../pipeline/rounds';
import type { CandidateResult, HalvingResult } from '../record/record';
import { crossValidate, summariseFolds, type FoldWork } from './cross-validate';
import type { RunResources } from './fitters';
import { rankCandidates } from './ranking';
import type { FoldOutcome } from './routines';
import { undefinedMetric } from './warnings';
import { validationSizeOf } from './workload';

export interface Searched {
  readonly winner: number;
  /** For each candidate, in the last round that it reached. */
  readonly outcomes: readonly FoldOutcome[][];
  readonly results: readonly CandidateResult[];
  readonly halving?: HalvingResult;
}

/** Scores the candidates round by round, each round on the best of the one before. Only halving has several. */
export async function runSearch(resources: RunResources, model: ModelSpec, work: FoldWork): Promise<Searched> {
  const { candidates, metrics } = work;
  const rounds = roundsOf(model, validationSizeOf(resources.workload));
  const resource = model.search?.halving?.resource;
  const outcomes = candidates.map((): FoldOutcome[] => []);
  const results: CandidateResult[] = [];
  let ranked = [...candidates.keys()];

  for (const [number, round] of rounds.entries()) {
    const entrants = ranked.slice(0, round.candidates).sort((a, b) => a - b);
    const own = { ...work, candidates: entrants.map((index) => candidates[index]), folds: round.folds };
    const scored = await crossValidate(resources, { ...cheapened(own, round, resource), urgent: number > 0 });
    entrants.forEach((index, at) => {
      outcomes[index] = [...outcomes[index].slice(0, round.folds[0]), ...scored[at]];
      const result = candidateResult(model.search?.candidates[index] ?? {}, outcomes[index], metrics);
      results[index] = round === rounds.at(-1) ? result : dropped(result, number, round, resource!);
    });
    const criterion = { leading: metrics[0], tieBreak: model.search?.tie_break, folds: round.folds[1] };
    const order = rankCandidates(
      entrants.map((index) => results[index]),
      criterion,
    );
    ranked = order.map((at) => entrants[at]);
  }

  requireWinner(
    ranked.map((index) => results[index]),
    model,
    metrics[0],
  );
  const sizes = rounds.map((round) => ({ candidates: round.candidates, resources: round.resources }));
  return { winner: ranked[0], outcomes, results, ...(resource && { halving: { resource, rounds: sizes } }) };
}

/** An early round of halving fits on fewer rows, or for fewer iterations. */
function cheapened(work: FoldWork, { share, resources }: SearchRound, resource = ''): FoldWork {
  if (share === 1) return work;
  const cheap = { ...work, cost: share, keptFolds: 0 };
  if (resource === 'n_samples') return { ...cheap, rowShare: share };
  const shortened = ({ params, steps }: Candidate): Candidate => ({
    params: { ...params, [resource]: resources },
    steps,
  });
  return { ...cheap, candidates: work.candidates.map(shortened) };
}

function dropped(
  result: CandidateResult,
  number: number,
  { resources }: SearchRound,
  resource: string,
): CandidateResult {
  const isForWantOfRows = result.error !== undefined && resource === 'n_samples';
  const error = `In the halving round on ${countOf(resources, 'row')}: ${result.error}`;
  return { ...result, ...(isForWantOfRows && { error }), dropped_after: number };
}

function candidateResult(
  params: CandidateResult['params'],
  perFold: readonly FoldOutcome[],
  metrics: readonly MetricName[],
): CandidateResult {
  const error = perFold.find((fold) => fold.error !== undefined)?.error;
  if (error !== undefined) return { params, mean: {}, std: {}, error };
  const summary = Object.entries(summariseFolds(perFold, metrics));
  const pick = (key: 'mean' | 'std') => Object.fromEntries(summary.map(([metric, score]) => [metric, score[key]]));
  return { params, mean: pick('mean'), std: pick('std') };
}

function requireWinner(ranked: readonly CandidateResult[], { search }: ModelSpec, leading: MetricName): void {
  const [first] = ranked;
  if (ranked.every(({ error }) => error !== undefined))
    throw new InputError(ranked.length > 1 ? `Every candidate failed. The first: ${first.error}` : first.error!);
  if (search && first.mean[leading] === undefined)
    throw new InputError(
      `${undefinedMetric(leading)}, so it cannot choose among the candidates; put another metric first.`,
    );
}
