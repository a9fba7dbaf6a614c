import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { InputError } from '../../../core/foundation/base/errors';
import { exportOnnx } from '../../../core/views/export/onnx';
import { doubleThreshold } from '../../../core/views/export/onnx/models/trees';
import { stepWriterOf } from '../../../core/views/export/onnx/steps';
import { openRun } from '../../../core/experiment/store/open';
import { saveRun } from '../../../core/experiment/store/save';
import { STEPS } from '../../../core/learn/steps/registry';
import { runOnGeneratedData, USUAL_STEPS } from '../../support/onnx-runs';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-onnx-'));
let run;

beforeAll(async () => {
  writeFileSync(join(folder, 'same.cjs'), 'exports.transform = (columns) => columns;');
  const custom = { type: 'Custom', name: 'mine', params: { module: 'same.cjs' } };
  run = await runOnGeneratedData(folder, 'two', [
    { name: 'Logistic', type: 'LogisticRegression' },
    { name: 'Forest', type: 'RandomForestClassifier', params: { n_estimators: 2, max_depth: 1 } },
    { name: 'Scripted', type: 'GaussianNB', params: { var_smoothing: 1000 }, steps: [...USUAL_STEPS, custom] },
    { name: 'Dice', type: 'DummyClassifier', params: { strategy: 'stratified' } },
    { name: 'Broken', type: 'KNeighborsClassifier', params: { n_neighbors: 300 } },
  ]);
});
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ['Scripted', 'The step Custom "mine" runs JavaScript, which ONNX cannot express'],
  ['Dice', 'DummyClassifier with the strategy "stratified" guesses at random'],
  ['Broken', 'The model "Broken" did not finish'],
  ['Logistc', 'did you mean "Logistic"?'],
])('refuses %s by name', async (model, message) => {
  const error = await exportOnnx(run, { model }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test('exports the winner unless told otherwise', async () => {
  expect(run.record.best).toBe('Logistic');
  expect(await exportOnnx(run)).toEqual(await exportOnnx(run, { model: 'Logistic' }));
  expect(await exportOnnx(run)).not.toEqual(await exportOnnx(run, { model: 'Forest' }));
});

test('exports a saved run as it does the run in memory', async () => {
  const store = join(folder, 'store');
  await saveRun(run, store);
  const saved = await openRun({ store, id: run.record.id });
  for (const model of ['Logistic', 'Forest']) {
    expect(await exportOnnx(saved, { model })).toEqual(await exportOnnx(run, { model }));
  }
});

test('has a writer for every step that changes rows being scored but Custom and the vectorizers', () => {
  const unwritten = STEPS.filter(({ type, kind }) => kind !== 'sampler' && !stepWriterOf(type));
  expect(unwritten.map(({ type }) => type)).toEqual(['TfidfVectorizer', 'CountVectorizer', 'Custom']);
});

test('a double threshold is the last value that single precision keeps on the left', () => {
  const nextDouble = (value: number) => {
    const doubles = Float64Array.of(value);
    new BigInt64Array(doubles.buffer)[0] += value < 0 ? -1n : 1n;
    return doubles[0];
  };
  fc.assert(
    fc.property(fc.float({ min: Math.fround(-1e38), max: Math.fround(1e38), noNaN: true }), (threshold) => {
      const last = doubleThreshold(threshold);
      expect(Math.fround(last)).toBeLessThanOrEqual(threshold);
      expect(Math.fround(nextDouble(last))).toBeGreaterThan(threshold);
    }),
    { seed: 1, numRuns: 2000, examples: [[0], [-0], [0.5], [-1]] },
  );
});
