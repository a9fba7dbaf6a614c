import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allModels } from '../../../core/experiment/record/record';
import { DiskCache } from '../../../core/experiment/store/cache';
import { runAndSave } from '../../../core/experiment/store/run-and-save';
import { readUserCode } from '../../../core/learn/steps/custom/imports';
import { MODELS } from '../../../core/learn/models/registry';
import { csv, ordinaryRow, ordinaryTable, pipeline, project, withoutClock } from '../../support/project';

const table = (seed = 1, note = 0) =>
  csv(70, (draw, row) => ({ ...ordinaryRow(draw), w: 1 + (row % 3), shop: row % 9, note }), seed);
const step = (power) => `exports.transform = (columns) =>
  Object.fromEntries(Object.entries(columns).map(([name, cells]) => [name, cells.map((x) => Math.abs(x) ** ${power})]));`;

async function cached(folder, options = {}) {
  const cache = new DiskCache(folder.path('store'), options);
  return folder.run(undefined, { cache, ...options }).finally(() => cache.close());
}

/** All that a run gives, but for times and for what it says was reused. */
async function contentsOf(run) {
  const finished = allModels(run.record).filter(({ status }) => status === 'ok');
  const fits = await Promise.all(finished.flatMap(({ name }) => [run.predictions(name), run.trained(name)]));
  const plain = JSON.stringify(fits, (_, value) => (ArrayBuffer.isView(value) ? Array.from(value) : value));
  return { record: withoutClock({ ...run.record, reused: undefined }), fits: JSON.parse(plain) };
}

const LIBRARY = {
  logistic: { type: 'LogisticRegression', grid: { C: [0.01, 1] } },
  neighbours: { type: 'KNeighborsClassifier', grid: { n_neighbors: [3, 7] }, steps: [{ type: 'MinMaxScaler' }] },
  custom: {
    type: 'GaussianNB',
    steps: [{ type: 'Custom', columns: ['a'], suffix: '_p', params: { module: 'step.js' } }],
  },
  blend: { type: 'VotingClassifier', params: { estimators: ['logistic', 'custom'], voting: 'soft', weights: 'tune' } },
};

const among = (...values) => fc.constantFrom(...values);
const set = (path, values) => values.map((value) => ({ path, value }));
const edit = fc.oneof(
  set('models.logistic.grid.C', among([0.01, 1], [0.01, 0.1, 1], [1], [100, 1])),
  set('models.logistic.threshold', among(undefined, 0.3, 'tune')),
  set('models.neighbours.grid.n_neighbors', among([3, 7], [3, 5, 7, 9, 11], [7, 200])),
  set('models.neighbours.halving', among(false, { resource: 'folds' }, { min_resources: 10 })),
  set('models.neighbours.tie_break', among(undefined, 'log_loss')),
  set('order', fc.shuffledSubarray(Object.keys(LIBRARY), { minLength: 4 })),
  set('steps', among([], [{ type: 'StandardScaler' }], [{ type: 'StandardScaler', params: { with_std: false } }])),
  set('metrics', among(['accuracy'], ['roc_auc', 'f1'], ['log_loss', 'matthews_corrcoef'])),
  set('cv', among({ folds: 2 }, { folds: 3 }, { folds: 2, repeats: 2 }, { folds: 2, kind: 'shuffle-split' })),
  set('split', among({}, { seed: 1 }, false, { group: 'shop' }, { train_size: 40 }, { train_size: 40, test_size: 9 })),
  set('data.positive', among(undefined, 'no')),
  set('data.weight', among(undefined, 'w')),
  set('data.drop', among(['note'], ['note', 'c'])),
  set('files.table', among(table(1), table(2), table(1).replace(/,yes,/, ',no,'))),
  set('files.step', among(step(2), step(3))),
  set('damage', fc.nat()),
);

