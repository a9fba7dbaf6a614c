import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { built, experiment, ordinaryTable } from '../../support/project';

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

function startEngine() {
  const child = fork(built('engine.js'), { execArgv: [], serialization: 'advanced' });
  onTestFinished(() => void child.kill('SIGKILL'));
  let calls = 0;
  const call = (name, args, { trusted = true, onEvent } = {}) =>
    new Promise((resolve, reject) => {
      const id = ++calls;
      child.on('message', (message) => {
        if (message.id !== id) return;
        if (message.kind === 'event') onEvent?.(message.event, () => child.send({ kind: 'cancel', id }));
        else if (message.kind === 'result') resolve(message.result);
        else reject(new Error(message.error.reason ?? message.error.message));
      });
      child.send({ kind: 'call', id, name, args, trusted });
    });
  return { child, call };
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
