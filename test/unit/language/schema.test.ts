import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { editorSchema, portableSchema } from '../../../core/views/language/json-schema';
import { modelSnippet, stepSnippet } from '../../../core/views/language/snippets';
import { MODELS } from '../../../core/learn/models/registry';
import { parsePipeline } from '../../../core/experiment/pipeline/parse';
import { STEPS } from '../../../core/learn/steps/registry';

const accepts = new Ajv({ allowUnionTypes: true, strictTuples: false }).compile(portableSchema());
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
  'a distribution in a grid': { data, models: [{ type: 'SVC', grid: { C: { uniform: [1, 2] } } }] },
  'an unknown parameter in a space': { data, models: [{ type: 'SVC', random: { space: { k: [1] } } }] },
  'another step’s parameter': { data, steps: [{ type: 'Log', params: { strategy: 'mean' } }] },
  'a step without its parameters': { data, models: [{ type: 'SVC', steps: [{ type: 'SplitColumn' }] }] },
};

test.each(Object.entries(MISTAKES))('the schema and the parser both refuse %s', (_, file) => {
  expect(accepts(file)).toBe(false);
  expect(problemsOf(file)).not.toEqual([]);
});

test('the editor’s form of the schema fails nothing, so that a mistake is reported once', () => {
  const lenient = new Ajv({ strict: false }).compile(editorSchema());
  expect(Object.values(MISTAKES).filter((file) => !lenient(file))).toEqual([]);
});

describe('snippets make valid entries', () => {
  const filledIn = ({ bodyText }) =>
    JSON.parse(bodyText.replace(/\$\{\d\|([^,|]*).*?\|\}/g, '$1').replace(/\$\d/g, 'x'));

  test.each(MODELS.map((model) => [model.type, model]))('%s', (_, model) => {
    const file = { data, models: [filledIn(modelSnippet(model))] };
    expect(file.models[0].grid).toEqual(model.suggestedGrid);
    expect([accepts(file), problemsOf(file)]).toEqual([true, []]);
  });

  test.each(STEPS.map((step) => [step.type, step]))('%s', (_, step) => {
    const file = { data, steps: [filledIn(stepSnippet(step))], models: [{ type: 'GaussianNB' }] };
    expect([accepts(file), problemsOf(file)]).toEqual([true, []]);
  });
});
