import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ESTIMATORS } from '../../core/learn/models/registry';
import type { Run } from '../../core/experiment/record/run';

import { expectClose } from '../support/models';
import { runOnGeneratedData, USUAL_STEPS } from '../support/onnx-runs';
import { runInOnnx } from './onnx-runtime';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-onnx-'));
afterAll(() => rmSync(folder, { recursive: true }));

const INVERSES = { log: Math.exp, log10: (value) => 10 ** value, log1p: Math.expm1 };

function describeAgreement(title: string, target: string, listed: { type: string }[], data = {}) {
  const models = listed.map((model, index) => ({ name: `${model.type} ${index}`, ...model }));
  describe(title, () => {
    let run: Run;
    let results;
    beforeAll(async () => {
      run = await runOnGeneratedData(folder, target, models, data);
      expect(run.record.models.flatMap((model) => model.error ?? [])).toEqual([]);
      results = await runInOnnx(
        run,
        models.map(({ name }) => name),
      );
    });

    test.each(models.map((model, index) => [JSON.stringify(model), model, index]))('%s', async (_, model, index) => {
      const { error, inputs, names, outputs, firstRow, metadata } = results[index];
      const { classes, target_transform } = run.record;
      const { values, probabilities, decision } = (await run.predictions(model.name)).test;
      // The tree operator gives single precision, and the coupling of an SVC's probabilities is iterative.
      const tolerance = /Tree|Bagging|Forest|Boost|Voting/.test(model.type)
        ? 1e-6
        : model.params?.probability
          ? 1e-7
          : 1e-9;
      expect(error).toBeUndefined();
      expect(inputs).toEqual(['size', 'drift', 'level', 'colour', 'cabin', 'seen', 'prediction', '__proto__']);
      expect(metadata).toMatchObject({ model: model.name, target });
      if (classes.length === 0) {
        expect(names).toEqual(['prediction_']);
        expectClose(outputs[0], target_transform ? values.map(INVERSES[target_transform]) : values, tolerance);
      } else {
        expect(names).toEqual(['prediction_', ...(probabilities ? ['probabilities'] : decision ? ['scores'] : [])]);
        expect(JSON.parse(metadata.classes)).toEqual(classes);
        expectClose(outputs[1] ?? [], probabilities ?? decision ?? [], tolerance);
        expect(outputs[0]).toEqual(Array.from(values, (k) => classes[k]));
      }
      expectClose(firstRow.at(-1), outputs.at(-1).slice(0, firstRow.at(-1).length), tolerance, 'value of a lone row');
    });
  });
}

const WITH_HOLES = [{ type: 'DropColumns', columns: ['cabin'] }, { type: 'DateParts' }, { type: 'OrdinalEncoder' }];
const LOGGED = [{ type: 'Log', columns: ['size'] }, { type: 'YeoJohnson', columns: ['drift'] }, ...USUAL_STEPS];
const SHORT = { n_estimators: 15, max_iter: 25, Cs: 3, reg_param: 0.05 };