function damage(folder, choice) {
  const names = readdirSync(folder).sort();
  for (const [index, name] of names.entries()) {
    const [file, bytes] = [join(folder, name), readFileSync(join(folder, name))];
    const fate = (choice + index) % 6;
    if (fate === 0) rmSync(file);
    if (fate === 1) writeFileSync(file, bytes.subarray(0, choice % (bytes.length + 1)));
    if (fate === 2)
      writeFileSync(
        file,
        bytes.map((byte, at) => (at === choice % bytes.length ? byte ^ 1 : byte)),
      );
    if (fate === 3 && index > 0) writeFileSync(join(folder, names[index - 1]), bytes);
  }
}

test('after any edits to the file, the data or a custom step, reused equals fresh', { timeout: 300_000 }, async () => {
  let reused = 0;
  const check = async (edits) => {
    const folder = project();
    const state = structuredClone({
      models: LIBRARY,
      order: Object.keys(LIBRARY),
      data: { drop: ['note'] },
      cv: { folds: 2 },
      files: { table: table(), step: step(2) },
    });
    for (const [index, { path, value }] of [{ path: 'steps', value: [] }, ...edits].entries()) {
      const keys = path.split('.');
      if (path === 'damage') damage(folder.path('store/cache'), value);
      else keys.slice(0, -1).reduce((part, key) => part[key], state)[keys.at(-1)] = value;
      const { files, order, models, ...settings } = state;
      folder.write('data.csv', files.table);
      folder.write('step.js', files.step);
      folder.write(
        'a.mlpipe.json',
        pipeline({ ...settings, models: order.map((name) => ({ name, ...models[name] })) }),
      );
      const run = await cached(folder);
      expect(run.record.models.map(({ error }) => error ?? [])).toEqual([[], [], [], []]);
      reused += run.record.reused?.fits ?? 0;
      if (index > 0) expect(await contentsOf(run)).toEqual(await contentsOf(await folder.run()));
    }
  };
  // What a careless key would miss: a neighbour on a solver's path, the step's code, one cell, and the weights.
  const subtle = Object.entries({
    'models.logistic.grid.C': [0.01, 0.1, 1],
    'files.step': step(3),
    'files.table': table(1).replace(/,yes,/, ',no,'),
    'data.weight': 'w',
  }).map(([path, value]) => ({ path, value }));
  const numRuns = Number(process.env.MLPIPE_SEQUENCES ?? 3);
  await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 5, maxLength: 5 }), check), {
    numRuns,
    seed: 17,
    examples: [[subtle]],
  });
  expect(reused).toBeGreaterThan(0);
});

describe('an edit costs only the new work', () => {
  const neighbours = (n_neighbors) => ({ name: 'near', type: 'KNeighborsClassifier', grid: { n_neighbors } });
  const start = { data: { drop: ['note'] }, cv: { folds: 3 }, models: [neighbours([1, 9])] };
  // The baseline has 3 folds and a final fit, and each candidate has 3 folds.
  test.each([
    ['nothing', {}, table(), { fits: 11, of: 11 }],
    ['a metric', { metrics: ['accuracy', 'f1_macro'] }, table(), { fits: 11, of: 11 }],
    ['a model', { models: [{ type: 'GaussianNB' }, neighbours([1, 9])] }, table(), { fits: 11, of: 15 }],
    ['a candidate that loses', { models: [neighbours([1, 2, 9])] }, table(), { fits: 11, of: 14 }],
    ['a column that is left out', {}, table(1, 5), { fits: 11, of: 11 }],
    ['the folds', { cv: { folds: 2 } }, table(), { fits: 2, of: 8 }],
  ])('%s', async (_, change, data, expected) => {
    const folder = project({ 'data.csv': table(), 'a.mlpipe.json': pipeline(start) });
    expect((await cached(folder)).record.reused).toBeUndefined();
    folder.write('a.mlpipe.json', pipeline({ ...start, ...change }));
    folder.write('data.csv', data);
    expect((await cached(folder)).record.reused).toMatchObject(expected);
  });
});

