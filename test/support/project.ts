import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { runPipeline } from '../../core/experiment/training/run';
import { RandomState } from '../../core/foundation/numeric/random';

export const built = (file) => fileURLToPath(new URL(`../../dist/${file}`, import.meta.url));

/** A folder of files that lasts for one test. Anything but text and bytes is written as JSON. */
export function project(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'mlpipe-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, content) =>
    writeFileSync(
      path(name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
    );
  const read = (name) => readFileSync(path(name), 'utf8');
  for (const [name, content] of Object.entries(files)) write(name, content);

  return {
    folder,
    path,
    write,
    read,
    source: (name = 'a.mlpipe.json') => ({ path: path(name), text: read(name) }),
    /** Runs from source, in this thread. */
    run: (name = 'a.mlpipe.json', options = {}) => runPipeline({ path: path(name), text: read(name) }, options),
    /** Runs the built command line. */
    cli(...args) {
      const { status, stdout, stderr } = spawnSync(process.execPath, [built('cli.js'), ...args], {
        cwd: folder,
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
      });
      return { status, stdout, stderr, json: () => JSON.parse(stdout) };
    },
    start(...args) {
      const child = spawn(process.execPath, [built('cli.js'), ...args], { cwd: folder });
      onTestFinished(() => void child.kill('SIGKILL'));
      let stdout = '';
      child.stdout.on('data', (chunk) => (stdout += chunk));
      return { child, ended: once(child, 'close').then(([status]) => ({ status, stdout })) };
    },
  };
}

/** A seeded table. `row(draw, index)` gives one row as an object, or as pairs. */
export function csv(rows, row, seed = 1) {
  const random = new RandomState(seed);
  const draw = {
    uniform: () => random.uniform(),
    normal: () => Math.sqrt(-2 * Math.log(1 - random.uniform())) * Math.cos(2 * Math.PI * random.uniform()),
    below: (bound) => random.below(bound),
    pick: (...choices) => choices[random.below(choices.length)],
  };
  const records = Array.from({ length: rows }, (_, index) => row(draw, index)).map((record) =>
    Array.isArray(record) ? record : Object.entries(record),
  );
  const cell = (value) =>
    typeof value === 'number'
      ? Number(value.toPrecision(9))
      : /[",\n]/.test(value)
        ? `"${value.replaceAll('"', '""')}"`
        : value;
  return `${[records[0].map(([name]) => name), ...records.map((record) => record.map(([, value]) => value))].map((cells) => cells.map(cell).join(',')).join('\n')}\n`;
}

/** Three comparable measurements and a balanced class that they explain in part. */
export function ordinaryRow(draw, offset = 0) {
  const [a, b, c] = [draw.normal(), draw.normal(), draw.normal()];
  return { a, b, c, y: a + b - c + draw.normal() > offset ? 'yes' : 'no' };
}

export const ordinaryTable = (rows = 600, seed = 1) => csv(rows, (draw) => ordinaryRow(draw), seed);

/** A pipeline for `data.csv` and its target `y`. */
export function pipeline(settings = {}) {
  return {
    models: [{ type: 'LogisticRegression' }],
    ...settings,
    data: { path: 'data.csv', target: 'y', ...settings.data },
  };
}

export const experiment = (table, settings) => project({ 'data.csv': table, 'a.mlpipe.json': pipeline(settings) });

/** What must be equal between two runs of one experiment. */
export function withoutClock(record) {
  return JSON.parse(
    JSON.stringify({ ...record, id: '', created: '' }, (key, value) =>
      ['seconds', 'modified', 'reused'].includes(key) ? undefined : value,
    ),
  );
}
