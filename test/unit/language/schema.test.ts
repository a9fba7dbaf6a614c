import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { editorSchema, portableSchema } from '../../../core/views/language/json-schema';
import { modelSnippet, stepSnippet } from '../../../core/views/language/snippets';
import { ESTIMATORS } from '../../../core/learn/models/registry';
import { parsePipeline } from '../../../core/experiment/pipeline/parse';
import { STEPS } from '../../../core/learn/steps/registry';

// Ajv's own tuning of the code that it writes takes far longer than these few files take to check.
const UNTUNED = { inlineRefs: false, code: { optimize: false } };
const accepts = new Ajv({ allowUnionTypes: true, strictTuples: false, ...UNTUNED }).compile(portableSchema());
const data = { path: 'a.csv', target: 'y' };
const problemsOf = (file) => parsePipeline({ path: 'a.mlpipe.json', text: JSON.stringify(file) }).problems;

const examples = ['samples', '../shared/acceptance', '../shared/bench']
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
  .filter((path) => path.endsWith('.mlpipe.json'));

test.each(examples)('the schema accepts %s', (path) => {
  accepts(parse(readFileSync(path, 'utf8')));
  expect(accepts.errors).toBeNull();
});

const MISTAKES = {
  'no target': { data: { path: 'a.csv' } },
  'an unknown key': { data, modles: [] },
  'an unknown model': { data, models: [{ type: 'SVM' }] },
  'another model’s parameter': { data, models: [{ type: 'SVC', params: { n_neighbors: 3 } }] },
  'a value out of range': { data, models: [{ type: 'SVC', params: { C: -1 } }] },
  'a grid over an unknown parameter': { data, models: [{ type: 'Ridge', grid: { C: [1] } }] },
  'a wrong value in a grid': { data, models: [{ type: 'SVC', grid: { kernel: ['rbf', 'round'] } }] },
  'a wrong value in a list of grids': { data, models: [{ type: 'SVC', grid: [{ C: [1] }, { C: [-1] }] }] },
  'two ranges at once': { data, models: [{ type: 'SVC', grid: { C: { range: [1, 3], linspace: [1, 2, 2] } } }] },
  'a distribution in a grid': { data, models: [{ type: 'SVC', grid: { C: { uniform: [1, 2] } } }] },
  'an unknown parameter in a space': { data, models: [{ type: 'SVC', random: { space: { k: [1] } } }] },
  'another step’s parameter': { data, steps: [{ type: 'Log', params: { strategy: 'mean' } }] },
  'a wrong parameter of a step’s own model': {
    data,
    steps: [{ type: 'RFE', params: { estimator: { type: 'Ridge', params: { C: 1 } } } }],
    models: [{ type: 'Ridge' }],
  },
  'a step without its parameters': { data, models: [{ type: 'SVC', steps: [{ type: 'SplitColumn' }] }] },
};

test.each(Object.entries(MISTAKES))('the schema and the parser both refuse %s', (_, file) => {
  expect(accepts(file)).toBe(false);
  expect(problemsOf(file)).not.toEqual([]);
});

test('the editor’s form of the schema fails nothing, so that a mistake is reported once', () => {
  // An `if` with no `then` and no `else` holds for every value, and none of the other keys is a rule.
  const keys = ['$schema', 'allowComments', 'allowTrailingCommas', 'defaultSnippets', 'if', 'definitions'];
  expect(Object.keys(editorSchema())).toEqual(keys);
});

describe('snippets make valid entries', () => {
  const filledIn = ({ bodyText }) =>
    JSON.parse(
      bodyText
        .replace(/\$\{\d\|([^,|]*).*?\|\}/g, '$1')
        .replace(/\$\{\d:(\w+)\}/g, '$1')
        .replace(/\$\d/g, 'x'),
    );

  test.each(ESTIMATORS.map((model) => [model.type, model]))('%s', (_, model) => {
    const file = { data, models: [filledIn(modelSnippet(model))] };
    expect(file.models[0].grid).toEqual(model.suggestedGrid);
    expect([accepts(file), problemsOf(file)]).toEqual([true, []]);
  });

  test.each(STEPS.map((step) => [step.type, step]))('%s', (_, step) => {
    const file = { data, steps: [filledIn(stepSnippet(step))], models: [{ type: 'GaussianNB' }] };
    expect([accepts(file), problemsOf(file)]).toEqual([true, []]);
  });
});
