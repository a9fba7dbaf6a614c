import * as z from 'zod';
import { inlineJson } from '../../foundation/base/json-text';
import { MODELS } from '../../learn/models/registry';
import { searchables, type Searchable } from '../../experiment/pipeline/candidates';
import { hasNoEffect, shapeOf } from '../../experiment/pipeline/params';
import type { Choice } from './choice';
import { specsOf, type PartialModel } from './partial-pipeline';

type Rule = z.core.JSONSchema.JSONSchema;

/** The model's own parameters are left to the JSON Schema, which would otherwise offer each a second time. */
function ofSteps({ type, steps }: PartialModel): Searchable[] {
  if (!MODELS.some((model) => model.type === type)) return [];
  return searchables({ type, steps: specsOf(steps) }).filter(({ step }) => step !== undefined);
}

function ruleOf({ declared, param }: Searchable): Rule {
  return z.toJSONSchema(shapeOf(declared)[param], { io: 'input', unrepresentable: 'any' });
}

export function stepParams(model: PartialModel): Choice[] {
  return ofSteps(model).flatMap((searchable): Choice[] => {
    const { description = '', default: fallback } = ruleOf(searchable);
    const about = [description, ...(fallback === undefined ? [] : [`Default: ${inlineJson(fallback)}`])];
    const choice = { kind: 'parameter', value: searchable.key, detail: searchable.declared.type, about } as const;
    return hasNoEffect(description) ? [] : [choice];
  });
}

export function stepParamValues(model: PartialModel, key: string): Choice[] {
  const searchable = ofSteps(model).find((candidate) => candidate.key === key);
  return searchable ? wordsOf(ruleOf(searchable)).map((value) => ({ kind: 'label', value })) : [];
}

function wordsOf(rule: Rule): Choice['value'][] {
  const types = [rule.type].flat();
  return [
    ...(rule.anyOf?.flatMap(wordsOf) ?? rule.enum ?? (rule.const === undefined ? [] : [rule.const])),
    ...(types.includes('boolean') ? [true, false] : []),
    ...(types.includes('null') ? [null] : []),
  ];
}