function modelsFor(task: string) {
  const ending = task === 'regression' ? 'Regressor' : 'Classifier';
  const short = (model) => Object.fromEntries(Object.entries(SHORT).filter(([name]) => name in model.params()));
  const ofTask = ESTIMATORS.filter((model) => model.task === task).map((model) => ({
    type: model.type,
    params: short(model),
    ...(model.traits.nonNegative && { steps: [...USUAL_STEPS, { type: 'MinMaxScaler' }] }),
  }));
  const variants = (type: string, ...changes: object[]) =>
    changes.map((change) => ({ type, params: { ...ofTask.find((model) => model.type === type)!.params, ...change } }));
  const trees = ofTask.filter(({ type }) => /Tree|Forest|Hist/.test(type));
  return [
    ...ofTask,
    ...trees.flatMap((model) => [WITH_HOLES, LOGGED].map((steps) => ({ ...model, steps }))),
    ...variants(`DecisionTree${ending}`, { min_samples_split: 1000 }),
    ...variants(`Bagging${ending}`, { max_features: 0.5 }),
    ...variants(
      `KNeighbors${ending}`,
      ...[1, 2, 3].map((p) => ({ p, weights: 'distance' })),
      ...['chebyshev', 'sqeuclidean', 'cosine', 'hamming'].map((metric) => ({ metric, weights: 'distance' })),
      { n_neighbors: 4, p: 1 },
    ),
    // Few distinct rows, so most neighbours tie or coincide.
    ...['uniform', 'distance'].map((weights) => ({
      type: `KNeighbors${ending}`,
      params: { weights, n_neighbors: 7 },
      steps: [{ type: 'DropColumns', columns: ['size', 'drift'] }, ...USUAL_STEPS],
    })),
    ...variants(
      task === 'regression' ? 'SVR' : 'SVC',
      { kernel: 'linear' },
      { kernel: 'poly', coef0: 0.7 },
      { kernel: 'sigmoid', gamma: 0.01 },
    ),
    ...variants(
      `MLP${ending}`,
      ...['identity', 'logistic', 'tanh'].map((activation) => ({ activation, hidden_layer_sizes: [7, 5] })),
    ),
    ...(task === 'regression'
      ? [
          ...variants('SVR', { epsilon: 1000 }),
          ...variants('HistGradientBoostingRegressor', { loss: 'poisson' }),
          ...variants('MLPRegressor', { loss: 'poisson' }),
        ]
      : [
          ...variants('SVC', { probability: true }, { break_ties: true }),
          ...variants('QuadraticDiscriminantAnalysis', { reg_param: 0.9 }),
          ...variants('SGDClassifier', { loss: 'log_loss' }, { loss: 'modified_huber' }),
          ...variants('DummyClassifier', { strategy: 'most_frequent' }),
        ]),
  ];
}

describeAgreement('two classes', 'two', [
  ...modelsFor('classification'),
  { type: 'GradientBoostingClassifier', params: { n_estimators: 10, loss: 'exponential' } },
]);
describeAgreement('many classes', 'many', modelsFor('classification'));
describeAgreement('regression', 'amount', modelsFor('regression'));

for (const [target, ending, votings] of [
  ['many', 'Classifier', [{ voting: 'soft' }, { voting: 'hard' }]],
  ['amount', 'Regressor', [{}]],
]) {
  const steps = WITH_HOLES.slice(0, 2);
  const native = (name, params) => ({
    name,
    type: `HistGradientBoosting${ending}`,
    params: { max_iter: 10, ...params },
    steps,
  });
  const estimators = ['Found', 'Named', 'Near'];
  describeAgreement(`native categories and voting for ${target}`, target, [
    native('Found', {}),
    native('Named', { categorical_features: ['colour', 'level', 'prediction', '__proto__'], max_bins: 255 }),
    { name: 'Near', type: `KNeighbors${ending}` },
    ...votings.map((params) => ({ type: `Voting${ending}`, params: { estimators, weights: [2, 1, 2], ...params } })),
  ]);
}

for (const positive of ['no', 'yes']) {
  const models = [
    { type: 'LogisticRegression', threshold: 0.2 },
    { type: 'GaussianNB', threshold: 'tune' },
    { type: 'RandomForestClassifier', params: { n_estimators: 10 }, threshold: 0.3 },
    { type: 'SMOTE' },
    { type: 'RandomUnderSampler' },
    { type: 'RandomOverSampler' },
  ].map((entry, index) => (index < 3 ? entry : { type: 'LogisticRegression', steps: [...USUAL_STEPS, entry] }));
  describeAgreement(`thresholds and samplers for "${positive}"`, 'two', models, { positive });
}

for (const target_transform of Object.keys(INVERSES)) {
  describeAgreement(`a ${target_transform} target`, 'amount', [{ type: 'Ridge' }], { target_transform });
}

