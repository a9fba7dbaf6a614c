import type { ScaleGap } from '../advice/scale-gap';
import { CancelledError, messageOf } from '../../foundation/base/errors';
import { confusionMatrix } from '../../learn/evaluation/confusion';
import type { Threshold } from '../../learn/evaluation/threshold';
import { modelOfType } from '../../learn/models/registry';
import { resolveCandidates, type Candidate } from '../pipeline/candidates';
import type { ModelSpec } from '../pipeline/pipeline';
import type { ModelResult } from '../record/record';
import type { ModelPredictions, TrainedModel } from '../record/run';
import type { Bench } from './cross-validate';
import { stepsKey } from './prepare';
import { FIT_FINAL, type FinalOutcome } from './tasks';
import { validateModel } from './validate-model';
import { distinctWarnings } from './warnings';

export interface ModelOutcome {
  readonly result: ModelResult;
  readonly predictions?: ModelPredictions;
  readonly trained?: TrainedModel;
  readonly scaleGap?: ScaleGap;
}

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

/** Searches, refits and scores one model. A failure or a cancellation is part of the outcome, never thrown. */
export async function trainModel(bench: Bench, model: ModelSpec): Promise<ModelOutcome> {
  try {
    return await searchAndFit(bench, model);
  } catch (error) {
    const status = error instanceof CancelledError ? 'cancelled' : 'failed';
    return { result: { ...waitingResult(model), status, error: messageOf(error) } };
  }
}

async function searchAndFit(bench: Bench, model: ModelSpec): Promise<ModelOutcome> {
  const { pool, workload, keep } = bench;
  const candidates = resolveCandidates(model);
  const fixed =
    typeof model.threshold === 'number' ? { value: model.threshold, positive: workload.positive! } : undefined;
  const fitFinal = async (
    { params, steps }: Candidate,
    threshold: Threshold | undefined,
    urgent: boolean,
  ): Promise<FinalOutcome> => {
    const outcome = await pool.run(
      FIT_FINAL,
      workload,
      { type: model.type, params, steps, threshold, keep },
      { urgent, affinity: steps.length ? stepsKey(steps) : undefined },
    );
    bench.onFits(1);
    return outcome;
  };

  // With nothing to choose, the final fit need not wait for the folds. It is the longest task, so it goes first.
  const early = !model.search && model.threshold !== 'tune' ? fitFinal(candidates[0], fixed, false) : undefined;
  // Settled, not raced, so that which error is reported does not depend on the threads.
  const [first, second] = await Promise.allSettled([
    early,
    workload.folds && validateModel(bench, model, candidates, fixed),
  ]);
  if (first.status === 'rejected') throw first.reason;
  if (second.status === 'rejected') throw second.reason;
  const validated = second.value ?? undefined;
  const threshold = validated?.threshold ?? fixed;
  const final = first.value ?? (await fitFinal(candidates[validated!.winner], threshold, true));

  const classes = workload.classes.length;
  const result: ModelResult = {
    ...waitingResult(model),
    ...validated?.result,
    status: 'ok',
    n_features: final.features,
    best_params: { ...model.search?.candidates[validated!.winner], ...final.chosenParams },
    ...(model.search && { best_index: validated!.winner }),
    ...(threshold && { threshold: threshold.value }),
    train: final.train,
    test: final.test,
    ...(classes > 0 && { confusion: confusionMatrix(workload.test.y, final.prediction.values, classes) }),
    warnings: distinctWarnings([...final.warnings, ...(validated?.result.warnings ?? [])]),
  };
  return {
    result,
    predictions: { test: final.prediction, outOfFold: validated?.outOfFold },
    trained: final.trained,
    scaleGap: final.scaleGap,
  };
}
