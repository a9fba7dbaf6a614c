import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pipelineToRepeat } from '../../../core/experiment/dataset/run-files';
import { nameNow } from '../../../core/experiment/pipeline/model-names';
import { doubtOf } from '../../../core/experiment/record/verdict';
import { RunDraft } from '../../../core/experiment/store/draft';
import { listRuns } from '../../../core/experiment/store/list';
import { adoptOrphans, moveRuns } from '../../../core/experiment/store/moved-pipelines';
import { openRun } from '../../../core/experiment/store/open';
import { runAndSave } from '../../../core/experiment/store/run-and-save';
import { recoverRuns, saveRun } from '../../../core/experiment/store/save';
import { runPipeline } from '../../../core/experiment/training/run';
import { thisProcess } from '../../../core/foundation/files/drafts';
import { exportRun } from '../../../core/views/export/export-run';
import { experiment } from '../../support/project';

const TABLE = [
  'a,copy,y',
  ...Array.from({ length: 120 }, (_, at) => `${(at * 7) % 11},${at % 2},${at % 2 ? 'yes' : 'no'}`),
].join('\n');
const MODELS = [{ type: 'GaussianNB' }, { type: 'LogisticRegression' }, { type: 'DecisionTreeClassifier' }];

async function savedRun() {
  const folder = experiment(TABLE, { models: MODELS.slice(0, 1) });
  const store = folder.path('.mlpipe');
  const { ref } = await runAndSave(folder.source(), store, { threads: 1 });
  return { folder, store, ref, pipeline: folder.source().path };
}

test('a model is followed through edits, and never taken for another of its type', () => {
  const [a, b, c] = [1, 2, 3].map((C) => ({ type: 'SVC', params: { C } }));
  const namesAfter = (...models) =>
    ['SVC', 'SVC 2'].map((name) => nameNow(name, JSON.stringify({ models: [a, b] }), JSON.stringify({ models })));
  expect(namesAfter(b)).toEqual([undefined, 'SVC']);
  expect(namesAfter(b, a)).toEqual(['SVC 2', 'SVC']);
  expect(namesAfter(c, b)).toEqual(['SVC', 'SVC 2']);
  expect(namesAfter(b, c)).toEqual([undefined, 'SVC']);
  expect(namesAfter(c)).toEqual([undefined, undefined]);
  expect(namesAfter({ type: 'SVC', grid: { C: [2, 5] } })).toEqual([undefined, 'SVC']);
  expect(namesAfter({ ...a, name: 'Mine' }, b)).toEqual(['Mine', 'SVC']);
});

test('a named model is followed by its name, even where another has taken its parameters', () => {
  const textOf = (...sizes) =>
    JSON.stringify({ models: ['small', 'big'].map((name, at) => ({ name, type: 'SVC', params: { C: sizes[at] } })) });
  expect(['small', 'big'].map((name) => nameNow(name, textOf(10, 100), textOf(100, 1000)))).toEqual(['small', 'big']);
});

test('the runs of a deleted pipeline file do not pass to one like it for another table', async () => {
  const { folder, store, pipeline } = await savedRun();
  folder.write('other.mlpipe.json', folder.source().text.replace('data.csv', 'later/data.csv'));
  rmSync(pipeline);
  expect(await adoptOrphans((await listRuns(store)).runs)).toBe(false);
});

test('a run is saved whole although its store was deleted while it trained', async () => {
  const folder = experiment(TABLE, { models: MODELS });
  const store = folder.path('.mlpipe');
  const run = await runPipeline(folder.source(), { threads: 1 });
  const draft = new RunDraft(store);
  await draft.finish(run);
  rmSync(store, { recursive: true });
  const saved = await openRun(await saveRun(run, store, draft));
  expect(await saved.predictions('GaussianNB')).toEqual(await run.predictions('GaussianNB'));
});

test('runs follow a pipeline file that was renamed, if only one file has its text', async () => {
  const { folder, store, pipeline } = await savedRun();
  const { text } = folder.source();
  rmSync(pipeline);
  for (const name of ['one', 'two']) folder.write(`${name}.mlpipe.json`, text);
  expect(await adoptOrphans((await listRuns(store)).runs)).toBe(false);
  rmSync(folder.path('two.mlpipe.json'));
  expect(await adoptOrphans((await listRuns(store)).runs)).toBe(true);
  expect((await listRuns(store)).runs).toMatchObject([
    { pipelinePath: folder.path('one.mlpipe.json'), record: { pipeline: 'one' } },
  ]);
});

