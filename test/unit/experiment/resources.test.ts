import { expect, onTestFinished, test } from 'vitest';
import { MOST_THREADS, ThreadBudget } from '../../../core/foundation/threads/thread-budget';
import { ThreadPool } from '../../../core/foundation/threads/thread-pool';
import { experiment, ordinaryTable, project, withoutClock } from '../../support/project';

/** A worker whose routine says which thread it ran on, and how many were running beside it. */
const WORKER = `const { parentPort, threadId } = require('node:worker_threads');
  let common;
  parentPort.on('message', ({ kind, value, args }) => {
    if (kind === 'common') return (common = value);
    const running = Atomics.add(common.running, 0, 1) + 1;
    setTimeout(() => {
      Atomics.sub(common.running, 0, 1);
      parentPort.postMessage(running > args.room ? { kind: 'error', error: { kind: 'shortage', message: 'none left' } } : { kind: 'result', result: { threadId, running } });
    }, 20);
  });
  parentPort.postMessage({ kind: 'ready' });`;

function pools(bytes = Infinity) {
  const script = project({ 'worker.cjs': WORKER }).path('worker.cjs');
  const budget = new ThreadBudget(() => bytes);
  const common = { running: new Int32Array(new SharedArrayBuffer(4)) };
  return (size, routines, { room = Infinity, ...placement } = {}) => {
    const pool = new ThreadPool(script, size, 1, budget);
    onTestFinished(() => pool.close());
    return Promise.all(Array.from({ length: routines }, () => pool.run({ name: '' }, common, { room }, placement)));
  };
}
const mostAtOnce = (results) => Math.max(...results.map(({ running }) => running));
const threadsIn = (results) => new Set(results.map(({ threadId }) => threadId)).size;

test('pools that work at once share the threads that one would have', async () => {
  const run = pools();
  const results = (await Promise.all([run(4, 60), run(4, 60)])).flat();
  // When one ends, the other takes its share.
  expect(mostAtOnce(results)).toBeLessThanOrEqual(4);
  expect(mostAtOnce(results)).toBeGreaterThan(1);
});

test('a pool starts no thread that has no work, and never more than the limit', async () => {
  expect(threadsIn(await pools()(32, 1))).toBe(1);
  expect(threadsIn(await pools()(1000, 2000))).toBeLessThanOrEqual(MOST_THREADS);
});

test('a routine with nothing cached leaves a thread free for the one whose steps it holds', async () => {
  const script = project({ 'worker.cjs': WORKER }).path('worker.cjs');
  const pool = new ThreadPool(script, 2, 2, new ThreadBudget(() => Infinity));
  onTestFinished(() => pool.close());
  const common = { running: new Int32Array(new SharedArrayBuffer(4)) };
  const run = (affinity?) => pool.run({ name: '' }, common, { room: Infinity }, { affinity });
  while (threadsIn(await Promise.all([run(), run()])) < 2);
  const tried = await run('steps');
  const [baseline, model] = await Promise.all([run(), run('steps')]);
  expect(model.threadId).toBe(tried.threadId);
  expect(baseline.threadId).not.toBe(tried.threadId);
});

test('fewer routines run at once when memory is short, and one that exceeds it still runs', async () => {
  expect(mostAtOnce(await pools(100)(8, 40, { bytes: 40 }))).toBe(2);
  expect(mostAtOnce(await pools(100)(8, 4, { bytes: 500 }))).toBe(1);
});

test('routines that run out of memory are tried again with fewer beside them, and fail only alone', async () => {
  expect(mostAtOnce(await pools()(8, 40, { room: 1 }))).toBe(1);
  await expect(pools()(8, 1, { room: 0 })).rejects.toThrow('There was not enough memory, even on one thread');
});

const greedy = (condition) => `const { existsSync, writeFileSync } = require('node:fs');
  module.exports = {
    fit(table) {
      if (table.a.length < 80 && ${condition}) throw new RangeError('Array buffer allocation failed');
      return {};
    },
    transform: (table) => table,
  };`;
const models = [
  { name: 'Plain', type: 'GaussianNB' },
  { name: 'Greedy', type: 'LogisticRegression', steps: [{ type: 'Custom', params: { module: 'step.cjs' } }] },
];

test('an allocation that fails once changes nothing in the record', () => {
  const folder = experiment(ordinaryTable(100), { models });
  const records = ['false', "!existsSync('failed') && !writeFileSync('failed', '')"].map((condition) => {
    folder.write('step.cjs', greedy(condition));
    return withoutClock(folder.cli('run', 'a.mlpipe.json', '--no-save', '--json').json());
  });
  expect(folder.read('failed')).toBe('');
  expect(records[1]).toEqual(records[0]);
});

test('a model that never gets its memory leaves the comparison marked as incomplete', () => {
  const folder = experiment(ordinaryTable(100), { models });
  folder.write('step.cjs', greedy('true'));
  const { status, stdout } = folder.cli('run', 'a.mlpipe.json', '--no-save');
  expect(status).toBe(1);
  expect(stdout).toContain('The comparison is incomplete: "Greedy" failed. Best of the rest: Plain.');
  expect(stdout).toContain('Greedy failed: There was not enough memory');
  expect(folder.cli('run', 'a.mlpipe.json', '--no-save', '--json').json().incomplete).toBe(true);
});

test('a pattern that would backtrack for hours is refused at its place, and a harmless use of it is not', () => {
  const steps = [{ type: 'StandardScaler', columns: { pattern: '^(a+)+$' } }];
  const checked = (name) =>
    experiment(`${name},y\n${'1,2\n3,5\n'.repeat(10)}`, { steps, models: [{ type: 'Ridge' }] }).cli(
      'check',
      'a.mlpipe.json',
    );
  const { status, stdout, stderr } = checked(`${'a'.repeat(39)}b`);
  expect([status, stdout + stderr]).toEqual([2, expect.stringMatching(/a.mlpipe.json:\d+:\d+: .*takes too long/)]);
  expect(checked('a'.repeat(40)).status).toBe(0);
});
