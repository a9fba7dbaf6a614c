import { stepContext } from '../../learn/steps/context';
import { findScaleGap, type ScaleGap } from '../advice/scale-gap';
import { InputError, messageOf, isShortage } from '../../foundation/base/errors';
import type { MetricName, Scores } from '../../learn/evaluation/metrics/registry';
import type { Params } from '../../foundation/base/params';
import { featuresOf } from '../dataset/part';
import { applyFloor, withoutSpareScores, applyThreshold, type Threshold } from '../../learn/evaluation/prediction';
import { scoreInFull, scorePrediction } from '../../learn/evaluation/score';
import { fitModel, narrowClasses } from '../../learn/models/fit';
import { predictModel, widenPrediction } from '../../learn/models/fitted-model';
import type { GroupContext, Matrix, ModelDefinition, Prediction, TrainingSet } from '../../learn/models/model';
import { estimatorOfType } from '../../learn/models/registry';
import type { Threads } from '../../foundation/threads/job';
import { defineRoutine } from '../../foundation/threads/routine';
import type { TrainedModel } from '../record/run';
import { applySteps } from '../../learn/steps/chain';
import { toMatrix } from '../../learn/steps/matrix';
import type { StepSpec } from '../../learn/steps/step';
import { truthOfFold } from './out-of-fold';
import { matricesFor, prepare, prepareFor } from './prepare';
import type { Workload } from './workload';

// The work that a run hands to its threads.

interface FitOrder {
  readonly type: string;
  readonly steps: readonly StepSpec[];
}

export interface FoldOrder {
  readonly fold: number;
  /** The share of the fold's rows to fit on. Default: all. */
  readonly share?: number;
  readonly metrics: readonly MetricName[];
  /** Whether to send back the predictions. */
  readonly keep: boolean;
}

/** One candidate on one fold. */
export interface FoldOutcome {
  scores?: Scores;
  prediction?: Prediction;
  error?: string;
  warnings: string[];
  /** Set when it comes from an earlier run. */
  reused?: true;
}

export interface FinalOrder {
  readonly params: Params;
  readonly threshold?: Threshold;
  /** Whether to send back `raw`, for a combiner or the cache. */
  readonly keepsRaw: boolean;
}

/** Predictions before any threshold. */
export interface RawPredictions {
  readonly train: Prediction;
  /** Absent when there are no test rows. */
  readonly test?: Prediction;
}

export interface FinalOutcome {
  readonly train: Scores;
  readonly test: Scores;
  /** Absent when there are no test rows. */
  readonly prediction?: Prediction;
  readonly raw?: RawPredictions;
  readonly reused?: true;
  /** Absent for a combiner. */
  readonly features?: number;
  readonly chosenParams: Params;
  readonly trained?: TrainedModel;
  readonly scaleGap?: ScaleGap;
  readonly warnings: readonly string[];
}

/** Fits the steps alone, so that their mistakes show before any training. The final fit finds them ready. */
export const TRY_STEPS = defineRoutine(
  'experiment/steps',
  async (workload: Workload, steps: readonly StepSpec[], threads) => {
    await prepare(workload, steps, 'final', threads);
  },
);

export const SCORE_GROUP = defineRoutine(
  'experiment/group',
  async (workload: Workload, order: FitOrder & FoldOrder & { readonly candidates: readonly Params[] }, threads) => {
    const model = estimatorOfType(order.type);
    const { fold, share } = order;
    const prepared = await prepareFor(model, workload, order.steps, share ? { fold, share } : fold, threads);
    const matrices = matricesFor(model, prepared);
    const { training, classMap } = narrowClasses(model, matrices.training);
    const outcomes = order.candidates.map((): FoldOutcome => ({ warnings: [...prepared.warnings] }));
    const fail = (candidate: number, error: unknown): void => {
      // No fault of the candidate's: the pool tries the whole group again.
      if (isShortage(error)) throw error;
      outcomes[candidate].error = messageOf(error);
    };

    predictGroup(model, order.candidates, training, matrices.held, {
      threads,
      fail,
      warn: (candidate, message) => outcomes[candidate].warnings.push(message),
      done(candidate, narrow) {
        try {
          const prediction = settle(widenPrediction(narrow, classMap), workload);
          outcomes[candidate].scores = scorePrediction(prepared.heldRows, prediction, workload, order.metrics);
          if (order.keep) outcomes[candidate].prediction = prediction;
        } catch (error) {
          fail(candidate, error);
        }
      },
    });
    return outcomes;
  },
);

