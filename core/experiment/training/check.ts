import { InputError } from '../../foundation/base/errors';
import type { Dataset, LoadOptions } from '../dataset/dataset';
import { takePart, type DatasetPart } from '../dataset/part';
import { indexRange } from '../../foundation/numeric/random';
import { combinerOfType, estimatorOfType } from '../../learn/models/registry';
import { ONE_THREAD } from '../../foundation/threads/job';
import { resolveCandidates } from '../pipeline/candidates';
import { locateMistakes, MistakesError } from '../pipeline/mistakes';
import { problemsOfFile } from '../dataset/file-problems';
import type { Mistake, ModelSpec, PipelineSource, Problem } from '../pipeline/pipeline';
import { planRun, type Plan } from './plan';
import { matricesFor, prepare } from './prepare';
import { workloadOf, type Workload } from './workload';
import { traitsOfStep } from '../../learn/steps/registry';

export interface CheckOptions extends LoadOptions {
  /** Tries the steps on at most this many rows, to answer quickly. */
  readonly sampleRows?: number;
}

export interface Checked {
  readonly problems: readonly Problem[];
  /** Present once the data has been read and split. */
  readonly plan?: Plan;
}

/** Finds what would stop a run or fail a model, without training. It never runs a `Custom` step, nor those after it. */
export async function checkPipeline(source: PipelineSource, options: CheckOptions = {}): Promise<Checked> {
  const problems = await problemsOfFile(source, options);
  if (problems.length) return { problems };
  let plan: Plan;
  try {
    plan = await planRun(source, options);
  } catch (error) {
    return { problems: locateMistakes(source.text, mistakesIn(error, ['data', 'path'])) };
  }
  const workload = workloadOf(headOf(plan.dataset, options.sampleRows), source, plan.metrics, false);
  const mistakes: Mistake[] = [];
  for (const model of plan.pipeline.models) {
    await tryModel(workload, model).catch((error: unknown) =>
      mistakes.push(...mistakesIn(error, [...model.setting, 'type'])),
    );
  }
  return { plan, problems: locateMistakes(source.text, mistakes) };
}

async function tryModel(workload: Workload, model: ModelSpec): Promise<void> {
  if (combinerOfType(model.type)) return;
  const { steps } = resolveCandidates(model)[0];
  const custom = steps.findIndex((step) => traitsOfStep(step).runsUserCode);
  const prepared = await prepare(workload, custom < 0 ? steps : steps.slice(0, custom), 'final', ONE_THREAD);
  if (custom < 0) matricesFor(estimatorOfType(model.type), prepared);
}

function headOf(dataset: Dataset, rows = Infinity): Dataset {
  const cut = (part: DatasetPart): DatasetPart => takePart(part, indexRange(Math.min(rows, part.rows.length)));
  return { ...dataset, train: cut(dataset.train), test: cut(dataset.test) };
}

/** An error that points into the data keeps that place in its message. */
function mistakesIn(error: unknown, fallback: Mistake['setting']): readonly Mistake[] {
  if (error instanceof MistakesError) return error.mistakes;
  if (error instanceof InputError) return [{ message: error.message, setting: error.setting ?? fallback }];
  throw error;
}