const SPLIT = {
  type: 'SplitColumn',
  columns: ['cabin'],
  params: { separator: '/', into: ['deck', 'room', 'side'], numeric: ['room'] },
};
const step = (type: string, params = {}, more = {}) => ({ type, params, ...more });
const CHAINS = [
  [SPLIT],
  [{ ...SPLIT, params: { separator: ' / ', into: ['a', 'b', 'c', 'd'] } }],
  [step('DateParts')],
  [step('SimpleImputer', { strategy: 'median', add_indicator: true })],
  [step('SimpleImputer', { strategy: 'most_frequent', add_indicator: true }), step('DateParts')],
  [step('SimpleImputer', { strategy: 'constant', fill_value: 'none', missing_values: 'pink' })],
  [step('SimpleImputer', { strategy: 'constant', fill_value: -3, missing_values: 7 }, { columns: ['level'] })],
  [step('MinMaxScaler', { feature_range: [-2, 3] })],
  [step('MinMaxScaler', { clip: true })],
  [step('MaxAbsScaler', { clip: true })],
  [step('RobustScaler')],
  [step('StandardScaler', { with_mean: false })],
  [step('Log', { base: 10, offset: 3 }, { suffix: '_log' })],
  [step('YeoJohnson')],
  [step('OneHotEncoder', { drop: 'first' }, { columns: ['colour', 'level', 'prediction'] })],
  [step('OneHotEncoder', { max_categories: 3, handle_unknown: 'infrequent_if_exist' })],
  [step('OneHotEncoder', { min_frequency: 0.12, drop: 'if_binary' })],
  [step('OneHotEncoder', { handle_unknown: 'error' }, { columns: ['__proto__'] })],
  [step('OneHotEncoder', { max_categories: 4 }, { columns: ['seen'] })],
  [step('OrdinalEncoder', {}, { columns: ['colour', 'level', 'seen'] })],
  [
    step(
      'OrdinalEncoder',
      { categories: [['teal', 'red', 'blue']], encoded_missing_value: -2 },
      { columns: ['colour'] },
    ),
  ],
  [step('OrdinalEncoder', { max_categories: 3, unknown_value: null })],
  [step('VarianceThreshold', { threshold: 1 })],
  [step('DropConstantFeatures', { tol: 0.5 })],
  [step('NearZeroVariance', { freq_ratio: 1.5 })],
];
// Whatever a chain leaves is made into numbers, each of which then shows in the prediction.
const FINISH = [step('DateParts'), step('SimpleImputer', { add_indicator: true }), step('OneHotEncoder')];
describeAgreement(
  'steps',
  'amount',
  CHAINS.map((chain) => ({ type: 'Ridge', steps: [...chain, ...FINISH] })),
);

test('a row that mlpipe would refuse fails the run, with the reason', async () => {
  const models = [
    [step('Log', {}, { columns: ['size'] }), ...USUAL_STEPS],
    [step('OneHotEncoder', { handle_unknown: 'error' }, { columns: ['__proto__'] }), ...USUAL_STEPS],
    [step('OrdinalEncoder', { handle_unknown: 'error' }, { columns: ['__proto__'] }), ...USUAL_STEPS],
    USUAL_STEPS.with(1, step('SimpleImputer', {}, { columns: ['drift', 'level'] })),
  ].map((steps, index) => ({ name: `model ${index}`, type: 'LogisticRegression', steps }));
  const run = await runOnGeneratedData(folder, 'two', models);
  const replaced = Object.fromEntries(
    [
      ['size', [0, null]],
      ['__proto__', ['maybe']],
    ].map(([name, cells]) => [name, Array.from({ length: 300 }, (_, row) => cells[row % cells.length])]),
  );
  const results = await runInOnnx(
    run,
    models.map(({ name }) => name),
    replaced,
  );
  expect(results.map(({ error }) => error)).toEqual([
    expect.stringContaining('Column "size" holds a value with no logarithm'),
    expect.stringContaining('Column "__proto__" holds a category that it did not in training'),
    expect.stringContaining('Column "__proto__" holds a category that it did not in training'),
    expect.stringContaining('LogisticRegression needs complete rows'),
  ]);
});
