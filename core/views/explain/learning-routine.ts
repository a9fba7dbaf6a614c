import { featuresOf, takePart } from '../../experiment/dataset/part';
import type { Candidate } from '../../experiment/pipeline/candidates';
import type { TrainedModel } from '../../experiment/record/run';
import { matricesFor, prepareFor } from '../../experiment/training/prepare';
import { predictTrained } from '../../experiment/training/trained';
import type { Workload } from '../../experiment/training/workload';
import { InputError } from '../../foundation/base/errors';
import type { Threads } from '../../foundation/threads/job';
import { defineRoutine } from '../../foundation/threads/routine';
import { scorePrediction } from '../../learn/evaluation/score';
import { fitModel } from '../../learn/models/fit';
import { estimatorOfType } from '../../learn/models/registry';
import { stepContext } from '../../learn/steps/context';

/** How to fit a model again. A combiner keeps what it learned about its members, and they are fitted again. */
export type RefitRecipe = Pick<TrainedModel, 'threshold'> &
  (
    | (Candidate & { readonly type: string })
    | { readonly model: TrainedModel['model']; readonly members: readonly { name: string; recipe: RefitRecipe }[] }
  );

interface CurveWork {
  readonly recipe: RefitRecipe;
  /** Positions among the training rows. */
  readonly fitted: Int32Array;
  readonly held: Int32Array;
}

async function refit(recipe: RefitRecipe, workload: Workload, threads: Threads): Promise<TrainedModel> {
  const { threshold } = recipe;
  const { floor } = workload;
  if ('members' in recipe) {
    const members = [];
    for (const { name, recipe: own } of recipe.members)
      members.push({ name, trained: await refit(own, workload, threads) });
    return { steps: [], features: [], model: recipe.model, threshold, floor, members };
  }
  const model = estimatorOfType(recipe.type);
  const prepared = await prepareFor(model, workload, recipe.steps, 'final', threads);
  const { training, held } = matricesFor(model, prepared);
  const fitted = fitModel(model, recipe.params, training, { threads, warn() {} });
  return { steps: prepared.fitted, features: held.names, model: fitted, threshold, floor };
}

/** The leading score on `held`. Undefined where the model cannot be fitted on so few rows. */
export const SCORE_SMALLER_FIT = defineRoutine(
  'explain.learning',
  async (whole: Workload, trial: CurveWork, threads) => {
    const { train, metrics } = whole;
    const workload = { ...whole, train: takePart(train, trial.fitted), test: takePart(train, trial.held) };
    try {
      const trained = await refit(trial.recipe, workload, threads);
      const prediction = await predictTrained(trained, featuresOf(workload.test), stepContext(workload, threads));
      return { score: scorePrediction(workload.test, prediction, workload, [metrics[0]])[metrics[0]] };
    } catch (error) {
      if (error instanceof InputError) return { refusal: error.reason };
      throw error;
    }
  },
);
