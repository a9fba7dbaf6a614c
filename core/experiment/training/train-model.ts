import type { Leftovers } from '../advice/check';
import { CancelledError, messageOf } from '../../foundation/base/errors';
import { confusionMatrix } from '../../learn/evaluation/confusion';
import type { Threshold } from '../../learn/evaluation/prediction';
import { modelOfType } from '../../learn/models/registry';
import { resolveCandidates, type Candidate } from '../pipeline/candidates';
import type { ModelSpec } from '../pipeline/pipeline';
import type { ModelResult } from '../record/record';
import { scoreInFull } from '../../learn/evaluation/score';
import { combinerFitter, estimatorFitter, type Member, type RunResources } from './fitters';
import { truthOf } from './out-of-fold';
import type { FinalOutcome } from './routines';
import { validateModel } from './validate-model';
import { distinctWarnings } from './warnings';

export interface ModelOutcome extends Member, Leftovers {}

export function waitingResult({ name, type, search }: ModelSpec): ModelResult {
  return {
    name,
    type,
    status: 'waiting',
    ...(modelOfType(type).traits.baseline && { baseline: true }),
    best_params: {},
    ...(search && { search_kind: search.kind }),
    search: [],
    cv: {},
    train: {},
    test: {},
    warnings: [],
  };
}

/** A model's place among the others of its run. */
export interface Ties {
  /** Those that it is built from, finished. */
  readonly members: readonly Member[];
  /** Whether a combiner is built from it. */
  readonly isMember: boolean;
}

/** Searches, refits and scores one model. A failure or a cancellation is part of the outcome, never thrown. */
export async function trainModel(resources: RunResources, model: ModelSpec, ties: Ties): Promise<ModelOutcome> {
  try {
    return await searchAndFit(resources, model, ties);
  } catch (error) {
    return unfinished(model, error);
  } finally {
    resources.reuse?.flush();
  }
}

export function unfinished(model: ModelSpec, error: unknown): ModelOutcome {
  const status = error instanceof CancelledError ? 'cancelled' : 'failed';
  return { result: { ...waitingResult(model), status, error: messageOf(error) } };
}

async function searchAndFit(
  resources: RunResources,
  model: ModelSpec,
  { members, isMember }: Ties,
): Promise<ModelOutcome> {
  const { workload } = resources;
  const fitter = members.length ? combinerFitter(resources, model, members) : estimatorFitter(resources, model.type);
  const candidates = resolveCandidates(model);
  const fixed =
    typeof model.threshold === 'number' ? { value: model.threshold, positive: workload.positive! } : undefined;
  const fitFinal = async (
    candidate: Candidate,
    threshold: Threshold | undefined,
    urgent: boolean,
  ): Promise<FinalOutcome> => {
    const outcome = await fitter.fitFinal(candidate, { threshold, keepsRaw: isMember }, urgent);
    resources.onFits({ count: 1, share: 1, reused: outcome.reused ? 1 : 0 });
    return outcome;
  };

  // With nothing to choose, the final fit need not wait for the folds. It is the longest task, so it goes first.
  const early = !model.search && model.threshold !== 'tune' ? fitFinal(candidates[0], fixed, false) : undefined;
  // Settled, not raced, so that which error is reported does not depend on the threads.
  const [first, second] = await Promise.allSettled([
    early,
    workload.folds && validateModel(resources, model, { fitter, candidates, fixed, isMember }),
  ]);
  if (first.status === 'rejected') throw first.reason;
  if (second.status === 'rejected') throw second.reason;
  const validated = second.value ?? undefined;
  const threshold = validated?.threshold ?? fixed;
  const final = first.value ?? (await fitFinal(candidates[validated!.winner], threshold, true));

  const classes = workload.classes.length;
  // With no test rows, the out-of-fold rows stand in for them.
  const { rows, ...prediction } = final.prediction ? { ...final.prediction, rows: undefined } : validated!.judged!;
  const truth = rows ? truthOf(workload, rows) : workload.test;
  const result: ModelResult = {
    ...waitingResult(model),
    ...validated?.result,
    status: 'ok',
    ...(final.features !== undefined && { n_features: final.features }),
    best_params: { ...model.search?.candidates[validated!.winner], ...final.chosenParams },
    ...(model.search && { best_index: validated!.winner }),
    ...(threshold && { threshold: threshold.value }),
    train: final.train,
    test: final.test,
    ...(rows && { out_of_fold: scoreInFull(truth, prediction, workload) }),
    ...(classes > 0 && { confusion: confusionMatrix(truth.y, prediction.values, classes) }),
    warnings: distinctWarnings([...final.warnings, ...(validated?.result.warnings ?? [])]),
  };
  const { raw } = final;
  return {
    result,
    predictions: { test: prediction, outOfFold: validated?.outOfFold },
    trained: final.trained,
    scaleGap: final.scaleGap,
    searchFolds: validated?.searchFolds,
    // With no test rows, a combiner is given the training rows in their place, and that result is never scored.
    asMember: raw && { train: raw.train, test: raw.test ?? raw.train, folds: validated?.folds ?? [] },
  };
}
