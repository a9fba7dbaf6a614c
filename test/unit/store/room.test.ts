import { cpSync, lstatSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cleanUp, planCleanUp } from '../../../core/experiment/store/clean-up';
import { finalizeAndSave } from '../../../core/experiment/store/finalize-and-save';
import { changeLabel } from '../../../core/experiment/store/labels';
import { openRun } from '../../../core/experiment/store/open';
import { runAndSave } from '../../../core/experiment/store/run-and-save';
import { experiment, ordinaryTable, pipeline, project } from '../../support/project';

const steps = [{ type: 'StandardScaler' }];
const FOREST = { name: 'Forest', type: 'RandomForestClassifier', params: { n_estimators: 20 }, steps };
const linear = (C) => ({ name: 'Linear', type: 'LogisticRegression', params: { C }, steps });

async function save(folder, ...models) {
  folder.write('a.mlpipe.json', pipeline({ models, cv: { folds: 2 } }));
  return (await runAndSave(folder.source(), folder.path('.mlpipe'))).ref;
}

/** Counts a file with several names once. */
function bytesIn(path) {
  const files = readdirSync(path, { recursive: true }).map((name) => lstatSync(`${path}/${name}`, { bigint: true }));
  const sizes = new Map(files.filter((found) => found.isFile()).map(({ ino, size }) => [ino, Number(size)]));
  return [...sizes.values()].reduce((sum, size) => sum + size, 0);
}

const fileOf = (ref, name) => `${ref.store}/runs/${ref.id}/${name}`;
const inodeOf = (ref, name) => lstatSync(fileOf(ref, name), { bigint: true }).ino;

test('a model is stored once wherever it stands in the file, and outlives the run that first held it', async () => {
  const folder = experiment(ordinaryTable(200));
  const first = await save(folder, FOREST);
  const second = await save(folder, linear(1), FOREST);
  expect(inodeOf(second, 'model-1.bin')).toBe(inodeOf(first, 'model-0.bin'));
  rmSync(fileOf(first, ''), { recursive: true });
  const { steps } = await (await openRun(second)).trained('Forest');
  expect(steps).toMatchObject([{ type: 'StandardScaler', setting: ['models', 1, 'steps', 0] }]);
});

test('damage to an earlier run is not passed on', async () => {
  const folder = experiment(ordinaryTable(200));
  const first = await save(folder, FOREST);
  const whole = readFileSync(fileOf(first, 'model-0.bin'));
  writeFileSync(fileOf(first, 'model-0.bin'), Buffer.from(whole).fill(7, whole.length - 100));
  expect(readFileSync(fileOf(await save(folder, FOREST), 'model-0.bin')).equals(whole)).toBe(true);
});

test('a run’s folder copied elsewhere opens by its path, and is refitted on the data beside it', async () => {
  const [folder, other] = [experiment(ordinaryTable(100)), project({ 'data.csv': ordinaryTable(100) })];
  const ref = await save(folder, linear(1));
  const expected = folder.cli('predict', 'latest', 'data.csv').stdout;
  cpSync(fileOf(ref, ''), other.path('kept run'), { recursive: true });
  rmSync(folder.folder, { recursive: true });
  expect(other.cli('predict', 'kept run', 'data.csv')).toMatchObject({ status: 0, stdout: expected });
  expect(other.cli('finalize', 'kept run', '--json').json()).toMatchObject({ rows: 100 });
  expect(readdirSync(other.folder).sort()).toEqual(['data.csv', 'kept run']);
});

test('clean deletes nothing unasked, frees what it said, and spares every run that someone marked', async () => {
  const folder = experiment(ordinaryTable(100));
  const refs = [];
  for (let C = 1; C <= 9; C++) refs.push(await save(folder, linear(C), FOREST));
  const [starred, named, refitted, annotated, badLabel, damaged, old, newer, latest] = refs;
  await changeLabel(starred, { starred: true });
  await changeLabel(named, { name: 'keep' });
  await finalizeAndSave(refitted);
  writeFileSync(fileOf(annotated, 'notes.txt'), 'mine');
  writeFileSync(fileOf(badLabel, 'label.json'), '{"starred": tr');
  writeFileSync(fileOf(damaged, 'run.json'), '{');
  // As in a store that was copied.
  const forest = readFileSync(fileOf(named, 'model-1.bin'));
  rmSync(fileOf(named, 'model-1.bin'));
  writeFileSync(fileOf(named, 'model-1.bin'), forest);

  const before = bytesIn(folder.path('.mlpipe'));
  expect(folder.cli('clean').stdout).toContain('Nothing has been deleted');
  expect(folder.cli('clean', '--keep', '2', '--json').json().runs).toMatchObject([{ id: old.id }]);
  expect(bytesIn(folder.path('.mlpipe'))).toBe(before);

  const { runs, spared, bytes, freed } = folder.cli('clean', '--yes', '--json').json();
  expect(runs.map(({ id }) => id)).toEqual([newer.id, old.id]);
  expect(Object.fromEntries(spared.map(({ id, reason }) => [id, reason]))).toEqual({
    [starred.id]: 'starred',
    [named.id]: 'named',
    [refitted.id]: 'refitted',
    [annotated.id]: 'other-files',
    [badLabel.id]: 'unreadable',
    [damaged.id]: 'unreadable',
    [latest.id]: 'latest',
  });
  expect(readdirSync(folder.path('.mlpipe/runs')).sort()).toEqual(spared.map(({ id }) => id).sort());
  const gone = before - bytesIn(folder.path('.mlpipe'));
  expect([bytes.total, freed, bytes.duplicates]).toEqual([gone, gone, forest.length]);
  expect(folder.cli('predict', 'keep', 'data.csv', '--model', 'Forest').status).toBe(0);
  expect(folder.cli('clean').stdout).toContain('nothing to clean up');
});

test('a run that is starred after the clean-up was planned stays', async () => {
  const folder = experiment(ordinaryTable(60));
  const [first, , latest] = [
    await save(folder, linear(1)),
    await save(folder, linear(2)),
    await save(folder, linear(3)),
  ];
  const plan = await planCleanUp([first.store]);
  expect(plan.runs).toHaveLength(2);
  await changeLabel(first, { starred: true });
  await cleanUp(plan);
  expect(readdirSync(folder.path('.mlpipe/runs')).sort()).toEqual([first.id, latest.id]);
});
