import { findNodeAtLocation } from 'jsonc-parser';
import { InputError } from '../../../foundation/base/errors';
import { parseJsonTree } from '../../../foundation/base/json-text';
import type { Params } from '../../../foundation/base/params';
import { quote } from '../../../foundation/base/text';
import { type Candidate, resolveCandidates } from '../../../experiment/pipeline/candidates';
import type { ModelSpec } from '../../../experiment/pipeline/pipeline';
import type { Run } from '../../../experiment/record/run';
import { stepOfType } from '../../../learn/steps/registry';
import { type Heading, headingsBefore } from './headings';
import type { Labels } from './labels';
import { estimatorOf } from './models';
import { type Parts, searchOf } from './search';
import { transformerOf } from './steps';
import { call, define, dict, type Expr, inline, list, pair, text } from './syntax';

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
  const entries: [string, Expr][] = [];
  for (const model of models) {
    const resamples = model.steps.some(({ type }) => stepOfType(type).kind === 'sampler');
    const pipelineOf = (parts: Parts): Expr => {
      const steps = parts.map(({ name, value }) => pair(text(name), value));
      const estimator = steps.pop()!;
      const shared = steps.length ? [`*${variableFor(list(steps))}`] : [];
      return call(resamples ? 'imblearn.pipeline.Pipeline' : 'Pipeline', [list([...shared, estimator])]);
    };
    entries.push([text(model.name), await modelOf(run, model, features, labels, pipelineOf)]);
  }
  return define(`build_models(${run.pipeline.cv ? 'folds' : ''})`, [
    ...Array.from(stepLists.values(), ({ variable, steps }) => [`${variable} = `, steps] as const),
    ['return ', dict(entries)],
  ]);
}

export function refuseCustom({ name, steps }: ModelSpec): void {
  const custom = steps.find(({ type }) => type === 'Custom');
  if (!custom) return;
  throw new InputError(
    `The model ${quote(name)} has a Custom step, ${quote(String(custom.params.module))}, which is JavaScript and cannot be exported to Python; export another model with --model, or run it without that step.`,
  );
}

async function modelOf(
  run: Run,
  model: ModelSpec,
  features: readonly Heading[],
  labels: Labels,
  pipelineOf: (parts: Parts) => Expr,
): Promise<Expr> {
  const fitted = model.steps.length ? (await run.trained(model.name)).steps : [];
  const headings = headingsBefore(fitted, features);
  // Numbered, since each needs its own name, and scikit-learn orders a search's parameters by it.
  const names = model.steps.map(({ name, type }, i) =>
    `${i + 1}_${(name ?? type).replace(/[^A-Za-z0-9]+/g, '_')}`.replace(/_+$|(?<=_)_/g, ''),
  );

  const partsOf = ({ steps, params }: Candidate): Parts => {
    const estimator = estimatorOf(model.type, params, { classes: run.record.classes, labels });
    const transformers = steps.map((step, i) =>
      transformerOf(step, { headings: headings[i], fitted: fitted[i], labels }),
    );
    return [...transformers.map((value, i) => ({ name: names[i], value })), { name: 'model', value: estimator }];
  };

  const { search } = model;
  if (!search) return pipelineOf(partsOf(model));
  const partsFor = (candidates: readonly Params[]) =>
    resolveCandidates({ ...model, search: { ...search, candidates } }).map(partsOf);
  return searchOf(model, search, seedOf(run, model), partsFor, pipelineOf);
}

/** A resolved search keeps its candidates but not the seed that drew them. */
function seedOf({ expandedText, source }: Run, { setting }: ModelSpec): number {
  const file = parseJsonTree(expandedText ?? source.text);
  return (file && findNodeAtLocation(file, [...setting, 'random', 'seed'])?.value) ?? 0;
}
