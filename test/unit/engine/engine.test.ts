import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { built, experiment, ordinaryTable } from '../../support/project';
import { startEngine } from '../../support/engine';

const customModel = (name, module) => ({ name, type: 'GaussianNB', steps: [{ type: 'Custom', params: { module } }] });
/** Passes the trial on all 80 training rows, then does `action` inside the first fold. */
const inFolds = (action) =>
  `module.exports = { fit(table) { if (table.a.length < 80) { ${action} } return {}; }, transform: (table) => table };`;

function endlessProject() {
  const folder = experiment(ordinaryTable(100), {
    models: [{ name: 'Quick', type: 'GaussianNB' }, customModel('Endless', 'step.cjs')],
  });
  folder.write('step.cjs', inFolds('for (;;);'));
  return folder;
}

const hasFinishedQuick = (event) => event.kind === 'record' && event.record.models[0].status === 'ok';

test('cancelling ends a fit that would never return, and saves the models that finished', async () => {
  const folder = endlessProject();
  const { call } = startEngine();
  const { ref, record } = await call(
    'run',
    { path: folder.path('a.mlpipe.json') },
    { onEvent: (event, cancel) => hasFinishedQuick(event) && cancel() },
  );
  expect([record.status, record.best, ...record.models.map(({ status }) => status)]).toEqual([
    'cancelled',
    'Quick',
    'ok',
    'cancelled',
  ]);
  expect((await call('getRun', { ref })).record).toEqual(JSON.parse(JSON.stringify(record)));
});

test('the engine ends with its parent, even inside a fit', async () => {
  const { child, call } = startEngine();
  void call(
    'run',
    { path: endlessProject().path('a.mlpipe.json') },
    { onEvent: (event) => hasFinishedQuick(event) && child.connected && child.disconnect() },
  );
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('an untrusted workspace runs everything but Custom steps', async () => {
  const path = endlessProject().path('a.mlpipe.json');
  const { call } = startEngine();
  await expect(call('run', { path }, { trusted: false })).rejects.toThrow(/trust/i);
  expect((await call('run', { path, model: 'Quick' }, { trusted: false })).record.best).toBe('Quick');
});

test('a thread that dies fails its model alone', () => {
  const folder = experiment(ordinaryTable(100), {
    models: [customModel('Fatal', 'step.cjs'), { name: 'Fine', type: 'GaussianNB' }],
  });
  folder.write('step.cjs', inFolds('console.log("noise"); process.exit(3);'));
  const { status, json } = folder.cli('run', 'a.mlpipe.json', '--json');
  expect(status).toBe(1);
  expect(json().models).toMatchObject([
    { status: 'failed', error: expect.stringContaining('status 3') },
    { status: 'ok' },
  ]);
});

test.skipIf(process.platform === 'win32')('Ctrl+C on the command line keeps what finished', async () => {
  const folder = endlessProject();
  folder.write('step.cjs', inFolds('process.kill(process.pid, "SIGINT"); for (;;);'));
  const { status, stdout } = await folder.start('run', 'a.mlpipe.json', '--json', '--threads', '1').ended;
  expect([status, ...JSON.parse(stdout).models.map((model) => model.status)]).toEqual([1, 'ok', 'cancelled']);
  expect(folder.cli('runs', '--json').json()).toMatchObject([{ status: 'cancelled', best: 'Quick' }]);
});

test.each(['cli', 'engine', 'worker', 'api', 'extension'])(
  'the %s bundle has no means of reaching a network',
  (name) => {
    expect(
      readFileSync(built(`${name}.js`), 'utf8').match(
        /require\("(node:)?(https?|http2|net|tls|dgram|dns)"\)|[^.\w]fetch\(|WebSocket/g,
      ),
    ).toBeNull();
  },
);

test('while completion is busy, the engine answers other calls and hears its cancellation', async () => {
  const table = `${'a'.repeat(40)}!,y\n${'1,2\n3,5\n'.repeat(10)}`;
  const steps = [{ type: 'StandardScaler', columns: { pattern: '^(a+)+$' } }];
  const folder = experiment(table, { steps, models: [{ type: 'Ridge' }] });
  const { call } = startEngine();
  const source = folder.source();
  await call('outlinePipeline', source);

  const order = [];
  const controller = new AbortController();
  const reviewing = call('reviewPipeline', { source }).finally(() => order.push('review'));
  const dropped = call('reviewPipeline', { source }, { signal: controller.signal }).finally(() =>
    order.push('dropped'),
  );
  await call('listRuns', { store: folder.path('.mlpipe') });
  order.push('list');
  controller.abort();
  await expect(dropped).rejects.toThrow('cancelled');
  expect((await reviewing).problems[0].message).toContain('takes too long');
  expect(order).toEqual(['list', 'dropped', 'review']);
  expect((await call('exploreTable', { path: folder.path('data.csv') })).rows).toBe(20);
});