export const FIT_FINAL = defineRoutine(
  'experiment/final',
  async (
    workload: Workload,
    order: FitOrder & FinalOrder & { readonly keep: boolean },
    threads: Threads,
  ): Promise<FinalOutcome> => {
    const model = estimatorOfType(order.type);
    const prepared = await prepareFor(model, workload, order.steps, 'final', threads);
    const { training, held } = matricesFor(model, prepared);
    const warnings = [...prepared.warnings];
    if (workload.train.weights && !model.traits.weights)
      warnings.push(
        `${model.type} cannot be fitted with weights, here or in scikit-learn; only its scores are weighted.`,
      );
    const fitted = fitModel(model, order.params, training, { threads, warn: (message) => warnings.push(message) });
    const predict = (x: Matrix): Prediction => settle(predictModel(fitted, x, threads), workload);

    // Training scores are of the real rows, not of a sampler's, and encoded as new rows would be.
    const trainX =
      prepared.resampled || prepared.crossFitted
        ? toMatrix(await applySteps(prepared.fitted, featuresOf(workload.train), stepContext(workload, threads)), model)
        : training.x;
    return {
      ...scoreFinal(workload, { train: predict(trainX), test: held.rows ? predict(held) : undefined }, order),
      features: (order.steps.length ? prepared.held : workload.train.features).columns.length,
      scaleGap: model.traits.scaleSensitive ? findScaleGap(training.x) : undefined,
      chosenParams: model.chosenParams?.(fitted.state) ?? {},
      trained: order.keep
        ? {
            steps: prepared.fitted,
            features: held.names,
            model: fitted,
            threshold: order.threshold,
            floor: workload.floor,
          }
        : undefined,
      warnings,
    };
  },
);

/** Fits all of the training rows, and scores nothing. */
export const FIT_ONLY = defineRoutine(
  'experiment/fit',
  async (workload: Workload, order: FitOrder & { readonly params: Params }, threads) => {
    const model = estimatorOfType(order.type);
    const prepared = await prepareFor(model, workload, order.steps, 'final', threads);
    const { training } = matricesFor(model, prepared);
    const warnings = [...prepared.warnings];
    const fitted = fitModel(model, order.params, training, { threads, warn: (message) => warnings.push(message) });
    return { trained: { steps: prepared.fitted, features: training.x.names, model: fitted }, warnings };
  },
);

export function scoreFinal(
  workload: Workload,
  raw: RawPredictions,
  { threshold, keepsRaw }: Omit<FinalOrder, 'params'>,
) {
  const prediction =
    raw.test && workload.test.y.length ? applyThreshold(withoutSpareScores(raw.test), threshold) : undefined;
  return {
    train: scoreInFull(workload.train, applyThreshold(raw.train, threshold), workload),
    test: prediction ? scoreInFull(workload.test, prediction, workload) : {},
    prediction,
    ...(keepsRaw && { raw }),
  };
}

/** For an earlier run's fit, under other metrics or another threshold. */
export const RESCORE_FINAL = defineRoutine(
  'experiment/rescore-final',
  (workload: Workload, order: Omit<FinalOrder, 'params'> & { readonly raw: RawPredictions }) =>
    scoreFinal(workload, order.raw, order),
);

export const RESCORE_FOLD = defineRoutine(
  'experiment/rescore-fold',
  (workload: Workload, order: FoldOrder & { readonly predictions: readonly Prediction[] }) => {
    const truth = truthOfFold(workload, order.fold);
    return order.predictions.map((prediction) => scorePrediction(truth, prediction, workload, order.metrics));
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

/** A model's prediction as the run uses it: finite, and not below the floor. */
export function settle(prediction: Prediction, { floor }: Workload): Prediction {
  const numbers = prediction.probabilities ?? prediction.decision ?? prediction.values;
  for (let i = 0; i < numbers.length; i++) {
    if (!Number.isFinite(numbers[i]))
      throw new InputError(
        'Its predictions are not finite numbers; scale the columns, drop constant ones, or regularise it more.',
      );
  }
  return applyFloor(prediction, floor);
}
