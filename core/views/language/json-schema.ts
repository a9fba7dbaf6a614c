import * as z from 'zod';
import { CHECKS } from '../../experiment/advice/advise';
import { inlineJson } from '../../foundation/base/json-text';
import { METRIC_NAMES, METRICS } from '../../foundation/base/metrics';
import type { Params, Task } from '../../foundation/base/params';
import type { ModelDefinition } from '../../learn/models/model';
import { MODELS } from '../../learn/models/registry';
import { shapeOf, type Declared } from '../../experiment/pipeline/params';
import {
  DISTRIBUTION_FORMS,
  filterSchema,
  modelSchema,
  pipelineSchema,
  SEQUENCE_FORMS,
  stepSchema,
} from '../../experiment/pipeline/schema';
import { STEPS } from '../../learn/steps/registry';
import { hasNoEffect } from './search-choices';
import { FILE_SNIPPET, FILTER_SNIPPET, modelSnippet, stepSnippet, valueSnippet } from './snippets';

type Rule = z.core.JSONSchema.JSONSchema;

const DRAFT = 'http://json-schema.org/draft-07/schema#';

/** Keywords that only VS Code knows, and that a strict validator refuses. */
const EDITOR_KEYWORDS = new Set([
  'markdownDescription',
  'markdownEnumDescriptions',
  'defaultSnippets',
  'doNotSuggest',
  'suggestSortText',
]);

/** For any validator or editor. */
export function portableSchema(): Rule {
  const schema = { $schema: DRAFT, title: 'mlpipe pipeline', ...fileRule(), definitions: definitions() };
  return JSON.parse(JSON.stringify(schema, (key, value: unknown) => (EDITOR_KEYWORDS.has(key) ? undefined : value)));
}

/**
 * For VS Code, whose JSON service takes completions and hovers from an `if` but reports nothing that fails one.
 * Mistakes are therefore reported once, by our own diagnostics, which know the data and the likely fix.
 */
export function editorSchema(): Rule {
  const file = fileRule();
  // Its types would put true and false among the real class labels.
  const positive = propertyOf(propertyOf(file, 'data'), 'positive');
  propertyOf(file, 'data').properties!.positive = { type: 'string', description: positive.description };
  return {
    $schema: DRAFT,
    allowComments: true,
    allowTrailingCommas: true,
    defaultSnippets: [FILE_SNIPPET],
    if: {
      ...file,
      allOf: [snippetsFor('classification', 'regression'), snippetsFor('regression', 'classification')],
    },
    definitions: definitions(),
  };
}

const reference = (name: string): Rule => ({ $ref: `#/definitions/${name}` });

function convert(schema: z.ZodType): Rule {
  const { $schema, ...rule } = z.toJSONSchema(schema, {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const converted: unknown = zodSchema;
      const name = converted === stepSchema ? 'step' : converted === modelSchema ? 'model' : undefined;
      if (name && converted !== schema) {
        for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
        Object.assign(jsonSchema, reference(name));
      }
      if (converted === filterSchema) jsonSchema.defaultSnippets = [FILTER_SNIPPET];
      const { description, default: fallback } = jsonSchema;
      if (description && fallback !== undefined && !/^(\{\}|\[\])$/.test(inlineJson(fallback))) {
        jsonSchema.markdownDescription = `${asMarkdown(description)}\n\nDefault: \`${inlineJson(fallback)}\``;
      }
    },
  });
  return rule;
}

