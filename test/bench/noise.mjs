// How often a run claims to beat the baseline: on pure noise, where it must not, and on a modest effect, where it should.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { allHold, verdict } from './format.mjs';

const MOST_FALSE = 0.06;
const LEAST_FOUND = 0.5;
const NOISE = { tables: 50, rows: 250 };
/** The columns explain 30% of what lies behind the target: R² 0.3, or ROC AUC 0.78. */
const EFFECT = { tables: 4, rows: 2000, strength: Math.sqrt(0.3 / 0.7) };
const COLUMNS = ['a', 'b', 'c', 'd'];
const GRID = { n_neighbors: { range: [1, 40, 2] }, weights: ['uniform', 'distance'], p: [1, 2] };
const CLAIM = 'no-better-than-baseline';

/** Mulberry32, since neighbouring seeds of a linear congruential generator give related tables. */
function normalSource(seed) {
  const uniform = () => {
    let bits = (seed = (seed + 0x6d2b79f5) | 0);
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return (((bits ^ (bits >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** By turns: even and uneven classes, or a symmetric and a skewed number. */
function writeTable(folder, task, seed, { rows, strength = 0 }) {
  const normal = normalSource(7919 * seed + rows);
  const isUneven = seed % 2 === 1;
  const lines = Array.from({ length: rows }, () => {
    const x = COLUMNS.map(normal);
    const hidden = ((strength * (x[0] + x[1])) / Math.SQRT2 + normal()) / Math.hypot(1, strength);
    const number = isUneven ? Math.exp(hidden / 2) : 10 + hidden;
    const target = task === 'regression' ? number.toFixed(3) : hidden > (isUneven ? 0.5 : 0) ? 'yes' : 'no';
    return [...x.map((value) => value.toFixed(3)), target].join();
  });
  const name = `${task}-${rows}-${seed}.csv`;
  writeFileSync(join(folder, name), `${[...COLUMNS, 'y'].join()}\n${lines.join('\n')}\n`);
  return name;
}

/** Away from the worker's bundle the API fits on this thread, which spares thousands of small runs their start-up. */
function loadCore({ root }, folder) {
  const require = createRequire(import.meta.url);
  copyFileSync(join(root, 'dist', 'api.js'), join(folder, 'api.cjs'));
  const contents = `export { METRICS } from './learn/evaluation/metrics/registry';
    export { ADVICE_CODES } from './foundation/base/advice-codes';`;
  const outfile = join(folder, 'names.cjs');
  buildSync({ stdin: { contents, resolveDir: join(root, 'core') }, bundle: true, platform: 'node', outfile });
  return { ...require(join(folder, 'api.cjs')), ...require(outfile) };
}

export default {
  name: 'noise',
  /** `only` narrows it to some metrics. */
  async run(bench, _parts, only) {
    const folder = join(bench.scratch, 'noise');
    mkdirSync(folder, { recursive: true });
    const { runPipeline, METRICS, ADVICE_CODES } = loadCore(bench, folder);
    const advice = { mute: ADVICE_CODES.filter((code) => code !== CLAIM) };
    const file = join(folder, 'trial.mlpipe.json');

    const claims = async (metric, kind, model) => {
      const { task } = METRICS[metric];
      const verdicts = [];
      for (let seed = 0; seed < kind.tables; seed++) {
        const data = { path: writeTable(folder, task, seed, kind), target: 'y', task };
        // Repeated folds narrow the interval, which is where false claims would show first.
        const cv = { repeats: seed % 5 === 4 ? 3 : 1 };
        writeFileSync(file, JSON.stringify({ data, cv, models: [model], metrics: [metric], advice }));
        const { record } = await runPipeline(file, { save: false });
        verdicts.push({ ...record.verdict, claims: !record.advice.some(({ code }) => code === CLAIM) });
      }
      return { share: verdicts.filter((each) => each.claims).length / kind.tables, verdicts };
    };

    const rows = [];
    for (const metric of only ?? Object.keys(METRICS)) {
      bench.log(`noise: ${metric}`);
      const isRegression = METRICS[metric].task === 'regression';
      const type = isRegression ? 'KNeighborsRegressor' : 'KNeighborsClassifier';
      const linear = isRegression
        ? { type: 'Ridge', grid: { alpha: [0.1, 10, 1000] } }
        : { type: 'LogisticRegression', grid: { C: [0.01, 0.1, 1], class_weight: [null, 'balanced'] } };
      const plain = await claims(metric, NOISE, { type });
      const searched = await claims(metric, NOISE, { type, grid: GRID });
      const found = await claims(metric, EFFECT, linear);
      const optimism = searched.verdicts.reduce((total, each) => total + (each.optimism ?? 0), 0) / NOISE.tables;
      const [a, b, c] = [plain, searched, found].map(({ share }) => `${Math.round(100 * share)}%`);
      const holds = verdict({
        noise: Math.max(plain.share, searched.share) <= MOST_FALSE,
        effect: found.share >= LEAST_FOUND,
      });
      rows.push([`\`${metric}\``, a, b, optimism.toFixed(3), c, holds]);
    }
    const columns = [
      'Leading metric',
      'Claims on noise',
      'With 80 candidates',
      'Optimism taken off',
      'Effect found',
      'Holds',
    ];
    return { columns, rows, holds: allHold(rows), repeats: 1 };
  },
};
