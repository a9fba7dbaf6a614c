import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, watch, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allModels } from '../../../core/experiment/record/record';
import { findRun } from '../../../core/experiment/store/find';
import { changeLabel } from '../../../core/experiment/store/labels';
import { listRuns } from '../../../core/experiment/store/list';
import { openRun } from '../../../core/experiment/store/open';
import { built, experiment, ordinaryTable, project } from '../../support/project';

const RUN = ['run', 'a.mlpipe.json', '--json'];
const forestProject = () =>
  experiment(ordinaryTable(1500), { cv: false, models: [{ type: 'RandomForestClassifier' }] });
const onPosix = test.skipIf(process.platform === 'win32');

/** Opens every part of every run. */
async function wholeRuns(folder) {
  const { runs, damaged } = await listRuns(folder.path('.mlpipe'));
  expect(damaged).toEqual([]);
  for (const { ref } of runs) {
    const run = await openRun(ref);
    await Promise.all([
      run.rows(),
      ...allModels(run.record).flatMap(({ name }) => [run.trained(name), run.predictions(name)]),
    ]);
  }
  return runs.map(({ ref }) => ref.id);
}

test('a saved run holds its record, the pipeline as it was and the hash of the data', async () => {
  const folder = experiment('a,y\n' + '1,no\n2,yes\n'.repeat(10));
  const text = folder.read('a.mlpipe.json');
  const record = folder.cli(...RUN).json();
  folder.write('a.mlpipe.json', '{}');
  const run = await openRun(await findRun(record.id, { cwd: folder.folder }));
  expect([run.record, run.source]).toEqual([record, { path: folder.path('a.mlpipe.json'), text }]);
  expect(record.data.hash).toBe('d6f885f901949775411306d55a800b85193262aa0c2b30f994c0e84ea1879795');
});

test('a kill at any moment of a save harms no run', async () => {
  const folder = forestProject();
  const first = folder.cli(...RUN).json().id;
  for (const delay of [0, 1, 2, 4, 8]) {
    const { child, ended } = folder.start(...RUN);
    const watcher = watch(folder.path('.mlpipe/.unfinished-runs'), () =>
      setTimeout(() => child.kill('SIGKILL'), delay),
    );
    await ended;
    watcher.close();
    expect(await wholeRuns(folder)).toContain(first);
  }
});

test('what a killed save left behind is cleared by a later one', () => {
  const folder = experiment(ordinaryTable(60));
  const draft = folder.path('.mlpipe/.unfinished-runs/old');
  mkdirSync(draft, { recursive: true });
  utimesSync(draft, 0, 0);
  folder.cli(...RUN);
  expect(readdirSync(folder.path('.mlpipe/.unfinished-runs'))).toEqual([]);
});

onPosix('when the disk takes no more, the results are still printed and earlier runs stay whole', async () => {
  const folder = forestProject();
  const first = folder.cli(...RUN).json();
  // A model that the store holds already would need no room.
  rmSync(folder.path(`.mlpipe/runs/${first.id}/checksums.json`));
  const capped = spawnSync(
    'sh',
    ['-c', 'trap "" XFSZ; ulimit -f 64; exec "$@"', 'sh', process.execPath, built('cli.js'), ...RUN],
    { cwd: folder.folder, encoding: 'utf8' },
  );
  expect(capped.stderr).toMatch(/could not be saved.*free some space/);
  expect([capped.status, JSON.parse(capped.stdout).models[0].test]).toEqual([1, first.models[0].test]);
  expect(await wholeRuns(folder)).toEqual([first.id]);
  expect(readdirSync(folder.path('.mlpipe/.unfinished-runs'))).toEqual([]);
});

test('processes that save at once each keep their run', async () => {
  const folder = experiment(ordinaryTable(100));
  const outcomes = await Promise.all(Array.from({ length: 4 }, () => folder.start(...RUN).ended));
  expect((await wholeRuns(folder)).sort()).toEqual(outcomes.map(({ stdout }) => JSON.parse(stdout).id).sort());
});

test('a damaged run is named, and hides no other', async () => {
  const folder = experiment(ordinaryTable(100));
  const { id } = folder.cli(...RUN).json();
  const copy = (name, file, change) => {
    cpSync(folder.path(`.mlpipe/runs/${id}`), folder.path(`.mlpipe/runs/${name}`), { recursive: true });
    const path = folder.path(`.mlpipe/runs/${name}/${file}`);
    if (change) writeFileSync(path, change(readFileSync(path)));
    else rmSync(path);
  };
  copy('cut', 'run.json', (bytes) => bytes.subarray(0, 100));
  copy('other', 'run.json', () => '{ "version": 1, "models": [null] }');
  copy('later', 'run.json', () => '{ "version": 2 }');
  copy('gone', 'run.json');
  copy('model', 'model-0.bin', (bytes) => bytes.subarray(0, 40));

  const { status, json, stderr } = folder.cli('runs', '--json');
  expect([
    status,
    json()
      .map((run) => run.id)
      .sort(),
  ]).toEqual([0, [id, 'model']]);
  expect(stderr.match(/is damaged/g)).toHaveLength(3);
  expect(stderr).toMatch(/format version 2.*update mlpipe/);
  expect(folder.cli('predict', 'model', 'data.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/model-0\.bin: This run is damaged/),
  });
});

test('a moved project keeps its runs, and changed data is marked', () => {
  const original = experiment(ordinaryTable(100));
  original.cli(...RUN);
  const moved = project();
  cpSync(original.folder, moved.path('below'), { recursive: true });
  const freshness = () => moved.cli('runs', '--json').json()[0].data;
  expect(freshness()).toBe('same');
  moved.write('below/data.csv', moved.read('below/data.csv').replace('a,b', 'b,a'));
  expect(freshness()).toBe('changed');
  rmSync(moved.path('below/data.csv'));
  expect(freshness()).toBe('missing');
});

test('a run is found by its id, the end of it, its name, or as the latest', async () => {
  const folder = experiment(ordinaryTable(60));
  const [older, newer] = [1, 2].map(() => folder.cli(...RUN, '--store', 'kept').json().id);
  const find = async (wanted) => (await findRun(wanted, { cwd: folder.folder, store: 'kept' })).id;
  await changeLabel({ store: folder.path('kept'), id: older }, { name: 'first try' });
  expect(await Promise.all([older, older.slice(-6), 'first try', 'latest'].map(find))).toEqual([
    older,
    older,
    older,
    newer,
  ]);
  await expect(find(older.slice(0, 4))).rejects.toThrow('give a whole id');
});

test('ids sort in the order that runs began, even within a second', async () => {
  const folder = experiment(ordinaryTable(40), { cv: false });
  const records = [];
  for (let run = 0; run < 8; run++) records.push((await folder.run()).record);
  const starts = records.toSorted((a, b) => (a.id < b.id ? -1 : 1)).map(({ created }) => created);
  expect(starts).toEqual(starts.toSorted());
});
