// TreeSHAP against the shap package, and how soon the report's explanations come.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mlpipe } from './commands.mjs';
import { startEngine } from './engine.mjs';
import { allHold, seconds, verdict } from './format.mjs';
import { alternate, measure, median } from './measure.mjs';
import { generatedTable } from './tables.mjs';

const PEER = fileURLToPath(new URL('shap_peer.py', import.meta.url));
const TREE_ROWS = 5000;
const TREES = [
  ['HistGradientBoostingClassifier', 'Boosting', 1000],
  ['RandomForestClassifier', 'Forest', 200],
];
const GUIDED = [
  ['survey', 5594],
  ['large', 20_000],
];
const [MOST_WHAT_IF, MOST_DRIVERS, MOST_MEANWHILE] = [0.1, 2, 0.1];
const EDITS = 20;

const milliseconds = (value) => `${Math.round(1000 * value)} ms`;

async function againstShap(bench) {
  const table = generatedTable(bench, 'large', TREE_ROWS);
  const store = join(bench.scratch, 'explanations');
  const rows = [];
  for (const [type, name, count] of TREES) {
    const [pipeline, fresh, out] = ['trees.mlpipe.json', 'fresh.csv', 'why.csv'].map((file) =>
      join(bench.scratch, file),
    );
    const data = { path: table, target: 'target', drop: ['region', 'plan', 'channel'] };
    writeFileSync(pipeline, JSON.stringify({ data, cv: false, models: [{ type }] }));
    writeFileSync(
      fresh,
      readFileSync(table, 'utf8')
        .split('\n', count + 1)
        .join('\n'),
    );
    const [node, ...training] = mlpipe(bench, 'run', pipeline, '--store', store);
    await measure(node, training);
    const explain = [
      node,
      bench.cli,
      'explain',
      'latest',
      fresh,
      '--raw',
      '--out',
      out,
      '--store',
      store,
      '--threads',
      '1',
    ];
    const [ours] = await alternate(bench.repeats, [explain]);
    const theirs = JSON.parse(
      (await measure(bench.python, [PEER, table, type, count, bench.repeats].map(String))).stdout,
    );
    rows.push([
      `${name}: contributions of ${count} rows`,
      seconds(ours.seconds),
      `${seconds(theirs.interventional)} (${seconds(theirs.tree_path_dependent)} by tree paths)`,
      'no slower',
      verdict({ time: ours.seconds <= theirs.interventional }),
    ]);
  }
  return rows;
}

async function timed(work) {
  const start = performance.now();
  const value = await work();
  return { value, seconds: (performance.now() - start) / 1000 };
}

/** Asks what the report asks, of an engine that has not seen the model. */
async function oneReading(bench, ref, model) {
  const engine = startEngine(bench);
  try {
    await engine.call('getRun', { ref });
    const ask = (query) => timed(() => engine.call('askReport', { ref, query: { ...query, model } }));
    const [drivers, meanwhile] = await Promise.all([ask({ kind: 'drivers' }), ask({ kind: 'classes', part: 'test' })]);
    const { value: line } = await ask({ kind: 'example', order: 'highest', rank: 0 });
    const { fields } = (await ask({ kind: 'row', part: 'test', line })).value;
    const cells = fields.map(({ value }) => value);
    const waterfall = await ask({ kind: 'contributions', cells, k: 1, raw: false });
    const at = fields.findIndex(({ type }) => type === 'numeric');
    const edits = [];
    for (let edit = 0; edit < EDITS; edit++)
      edits.push(await ask({ kind: 'whatIf', cells: cells.with(at, cells[at] + edit) }));
    const whatIf = Math.max(...edits.map((each) => each.seconds));
    return { drivers: drivers.seconds, meanwhile: meanwhile.seconds, waterfall: waterfall.seconds, whatIf };
  } finally {
    engine.stop();
  }
}

async function inTheReport(bench, name, count) {
  const store = join(bench.scratch, 'explanations');
  const pipeline = join(bench.scratch, `${name}-guided.mlpipe.json`);
  writeFileSync(pipeline, JSON.stringify({ data: { path: generatedTable(bench, name, count), target: 'target' } }));
  const [node, ...training] = mlpipe(bench, 'run', pipeline, '--store', store);
  const { id, best, models } = JSON.parse((await measure(node, training)).stdout);
  // The blend is the slowest to explain, whether or not it won here.
  const model = models.find(({ type }) => type.startsWith('Voting'))?.name ?? best;
  const readings = [];
  for (let round = 0; round < bench.repeats; round++) readings.push(await oneReading(bench, { store, id }, model));
  const row = (what, key, most) => {
    const time = median(readings.map((reading) => reading[key]));
    const label = `${model}, ${count.toLocaleString('en')} rows: ${what}`;
    return [
      label,
      milliseconds(time),
      '',
      most ? `under ${milliseconds(most)}` : '',
      verdict({ time: !most || time < most }),
    ];
  };
  return [
    row('drivers', 'drivers', MOST_DRIVERS),
    row('another figure meanwhile', 'meanwhile', MOST_MEANWHILE),
    row('first waterfall', 'waterfall'),
    row(`slowest of ${EDITS} what-ifs`, 'whatIf', MOST_WHAT_IF),
  ];
}

export default {
  name: 'explanations',
  parts: ['tree-shap', 'report'],
  async run(bench, parts) {
    const rows = parts.includes('tree-shap') ? await againstShap(bench) : [];
    for (const [name, count] of parts.includes('report') ? GUIDED : [])
      rows.push(...(await inTheReport(bench, name, count)));
    return { columns: ['Work', 'mlpipe', 'shap', 'Target', 'Holds'], rows, holds: allHold(rows) };
  },
};
