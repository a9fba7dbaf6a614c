// Electron leaves WebAssembly a terabyte of addresses, which is about a hundred memories. A cap gives Node the same.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startEngine } from '../support/engine';
import { built, project, withoutClock } from '../support/project';

const CUSTOMERS = readFileSync('samples/customers.csv');
const ELECTRON_GIGABYTES = 1024;

function capped(gigabytes) {
  const folder = project({
    'customers.csv': CUSTOMERS,
    node: `#!/bin/sh\nulimit -v ${gigabytes * 2 ** 20}\nexec "${process.execPath}" "$@"\n`,
  });
  chmodSync(folder.path('node'), 0o755);
  return { ...folder, node: folder.path('node') };
}

function trained(gigabytes, ...flags) {
  const { node, folder } = capped(gigabytes);
  const args = [built('cli.js'), 'train', 'customers.csv', '--target', 'churned', '--no-save', '--json', ...flags];
  const { status, stdout, stderr } = spawnSync(node, args, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 });
  expect(status, stderr).toBe(0);
  return withoutClock(JSON.parse(stdout));
}

/** In gigabytes. */
function sizeOf({ pid }, field) {
  return Number(readFileSync(`/proc/${pid}/status`, 'latin1').match(`${field}:\\s+(\\d+)`)[1]) / 2 ** 20;
}

describe.runIf(process.platform === 'linux')('under a cap on addresses', () => {
  test('with room for only a few memories, 32 threads give the record of one', () => {
    expect(trained(60, '--threads', '32')).toEqual(trained(ELECTRON_GIGABYTES, '--threads', '1'));
  });

  test('four Thorough runs at once in one engine all finish, with the scores of one alone', async () => {
    const { models } = trained(ELECTRON_GIGABYTES, '--thorough', '--threads', '2');
    const folders = Array.from({ length: 4 }, () => capped(ELECTRON_GIGABYTES));
    const { call, child } = startEngine({ execPath: folders[0].node });
    const goal = { target: 'churned', effort: 'thorough' };
    const files = await Promise.all(
      folders.map(({ path }) => call('createPipeline', { ...goal, path: path('customers.csv') })),
    );
    const runs = await Promise.all(files.map(({ path }) => call('run', { path, threads: 32 })));
    for (const { record } of runs) expect(withoutClock(record).models).toEqual(models);
    // Retries alone would also have got there, but only by reaching the cap.
    expect(sizeOf(child, 'VmPeak')).toBeLessThan(0.8 * ELECTRON_GIGABYTES);
  });

  test('fifty runs in a row leave the engine no larger', async () => {
    const { node, path, write } = capped(ELECTRON_GIGABYTES);
    const steps = [{ type: 'SimpleImputer', params: { strategy: 'most_frequent' } }, { type: 'OneHotEncoder' }];
    const models = [
      { type: 'RandomForestClassifier', params: { n_estimators: 30 } },
      { type: 'HistGradientBoostingClassifier', params: { max_iter: 20 } },
      { type: 'KNeighborsClassifier' },
    ];
    const { call, child } = startEngine({ execPath: node });
    const { columns } = await call('describeTable', { path: path('customers.csv') });
    const drop = columns.filter(({ type }) => type === 'date' || type === 'text').map(({ name }) => name);
    const sizes = [];
    for (let seed = 0; seed < 50; seed++) {
      write('a.mlpipe.json', {
        data: { path: 'customers.csv', target: 'churned', drop },
        split: { seed },
        steps,
        models,
      });
      const { record } = await call('run', { path: path('a.mlpipe.json'), threads: 16 });
      expect(record.models.map(({ error }) => error)).toEqual([undefined, undefined, undefined]);
      sizes.push({ addresses: sizeOf(child, 'VmSize'), resident: sizeOf(child, 'VmRSS') });
    }
    // The least of ten, since a run's threads may still be ending when it returns.
    const least = (key, from) => Math.min(...sizes.slice(from, from + 10).map((size) => size[key]));
    expect(least('addresses', 40) - least('addresses', 10)).toBeLessThan(8);
    expect(least('resident', 40) - least('resident', 10)).toBeLessThan(0.1);
  });
});
