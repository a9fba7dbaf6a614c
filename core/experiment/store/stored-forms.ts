// Where what a run keeps on disk differs from what it holds in memory.
import type { Params } from '../../foundation/base/params';
import { modelOfType } from '../../learn/models/registry';
import { stepOfType } from '../../learn/steps/registry';
import type { StepSpec } from '../../learn/steps/step';
import { parseJsonc } from '../pipeline/json-syntax';
import { resolveParams, type Declared } from '../pipeline/params';
import { requirePipeline } from '../pipeline/parse';
import type { Pipeline, PipelineSource } from '../pipeline/pipeline';
import type { TrainedModel } from '../record/run';
import FIRST_DEFAULTS from './first-defaults.json';

/** A combiner names its members, whose files lie beside its own. */
export interface StoredModel extends Omit<TrainedModel, 'members'> {
  readonly memberNames?: readonly string[];
}

/** A step's place in the pipeline file is left out, so that a model that has only moved there is stored once. */
export function storedModel({ members, ...trained }: TrainedModel): StoredModel {
  const own = { ...trained, steps: trained.steps.map((step) => ({ ...step, setting: [] })) };
  return members ? { ...own, memberNames: members.map(({ name }) => name) } : own;
}

/** `specs` are the model's steps in the run's pipeline, where the run has kept that. */
export async function restoredModel(
  { memberNames, ...stored }: StoredModel,
  specs: readonly StepSpec[] | undefined,
  load: (name: string) => Promise<TrainedModel>,
): Promise<TrainedModel> {
  const steps = stored.steps.map((step, index) => ({ ...step, setting: specs?.[index]?.setting ?? step.setting }));
  const own = { ...stored, steps };
  if (!memberNames) return own;
  return { ...own, members: await Promise.all(memberNames.map(async (name) => ({ name, trained: await load(name) }))) };
}

/** The pipeline as it was resolved when the run was made. Only parameters that did not exist then take today's defaults. */
export function restoredPipeline(stored: Pipeline): Pipeline {
  return withParams(stored, (declared, params) => ({ ...resolveParams(declared, {}, [], []), ...params }));
}

/** The first release kept only the file's text, so the defaults that it then had are kept here, and never change. */
export function pipelineOfFirstRelease(source: PipelineSource): Pipeline {
  const written = parseJsonc(source.text).value;
  const defaults: Readonly<Record<string, Params>> = FIRST_DEFAULTS;
  return withParams(requirePipeline(source), ({ type }, params, setting) => {
    const given = [...setting, 'params'].reduce((value, key) => (value as Params | undefined)?.[key], written) ?? {};
    const unstated = Object.entries(defaults[type] ?? {}).filter(([name]) => !Object.hasOwn(given, name));
    return { ...params, ...Object.fromEntries(unstated) };
  });
}

/** Models that use the file's steps go on sharing that very list. */
function withParams(
  pipeline: Pipeline,
  change: (declared: Declared, params: Params, setting: StepSpec['setting']) => Params,
): Pipeline {
  const changed = (list: readonly StepSpec[]): StepSpec[] =>
    list.map((step) => ({ ...step, params: change(stepOfType(step.type), step.params, step.setting) }));
  const steps = changed(pipeline.steps);
  const isFiles = (list: readonly StepSpec[]): boolean =>
    list.length === steps.length && list[0]?.setting[0] !== 'models';
  const models = pipeline.models.map((model) => ({
    ...model,
    params: change(modelOfType(model.type), model.params, model.setting),
    steps: isFiles(model.steps) ? steps : changed(model.steps),
  }));
  return { ...pipeline, steps, models };
}
