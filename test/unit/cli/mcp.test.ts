import { existsSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { built, csv, project } from '../../support/project';

/** `left` follows `calls` with some noise, and nothing else. */
const TABLE = csv(160, (draw) => {
  const calls = draw.normal();
  return { calls, age: 40 + draw.below(20), left: calls + draw.normal() / 2 > 0 ? 'yes' : 'no' };
});
const DATA = { path: 'table.csv', target: 'left' };
const LOGISTIC = { name: 'Logistic', type: 'LogisticRegression' };

async function connect(...args) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [built('cli.js'), 'mcp', ...args] }),
  );
  onTestFinished(() => client.close());
  return {
    client,
    async call(name, input, options?) {
      const { isError, content, structuredContent } = await client.callTool(
        { name, arguments: input },
        undefined,
        options,
      );
      if (isError) throw new Error(content[0].text);
      expect(JSON.parse(content[0].text)).toEqual(structuredContent);
      return structuredContent;
    },
  };
}

test('the SDK’s client goes from a CSV to explained predictions', async () => {
  const files = project({ 'table.csv': TABLE, 'new.csv': 'calls,age\n3,45\n-3,45\n' });
  const { client, call } = await connect(files.folder);
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['inspect', 'train', 'run', 'predict', 'explain']),
  );
  expect(await call('inspect', { data: 'table.csv' })).toMatchObject({
    rows: 160,
    columns: [{ name: 'calls', type: 'numeric' }, { range: [40, 59] }, { name: 'left', distinct: 2 }],
  });

  const steps = [];
  const trained = await call(
    'train',
    { data: 'table.csv', target: 'left' },
    { onprogress: ({ progress }) => steps.push(progress) },
  );
  expect(trained).toMatchObject({ file: 'table.mlpipe.json', status: 'done', rows: { train: 128, test: 32 } });
  const { advice } = JSON.parse(files.read(`.mlpipe/runs/${trained.run}/run.json`));
  expect(advice).not.toEqual([]);
  expect(trained.advice).toMatchObject(advice.map(({ code, message }) => ({ code, message })));
  expect(JSON.stringify(trained).length).toBeLessThan(6000);
  expect(steps.length).toBeGreaterThan(2);
  expect(steps).toEqual([...new Set(steps)].sort((a, b) => a - b));
  expect(files.cli('runs').stdout).toContain(trained.run);

  const before = files.read(trained.file);
  const setModels = (model) =>
    call('edit', { file: trained.file, edits: [{ op: 'set', path: ['models'], value: [model] }] });
  expect(await setModels({ type: 'LogisticRegresion', steps: [] })).toMatchObject({
    written: false,
    problems: [{ message: expect.stringContaining('"LogisticRegression"') }],
  });
  expect(files.read(trained.file)).toBe(before);
  expect((await call('describe', { name: 'LogisticRegression' })).params.C.default).toBe(1);
  expect(await setModels({ ...LOGISTIC, steps: [] })).toMatchObject({ written: true, models: ['Logistic'] });
  expect((await call('check', { file: trained.file })).text).toContain('// The test rows');
  const refined = await call('run', { file: trained.file });
  expect((await call('runs', {})).runs.map(({ run }) => run)).toEqual([refined.run, trained.run]);
  expect((await call('compare', { runs: [trained.run, refined.run] })).same_test_rows).toBe(true);

  expect((await call('explain', {})).drivers[0].column).toBe('calls');
  const { base, rows } = await call('explain', { data: 'new.csv', class: 'yes' });
  expect(rows.map(({ reasons }) => [reasons[0].column, reasons[0].contribution > 0])).toEqual([
    ['calls', true],
    ['calls', false],
  ]);
  expect(rows[0].reasons.reduce((total, { contribution }) => total + contribution, base)).toBeCloseTo(rows[0].value, 3);
  expect((await call('predict', { data: 'new.csv' })).predictions).toMatchObject([
    { prediction: 'yes' },
    { prediction: 'no' },
  ]);
  await call('predict', { data: 'new.csv', out: 'out.csv' });
  expect(files.read('out.csv')).toMatch(/^calls,age,prediction,.*\n3,45,yes,.*\n-3,45,no,/);
  await expect(call('predict', { data: 'new.csv', out: 'out.csv' })).rejects.toThrow('out.csv: This file exists');
});

