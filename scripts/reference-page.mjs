import * as z from 'zod';

const code = (value) => `\`${JSON.stringify(value)}\``;
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map(row).join('\n');
const link = (type) => `[${type}](#${type.toLowerCase()})`;
const oneOf = (words) => (words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`);

function describeBounds({ minimum, exclusiveMinimum, maximum, exclusiveMaximum }) {
  const bounds = [
    ['≥', minimum],
    ['>', exclusiveMinimum],
    ['≤', maximum],
    ['<', exclusiveMaximum],
  ].filter(([, bound]) => Math.abs(bound) < 2 ** 31 - 1);
  return bounds.map(([sign, bound]) => ` ${sign} ${bound}`).join(' and');
}

/** The alternatives that a JSON Schema allows, in words. */
function describeValues(schema) {
  if (schema.anyOf ?? schema.oneOf) return (schema.anyOf ?? schema.oneOf).flatMap(describeValues);
  if (schema.enum) return schema.enum.map(code);
  if ('const' in schema) return [code(schema.const)];
  if (Array.isArray(schema.type)) return schema.type.flatMap((type) => describeValues({ ...schema, type }));
  if (schema.prefixItems) return [`list of ${schema.prefixItems.length}`];
  if (schema.items?.enum) return [`list of ${schema.items.enum.map(code).join(', ')}`];
  if (schema.type === 'integer' || schema.type === 'number') return [schema.type + describeBounds(schema)];
  const words = { array: 'list', object: 'object', string: 'text', boolean: 'boolean', null: code(null) };
  return [words[schema.type] ?? 'anything'];
}

function paramTable(declaration) {
  const { properties, required = [] } = z.toJSONSchema(z.object(declaration.params()), { io: 'input' });
  const all = Object.entries(properties);
  const idle = all.filter(([, { description }]) => /^No effect/.test(description));
  const rows = all
    .filter((entry) => !idle.includes(entry))
    .map(([name, schema]) => [
      `\`${name}\``,
      oneOf([...new Set(describeValues(schema))]),
      required.includes(name) ? 'required' : 'default' in schema ? code(schema.default) : '',
      schema.description ?? '',
    ]);
  return [
    rows.length && table(['Parameter', 'Values', 'Default', 'Meaning'], rows),
    idle.length && `Accepted, with no effect: ${idle.map(([name]) => `\`${name}\``).join(', ')}.`,
  ];
}

function stepSection(step) {
  const defaults = z.object(step.params()).safeParse({}).data;
  const usual = (defaults && step.defaultTypes?.(defaults)) ?? step.accepts;
  const takes =
    step.kind === 'sampler'
      ? 'Resamples whole rows, for classification.'
      : `Takes ${oneOf(step.accepts)} columns${usual.length < step.accepts.length ? `; by default, ${oneOf(usual)}` : ''}.`;
  return [`### ${step.type}`, step.summary, takes, ...paramTable(step)];
}

function modelSection(model) {
  const { traits } = model;
  const notes = [
    `For ${model.task}.`,
    traits.missingValues && 'Takes missing values.',
    traits.scaleSensitive && 'Needs columns on a common scale.',
    traits.decisionOnly && 'Gives decision scores, not probabilities.',
    model.suggestedGrid && `A grid to start from: ${code(model.suggestedGrid)}.`,
  ];
  return [`### ${model.type}`, model.summary, notes.filter(Boolean).join(' '), ...paramTable(model)];
}

/** The text of docs/reference.md. */
export function referencePage({ STEPS, MODELS, METRICS }) {
  const families = [...new Set(MODELS.map((model) => model.family))];
  const members = (family) => MODELS.filter((model) => model.family === family).map((model) => link(model.type));
  const blocks = [
    '# Reference',
    'Every step, model and metric that a pipeline file can name. `node scripts/write-reference.mjs` writes this page from their declarations.',
    '## Steps',
    '[Steps](steps.md) explains how a step chooses its columns and names its outputs.',
    STEPS.map((step) => link(step.type)).join(' · '),
    ...STEPS.flatMap(stepSection),
    '## Models',
    table(
      ['Family', 'Types'],
      families.map((family) => [family, members(family).join(', ')]),
    ),
    ...MODELS.flatMap(modelSection),
    '## Metrics',
    table(
      ['Metric', 'Task', 'Better', 'Meaning'],
      Object.entries(METRICS).map(([name, { task, lowerIsBetter, summary }]) => [
        `\`${name}\``,
        task,
        lowerIsBetter ? 'lower' : 'higher',
        summary,
      ]),
    ),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
