import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { diagramOf } from '../../../core/views/language/diagram';
import { outlineOf } from '../../../core/views/language/outline';
import { readPipelineSource } from '../../../core/experiment/pipeline/source';
import { project } from './project';

const { write, source, read } = project();
const data = { path: 'people.csv', target: 'left', id: 'id' };
const steps = [
  { type: 'SplitColumn', columns: ['cabin'], params: { separator: '/', into: ['deck', 'side'] } },
  { type: 'DateParts', params: { parts: ['year', 'month'] } },
  { type: 'OneHotEncoder' },
  { type: 'DropConstantFeatures' },
  { type: 'SimpleImputer', params: { add_indicator: true } },
  { type: 'SMOTE' },
];
const countsOf = ({ branches }) => branches.map((branch) => branch.steps.map(({ columns }) => columns));

test('counts the columns after each step', async () => {
  const diagram = await diagramOf(source({ data, steps, models: [{ type: 'SVC' }] }), read);
  expect(diagram.split).toMatchObject({
    columns: 5,
    details: ['48 training rows, 12 test rows', '5-fold cross-validation'],
  });
  // Cabin in two; the date in two; 3 + 3 + 2 categories for three columns; the one year goes; age gains an indicator.
  expect(countsOf(diagram)).toEqual([[6, 7, 12, 11, 12, 12]]);
  expect(diagram.branches[0].steps[0].change).toBe('Adds deck, side.\nRemoves cabin.');
  expect(diagram.notes).toEqual([]);
});

test('branches where models have steps of their own', async () => {
  const own = [{ type: 'DropColumns', columns: ['city'] }];
  const models = [
    { type: 'SVC', steps: own },
    { type: 'GaussianNB' },
    { type: 'SVC', steps: own },
    { type: 'SVC', steps: [] },
  ];
  const { branches } = await diagramOf(source({ data, steps, models }), read);
  expect(branches.map((branch) => branch.models.map(({ title }) => title))).toEqual([
    ['GaussianNB'],
    ['SVC', 'SVC 2'],
    ['SVC 3'],
  ]);
  expect(branches[1].steps).toMatchObject([{ setting: ['models', 0, 'steps', 0], columns: 4 }]);
});

test.each([
  { type: 'Custom', params: { module: 'own.js' } },
  { type: 'Log', params: { base: 'x' } },
])('gives no count that it cannot know, after $type', async (step) => {
  const diagram = await diagramOf(source({ data, steps: [steps[0], step, steps[1]], models: [{ type: 'SVC' }] }), read);
  expect(countsOf(diagram)).toEqual([[6, undefined, undefined]]);
});

test('counts a very wide encoding without making it', async () => {
  write('names.csv', `name,y\n${Array.from({ length: 10_000 }, (_, i) => `n${i},${i % 2}`).join('\n')}`);
  const wide = {
    data: { path: 'names.csv', target: 'y' },
    steps: [{ type: 'OneHotEncoder' }, { type: 'MaxAbsScaler' }],
  };
  expect(countsOf(await diagramOf(source({ ...wide, models: [{ type: 'SVC' }] }), read))).toEqual([[8000, undefined]]);
});

test('the outline counts fits as GridSearchCV makes them, and names models as a run does', async () => {
  const models = [{ type: 'SVC', grid: { C: [1, 2, 3], degree: { range: [1, 5] } } }, { type: 'SVC' }];
  const outline = await outlineOf(source({ data, cv: { folds: 3, repeats: 2 }, models }), read);
  expect(outline).toMatchObject({
    fits: 80,
    models: [
      { name: 'SVC', effort: { fits: 73, candidates: 12 } },
      { name: 'SVC 2', effort: { fits: 7 } },
    ],
  });
});

const ACCEPTANCE = resolve('../shared/acceptance');

test.skipIf(!existsSync(ACCEPTANCE)).each(['house-prices', 'spaceship', 'hall-of-fame', 'penguins'])(
  'each model of %s is given as many columns as scikit-learn gives it',
  async (name) => {
    const expected = Object.entries(JSON.parse(readFileSync(`${ACCEPTANCE}/${name}.expected.json`, 'utf8')).models);
    const { branches } = await diagramOf(readPipelineSource(`${ACCEPTANCE}/${name}.mlpipe.json`), read);
    const widths = branches.flatMap(({ steps, models }) => models.map(({ title }) => [title, steps.at(-1).columns]));
    expect(new Map(widths)).toEqual(new Map(expected.map(([model, { n_features }]) => [model, n_features.equals])));
  },
);