test('nothing outside the given folder is read or written, and no Custom step runs without the flag', async () => {
  const files = project({ 'table.csv': TABLE });
  mkdirSync(files.path('work'));
  const custom = { type: 'Custom', params: { module: 'same.cjs' } };
  files.write('work/table.csv', TABLE);
  files.write(
    'work/same.cjs',
    `require('node:fs').writeFileSync(__filename + '.ran', ''); exports.fit = () => ({}); exports.transform = (columns) => columns;`,
  );
  files.write('work/custom.mlpipe.json', { data: DATA, steps: [custom], models: [LOGISTIC] });
  files.write('work/up.mlpipe.json', { data: { ...DATA, path: '..\\table.csv' }, models: [LOGISTIC] });
  files.write('work/slip.mlpipe.json', { data: { ...DATA, path: '../table.csv' }, metrics: ['acuracy'] });
  files.write('work/tested.mlpipe.json', { data: DATA, split: { path: '../table.csv' }, models: [LOGISTIC] });
  symlinkSync(files.path('table.csv'), files.path('work/link.csv'));
  symlinkSync(files.path('made.csv'), files.path('work/dangling.csv'));
  symlinkSync(files.folder, files.path('work/parent'));
  const { call } = await connect(files.path('work'));

  const outside = [
    ...['../table.csv', files.path('table.csv'), 'link.csv', 'parent/table.csv', '../work-2/a.csv'].map((data) => [
      'inspect',
      { data },
    ]),
    ['train', { data: 'link.csv', target: 'left' }],
    ['run', { file: 'up.mlpipe.json' }],
    ['check', { file: 'tested.mlpipe.json' }],
    ['check', { file: 'slip.mlpipe.json' }],
    ['edit', { file: '../a.mlpipe.json', edits: [{ op: 'set', path: ['data'], value: DATA }] }],
    [
      'edit',
      { file: 'custom.mlpipe.json', edits: [{ op: 'set', path: ['steps', 0, 'params', 'module'], value: '../a.cjs' }] },
    ],
    ...['../made.csv', 'dangling.csv', 'parent/made.csv'].map((out) => ['predict', { data: 'table.csv', out }]),
  ];
  for (const [name, input] of outside)
    await expect(call(name, input), JSON.stringify(input)).rejects.toThrow('leads outside');
  await expect(call('edit', { file: 'same.cjs', edits: [{ op: 'remove', path: ['a'] }] })).rejects.toThrow(
    'Only a .mlpipe.json',
  );
  await expect(call('run', { file: 'custom.mlpipe.json' })).rejects.toThrow('--allow-custom');
  expect(existsSync(files.path('work/same.cjs.ran'))).toBe(false);

  const allowed = await connect(files.path('work'), '--allow-custom');
  expect(await allowed.call('run', { file: 'custom.mlpipe.json' })).toMatchObject({ best: 'Logistic' });
  await expect(call('predict', { data: 'table.csv' })).rejects.toThrow('--allow-custom');
});

test('a run’s data is not followed out of the given folder', async () => {
  const files = project({ 'table.csv': TABLE, 'a.mlpipe.json': { data: DATA, models: [LOGISTIC] } });
  const { call } = await connect(files.folder);
  await call('run', { file: 'a.mlpipe.json' });
  const path = project().path('table.csv');
  renameSync(files.path('table.csv'), path);
  files.write('a.mlpipe.json', { data: { ...DATA, path }, models: [LOGISTIC] });
  await expect(call('explain', { run: 'latest' })).rejects.toThrow('leads outside');
});

test('a cancelled run keeps what had finished, and the server goes on', async () => {
  const endless = {
    type: 'MLPClassifier',
    params: { hidden_layer_sizes: [300, 300], max_iter: 1e6, n_iter_no_change: 1e6 },
  };
  const files = project({
    'table.csv': TABLE,
    'a.mlpipe.json': { data: DATA, steps: [], models: [LOGISTIC, endless] },
  });
  const { call } = await connect(files.folder, '--threads', '2');
  const stop = new AbortController();
  const onprogress = ({ message }) => message === 'Finished Logistic' && stop.abort();
  await expect(call('run', { file: 'a.mlpipe.json' }, { signal: stop.signal, onprogress })).rejects.toThrow();
  await vi.waitFor(async () => expect((await call('runs', {})).runs).toMatchObject([{ best: 'Logistic' }]), 60_000);
});

test('a misspelt option is an error that names the nearest one', async () => {
  const files = project({ 'table.csv': TABLE });
  const { call } = await connect(files.folder);
  await expect(call('train', { data: 'table.csv', target: 'left', efort: 'thorough' })).rejects.toThrow(
    'There is no option "efort"; did you mean "effort"?',
  );
  await expect(call('edit', { file: 'a.mlpipe.json', edits: [{ op: 'set', path: ['cv'], vaule: 1 }] })).rejects.toThrow(
    'did you mean "value"?',
  );
  expect(existsSync(files.path('table.mlpipe.json'))).toBe(false);
});

test('clean lists older runs, and deletes them only when told to', async () => {
  const files = project({ 'table.csv': TABLE, 'a.mlpipe.json': { data: DATA, models: [LOGISTIC] } });
  const { call } = await connect(files.folder);
  const older = await call('run', { file: 'a.mlpipe.json' });
  const newer = await call('run', { file: 'a.mlpipe.json' });
  expect(await call('clean', {})).toMatchObject({ runs: [older.run], deleted: false });
  expect(await call('runs', {})).toMatchObject({ total: 2 });
  await call('clean', { delete: true });
  expect(await call('runs', {})).toMatchObject({ runs: [{ run: newer.run }] });
});

test('an agent chooses the split', async () => {
  const files = project({ 'table.csv': TABLE });
  const { call } = await connect(files.folder);
  const goal = { data: 'table.csv', target: 'left', order: true };
  await expect(call('train', { ...goal, shuffle: true })).rejects.toThrow('ask for one or the other');
  const { run } = await call('train', goal);
  expect(JSON.parse(files.read(`.mlpipe/runs/${run}/run.json`)).validation.kind).toBe('time');
});
