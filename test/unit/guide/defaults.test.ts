import { copyFileSync, existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { readTable } from '../../../core/table/read';
import { sampleSize } from '../../../core/experiment/guide/budget';
import { modelsOnOffer } from '../../../core/experiment/guide/recipes';
import { createPipeline } from '../../../core/experiment/guide/setup';
import { rankTargets } from '../../../core/experiment/guide/targets';
import { csv, experiment, ordinaryRow, ordinaryTable, project, withoutClock } from '../../support/project';

async function guide(table, wishes = {}, target = 'y') {
  const folder = project({ 'data.csv': table });
  const { text } = await createPipeline({ path: folder.path('data.csv'), target }, { effort: 'quick', ...wishes });
  return { folder, text, json: parse(text), run: async () => (await folder.run('data.mlpipe.json')).record };
}

const WORDS = 'parcel late again rang thanks broken lovely door post twice never soon'.split(' ');

const MESSY = csv(300, (draw, index) => {
  const row = ordinaryRow(draw, 0.5);
  return {
    OrderID: 5000 + 7 * index,
    ...row,
    a: index % 10 ? row.a : 'NA',
    town: index % 13 ? draw.pick('north', 'south') : '',
    seat: `${draw.pick('A', 'B', 'C')}/${draw.below(90)}`,
    placed: `2024-0${1 + draw.below(9)}-1${draw.below(10)}`,
    note: Array.from({ length: 4 }, () => draw.pick(...WORDS)).join(' '),
    planet: 'Earth',
    refunded: row.y === 'yes' ? 'refunded' : 'kept',
  };
});

test('a messy table gets a pipeline that runs, with a reason for each column left out', async () => {
  const { json, text, run } = await guide(MESSY);
  expect(json.data).toMatchObject({
    task: 'classification',
    positive: 'yes',
    id: 'OrderID',
    drop: ['planet', 'refunded'],
  });
  expect(json.steps.map(({ type }) => type)).toEqual([
    'SplitColumn',
    'DateParts',
    'TfidfVectorizer',
    'TruncatedSVD',
    'SimpleImputer',
    'StandardScaler',
    'OneHotEncoder',
  ]);
  expect(text).toMatch(/\/\/ "planet" is "Earth"/);
  const record = await run();
  expect(record.models.filter(({ status }) => status !== 'ok')).toEqual([]);
  expect(record.data.left_out_columns.map(({ reason }) => reason.split(' (')[0])).toEqual([
    'names rows and does not describe them',
    'is "Earth" in every row',
    'gives the target away',
  ]);
  expect(record.advice.filter(({ handled }) => handled).map(({ code }) => code)).toEqual(
    expect.arrayContaining(['leakage', 'id-column']),
  );
});

test('the person can keep a column that the defaults would leave out', async () => {
  const { json } = await guide(MESSY, { leaveOut: ['note', 'c'] });
  expect([json.data.id, json.data.drop]).toEqual([undefined, ['note', 'c']]);
});

test('a rare class becomes the positive one, with a tuned threshold', async () => {
  const { json } = await guide(
    csv(600, (draw) => ((row) => ({ ...row, y: row.y === 'yes' ? 'alarm' : 'calm' }))(ordinaryRow(draw, 3))),
  );
  const thresholds = new Set(json.models.slice(1).map(({ threshold }) => threshold));
  expect([json.data.positive, json.metrics[0], ...thresholds]).toEqual(['alarm', 'roc_auc', 'tune']);
});

test('a stray class is filtered out, and a small one lowers the folds', async () => {
  const labelled = (label) => csv(200, (draw, index) => ({ ...ordinaryRow(draw), y: label(index) }));
  const stray = await guide(labelled((index) => (index === 0 ? 'maybe' : index % 2 ? 'yes' : 'no')));
  expect(stray.json.data.filter).toEqual([{ column: 'y', op: '!=', value: 'maybe' }]);
  expect((await guide(labelled((index) => (index < 4 ? 'yes' : 'no')))).json.cv.folds).toBe(3);
});

test.each([
  ['classification', ordinaryTable(40)],
  ['regression', csv(40, (draw) => ({ ...ordinaryRow(draw), y: 1e5 * draw.normal() }))],
])('every model on offer for %s finishes, even on a few rows', async (task, table) => {
  const models = modelsOnOffer(task, 40).map(({ name }) => name);
  const record = await (await guide(table, { effort: 'thorough', models })).run();
  expect(record.models.map(({ name, status }) => [name, status])).toEqual(
    ['Baseline', ...models, 'Blend'].map((name) => [name, 'ok']),
  );
});

test('only a large table is sampled', () => {
  expect(sampleSize({ rows: 50_000, columns: 30, classes: 2 }, 'quick')).toBeUndefined();
  expect(sampleSize({ rows: 1_000_000, columns: 30, classes: 2 }, 'quick')).toBe(100_000);
});

test('train never writes over a pipeline file, and equals running a file with no models', async () => {
  const folder = experiment(
    csv(120, (draw) => ({ ...ordinaryRow(draw), y: draw.normal() })),
    { models: undefined },
  );
  folder.write('data.mlpipe.json', 'mine');
  const trained = folder.cli('train', 'data.csv', '--target', 'y', '--json').json();
  expect([folder.read('data.mlpipe.json'), trained.pipeline]).toEqual(['mine', 'data-2']);
  expect(withoutClock((await folder.run()).record).models).toEqual(withoutClock(trained).models);
});

const SHARED = fileURLToPath(new URL('../../../../shared/data/', import.meta.url));

describe.skipIf(!existsSync(SHARED))('public data sets', () => {
  test.each([
    ['titanic', 'survived'],
    ['ames', 'Sale_Price'],
    ['spaceship', 'Transported'],
    ['stroke', 'stroke'],
    ['penguins_raw', 'Species'],
    ['diamonds', 'price'],
    ['adult_train', 'column_15'],
  ])('the first guess for %s is %s', async (name, target) => {
    expect(rankTargets((await readTable(`${SHARED}${name}.csv`)).table, name)[0].name).toBe(target);
  });

  const train = (name, target) => {
    const folder = project();
    copyFileSync(`${SHARED}${name}.csv`, folder.path('data.csv'));
    const record = folder.cli('train', 'data.csv', '--target', target, '--json', '--no-save').json();
    return { record, finding: (code) => record.advice.find((finding) => finding.code === code) };
  };

  test('titanic: alive is leakage', () => {
    expect(train('titanic', 'survived').finding('leakage')).toMatchObject({ columns: ['alive'], handled: true });
  });

  test('stroke: the imbalance and the ID are handled, and most strokes are found', () => {
    const { record, finding } = train('stroke', 'stroke');
    expect([finding('imbalance'), finding('id-column')]).toMatchObject([
      { handled: true },
      { handled: true, columns: ['id'] },
    ]);
    expect(record.models.find(({ name }) => name === record.best).test.recall).toBeGreaterThan(0.5);
  });

  test('ames: the target is skewed', () => {
    expect(train('ames', 'Sale_Price').finding('skewed-target').fixes[0].edits).toEqual([
      { op: 'set', path: ['data', 'target_transform'], value: 'log' },
    ]);
  });
});
