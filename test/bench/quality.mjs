// Holds the Quick defaults against the best of scikit-learn's untuned linear model, forest and histogram boosting.
import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import jsonc from 'jsonc-parser';

const PEER = fileURLToPath(new URL('quality_peer.py', import.meta.url));
const MOST_BEHIND = 0.02;

const SHARED_TABLES = [
  ['titanic', 'survived'],
  ['spaceship', 'Transported'],
  ['stroke', 'stroke'],
  ['stackoverflow', 'Remote'],
  ['baseball', 'inducted'],
  ['adult_train', 'column_15'],
  ['horse_colic', 'column_24'],
  ['penguins_raw', 'Species'],
  ['diamonds', 'cut'],
  ['diamonds', 'price'],
  ['ames', 'Sale_Price'],
];
const BUNDLED_TABLES = ['breast_cancer', 'wine', 'digits', 'iris', 'diabetes'].map((name) => [name, 'target']);

/** What the peer needs to make the same split of the same columns. */
export function peerSetup(record, pipeline, path) {
  const { target, columns, features, format } = record.data;
  return {
    path,
    target,
    features,
    task: record.task,
    header: format.header,
    columns: columns.map(({ name }) => name),
    rare_classes: (pipeline.data.filter ?? []).map(({ value }) => value),
    sample: pipeline.split.sample,
    seed: pipeline.split.seed,
  };
}

async function compare(bench, from, name, target) {
  const folder = join(bench.scratch, `quality-${name}-${target}`);
  const path = join(folder, `${name}.csv`);
  mkdirSync(folder);
  copyFileSync(join(from, `${name}.csv`), path);
  const ours = await bench.measure(process.execPath, [bench.cli, 'train', path, '--target', target, '--json']);
  const record = JSON.parse(ours.stdout);
  const pipeline = jsonc.parse(readFileSync(join(folder, `${name}.mlpipe.json`), 'utf8'));
  const peer = JSON.parse(
    (await bench.measure(bench.python, [PEER, 'score', JSON.stringify(peerSetup(record, pipeline, path))])).stdout,
  );
  if (peer.test_rows !== record.rows.test) throw new Error(`The two sides split ${name} differently.`);
  const metric = record.task === 'regression' ? 'r2' : 'roc_auc';
  const score = record.models.find((model) => model.name === record.best).test[metric];
  return { label: `${name}: ${target}`, record, metric, score, peer, lead: score - peer.score, seconds: ours.seconds };
}

const signed = (number) => `${number < 0 ? '−' : '+'}${Math.abs(number).toFixed(4)}`;

export default {
  name: 'quality',
  async run(bench) {
    await bench.measure(bench.python, [PEER, 'tables', bench.scratch]);
    const tables = [
      ...(bench.shared ? SHARED_TABLES.map((table) => [join(bench.shared, 'data'), ...table]) : []),
      ...BUNDLED_TABLES.map((table) => [bench.scratch, ...table]),
    ];
    const results = [];
    for (const table of tables) {
      bench.log(`quality: ${table[1]}`);
      results.push(await compare(bench, ...table));
    }
    const leads = results.map(({ lead }) => lead);
    const [average, worst] = [leads.reduce((a, b) => a + b) / leads.length, Math.min(...leads)];
    return {
      columns: [
        'Data set and target',
        'Rows',
        'Metric',
        'Quick’s winner',
        'Score',
        'scikit-learn’s winner',
        'Score',
        'Lead',
        'Quick took',
      ],
      rows: results.map(({ label, record, metric, score, peer, lead, seconds }) => [
        label,
        record.data.rows.toLocaleString('en'),
        metric === 'r2' ? 'R²' : 'ROC AUC',
        record.best,
        score.toFixed(4),
        peer.winner,
        peer.score.toFixed(4),
        signed(lead),
        `${seconds.toFixed(1)} s`,
      ]),
      repeats: 1,
      holds: average >= 0 && worst >= -MOST_BEHIND,
      notes: [
        `Mean lead ${signed(average)} (target: at least 0); worst ${signed(worst)} (target: no more than ${MOST_BEHIND} behind).`,
        ...(bench.shared ? [] : ['Only the data sets that ship with scikit-learn were at hand.']),
      ],
    };
  },
};
