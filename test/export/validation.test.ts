import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { writeTables } from './experiments';
import { runAndExport, runScript } from './python-scripts';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-validation-'));
writeTables(folder);
afterAll(() => rmSync(folder, { recursive: true }));

/** Half of the last printed digit, and a little for a score that lies on the boundary. */
const PRINTED = 0.000052;

const UNUSED = [
  'id',
  'amount',
  'age',
  'constant',
  'rare',
  'colour',
  'size',
  'member',
  'cabin',
  'when',
  'site',
  'grade',
];
const classes = { path: 'table.csv', target: 'churn', drop: [...UNUSED, 'price'] };
const amounts = { path: 'table.csv', target: 'price', drop: [...UNUSED, 'churn'] };
const neighbours = { type: 'KNeighborsClassifier', grid: { n_neighbors: { range: [5, 80, 6] } } };

const EXPERIMENTS = {
  searches: {
    data: classes,
    split: false,
    cv: { stratify: false, shuffle: true },
    steps: [{ type: 'StandardScaler', name: 'scale' }],
    models: [
      {
        name: 'grids',
        type: 'SVC',
        grid: [
          { kernel: ['linear'], C: [0.1, 1] },
          { gamma: [0.05], 'scale.with_std': [false] },
        ],
      },
      { ...neighbours, name: 'halved', halving: { resource: 'folds' } },
      { ...neighbours, name: 'tied', tie_break: 'log_loss' },
    ],
  },
  shuffled: { data: classes, cv: { kind: 'shuffle-split', test_size: 0.3, seed: 4 }, models: [neighbours] },
  groups: {
    data: amounts,
    split: { test_size: 0, group: 'site' },
    cv: { kind: 'leave-one-out' },
    models: [{ type: 'Ridge' }],
  },
};

test.each(Object.entries(EXPERIMENTS))(
  'the script for %s prints our cross-validation scores',
  async (name, pipeline) => {
    const { run, outPath } = await runAndExport(folder, name, pipeline);
    const { models } = await runScript(outPath);
    const [leading] = run.record.metrics;
    for (const { name: model, cv } of run.record.models)
      expect(Math.abs(Number(models.get(model)![`cv ${leading}`]) - cv[leading]!.mean), model).toBeLessThanOrEqual(
        PRINTED,
      );
  },
);
