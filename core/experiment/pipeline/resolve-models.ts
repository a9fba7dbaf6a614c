import { distance } from 'fastest-levenshtein';
import { type JsonPath, unlessItFails } from '../../foundation/base/errors';
import { quote, quoteList } from '../../foundation/base/text';
import { MODELS, combinerOfType } from '../../learn/models/registry';
import { STEPS } from '../../learn/steps/registry';
import type { StepSpec } from '../../learn/steps/step';
import { isJsonObject } from '../../foundation/base/json-values';
import { modelNames, unusedName } from './model-names';
import { resolveParams } from './params';
import { type Mistake, type ModelSpec } from './pipeline';
import { resolveSearch } from './resolve-search';
import type { ModelJson, StepJson } from './schema';
import { unknownName } from './explain';

export function resolveSteps(steps: readonly StepJson[], list: JsonPath, mistakes: Mistake[]): StepSpec[] {
  reportRepeatedNames(steps, list, 'step', mistakes);
  return steps.flatMap((step, index) => {
    const setting = [...list, index];
    const declared = STEPS.find(({ type }) => type === step.type);
    if (!declared) {
      mistakes.push(unknownStep(step.type, [...setting, 'type']));
      return [];
    }
    if (isJsonObject(step.columns) && !isPattern(step.columns.pattern ?? '')) {
      mistakes.push({
        setting: [...setting, 'columns', 'pattern'],
        message: 'This is not a regular expression; to match any ending, write ".*".',
      });
    }
    return [{ ...step, params: resolveParams(declared, step.params ?? {}, [...setting, 'params'], mistakes), setting }];
  });
}

export function resolveModels(
  models: readonly ModelJson[],
  fileSteps: readonly StepSpec[],
  mistakes: Mistake[],
): ModelSpec[] {
  reportRepeatedNames(models, ['models'], 'model', mistakes);
  const names = modelNames(models);
  return models.flatMap((written, index) => {
    const setting = ['models', index];
    const steps = written.steps
      ? resolveSteps(written.steps, [...setting, 'steps'], mistakes)
      : combinerOfType(written.type)
        ? []
        : fileSteps;
    const declared = MODELS.find(({ type }) => type === written.type);
    if (!declared) {
      // What was meant depends on the whole file; see `unknownModel`.
      mistakes.push({ setting: [...setting, 'type'], message: `There is no model ${quote(written.type)}.` });
      return [];
    }
    const name = names[index];
    const givenParams = written.params ?? {};
    const params = resolveParams(declared, givenParams, [...setting, 'params'], mistakes);
    const model = { name, type: written.type, params, givenParams, steps, threshold: written.threshold, setting };
    return [{ ...model, search: resolveSearch(written, model, mistakes) }];
  });
}

function reportRepeatedNames(
  items: readonly { name?: string }[],
  list: JsonPath,
  what: string,
  mistakes: Mistake[],
): void {
  const seen = new Set<string>();
  items.forEach(({ name }, index) => {
    if (name === undefined) return;
    const setting = [...list, index, 'name'];
    if (seen.has(name)) {
      const value = unusedName(name, new Set(items.map((item) => item.name)));
      const fix = { title: `Rename to ${quote(value)}`, edits: [{ op: 'set', path: setting, value } as const] };
      mistakes.push({ setting, message: `Another ${what} is already named ${quote(name)}; rename one.`, fix });
    }
    seen.add(name);
  });
}

const isPattern = (pattern: string): boolean => unlessItFails(() => new RegExp(pattern)) !== undefined;

/** A slip of the fingers, or part of a name. Two steps that only end alike, in Transformer say, do different things. */
function mayBeMeant(typed: string, type: string): boolean {
  const slips = distance(typed, type);
  return slips <= Math.min(3, Math.floor(type.length / 4)) || (typed.length > 3 && type.includes(typed));
}

function unknownStep(written: string, setting: JsonPath): Mistake {
  const types = STEPS.map(({ type }) => type);
  const typed = written.toLowerCase().replace(/[^a-z0-9]/g, '');
  const likely = types.filter((type) => mayBeMeant(typed, type.toLowerCase()));
  if (likely.length) return unknownName('There is no step', written, likely, setting);
  return { setting, message: `There is no step ${quote(written)}; choose from ${quoteList(types, types.length)}.` };
}
