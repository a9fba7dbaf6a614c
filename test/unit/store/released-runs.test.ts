// Runs that release 079789a saved, with what that release predicted and explained from them. Never regenerate them.
import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { finalize, loadModel } from '../../../core/hosts/api';
import { project } from '../../support/project';

const FIXTURE = fileURLToPath(new URL('fixtures/release-079789a', import.meta.url));

const RUNS = {
  // Words as features, and a final fit of the blend.
  text: {
    id: '20261225-042659-3524ca544',
    fresh: 'shops-new.csv',
    models: ['Line', 'Trees', 'Counts', 'Blend', 'Stack', 'Calibrated'],
  },
  // A final fit of the line.
  blend: {
    id: '20261225-042700-3514b2d6a',
    fresh: 'shops-new.csv',
    models: ['Line', 'Forest', 'Blend'],
    interval: 0.8,
  },
  // Its births in `61`, ticked options, periods and index of dates are all read otherwise by a new run.
  visits: { id: '20261225-042701-06428d4c8', fresh: 'visits-new.parquet', models: ['Line'], interval: 0.8 },
};

function copyOfFixture() {
  const folder = project();
  cpSync(FIXTURE, folder.folder, { recursive: true });
  return { folder, store: folder.path('store') };
}

/** Matches the same data, with numbers equal to eight decimals. */
function closeTo(value) {
  if (typeof value === 'number') return expect.closeTo(value, 8);
  if (Array.isArray(value)) return value.map(closeTo);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, closeTo(member)]));
}

async function expectReleasedPredictions(folder, name, model) {
  const { fresh, interval } = RUNS[name];
  await model.predictFile(folder.path(fresh), folder.path('out.csv'), { interval });
  const rowsOf = (file) =>
    Papa.parse(folder.read(file), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
  expect(rowsOf('out.csv')).toEqual(closeTo(rowsOf(`expected/${name}-${model.name}.csv`)));
}

describe.each(Object.entries(RUNS))('the %s run', (name, { id, models }) => {
  test.each(models)('predicts with %s what the release did', async (model) => {
    const { folder, store } = copyOfFixture();
    await expectReleasedPredictions(folder, name, await loadModel(id, { store, model }));
  });
});

test.each([
  ['text', 'Blend'],
  ['blend', 'Line'],
])('the %s run gives the release’s final fit of %s when it is refitted', async (name, model) => {
  const { folder, store } = copyOfFixture();
  await expectReleasedPredictions(folder, name, await finalize(RUNS[name].id, { store, model }));
});

test.each([
  ['blend', 'Forest'],
  ['visits', 'Line'],
])('the %s run explains %s as the release did', async (name, model) => {
  const { folder, store } = copyOfFixture();
  const { id, fresh } = RUNS[name];
  const { base, rows } = JSON.parse(folder.read(`expected/${name}-explained.json`));
  const explained = await (await loadModel(id, { store, model })).explainFile(folder.path(fresh));
  expect(explained).toMatchObject(closeTo({ base, rows }));
});
