import type { JsonPath } from '../../foundation/base/errors';
import type { Fix, JsonEdit } from '../../foundation/base/json-edits';
import type { Params } from '../../foundation/base/params';
import { isJsonObject } from '../../foundation/base/json-values';
import { searchables, type Searchable } from './candidates';
import { parseJsonc } from './json-syntax';
import type { ModelSpec, Pipeline } from './pipeline';
import { SEARCH_OPTIONS } from './resolve-search';
import type { PipelineJson } from './schema';

/** The edits that fix a model at the values its search or its tuning chose, in place of that search. */
export function settleModel(
  pipeline: Pipeline,
  text: string,
  model: ModelSpec,
  chosen: Params,
  threshold?: number,
): Fix {
  const targets = new Map(searchables(model).map((target) => [target.key, target]));
  const edits: JsonEdit[] = [];
  let steps = model.steps.map(({ setting }) => setting);
  const changesStep = ({ key, step, param }: Searchable): boolean =>
    step !== undefined &&
    Object.hasOwn(chosen, key) &&
    JSON.stringify(model.steps[step].params[param]) !== JSON.stringify(chosen[key]);

  // Other models share the file's steps, so this one gets its own copy to change.
  if (pipeline.models.length > 1 && model.steps === pipeline.steps && [...targets.values()].some(changesStep)) {
    edits.push({ op: 'set', path: [...model.setting, 'steps'], value: (parseJsonc(text).value as PipelineJson).steps });
    steps = steps.map((_, index) => [...model.setting, 'steps', index]);
  }
  for (const [key, value] of Object.entries(chosen)) {
    const target = targets.get(key);
    if (target?.step !== undefined)
      edits.push({ op: 'set', path: [...steps[target.step], 'params', target.param], value });
    else if (target) edits.push({ op: 'set', path: [...model.setting, 'params', key], value });
    // A model that cross-validates for itself takes a list where it reports one value: `Cs` for `C`.
    else if (targets.has(`${key}s`))
      edits.push({ op: 'set', path: [...model.setting, 'params', `${key}s`], value: [value] });
  }
  if (threshold !== undefined && model.threshold === 'tune')
    edits.push({ op: 'set', path: [...model.setting, 'threshold'], value: threshold });
  if (model.search) {
    const { search } = model;
    for (const key of [search.kind, ...SEARCH_OPTIONS.filter((option) => search[option])])
      edits.push({ op: 'remove', path: [...model.setting, key] });
  }
  return { title: `Use the best parameters of ${model.name}`, edits };
}

/** The edits that give a file the settings of `expanded`, which has all of its own and more. */
export function editsTowards(text: string, expanded: string): JsonEdit[] {
  return editsBetween(parseJsonc(text).value, parseJsonc(expanded).value);
}

export function editsBetween(have: unknown, want: unknown, path: JsonPath = []): JsonEdit[] {
  if (isJsonObject(have) && isJsonObject(want))
    return Object.keys(want).flatMap((key) => editsBetween(have[key], want[key], [...path, key]));
  return JSON.stringify(have) === JSON.stringify(want) ? [] : [{ op: 'set', path, value: want }];
}