const asMarkdown = (text: string): string => text.replace(/[\\`*_[\]<>]/g, '\\$&');

const propertyOf = (rule: Rule, name: string): Rule => rule.properties![name] as Rule;

function fileRule(): Rule {
  const rule = convert(pipelineSchema);
  (propertyOf(rule, 'metrics').items as Rule).markdownEnumDescriptions = METRIC_NAMES.map(
    (name) => `**${METRICS[name].label}**, for ${METRICS[name].task}. ${METRICS[name].summary}`,
  );
  const codes = propertyOf(propertyOf(rule, 'advice'), 'mute').items as Rule;
  codes.markdownEnumDescriptions = codes.enum!.map((code) =>
    asMarkdown(CHECKS.find((check) => check.code === code)!.explanation),
  );
  return rule;
}

function definitions(): Record<string, Rule> {
  const forms = (shape: z.ZodRawShape): Rule => ({
    ...convert(z.strictObject(shape).partial()),
    minProperties: 1,
    maxProperties: 1,
  });
  return {
    step: typedRule(stepSchema, STEPS, paramsRule),
    model: typedRule(modelSchema, MODELS, modelRule),
    sequence: forms(SEQUENCE_FORMS),
    distribution: forms({ ...SEQUENCE_FORMS, ...DISTRIBUTION_FORMS }),
  };
}

/** The service also offers the keys that a condition tests, unless told not to. */
function holding(key: string, rule: Rule): Rule {
  return { type: 'object', properties: { [key]: { ...rule, doNotSuggest: true } }, required: [key] };
}

/** A step or model, whose other keys narrow by its `type`. */
function typedRule<Declaration extends Declared & { readonly summary: string }>(
  schema: z.ZodType,
  declarations: readonly Declaration[],
  narrow: (declaration: Declaration, general: Rule) => Rule,
): Rule {
  const general = convert(schema);
  Object.assign(propertyOf(general, 'type'), {
    enum: declarations.map(({ type }) => type),
    markdownEnumDescriptions: declarations.map(({ summary }) => asMarkdown(summary)),
  });
  return {
    ...general,
    ...(schema === stepSchema && { defaultSnippets: STEPS.map(stepSnippet) }),
    allOf: declarations.map((declared) => ({
      if: holding('type', { const: declared.type }),
      then: narrow(declared, general),
    })),
  };
}

/** Offers one task's models, unless the file says that its task is the other. */
function snippetsFor(task: Task, other: Task): Rule {
  const defaultSnippets = MODELS.filter((model) => model.task === task).map(modelSnippet);
  return {
    if: holding('data', holding('task', { const: other })),
    else: { properties: { models: { doNotSuggest: true, items: { defaultSnippets } } } },
  };
}

function paramsRule(declared: Declared): Rule {
  const params = convert(z.strictObject(shapeOf(declared)));
  // Declarations list parameters by importance, which serves a newcomer better than the alphabet.
  Object.values(params.properties as Record<string, Rule>).forEach((rule, position) => {
    rule.suggestSortText = `${Number(hasNoEffect(rule.description))}${String(position).padStart(2, '0')}`;
  });
  return {
    type: 'object',
    properties: { params: { ...params, description: `The parameters of ${declared.type}.` } },
    ...(params.required && { required: ['params'] }),
  };
}

function modelRule(model: ModelDefinition, general: Rule): Rule {
  const own = paramsRule(model);
  const params = propertyOf(own, 'params');
  const { suggestedGrid } = model;
  const space = { ...spaceRule(params, 'distribution', suggestedGrid), doNotSuggest: true };
  return {
    ...own,
    properties: {
      params,
      grid: {
        ...spaceRule(params, 'sequence', suggestedGrid),
        description: propertyOf(general, 'grid').description,
        ...(suggestedGrid && { defaultSnippets: [valueSnippet(suggestedGrid, 'A good first search.')] }),
      },
      random: { type: 'object', properties: { space }, doNotSuggest: true },
    },
  };
}

/** Keys with a dot address the steps' parameters, which only the file itself can say. */
function spaceRule(params: Rule, forms: string, suggested: Params = {}): Rule {
  const searched = Object.entries(params.properties as Record<string, Rule>).map(([name, rule]) => {
    const { description, markdownDescription, suggestSortText, default: _, ...items } = rule;
    const values: Rule = {
      description,
      markdownDescription,
      suggestSortText,
      doNotSuggest: hasNoEffect(description),
      defaultSnippets: [name in suggested ? valueSnippet(suggested[name]) : { label: '[]', bodyText: '[$1]' }],
      anyOf: [{ type: 'array', minItems: 1, items }, reference(forms)],
    };
    return [name, values];
  });
  return {
    type: 'object',
    properties: Object.fromEntries(searched),
    patternProperties: { '\\.': { anyOf: [{ type: 'array', minItems: 1 }, reference(forms)] } },
    additionalProperties: false,
  };
}
