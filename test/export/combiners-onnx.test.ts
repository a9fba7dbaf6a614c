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
import { cellsOf } from '../support/steps';
import { CLASSIFIERS, REGRESSORS } from './combiners';
import { PYTHON } from './python-scripts';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-combiners-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ['two', CLASSIFIERS],
  ['many', CLASSIFIERS],
  ['amount', REGRESSORS],
])('ONNX Runtime gives what each combiner does for %s', async (target, models) => {
  const run = await runOnGeneratedData(folder, target, models);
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
});
