// Holds the guided defaults against the stored scores of three AutoML peers, on the tables of ../shared/arena.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startEngine } from './engine.mjs';

const TARGETS = {
  quick: { ratio: 1.01, meanSeconds: 10, mostSeconds: 30, firstSeconds: 2 },
  thorough: { ratio: 0.98, meanSeconds: 90, mostSeconds: Infinity },
};

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Runs a file that names no models, on the default split. The error is 1 − ROC AUC, or RMSE. */
export async function runGuided({ scratch, cli, measure }, { path, target, task }, effort) {
  const file = join(scratch, 'guided.mlpipe.json');
  const data = { path, target, task: task === 'regression' ? task : 'classification' };
  writeFileSync(file, JSON.stringify({ data, split: { test_size: 0.2, seed: 0 }, effort }));
  const { stdout, seconds } = await measure(process.execPath, [cli, 'run', file, '--json', '--no-save']);
  const record = JSON.parse(stdout);
  const { test } = record.models.find(({ name }) => name === record.best);
  return { file, record, seconds, error: task === 'regression' ? test.rmse : 1 - test.roc_auc };
}

/** From asking a running engine for a fresh run, until a model other than the baseline has its scores. */
async function secondsToFirstModel(bench, path) {
  let arrived;
  const first = new Promise((resolve) => (arrived = resolve));
  const engine = startEngine(bench, ({ record }) => {
    if (record?.models.some(({ status, baseline }) => status === 'ok' && !baseline)) arrived();
  });
  try {
    await engine.call('listRuns', { store: join(bench.scratch, 'no-runs') });
    const start = performance.now();
    await Promise.race([first, engine.call('run', { path, fresh: true })]);
    return (performance.now() - start) / 1000;
  } finally {
    await engine.stop();
  }
}

export function arenaSection(effort) {
  return {
    name: `quality-${effort}`,
    async run(bench) {
      const list = bench.shared && join(bench.shared, 'arena', 'sets.json');
      if (!list || !existsSync(list)) return { skipped: 'The arena’s tables are not at hand.' };
      const target = TARGETS[effort];
      const results = [];
      for (const { name, peers, ...table } of JSON.parse(readFileSync(list, 'utf8'))) {
        bench.log(`${effort}: ${name}`);
        const ours = await runGuided(bench, { ...table, path: join(bench.shared, 'arena', `${name}.csv`) }, effort);
        const first = target.firstSeconds && (await secondsToFirstModel(bench, ours.file));
        results.push({ ...ours, name, first, peers, ratio: ours.error / Math.min(...Object.values(peers)) });
      }
      const ratio = geometricMean(results.map((result) => result.ratio));
      const toAutoGluon = geometricMean(results.map(({ error, peers }) => error / peers.autogluon));
      const times = results.map(({ seconds }) => seconds);
      const [mean, most] = [times.reduce((a, b) => a + b) / times.length, Math.max(...times)];
      const firsts = results.flatMap(({ first }) => first ?? []);
      return {
        columns: [
          'Table',
          'Rows',
          'Winner',
          'Error',
          'Against the best peer',
          'Time',
          ...(firsts.length ? ['First model'] : []),
        ],
        rows: results.map(({ name, record, error, seconds, ...result }) => [
          name,
          record.data.rows.toLocaleString('en'),
          record.best,
          error.toPrecision(4),
          result.ratio.toFixed(3),
          ...[seconds, result.first ?? []].flat().map((time) => `${time.toFixed(1)} s`),
        ]),
        repeats: 1,
        holds:
          ratio <= target.ratio &&
          mean < target.meanSeconds &&
          most <= target.mostSeconds &&
          firsts.every((first) => first <= target.firstSeconds),
        notes: [
          `Geometric mean ${ratio.toFixed(3)} of the best peer’s error (target: at most ${target.ratio}), and ${toAutoGluon.toFixed(3)} of AutoGluon’s. Mean time ${mean.toFixed(1)} s (target: under ${target.meanSeconds} s). These tables shaped the rules.`,
        ],
      };
    },
  };
}
