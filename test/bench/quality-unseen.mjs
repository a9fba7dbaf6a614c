// Holds Quick against AutoGluon's default, and Thorough against its best_quality at equal time, on tables that shaped
// no rule. MLPIPE_AUTOGLUON names a Python with the packages that quality_autogluon.py lists.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { geometricMean, runGuided } from './quality-arena.mjs';

const PEER = fileURLToPath(new URL('quality_autogluon.py', import.meta.url));
const DEFAULT_SECONDS = 90;
/** With less, best_quality may end with no model at all. */
const LEAST_SECONDS = 15;

/** From the Rdatasets collection: package, name, target, task, and any columns that restate the target. */
const TABLES = [
  ['ISLR', 'OJ', 'Purchase', 'binary'],
  ['AER', 'HMDA', 'deny', 'binary'],
  ['modeldata', 'cells', 'class', 'binary', 'case'],
  ['DAAG', 'spam7', 'yesno', 'binary'],
  ['mosaicData', 'SaratogaHouses', 'price', 'regression'],
  ['ISLR', 'Wage', 'wage', 'regression', 'logwage'],
  ['ISLR', 'College', 'Grad.Rate', 'regression'],
  ['modeldata', 'car_prices', 'Price', 'regression'],
];

async function compare(bench, python, [source, name, target, task, ...dropped]) {
  const path = join(bench.scratch, `${name}.csv`);
  await bench.measure(python, [PEER, 'table', path, source, name, target, ...dropped]);
  const pair = async (effort, preset, limit) => {
    const ours = await runGuided(bench, { path, target, task }, effort);
    const args = [PEER, 'score', path, target, task, preset, String(limit(ours.seconds))];
    const peer = JSON.parse((await bench.measure(python, args)).stdout.trim().split('\n').at(-1));
    if (peer.test_rows !== ours.record.rows.test) throw new Error(`The two sides split ${name} differently.`);
    return { ours, peer, ratio: ours.error / peer.error };
  };
  return {
    name,
    quick: await pair('quick', 'medium_quality', () => DEFAULT_SECONDS),
    thorough: await pair('thorough', 'best_quality', (seconds) => Math.max(LEAST_SECONDS, Math.ceil(seconds))),
  };
}

const cells = ({ ours, peer, ratio }) => [
  ratio.toFixed(3),
  `${ours.seconds.toFixed(1)} s / ${peer.seconds.toFixed(1)} s`,
];

export default {
  name: 'quality-unseen',
  parts: TABLES.map(([, name]) => name),
  async run(bench, parts) {
    const python = process.env.MLPIPE_AUTOGLUON;
    if (!python) return { skipped: 'MLPIPE_AUTOGLUON is not set to a Python with AutoGluon and rdatasets.' };
    const results = [];
    for (const table of TABLES.filter(([, name]) => parts.includes(name))) {
      bench.log(`unseen: ${table[1]}`);
      results.push(await compare(bench, python, table));
    }
    const [quick, thorough] = ['quick', 'thorough'].map((effort) =>
      geometricMean(results.map((result) => result[effort].ratio)),
    );
    return {
      columns: [
        'Table',
        'Rows',
        'Quick against the default',
        'Our time / theirs',
        'Thorough against best_quality',
        'Our time / theirs',
      ],
      rows: results.map((result) => [
        result.name,
        result.quick.ours.record.data.rows.toLocaleString('en'),
        ...cells(result.quick),
        ...cells(result.thorough),
      ]),
      repeats: 1,
      holds: quick <= 1,
      notes: [
        `Geometric mean of our error over AutoGluon’s: ${quick.toFixed(3)} for Quick, and ${thorough.toFixed(3)} for Thorough. None of these tables shaped the choice of models; College helped to shape that of the split.`,
      ],
    };
  },
};
