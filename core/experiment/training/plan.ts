import { InputError } from '../../foundation/base/errors';
import type { JsonEdit } from '../../foundation/base/json-edits';
import type { MetricName } from '../../foundation/base/metrics';
import type { Task } from '../../foundation/base/params';
import { quote, suggest } from '../../foundation/base/text';
import { loadDataset, type Dataset, type LoadOptions } from '../dataset/dataset';
import { fillInDefaults } from '../guide/fill-in';
import { modelOfType } from '../../learn/models/registry';
import { resolveParams } from '../pipeline/params';
import { requirePipeline } from '../pipeline/parse';
import type { ModelSpec, Pipeline, PipelineSource } from '../pipeline/pipeline';
import { unusedName } from '../pipeline/resolve-models';

/** Everything that is settled before the first fit. */
export interface Plan {
  /** With the guided defaults filled in. */
  readonly pipeline: Pipeline;
  /** What writes those defaults into the file; empty when it lists its own models. */
  readonly defaults: readonly JsonEdit[];
  readonly dataset: Dataset;
  readonly metrics: readonly MetricName[];
}

export async function planRun(source: PipelineSource, options: LoadOptions): Promise<Plan> {
  const written = requirePipeline(source);
  const { pipeline, defaults, dataset } = written.models.length
    ? { pipeline: written, defaults: [], dataset: await loadDataset(written, source, options) }
    : await fillInDefaults(written, source, options);
  const fallback = dataset.task === 'regression' ? 'r2' : 'accuracy';
  return { pipeline, defaults, dataset, metrics: pipeline.metrics.length ? pipeline.metrics : [fallback] };
}

export function chooseModels({ models }: Pipeline, name: string | undefined): readonly ModelSpec[] {
  if (name === undefined) return models;
  const chosen = models.filter((model) => model.name === name);
  if (chosen.length) return chosen;
  throw new InputError(
    `No model is named ${quote(name)}; ${suggest(
      name,
      models.map((model) => model.name),
    )}`,
    undefined,
    ['models'],
  );
}

/** Every run has a baseline, so one is added where none is listed. */
export function addedBaseline(models: readonly ModelSpec[], task: Task): ModelSpec | undefined {
  if (models.some(({ type }) => modelOfType(type).traits.baseline)) return undefined;
  const type = task === 'regression' ? 'DummyRegressor' : 'DummyClassifier';
  const name = unusedName('Baseline', new Set(models.map((model) => model.name)));
  return {
    name,
    type,
    params: resolveParams(modelOfType(type), {}, [], []),
    givenParams: {},
    steps: [],
    setting: ['models'],
  };
}