test('a run that moves with its pipeline file is repeated with the paths that the file has now', async () => {
  const { folder, store, ref, pipeline } = await savedRun();
  const moved = folder.path('work/moved.mlpipe.json');
  mkdirSync(folder.path('work'));
  folder.write('work/moved.mlpipe.json', folder.source().text.replace('data.csv', '../data.csv'));
  rmSync(pipeline);
  await moveRuns([ref], moved);
  expect((await listRuns(store)).runs).toEqual([]);
  const run = await openRun({ store: folder.path('work/.mlpipe'), id: ref.id });
  folder.write('data.csv', `${TABLE}\n1,1,yes`);
  expect(JSON.parse(await pipelineToRepeat(run)).data.path).toBe('../data.csv');
});

test('a Python export says when its data has gone or changed', async () => {
  const { folder, ref } = await savedRun();
  const warnings = async () => exportRun(await openRun(ref), 'python', folder.path('script.py'));
  renameSync(folder.path('data.csv'), folder.path('renamed.csv'));
  expect(await warnings()).toEqual([]);
  rmSync(folder.path('renamed.csv'));
  expect(await warnings()).toEqual([expect.stringContaining('data.csv, which is no longer there')]);
  folder.write('data.csv', 'a,y');
  expect(await warnings()).toEqual([expect.stringContaining('has changed since this run')]);
});

test('the models that had finished outlive their process, and are left alone while it lives', async () => {
  const folder = experiment(TABLE, { models: MODELS });
  const store = folder.path('.mlpipe');
  const updates = [];
  const whole = await runPipeline(folder.source(), { threads: 1, onUpdate: (run) => updates.push(run) });
  const partial = updates.find(({ record }) => record.models.filter(({ status }) => status === 'ok').length === 1);
  new RunDraft(store).keepProgress(partial);
  const { id } = whole.record;
  const writer = `.mlpipe/.unfinished-runs/${id}/.writer`;
  await expect.poll(() => folder.read(writer), { timeout: 30_000 }).toBe(thisProcess());
  const blame = (pid) => folder.write(writer, thisProcess().replace(/\d+$/, pid));

  blame(process.ppid);
  expect(await recoverRuns(store)).toEqual([id]);
  blame(spawnSync(process.execPath, ['--version']).pid);
  expect(await recoverRuns(store)).toEqual([]);
  const run = await openRun({ store, id });
  expect(run.record).toMatchObject({ status: 'cancelled', interrupted: true });
  expect(run.record.models.map(({ status }) => status).sort()).toEqual(['cancelled', 'cancelled', 'ok']);
  expect(await run.predictions(run.record.best)).toEqual(await whole.predictions(run.record.best));
  expect(doubtOf(run.record).claim).toBe('These scores have not been checked.');
});

test('a run that keeps its progress is saved as any other', async () => {
  const folder = experiment(TABLE, { models: MODELS });
  const save = async (store, keepsProgress) => {
    const { ref } = await runAndSave(folder.source(), folder.path(store), { threads: 1, keepsProgress });
    const run = `${store}/runs/${ref.id}`;
    return [
      readdirSync(folder.path(run)),
      JSON.parse(folder.read(`${run}/checksums.json`)),
      (await openRun(ref)).record.status,
    ];
  };
  expect(await save('stepwise', true)).toEqual(await save('at-once', false));
  expect(
    existsSync(folder.path('stepwise/.unfinished-runs')) && readdirSync(folder.path('stepwise/.unfinished-runs')),
  ).toEqual([]);
});

test('a run that is stopped is still checked for leaks', async () => {
  const wide = { type: 'ExtraTreesClassifier', grid: { random_state: { range: [0, 300, 1] } } };
  const folder = experiment(TABLE, { models: [MODELS[0], wide] });
  const stop = new AbortController();
  const onUpdate = ({ record }) => record.models[0].status === 'ok' && stop.abort();
  const { record } = await runPipeline(folder.source(), { threads: 1, signal: stop.signal, onUpdate });
  expect(record).toMatchObject({ status: 'cancelled', checked: true });
  expect(record.advice[0]).toMatchObject({ code: 'leakage', columns: ['copy'] });
  expect(doubtOf(record).claim).toBe('These scores may be too good to be true.');
});
