import * as z from 'zod';

const code = (value) => `\`${JSON.stringify(value)}\``;
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map(row).join('\n');
const link = (title) => `[${title}](#${title.toLowerCase().replaceAll(' ', '-')})`;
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

function parametersOf(declaration) {
  const { properties, required = [] } = z.toJSONSchema(z.object(declaration.params()), { io: 'input' });
  return Object.entries(properties).map(([name, schema]) => ({
    name: `\`${name}\``,
    values: oneOf([...new Set(describeValues(schema))]),
    usual: required.includes(name) ? 'required' : 'default' in schema ? code(schema.default) : '',
    meaning: schema.description ?? '',
  }));
}

const isIdle = ({ meaning }) => /^No effect/.test(meaning);
const isAlike = (one, other) => ['name', 'values', 'meaning'].every((key) => one[key] === other[key]);

const parameterTable = (rows) => table(['Parameter', 'Values', 'Default', 'Meaning'], rows.map(Object.values));

/** One or two parameters are quicker to read in place than behind a link. */
const FEWEST_REFERRED = 3;
const COMMON = 'Common parameters';

/** Those that mean the same in three families of models or more. */
function commonParameters(models) {
  const all = models.flatMap((model) => parametersOf(model).map((parameter) => ({ parameter, family: model.family })));
  const alike = (one) => all.filter(({ parameter }) => isAlike(one, parameter));
  const isCommon = (one) =>
    alike(one)[0].parameter === one && new Set(alike(one).map(({ family }) => family)).size >= 3;
  return all.map(({ parameter }) => parameter).filter((one) => !isIdle(one) && isCommon(one));
}

/**
 * A declaration's parameters. Those that an earlier table describes are only named, with a link to it.
 * `tables` holds what has been printed so far, and gains this declaration's own table.
 */
function parameterBlocks(declaration, tables) {
  const all = parametersOf(declaration);
  let left = all.filter((parameter) => !isIdle(parameter));
  const notes = [];
  for (;;) {
    const [best] = tables
      .map((earlier) => ({ ...earlier, shared: left.filter((one) => earlier.rows.some((row) => isAlike(one, row))) }))
      .filter(({ title, shared }) => shared.length >= (title === COMMON ? 1 : FEWEST_REFERRED))
      .sort((one, other) => other.shared.length - one.shared.length);
    if (!best) break;
    const names = best.shared.map((one) =>
      best.rows.find((row) => isAlike(one, row)).usual === one.usual ? one.name : `${one.name} (default ${one.usual})`,
    );
    notes.push(`- ${best.title === COMMON ? '' : 'As in '}${link(best.title)}: ${names.join(', ')}`);
    left = left.filter((one) => !best.shared.includes(one));
  }
  tables.push({ title: declaration.type, rows: left });
  const idle = all.filter(isIdle).map(({ name }) => name);
  if (idle.length) notes.push(`- No effect: ${idle.join(', ')}`);
  return [left.length && parameterTable(left), notes.join('\n')];
}

function stepSection(step, tables) {
  const defaults = z.object(step.params()).safeParse({}).data;
  const usual = (defaults && step.defaultTypes?.(defaults)) ?? step.accepts;
  const takes =
    step.kind === 'sampler'
      ? 'Resamples whole rows, for classification.'
      : `Takes ${oneOf(step.accepts)} columns${usual.length < step.accepts.length ? `; by default, ${oneOf(usual)}` : ''}.`;
  return [`### ${step.type}`, `${step.summary} ${takes}`, ...parameterBlocks(step, tables)];
}

function modelSection(model, tables) {
  const { traits } = model;
  const notes = [
    model.summary,
    !/Classifier|Regressor/.test(model.type) && `For ${model.task}.`,
    traits.missingValues && !model.summary.includes('missing values') && 'Takes missing values.',
    traits.scaleSensitive && 'Needs scaled columns.',
    traits.decisionOnly && 'Gives decision scores, not probabilities.',
    model.suggestedGrid && `A grid to start from: ${code(model.suggestedGrid)}.`,
  ];
  return [`### ${model.type}`, notes.filter(Boolean).join(' '), ...parameterBlocks(model, tables)];
}

/** The text of docs/reference.md. */
export function referencePage({ STEPS, MODELS, METRICS }) {
  const families = [...new Set(MODELS.map((model) => model.family))];
  const members = (family) => MODELS.filter((model) => model.family === family).map((model) => link(model.type));
  const common = commonParameters(MODELS);
  const [stepTables, modelTables] = [[], [{ title: COMMON, rows: common }]];
  const blocks = [
    '# Reference',
    'Every step, model and metric that a pipeline file can name; the editor shows the same on hover. Parameters under "No effect" are accepted, so that a tutorial can be typed as it stands. `node scripts/write-reference.mjs` writes this page.',
    '## Steps',
    '[Steps](steps.md) explains how a step chooses its columns and names its outputs.',
    STEPS.map((step) => link(step.type)).join(' · '),
    ...STEPS.flatMap((step) => stepSection(step, stepTables)),
    '## Models',
    table(
      ['Family', 'Types'],
      families.map((family) => [family, members(family).join(', ')]),
    ),
    `### ${COMMON}`,
    parameterTable(common),
    ...MODELS.flatMap((model) => modelSection(model, modelTables)),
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
