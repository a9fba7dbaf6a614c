import { copyFileSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { datasetOf, featuresOnLines } from '../../../core/experiment/dataset/run-data';
import { dataStatus } from '../../../core/experiment/dataset/run-files';
import { finalizeAndSave } from '../../../core/experiment/store/finalize-and-save';
import { openRun } from '../../../core/experiment/store/open';
import { runAndSave } from '../../../core/experiment/store/run-and-save';
import { exportRun } from '../../../core/views/export/export-run';
import { experiment, project } from '../../support/project';

const tableFrom = (first: number, count: number) =>
  ['a,y', ...Array.from({ length: count }, (_, at) => `${first + at},${at % 2 ? 'yes' : 'no'}`)].join('\n');

async function savedRun() {
  const folder = experiment(tableFrom(100, 40), { split: { path: 'test.csv' }, models: [{ type: 'GaussianNB' }] });
  folder.write('test.csv', tableFrom(500, 10));
  const { ref } = await runAndSave(folder.source(), folder.path('.mlpipe'), { threads: 1 });
  const run = await openRun(ref);
  const move = (name: string, to: string) => {
    mkdirSync(dirname(to), { recursive: true });
    renameSync(folder.path(name), to);
    return to;
  };
  return { folder, ref, run, move, status: () => dataStatus(run.source.path, run.record.data) };
}

test('files that were renamed and moved nearby serve a refit, the report’s rows and an export', async () => {
  const { folder, ref, run, move, status } = await savedRun();
  // As large as the training file, and nearer.
  folder.write('decoy.csv', tableFrom(200, 40));
  const paths = [move('data.csv', folder.path('old/raw/spring.csv')), move('test.csv', folder.path('held.csv'))];

  expect(await status()).toEqual({ state: 'same', paths });
  expect((await finalizeAndSave(ref, { threads: 1 })).rows).toBe(50);
  expect((await datasetOf(run, {})).train.source.path).toBe(paths[0]);
  expect((await featuresOnLines(run, 'train', [3], {})).columns[0].values[0]).toBe(101);
  expect((await featuresOnLines(run, 'test', [3], {})).columns[0].values[0]).toBe(501);
  await exportRun(run, 'python', folder.path('script.py'));
  expect(folder.read('script.py')).toMatch(/spring\.csv[^]*held\.csv/);
  await expect(exportRun(run, 'python', paths[0])).rejects.toThrow('This file is the training data');
});

test('a file far away is found once the pipeline file names it, and no link is followed to it', async () => {
  const { folder, run, move, status } = await savedRun();
  const far = move('data.csv', project().path('data.csv'));
  symlinkSync(dirname(far), folder.path('link'), 'junction');
  expect((await status()).state).toBe('missing');
  await expect(datasetOf(run, {})).rejects.toThrow(/moved or deleted.*set data\.path/);

  folder.write('a.mlpipe.json', run.source.text.replace('"data.csv"', JSON.stringify(far)));
  expect((await datasetOf(run, {})).train.source.path).toBe(far);
});

test('an edited file has changed, even beside a copy of the old one', async () => {
  const { folder, run, status } = await savedRun();
  copyFileSync(folder.path('data.csv'), folder.path('copy.csv'));
  folder.write('data.csv', tableFrom(200, 40));
  expect((await status()).state).toBe('changed');
  await expect(datasetOf(run, {})).rejects.toThrow('data.csv has changed since this run');
});

test('a run of one model gets its columns as the whole pipeline read them', async () => {
  const rows = Array.from({ length: 40 }, (_, at) => `${1000 + 100 * (at % 4)} CC,${at % 4 ? 'no' : 'yes'}`);
  const models = [
    { type: 'LogisticRegression', steps: [{ type: 'OneHotEncoder' }] },
    { name: 'native', type: 'HistGradientBoostingClassifier' },
  ];
  const folder = experiment(['engine,y', ...rows].join('\n'), { models });
  const { ref } = await runAndSave(folder.source(), folder.path('.mlpipe'), { model: 'native', threads: 1 });
  const labels = { type: 'categorical', levels: ['1000 CC', '1100 CC', '1200 CC', '1300 CC'] };
  expect((await datasetOf(await openRun(ref), {})).train.features.columns).toMatchObject([labels]);
  await finalizeAndSave(ref, { threads: 1 });
  expect((await (await openRun(ref)).finalFit('native')).inputs).toMatchObject([labels]);
});
