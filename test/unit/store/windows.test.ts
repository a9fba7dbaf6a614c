import { spawnSync } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openOnWindows } from '../../../extension/services/windows-open';
import { built, experiment, ordinaryTable, pipeline, project } from '../../support/project';

/** Runs the command line after `setup`, in which `refuse(name, code, when)` makes a file function fail. */
function hindered(folder, setup, ...args) {
  folder.write(
    'hinder.cjs',
    `const { promises } = require('node:fs');
    const refuse = (name, code, when) => {
      const real = promises[name];
      promises[name] = (...args) => (when(...args) ? Promise.reject(Object.assign(new Error(code), { code })) : real(...args));
    };
    ${setup}`,
  );
  const options = { cwd: folder.folder, encoding: 'utf8' };
  return spawnSync(process.execPath, ['-r', './hinder.cjs', built('cli.js'), ...args], options);
}

const small = () => experiment(ordinaryTable(80));

test.each([
  ['a few times', 'let left = 3; refuse("rename", "EPERM", () => left-- > 0)'],
  ['for good', 'refuse("rename", "EPERM", () => true)'],
])('a run is saved although a scanner refuses its rename %s', (_, setup) => {
  const folder = small();
  expect(hindered(folder, setup, 'run', 'a.mlpipe.json').status).toBe(0);
  expect(folder.cli('predict', 'latest', 'data.csv').stdout).toContain('probability_yes');
  expect(readdirSync(folder.path('.mlpipe/.unfinished-runs'))).toEqual([]);
});

test('a run that can be neither moved nor copied is kept, and joins the store at the next save', () => {
  const folder = small();
  const { status, stderr } = hindered(folder, 'refuse("rename", "EIO", () => true)', 'run', 'a.mlpipe.json');
  expect([status, stderr]).toEqual([1, expect.stringContaining('it is kept in')]);
  folder.cli('run', 'a.mlpipe.json');
  expect(folder.cli('runs', '--json').json()).toHaveLength(2);
});

test('every file of a run is flushed before the run appears', () => {
  const folder = small();
  const setup = `const open = promises.open;
    promises.open = async (path, ...rest) => {
      const file = await open(path, ...rest);
      const sync = file.sync.bind(file);
      return Object.assign(file, { sync: () => (console.error(require('node:path').basename(path)), sync()) });
    };`;
  const flushed = hindered(folder, setup, 'run', 'a.mlpipe.json').stderr.trim().split('\n');
  const [id] = readdirSync(folder.path('.mlpipe/runs'));
  expect(flushed.sort()).toEqual(readdirSync(folder.path(`.mlpipe/runs/${id}`)).sort());
  expect(flushed).toContain('model-0.bin');
});

test('a locked output is refused before the data is opened, and keeps its content', () => {
  const folder = small();
  folder.cli('run', 'a.mlpipe.json');
  folder.write('out.csv', 'mine');
  const setup = 'refuse("open", "EBUSY", (path) => path.endsWith("out.csv"))';
  const { status, stderr } = hindered(folder, setup, 'predict', 'latest', 'absent.csv', '--out', 'out.csv');
  expect([status, stderr, folder.read('out.csv')]).toEqual([2, expect.stringContaining('close it there'), 'mine']);
});

test('a store that cannot be read is an error, and costs a run nothing', () => {
  const folder = small();
  folder.cli('run', 'a.mlpipe.json');
  const setup = 'refuse("readdir", "EACCES", (path) => path.endsWith("runs"))';
  for (const args of [['runs'], ['predict', 'latest', 'data.csv']]) {
    expect(hindered(folder, setup, ...args)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('The saved runs cannot be read'),
    });
  }
  expect(hindered(folder, setup, 'run', 'a.mlpipe.json').status).toBe(0);
});

test('backslashes lead to the data, the test file and a custom step', async () => {
  const steps = [{ type: 'Custom', params: { module: 'my data\\step.cjs' } }];
  const settings = { data: { path: 'my data\\a.csv' }, split: { path: '.\\my data\\b.csv' }, steps };
  const folder = project({ 'a.mlpipe.json': pipeline(settings) });
  mkdirSync(folder.path('my data'));
  folder.write('my data/a.csv', ordinaryTable(80));
  folder.write('my data/b.csv', ordinaryTable(30, 2));
  folder.write('my data/step.cjs', 'module.exports = { fit: () => ({}), transform: (table) => table };');
  expect(folder.cli('run', 'a.mlpipe.json', '--json').json().rows).toEqual({ train: 80, test: 30 });
  expect(folder.cli('runs', '--json').json()[0].data).toBe('same');
  expect(folder.cli('predict', 'latest', 'my data/b.csv', '--out', 'out.csv').status).toBe(0);
  expect(existsSync(folder.path('out.csv'))).toBe(true);
});

test('Windows is given a report by its path, quoted and not encoded', async () => {
  const started = [];
  const start = (program, args) => {
    started.push(program, ...args);
    const child = Object.assign(new EventEmitter(), { unref() {} });
    setImmediate(() => child.emit('spawn'));
    return child;
  };
  await openOnWindows('C:\\Users\\José\\a, b.html', start);
  expect(started).toEqual([expect.stringMatching(/\\explorer\.exe$/), '"C:\\Users\\José\\a, b.html"']);
});
