import * as z from 'zod';
import { CHECKS } from '../../experiment/advice/advise';
import { inlineJson } from '../../foundation/base/json-text';
import { METRICS } from '../../learn/evaluation/metrics/registry';
import { METRIC_SPELLINGS } from '../../learn/evaluation/metrics/scorer-names';
import type { Params, Task } from '../../foundation/base/params';
import type { ModelDeclaration } from '../../learn/models/model';
import { ESTIMATORS, MODELS } from '../../learn/models/registry';
import { hasNoEffect, shapeOf, type Declared } from '../../experiment/pipeline/params';
import { filterSchema, modelSchema, pipelineSchema, stepSchema } from '../../experiment/pipeline/schema';
import { STEPS } from '../../learn/steps/registry';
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
  const definitions = definitionsOf({ forEditor: false });
  return withoutEditorKeywords({ $schema: DRAFT, title: 'mlpipe pipeline', ...fileRule(), definitions });
}

function withoutEditorKeywords(rule: Rule): Rule {
  return JSON.parse(
    JSON.stringify(rule, (key, value: unknown) => (EDITOR_KEYWORDS.has(key) ? undefined : value)),
  ) as Rule;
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
    definitions: definitionsOf({ forEditor: true }),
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
      if (Object.keys(jsonSchema.properties ?? {}).join() === 'type,params')
        jsonSchema.allOf = [reference('estimator')];
      // A range or a distribution is an object with just one of its keys.
      if (jsonSchema.properties?.linspace) Object.assign(jsonSchema, { minProperties: 1, maxProperties: 1 });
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
  propertyOf(rule, 'metrics').items = reference('metric');
  const codes = propertyOf(propertyOf(rule, 'advice'), 'mute').items as Rule;
  codes.markdownEnumDescriptions = codes.enum!.map((code) =>
    asMarkdown(CHECKS.find((check) => check.code === code)!.explanation),
  );
  return rule;
}

function metricRule(forEditor: boolean): Rule {
  // The functions' names are accepted too, but would only double the list of completions.
  const spellings = [...METRIC_SPELLINGS]
    .filter(([spelling, name]) => !forEditor || spelling === name || spelling === METRICS[name].sklearn.scorer)
    .map(([spelling]) => spelling);
  const markdownEnumDescriptions = spellings.map((spelling) => {
    const name = METRIC_SPELLINGS.get(spelling)!;
    const { label, task, summary } = METRICS[name];
    const shown = spelling.startsWith('neg_') ? ` Shown as the positive error \`${name}\`.` : '';
    return `**${label}**, for ${task}. ${summary}${shown}`;
  });
  return { enum: spellings, markdownEnumDescriptions };
}

/** Gives a reference to a rule, which is written once however many types have it. Keys beside one are ignored. */
type Share = (name: string, rule: Rule) => Rule;

function definitionsOf({ forEditor }: { forEditor: boolean }): Record<string, Rule> {
  const rules: Record<string, Rule> = {};
  const names = new Map<string, string>();
  const share: Share = (wanted, rule) => {
    const text = JSON.stringify(forEditor ? rule : withoutEditorKeywords(rule));
    if (!names.has(text)) {
      let name = wanted;
      for (let copy = 2; name in rules; copy++) name = `${wanted}-${copy}`;
      names.set(text, name);
      rules[name] = rule;
    }
    return reference(names.get(text)!);
  };
  return {
    step: typedRule(stepSchema, STEPS, (step) => share(step.type, paramsRule(step, rulesOfParams(step), share))),
    model: typedRule(modelSchema, MODELS, (model, general) => share(model.type, modelRule(model, general, share))),
    // A model inside a step or a stack.
    estimator: typedRule(z.object({ type: z.string() }), ESTIMATORS, (model) =>
      paramsRule(model, rulesOfParams(model), share),
    ),
    metric: metricRule(forEditor),
    ...rules,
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
  const tieBreak = general.properties!.tie_break as Rule | undefined;
  if (tieBreak) general.properties!.tie_break = { description: tieBreak.description, allOf: [reference('metric')] };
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

const rulesOfParams = (declared: Declared): Rule => convert(z.strictObject(shapeOf(declared)));

/** Declarations list parameters by importance, which serves a newcomer better than the alphabet. */
function eachParam(
  { properties }: Rule,
  ruleFor: (name: string, rule: Rule, order: Rule) => Rule,
): Record<string, Rule> {
  const entries = Object.entries(properties as Record<string, Rule>).map(([name, rule], position): [string, Rule] => {
    const suggestSortText = `${Number(hasNoEffect(rule.description))}${String(position).padStart(2, '0')}`;
    return [name, ruleFor(name, rule, { suggestSortText })];
  });
  return Object.fromEntries(entries);
}

function paramsRule({ type }: Declared, params: Rule, share: Share): Rule {
  const properties = eachParam(params, (name, rule, order) => share(`param.${name}`, { ...rule, ...order }));
  return {
    type: 'object',
    properties: {
      params: share(`${type}.params`, { ...params, properties, description: `The parameters of ${type}.` }),
    },
    ...(params.required && { required: ['params'] }),
  };
}

function modelRule(model: ModelDeclaration, general: Rule, share: Share): Rule {
  const params = rulesOfParams(model);
  const own = paramsRule(model, params, share);
  const { suggestedGrid } = model;
  const searched = spaceRule(params, share, suggestedGrid);
  const grid = share(`${model.type}.search`, searched);
  const space = share(`${model.type}.search`, { ...searched, doNotSuggest: true });
  return {
    ...own,
    properties: {
      ...own.properties,
      grid: {
        if: { type: 'array' },
        then: { type: 'array', items: grid },
        else: grid,
        description: propertyOf(general, 'grid').description,
        ...(suggestedGrid && { defaultSnippets: [valueSnippet(suggestedGrid, 'A good first search.')] }),
      },
      random: { type: 'object', properties: { space }, doNotSuggest: true },
    },
  };
}

/**
 * Which keys a search may have, and what their lists may hold. Ranges and distributions are the same for every model,
 * so the general rule has them. Keys with a dot address the steps' parameters, which only the file itself can say.
 */
function spaceRule(params: Rule, share: Share, suggested: Params = {}): Rule {
  const properties = eachParam(params, (name, { description, markdownDescription, default: _, ...items }, order) =>
    share(`values.${name}`, {
      description,
      markdownDescription,
      type: ['array', 'object'],
      items,
      ...order,
      doNotSuggest: hasNoEffect(description),
      defaultSnippets: [name in suggested ? valueSnippet(suggested[name]) : { label: '[]', bodyText: '[$1]' }],
    }),
  );
  return { type: 'object', properties, patternProperties: { '\\.': true }, additionalProperties: false };
}