test('models that say that their groups are exact give a candidate the same answer in any company', async () => {
  const grids = [{ n_estimators: [2, 5] }, { max_iter: [2, 5] }, { n_neighbors: [2, 9] }, { var_smoothing: [0, 0.1] }];
  const exact = MODELS.filter(({ sharedWork, task }) => sharedWork?.isExact && task === 'classification');
  const models = exact.flatMap(({ type, params }) => {
    const [key, values] = Object.entries(
      [{ C: [0.1, 10] }, { reg_param: [0, 0.5] }, ...grids, { max_depth: [1, 4] }].find(
        (grid) => Object.keys(grid)[0] in params(),
      ),
    )[0];
    return [values, values.slice(0, 1), values.slice(1)].map((own) => ({ type, grid: { [key]: own } }));
  });
  const settings = { cv: { folds: 2 }, metrics: ['roc_auc', 'log_loss'], models };
  const { record } = await project({ 'data.csv': ordinaryTable(120), 'a.mlpipe.json': pipeline(settings) }).run();
  expect(models.length).toBeGreaterThan(0);
  for (let at = 0; at < models.length; at += 3) {
    const [both, first, second] = record.models.slice(at, at + 3).map(({ search }) => search);
    expect(both, models[at].type).toHaveLength(2);
    expect(both, models[at].type).toEqual([...first, ...second]);
  }
});

test('a fresh run reuses nothing, and an untrusted one does not get a custom step’s results', async () => {
  const settings = pipeline({ cv: false, models: [LIBRARY.custom] });
  const folder = project({ 'data.csv': table(), 'step.js': step(2), 'a.mlpipe.json': settings });
  const run = async (options) => (await runAndSave(folder.source(), folder.path('store'), options)).run.record;
  await run({});
  expect((await run({ fresh: true })).reused).toBeUndefined();
  expect((await run({})).reused).toMatchObject({ fits: 2, of: 2 });
  await expect(run({ trusted: false })).rejects.toThrow('trusted workspace');
});

test('a step’s code is keyed with what it imports, and not at all if it can read anything else', () => {
  const sourcesOf = (code) => {
    const { folder } = project({ 'step.js': code, 'helper.js': 'exports.k = require("./k.json");', 'k.json': '2' });
    const { sources, isSelfContained } = readUserCode(folder, 'step.js');
    return isSelfContained ? [...sources.values()] : undefined;
  };
  for (const code of ['const { k } = require("./helper");', 'import { k } from "./helper.js";'])
    expect(sourcesOf(code)).toEqual([code, 'exports.k = require("./k.json");', '2']);
  expect(sourcesOf('// Needs no import.\nexport const transform = (x) => new Date(x);')).toHaveLength(1);
  const unknowable = ['require("fs")', 'import fs from "node:fs"', 'export * from "lodash"', 'require("./" + name)'];
  for (const code of [...unknowable, 'Math.random()', 'Date.now()', 'new Date()', 'process.env.K', 'require("./gone")'])
    expect(sourcesOf(code), code).toBeUndefined();
});

test('the cache keeps within its bounds, drops what was used longest ago, and spares other files', async () => {
  const { path } = project();
  mkdirSync(path('cache'));
  writeFileSync(path('cache/notes.txt'), 'x'.repeat(50_000));
  const visit = async (use) => {
    const cache = new DiskCache(path(''), { bounds: { bytes: 20_000, files: 10 } });
    const result = use(cache);
    await cache.close();
    await new Promise((resolve) => setTimeout(resolve, 15));
    return result;
  };
  for (const key of ['a', 'b']) await visit((cache) => cache.put(key, new Float64Array(1000)));
  await visit((cache) => cache.get('a'));
  await visit((cache) => [cache.put('c', new Float64Array(1000)), cache.put('huge', new Float64Array(2000))]);
  expect(await visit((cache) => ['a', 'b', 'c', 'huge'].filter((key) => cache.get(key)))).toEqual(['a', 'c']);
  expect(statSync(path('cache/notes.txt')).size).toBe(50_000);
});

test('a cache that cannot be written costs the run nothing', async () => {
  const folder = project({ 'data.csv': table(), 'a.mlpipe.json': pipeline({ cv: false }) });
  mkdirSync(folder.path('store'));
  folder.write('store/cache', 'a file in the way');
  expect((await runAndSave(folder.source(), folder.path('store'))).saveError).toBeUndefined();
});
