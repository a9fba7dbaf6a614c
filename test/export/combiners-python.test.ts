import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { CLASSIFIERS, REGRESSORS } from './combiners';
import { writeTables } from './experiments';
import { runAndExport, runScript } from './python-scripts';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-combiners-'));
writeTables(folder);
afterAll(() => rmSync(folder, { recursive: true }));

const UNUSED = ['id', 'amount', 'age', 'constant', 'rare', 'size', 'member', 'cabin', 'when', 'site'];
const TARGETS = ['churn', 'grade', 'price'];

// The script nests its cross-validation and has the blend's weights written in, so only the final fits are the same.
test.each([
  ['churn', CLASSIFIERS, 'log_loss'],
  ['price', REGRESSORS, 'rmse'],
])('the script rebuilds the combiners for %s', async (target, models, metric) => {
  const { run, outPath } = await runAndExport(folder, target, {
    data: { path: 'table.csv', target, drop: [...UNUSED, ...TARGETS.filter((name) => name !== target)] },
    cv: { folds: 2 },
    steps: [{ type: 'OneHotEncoder' }],
    models,
  });
  const { models: printed, stderr } = await runScript(outPath);
  expect(stderr).not.toContain('feature names');
  for (const { name, test: scores } of run.record.models.filter((model) => model.name !== 'Margin'))
    expect.soft(Number(printed.get(name)[`test ${metric}`]), name).toBeCloseTo(scores[metric], 3);
});
