import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, expect, test } from 'vitest';
import { expectAgreement } from './agreement';
import { EXPERIMENTS, writeTables } from './experiments';
import { PYTHON, runAndExport, runScript } from './python-scripts';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-python-'));
writeTables(folder);
afterAll(() => rmSync(folder, { recursive: true }));

test.each(Object.entries(EXPERIMENTS))('the script for %s prints our scores', async (name, pipeline) => {
  const { run, outPath } = await runAndExport(folder, name, pipeline);
  const typeOf = (model: string) => run.pipeline.models.find((spec) => spec.name === model)!.type;
  const isGuided = !('models' in pipeline);
  expectAgreement(
    run,
    await runScript(outPath),
    isGuided ? (model) => !/^(Logistic|Dummy|Gaussian)/.test(typeOf(model)) : undefined,
  );
});

test('a search runs on a two-worker Dask cluster', async () => {
  const { steps } = EXPERIMENTS;
  const { run, outPath } = await runAndExport(folder, 'cluster', {
    ...steps,
    models: steps.models.filter((model) => 'grid' in model),
  });
  const cluster = spawn(PYTHON, [join(import.meta.dirname, 'dask_cluster.py')], {
    cwd: folder,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(cluster, 'close');
  const lines = createInterface(cluster.stdout)[Symbol.asyncIterator]();
  try {
    const address = (await lines.next()).value;
    expect(address).toMatch(/^tcp:\/\/127\.0\.0\.1:\d+$/);
    expectAgreement(run, await runScript(outPath, '--dask', address));
  } finally {
    cluster.stdin.end();
  }
  const tasksDone = (await lines.next()).value.split(' ').map(Number);
  await closed;
  expect(tasksDone).toHaveLength(2);
  expect(Math.min(...tasksDone)).toBeGreaterThan(0);
});
