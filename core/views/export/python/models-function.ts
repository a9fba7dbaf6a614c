import { InputError } from '../../../foundation/base/errors';
import type { Params } from '../../../foundation/base/params';
import { quote } from '../../../foundation/base/text';
import { floorOf } from '../../../experiment/dataset/target';
import { type Candidate, resolveCandidates } from '../../../experiment/pipeline/candidates';
import type { ModelSpec } from '../../../experiment/pipeline/pipeline';
import type { Run } from '../../../experiment/record/run';
import { stepOfType, traitsOfStep } from '../../../learn/steps/registry';
import { valueInText } from '../../../foundation/base/json-values';
import type { Labels } from './labels';
import { estimatorOf } from './models';
import { type Parts, searchOf } from './search';
import type { Heading } from './step-headings';
import { transformersFor } from './step-parts';
import { call, define, dict, type Expr, inline, list, pair, text } from './syntax';
import { combinerOfType, modelOfType } from '../../../learn/models/registry';
import { memberNames } from '../../../experiment/pipeline/members';
import { combinerCall, type MemberCode } from './combiners';
import { chooseModel } from '../../../experiment/record/choose-model';

/** A function that returns each model, unfitted, by its name. */
export async function modelsFunction(
  run: Run,
  models: readonly ModelSpec[],
  features: readonly Heading[],
  labels: Labels,
): Promise<string> {
  // Models often share their steps, which are then written once.
  const stepLists = new Map<string, { variable: string; steps: Expr }>();
  const variableFor = (steps: Expr): string => {
    const variable = stepLists.size ? `steps_${stepLists.size + 1}` : 'steps';
    if (!stepLists.has(inline(steps))) stepLists.set(inline(steps), { variable, steps });
    return stepLists.get(inline(steps))!.variable;
  };
  const written = (model: ModelSpec): Promise<Expr> => {
    if (combinerOfType(model.type)) return combinerOf(run, model, labels, (member) => written(settled(run, member)));
    const pipelineOf = (parts: Parts): Expr => {
      const steps = parts.map(({ name, value }) => pair(text(name), value));
      const estimator = steps.pop()!;
      const shared = steps.length ? [`*${variableFor(list(steps))}`] : [];
      return call(pipelineClassOf(run, model), [list([...shared, estimator])]);
    };
    refuseCustom(model);
    return modelOf(run, model, features, labels, pipelineOf);
  };
  const entries: [string, Expr][] = [];
  for (const model of models) entries.push([text(model.name), await written(model)]);
  return define(`build_models(${run.pipeline.cv ? 'folds' : ''})`, [
    ...Array.from(stepLists.values(), ({ variable, steps }) => [`${variable} = `, steps] as const),
    ['return ', dict(entries)],
  ]);
}

function pipelineClassOf(run: Run, { name, type, steps }: ModelSpec): string {
  const isWeighted = run.record.data.weight !== undefined && modelOfType(type).traits.weights;
  const sampler = steps.find((step) => stepOfType(step.type).kind === 'sampler');
  if (!sampler) return withFloor(run, isWeighted ? 'WeightedPipeline' : 'Pipeline');
  if (!isWeighted) return 'imblearn.pipeline.Pipeline';
  throw new InputError(
    `The model ${quote(name)} has both weights and ${sampler.type}, and imbalanced-learn cannot resample weights; export another model, or use class_weight in place of the sampler.`,
  );
}

function withFloor({ pipeline }: Run, pipelineClass: string): string {
  return floorOf(pipeline.data) === undefined ? pipelineClass : `NonNegative${pipelineClass}`;
}

/** A member as its combiner used it: with the candidate that won its search. */
function settled({ record, pipeline }: Run, name: string): ModelSpec {
  const model = pipeline.models.find((other) => other.name === name)!;
  return { ...model, ...resolveCandidates(model)[chooseModel(record, name).best_index ?? 0], search: undefined };
}

async function combinerOf(
  run: Run,
  model: ModelSpec,
  labels: Labels,
  memberOf: (name: string) => Promise<Expr>,
): Promise<Expr> {
  const members: MemberCode[] = [];
  for (const [index, name] of memberNames(model).entries()) members.push([partName(index, name), await memberOf(name)]);
  const partsOf = ({ params }: Candidate): Parts => [
    { name: 'model', value: combinerCall(run, model, params, members, labels) },
  ];
  return searched(run, model, partsOf, ([{ name, value }]) =>
    call(withFloor(run, 'Pipeline'), [list([pair(text(name), value)])]),
  );
}

/** Numbered, since each needs its own name, and scikit-learn orders a search's parameters by it. */
function partName(index: number, name: string): string {
  return `${index + 1}_${name.replace(/[^A-Za-z0-9]+/g, '_')}`.replace(/_+$|(?<=_)_/g, '');
}

function refuseCustom({ name, steps }: ModelSpec): void {
  const custom = steps.find((step) => traitsOfStep(step).runsUserCode);
  if (!custom) return;
  throw new InputError(
    `The model ${quote(name)} has a Custom step, ${quote(String(custom.params.module))}, which is JavaScript and cannot be exported to Python; export another model, or run it without that step.`,
  );
}

async function modelOf(
  run: Run,
  model: ModelSpec,
  features: readonly Heading[],
  labels: Labels,
  pipelineOf: (parts: Parts) => Expr,
): Promise<Expr> {
  const trained =
    model.steps.length || modelOfType(model.type).traits.categories ? await run.trained(model.name) : undefined;
  const fitted = trained?.steps ?? [];
  const transformersOf = transformersFor({ run, model: modelOfType(model.type), fitted, features, labels });
  const names = model.steps.map(({ name, type }, i) => partName(i, name ?? type));

  const partsOf = ({ steps, params }: Candidate): Parts => {
    const estimator = estimatorOf(model.type, params, { classes: run.record.classes, labels }, trained);
    const transformers = transformersOf(steps);
    return [
      ...transformers.map((value, i) => ({ name: names[i] ?? 'sparse', value })),
      { name: 'model', value: estimator },
    ];
  };
  return searched(run, model, partsOf, pipelineOf);
}

function searched(
  run: Run,
  model: ModelSpec,
  partsOf: (candidate: Candidate) => Parts,
  pipelineOf: (parts: Parts) => Expr,
): Expr {
  const { search } = model;
  if (!search) return pipelineOf(partsOf(model));
  const partsFor = (candidates: readonly Params[]) =>
    resolveCandidates({ ...model, search: { ...search, candidates } }).map(partsOf);
  return searchOf(model, search, seedOf(run, model), partsFor, pipelineOf, run);
}

/** A resolved search keeps its candidates but not the seed that drew them. */
function seedOf({ expandedText, source }: Run, { setting }: ModelSpec): number {
  return (valueInText(expandedText ?? source.text, [...setting, 'random', 'seed']) as number | undefined) ?? 0;
}
