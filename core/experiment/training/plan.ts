import { InputError } from '../../foundation/base/errors';
import type { JsonEdit } from '../../foundation/base/json-edits';
import { METRICS, type MetricName, defaultMetric } from '../../learn/evaluation/metrics/registry';
import type { Params, Task } from '../../foundation/base/params';
import { quote, suggest } from '../../foundation/base/text';
import { loadDataset, type Dataset, type LoadOptions, type Remember } from '../dataset/dataset';
import { requireNonNegative } from '../dataset/target-range';
import { baselineParams, FAIR_METRIC, isWonByGuessing } from '../guide/baseline';
import { fillInDefaults } from '../guide/fill-in';
import { modelOfType } from '../../learn/models/registry';
import { resolveParams } from '../pipeline/params';
import { requirePipeline } from '../pipeline/parse';
import type { ModelSpec, Pipeline, PipelineSource } from '../pipeline/pipeline';
import { unusedName } from '../pipeline/model-names';
import { allMemberNames } from '../pipeline/members';

/** Everything that is settled before the first fit. */
export interface Plan {
  /** With the guided defaults filled in. */
  readonly pipeline: Pipeline;
  /** What writes those defaults into the file; empty when it lists its own models. */
  readonly defaults: readonly JsonEdit[];
  readonly dataset: Dataset;
  readonly metrics: readonly MetricName[];
  readonly remember?: Remember;
}

export async function planRun(source: PipelineSource, options: LoadOptions): Promise<Plan> {
  const written = requirePipeline(source);
  const { pipeline, defaults, dataset } = written.models.length
    ? { pipeline: written, defaults: [], dataset: await loadDataset(written, source, options) }
    : await fillInDefaults(written, source, options);
  if (pipeline.data.non_negative) requireNonNegative(pipeline.data, dataset.train);
  const metrics = new Set<MetricName>(pipeline.metrics.length ? pipeline.metrics : [defaultMetric(dataset.task)]);
  if (isWonByGuessing([...metrics][0], dataset)) metrics.add(FAIR_METRIC);
  return { pipeline, defaults, dataset, metrics: [...metrics], remember: options.remember };
}

/** A combiner brings its members. */
export function chooseModels({ models }: Pipeline, name: string | undefined): readonly ModelSpec[] {
  if (name === undefined) return models;
  const chosen = models.find((model) => model.name === name);
  const members = chosen && allMemberNames(chosen, models);
  if (members) return models.filter((model) => model === chosen || members.has(model.name));
  const names = models.map((model) => model.name);
  throw new InputError(`No model is named ${quote(name)}; ${suggest(name, names)}`, undefined, ['models']);
}

/**
 * Every run has the baseline that suits its leading metric, so one is added unless it is listed. Its `givenParams` say
 * how it guesses.
 */
export function addedBaseline(
  models: readonly ModelSpec[],
  dataset: Dataset,
  metric: MetricName,
): ModelSpec | undefined {
  const { task } = dataset;
  const wanted = baselineParams(metric, dataset);
  const listed = models.find(({ type }) => modelOfType(type).traits.baseline);
  const guessOf = ({ strategy, constant, quantile }: Params): string => {
    // These two guess the same class, and differ only in their probabilities.
    const isAsPrior = strategy === 'most_frequent' && METRICS[metric].needs !== 'probabilities';
    return [isAsPrior ? 'prior' : strategy, constant, quantile].join();
  };
  if (listed && guessOf(listed.params) === guessOf(baselineSpec('', task, wanted).params)) return undefined;
  const name = unusedName(listed ? 'Best guess' : 'Baseline', new Set(models.map((model) => model.name)));
  return baselineSpec(name, task, wanted);
}

export function baselineSpec(name: string, task: Task, givenParams: Params): ModelSpec {
  const type = task === 'regression' ? 'DummyRegressor' : 'DummyClassifier';
  const params = resolveParams(modelOfType(type), givenParams, [], []);
  return { name, type, params, givenParams, steps: [], setting: ['models'] };
}
