import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exportOnnx } from '../../core/views/export/onnx';
import { expectClose } from '../support/models';
import { runOnGeneratedData } from '../support/onnx-runs';
import { formulasOver } from './formulas';
import { runInOnnx } from './onnx-runtime';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-onnx-steps-'));
afterAll(() => rmSync(folder, { recursive: true }));

const step = (type: string, params = {}, more = {}) => ({ type, params, ...more });
const on = (...columns: string[]) => ({ columns });
const formula = (written: string, into = 'made') => step('Formula', { formula: written, into });
const FILL = step('SimpleImputer');
// Whatever a chain leaves is made into numbers, each of which then shows in the prediction.
const FINISH = [
  step('DateParts'),
  step('SimpleImputer', { add_indicator: true }),
  step('OneHotEncoder', { max_categories: 12 }),
  step('StandardScaler'),
];
const modelsOf = (type: string, chains: object[][]) =>
  chains.map((chain, index) => ({ name: `${index}`, type, steps: [...chain, ...FINISH] }));

function describeChains(target: string, type: string, chains: object[][]) {
  describe(`steps before ${type} for "${target}"`, () => {
    let run;
    let results;
    beforeAll(async () => {
      run = await runOnGeneratedData(folder, target, modelsOf(type, chains));
      expect(run.record.models.flatMap((model) => model.error ?? [])).toEqual([]);
      results = await runInOnnx(
        run,
        chains.map((_, index) => `${index}`),
      );
    });
    test.each(chains.map((chain, index) => [JSON.stringify(chain), index]))('%s', async (_, index) => {
      const { error, outputs, firstRow } = results[index];
      const { values, decision } = (await run.predictions(`${index}`)).test;
      expect(error).toBeUndefined();
      expectClose(outputs.at(-1), decision ?? values, 1e-9);
      expectClose(firstRow.at(-1), outputs.at(-1).slice(0, firstRow.at(-1).length), 1e-9, 'value of a lone row');
    });
  });
}

describeChains('amount', 'Ridge', [
  [step('TargetEncoder', {}, on('colour', 'cabin', 'level'))],
  [step('CountEncoder', { normalize: true }, { suffix: '_count' })],
  [step('CombinationEncoder', { degree: 3, add_counts: true }, on('colour', 'level', 'prediction', '__proto__'))],
  [step('DateParts', { parts: ['minute', 'second', 'quarter', 'week', 'day_of_year', 'weekend', 'epoch'] })],
  ...['constant', 'linear', 'continue', 'periodic'].map((extrapolation) => [
    step('SplineTransformer', { extrapolation, handle_missing: 'zeros', include_bias: false }),
  ]),
  [FILL, step('SplineTransformer', { knots: 'quantile', degree: 0 })],
  [step('PowerTransformer')],
  [step('PowerTransformer', { method: 'box-cox' }, on('size'))],
  [step('QuantileTransformer')],
  [step('QuantileTransformer', { n_quantiles: 30, output_distribution: 'normal' })],
  [FILL, step('KBinsDiscretizer', { n_bins: 9 })],
  [FILL, step('KBinsDiscretizer', { encode: 'ordinal', strategy: 'kmeans' })],
  [FILL, step('PolynomialFeatures', { degree: 3 })],
  ...['l1', 'l2', 'max'].map((norm) => [FILL, step('Normalizer', { norm })]),
  [step('KNNImputer', { add_indicator: true })],
  [step('KNNImputer', { weights: 'distance', missing_values: 1 }, on('drift', 'level'))],
  [FILL, step('PCA', { n_components: 3, whiten: true })],
  [FILL, step('OneHotEncoder', {}, on('cabin')), step('TruncatedSVD', { n_components: 5 })],
  [FILL, step('SelectKBest', { k: 2, score_func: 'f_regression' })],
  [FILL, step('SelectFromModel', { estimator: { type: 'Ridge' } })],
  [FILL, step('RFE', { estimator: { type: 'Ridge' } })],
  ...formulasOver('size', 'level', 'colour', 'seen').map((written) => [formula(written)]),
  [formula('log(size) + (__proto__ == true)', 'size')],
]);
describeChains('many', 'RidgeClassifier', [[step('CombinationEncoder', { max_features: 2 }), step('TargetEncoder')]]);

test('text is refused by the name of its step', async () => {
  const chains = [
    [step('TfidfVectorizer', {}, { name: 'words', ...on('cabin') })],
    [step('CountVectorizer', {}, on('cabin'))],
    [formula('len(cabin)')],
  ];
  const run = await runOnGeneratedData(folder, 'amount', modelsOf('Ridge', chains));
  await expect(exportOnnx(run, { model: '0' })).rejects.toThrow('TfidfVectorizer "words" reads the text of "cabin"');
  await expect(exportOnnx(run, { model: '1' })).rejects.toThrow('CountVectorizer reads the text of "cabin"');
  await expect(exportOnnx(run, { model: '2' })).rejects.toThrow('Formula uses len(), which ONNX cannot express');
});

test('a row that a step would refuse fails the run, with the reason', async () => {
  const chains = ['SplineTransformer', 'KBinsDiscretizer', 'PCA'].map((type) => [step(type, {}, on('size'))]);
  const run = await runOnGeneratedData(folder, 'amount', modelsOf('Ridge', chains));
  const results = await runInOnnx(run, ['0', '1', '2'], { size: Array(300).fill(null) });
  expect(results.map(({ error }) => error)).toEqual(Array(3).fill(expect.stringContaining('missing or infinite')));
});
