import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { runOnGeneratedData } from '../support/onnx-runs';
import { project } from '../support/project';
import { CALIBRATED_BY_SCORES, CLASSIFIERS, NEVER_NEGATIVE, REGRESSORS } from './combiners';
import { expectOnnxAgreement } from './onnx-runtime';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-combiners-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ['two', [...CLASSIFIERS, ...CALIBRATED_BY_SCORES]],
  ['many', [...CLASSIFIERS, ...CALIBRATED_BY_SCORES]],
  ['amount', REGRESSORS],
])('ONNX Runtime gives what each combiner does for %s', async (target, models) => {
  const run = await runOnGeneratedData(folder, target, models);
  await expectOnnxAgreement(run, models);
});

test('ONNX Runtime predicts nothing below 0 with data.non_negative', async () => {
  const { run } = project({
    'a.csv': NEVER_NEGATIVE,
    'a.mlpipe.json': { data: { path: 'a.csv', target: 'y', non_negative: true }, models: REGRESSORS },
  });
  const finished = await run();
  await expectOnnxAgreement(finished, REGRESSORS);
  expect(Math.min(...(await finished.predictions('Stack')).test.values)).toBe(0);
});
