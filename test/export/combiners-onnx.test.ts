import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { loadDataset } from '../../core/experiment/dataset/dataset';
import { featuresOf } from '../../core/experiment/dataset/part';
import { exportOnnx } from '../../core/views/export/onnx';
import { expectClose } from '../support/models';
import { runOnGeneratedData } from '../support/onnx-runs';
import { project } from '../support/project';
import { cellsOf } from '../support/steps';
import { CALIBRATED_BY_SCORES, CLASSIFIERS, NEVER_NEGATIVE, REGRESSORS } from './combiners';
import { PYTHON } from './python-scripts';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-combiners-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function expectSameInOnnx(folder, run, models) {
  const files = models.map((_, at) => join(folder, `${at}.onnx`));
  for (const [at, { name }] of models.entries()) writeFileSync(files[at], await exportOnnx(run, { model: name }));
  const { columns } = featuresOf((await loadDataset(run.pipeline, run.source)).test);
  const input = JSON.stringify({ files, columns: columns.map((column) => [column.name, cellsOf(column)]) });
  const script = join(import.meta.dirname, 'run_onnx.py');
  const results = JSON.parse(execFileSync(PYTHON, [script], { input, maxBuffer: 2 ** 28 }).toString());
  for (const [at, { name }] of models.entries()) {
    const { values, probabilities, decision } = (await run.predictions(name)).test;
    expect(results[at].error, name).toBeUndefined();
    expectClose(results[at].outputs.at(-1), probabilities ?? decision ?? values, 1e-6, name);
  }
}

test.each([
  ['two', [...CLASSIFIERS, ...CALIBRATED_BY_SCORES]],
  ['many', [...CLASSIFIERS, ...CALIBRATED_BY_SCORES]],
  ['amount', REGRESSORS],
])('ONNX Runtime gives what each combiner does for %s', async (target, models) => {
  const run = await runOnGeneratedData(folder, target, models);
  await expectSameInOnnx(folder, run, models);
});

test('ONNX Runtime predicts nothing below 0 with data.non_negative', async () => {
  const { run, folder } = project({
    'a.csv': NEVER_NEGATIVE,
    'a.mlpipe.json': { data: { path: 'a.csv', target: 'y', non_negative: true }, models: REGRESSORS },
  });
  const finished = await run();
  await expectSameInOnnx(folder, finished, REGRESSORS);
  expect(Math.min(...(await finished.predictions('Stack')).test.values)).toBe(0);
});
