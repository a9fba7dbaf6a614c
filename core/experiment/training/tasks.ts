import { findScaleGap, type ScaleGap } from '../advice/scale-gap';
import { InputError, messageOf } from '../../foundation/base/errors';
import type { Scores } from '../../foundation/base/metrics';
import type { Params } from '../../foundation/base/params';
import { featuresOf } from '../dataset/part';
import { scorePrediction } from '../../learn/evaluation/metrics';
import { applyThreshold, type Threshold } from '../../learn/evaluation/threshold';
import { fitModel, narrowClasses, predictModel, widenPrediction } from '../../learn/models/fitted-model';
import type { GroupContext, Matrix, ModelDefinition, Prediction, TrainingSet } from '../../learn/models/model';
import { modelOfType } from '../../learn/models/registry';
import type { Threads } from '../../foundation/threads/job';
import { defineTask } from '../../foundation/threads/task';
import type { TrainedModel } from '../record/run';
import { applySteps } from '../../learn/steps/chain';
import { toMatrix } from '../../learn/steps/matrix';
import type { StepSpec } from '../../learn/steps/step';
import { matricesFor, prepare, prepareFor, stepContext } from './prepare';
import type { Workload } from './workload';

// The work that a run hands to its threads.

interface FitOrder {
  readonly type: string;
  readonly steps: readonly StepSpec[];

  /** Whether to send back more than scores. */
  readonly keep: boolean;
}

/** One candidate on one fold. */
export interface FoldOutcome {
  scores?: Scores;
  prediction?: Prediction;
  error?: string;
  warnings: string[];
}

export interface FinalOutcome {
  readonly train: Scores;
  readonly test: Scores;
  readonly prediction: Prediction;
  readonly features: number;
  readonly chosenParams: Params;
  readonly trained?: TrainedModel;
  readonly scaleGap?: ScaleGap;
  readonly warnings: readonly string[];
}

/** Fits the steps alone, so that their mistakes show before any training. The final fit finds them ready. */
export const TRY_STEPS = defineTask(
  'experiment/steps',
  async (workload: Workload, steps: readonly StepSpec[], threads) => {
    await prepare(workload, steps, 'final', threads);
  },
);

export const SCORE_GROUP = defineTask(
  'experiment/group',
  async (
    workload: Workload,
    order: FitOrder & { readonly fold: number; readonly candidates: readonly Params[] },
    threads,
  ) => {
    const model = modelOfType(order.type);
    const prepared = await prepareFor(model, workload, order.steps, order.fold, threads);
    const matrices = matricesFor(model, prepared);
    const { training, classMap } = narrowClasses(model, matrices.training);
    const outcomes = order.candidates.map((): FoldOutcome => ({ warnings: [...prepared.warnings] }));
    const fail = (candidate: number, error: unknown): void => void (outcomes[candidate].error = messageOf(error));

    predictGroup(model, order.candidates, training, matrices.held, {
      threads,
      fail,
      warn: (candidate, message) => outcomes[candidate].warnings.push(message),
      done(candidate, narrow) {
        try {
          const prediction = requireFinite(widenPrediction(narrow, classMap));
          outcomes[candidate].scores = scorePrediction(prepared.heldRows.y, prediction, workload, workload.metrics);
          if (order.keep) outcomes[candidate].prediction = prediction;
        } catch (error) {
          fail(candidate, error);
        }
      },
    });
    return outcomes;
  },
);

export const FIT_FINAL = defineTask(
  'experiment/final',
  async (
    workload: Workload,
    order: FitOrder & { readonly params: Params; readonly threshold?: Threshold },
    threads: Threads,
  ): Promise<FinalOutcome> => {
    const model = modelOfType(order.type);
    const prepared = await prepareFor(model, workload, order.steps, 'final', threads);
    const { training, held } = matricesFor(model, prepared);
    const warnings = [...prepared.warnings];
    const fitted = fitModel(model, order.params, training, { threads, warn: (message) => warnings.push(message) });
    const predict = (x: Matrix): Prediction =>
      applyThreshold(requireFinite(predictModel(fitted, x, threads)), order.threshold);

    // Training scores are of the real rows, not of a sampler's.
    const trainX = prepared.resampled
      ? toMatrix(await applySteps(prepared.fitted, featuresOf(workload.train), stepContext(workload, threads)), model)
      : training.x;
    const prediction = predict(held);
    return {
      train: scorePrediction(workload.train.y, predict(trainX), workload),
      test: scorePrediction(workload.test.y, prediction, workload),
      prediction,
      features: (order.steps.length ? prepared.held : workload.train.features).columns.length,
      scaleGap: model.traits.scaleSensitive ? findScaleGap(training.x) : undefined,
      chosenParams: model.chosenParams?.(fitted.state) ?? {},
      trained: order.keep
        ? { steps: prepared.fitted, features: held.names, model: fitted, threshold: order.threshold }
        : undefined,
      warnings,
    };
  },
);

function predictGroup(
  model: ModelDefinition,
  candidates: readonly Params[],
  training: TrainingSet,
  held: Matrix,
  context: GroupContext,
): void {
  if (model.sharedWork) return model.sharedWork.predictGroup(candidates, training, held, context);
  const { threads } = context;
  candidates.forEach((params, candidate) => {
    try {
      const fitted = model.fit(params, training, { threads, warn: (message) => context.warn(candidate, message) });
      context.done(candidate, model.predict(fitted, held, threads));
    } catch (error) {
      context.fail(candidate, error);
    }
  });
}

function requireFinite(prediction: Prediction): Prediction {
  const numbers = prediction.probabilities ?? prediction.decision ?? prediction.values;
  for (let i = 0; i < numbers.length; i++) {
    if (!Number.isFinite(numbers[i]))
      throw new InputError(
        'Its predictions are not finite numbers; scale the columns, drop constant ones, or regularise it more.',
      );
  }
  return prediction;
}
