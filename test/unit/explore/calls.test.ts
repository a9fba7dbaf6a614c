import { describe, expect, test } from 'vitest';
import { EXPLORE_CALLS } from '../../../core/hosts/engine/calls/explore';
import { PEOPLE, project } from '../language/project';

const { write, readTable } = project();
const context = { readTable, signal: new AbortController().signal };
const ask = (call, args) => EXPLORE_CALLS[call](args, context);
const csvOf = (header, count, cells) =>
  [header, ...Array.from({ length: count }, (_, i) => cells(i).join())].join('\n');

test('marks ID-like, constant and near-constant columns, and no others', async () => {
  const path = write(
    'marks.csv',
    csvOf('user_id,one,rare,uneven,sparse,size,label', 200, (i) => [
      1000 + i,
      'a',
      i % 20 ? 0 : i + 1,
      i % 10 ? 'common' : 'other',
      i < 5 ? i : '',
      i / 7,
      i % 2,
    ]),
  );
  const { columns, targets } = await ask('exploreTable', { path });
  expect(columns.map(({ mark }) => mark?.label)).toEqual([
    'ID-like',
    'constant',
    'near-constant',
    undefined,
    'nearly empty',
    undefined,
    undefined,
  ]);
  expect(columns[2].mark.reason).toContain('"0" in 95% of the rows');
  expect(targets[0]).toEqual({ name: 'label', task: 'classification', eitherTask: false });
  expect(targets.map(({ name }) => name)).not.toContain('one');
});

test('a numeric target is counted as classes or binned as a number', async () => {
  const path = write(
    'grades.csv',
    csvOf('x,grade', 500, (i) => [i / 3, (i % 50) * 10]),
  );
  const distributionAs = async (task) =>
    (await ask('exploreTarget', { path, target: { name: 'grade', task } })).distribution;
  expect((await distributionAs('classification')).values.map(({ count }) => count)).toEqual(Array(50).fill(10));
  expect((await distributionAs('regression')).counts).toEqual(Array(10).fill(50));
});

describe('with a pipeline beside the table', () => {
  const path = write('piped/people.csv', PEOPLE);
  const data = { path: 'people.csv', target: 'city', id: 'id', types: JSON.parse('{ "__proto__": "categorical" }') };
  const steps = [
    { type: 'SimpleImputer' },
    { type: 'DropConstantFeatures' },
    { type: 'MinMaxScaler', name: 'scale' },
    { type: 'OneHotEncoder', columns: ['left'] },
    { type: 'Custom', params: { module: 'own.js' } },
    { type: 'StandardScaler' },
  ];
  write('piped/a.mlpipe.json', JSON.stringify({ data: { path: 'other.csv', target: 'age' } }));
  write('piped/b.mlpipe.json', JSON.stringify({ data, steps, models: [{ type: 'SVC' }] }));

  test('its target leads and its types hold', async () => {
    const { targets, columns, pipeline } = await ask('exploreTable', { path });
    expect([pipeline.name, targets[0].name, columns[5].type]).toEqual(['b.mlpipe.json', 'city', 'categorical']);
  });

  test('its transforming steps are listed as far as the user’s own code', async () => {
    const { steps, unseen } = await ask('listPreviews', { path });
    expect(steps.filter(({ ofPipeline }) => ofPipeline).map(({ label, columns }) => [label, columns])).toEqual([
      ['1. SimpleImputer', ['age']],
      ['3. scale', ['age']],
      ['4. OneHotEncoder', ['left']],
    ]);
    expect(unseen).toContain('Custom');
  });

  test('a step is shown on the training rows as earlier steps leave them', async () => {
    const scaled = await ask('previewStep', { path, step: 'steps/2', column: 'age' });
    expect(scaled).toMatchObject({
      rows: 48,
      before: { missing: 0 },
      after: [{ spread: { min: 0, max: expect.closeTo(1, 12) } }],
    });
    const { values } = (await ask('previewStep', { path, step: 'steps/3', column: 'left' })).indicators;
    expect(values.map(({ label }) => label)).toEqual(['left_no', 'left_yes']);
    expect(values[0].count + values[1].count).toBe(48);
  });
});

test('a standard step needs no pipeline, and Log is given the offset that zeros need', async () => {
  const path = write(
    'zeros.csv',
    csvOf('x,y', 100, (i) => [i, i % 2]),
  );
  const { written, after } = await ask('previewStep', { path, step: 'Log', column: 'x' });
  expect(written).toBe('{ "type": "Log", "columns": ["x"], "params": { "offset": 1 } }');
  // ln(100!) / 100
  expect(after[0].spread).toMatchObject({ min: 0, mean: expect.closeTo(3.6373937555556, 10) });
});
