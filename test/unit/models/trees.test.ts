import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/foundation/base/errors';
import { modelOfType } from '../../../core/learn/models/registry';
import { readSplits, treeAt, treeCount } from '../../../core/learn/models/trees/packed-trees';
import { thresholdOf } from '../../../core/learn/models/boosting/fitted';
import {
  expectClose,
  fit,
  fitAndPredict,
  matrixFromColumns,
  predictInGroups,
  resolveParams,
  trainingSet,
} from '../../support/models';
import { pretendThreads } from '../../support/threads';
import { treeTable } from '../../support/tree-tables';

const column = (...values) => matrixFromColumns([values]);
const range = (count) => Array.from({ length: count }, (_, index) => index);

function everyCombination(grid) {
  return Object.entries(grid).reduce(
    (candidates, [name, values]) =>
      candidates.flatMap((params) => values.map((value) => ({ ...params, [name]: value }))),
    [{}],
  );
}

describe('a candidate in a group predicts exactly what it does alone', () => {
  const limits = { max_depth: [2, 6, null], min_samples_split: [2, 25], min_impurity_decrease: [0, 0.003] };
  test.each([
    ['DecisionTreeClassifier', 'three', 1, { ...limits, ccp_alpha: [0, 0.005], class_weight: ['balanced'] }],
    ['DecisionTreeRegressor', 'number', 1, { ...limits, ccp_alpha: [0, 0.01], splitter: ['random'] }],
    ['DecisionTreeRegressor', 'number', 2, { max_leaf_nodes: [12], max_depth: [4, null], ccp_alpha: [0, 0.05] }],
    ['BaggingRegressor', 'number', 1, { ...limits, n_estimators: [1, 4], max_features: [0.5] }],
    ['RandomForestClassifier', 'two', 2, { ...limits, n_estimators: [3, 8], criterion: ['gini', 'entropy'] }],
    ['RandomForestRegressor', 'number', 1, { ...limits, n_estimators: [2, 5], ccp_alpha: [0, 0.02] }],
    ['GradientBoostingClassifier', 'three', 2, { n_estimators: [2, 9], subsample: [0.7, 1], max_features: [4] }],
    ['GradientBoostingRegressor', 'number', 1, { n_estimators: [2, 80], n_iter_no_change: [2], learning_rate: [0.6] }],
    ['HistGradientBoostingClassifier', 'three', 1, { max_iter: [7, 1, 3], max_features: [0.5] }],
    ['HistGradientBoostingRegressor', 'number', 1, { max_iter: [3, 90, 99], early_stopping: [true], tol: [0.01] }],
  ])('%s on %s, in %i groups', (type, target, groups, grid) => {
    const { train, held } = treeTable(400, target, !type.startsWith('Gradient'));
    const candidates = everyCombination(grid);
    const keys = candidates.map((params) => modelOfType(type).sharedWork.groupKey(resolveParams(type, params)));
    expect(new Set(keys).size).toBe(groups);
    expect(predictInGroups(type, candidates, train, held)).toEqual(
      candidates.map((params) => fitAndPredict(type, params, train, held)),
    );
  });
});

describe('the number of threads changes nothing', () => {
  test.each([
    ['RandomForestClassifier', 'three', 8000, { n_estimators: 40, max_depth: 8 }, ['trees/grow', 'trees/walk']],
    ['BaggingRegressor', 'number', 500, { n_estimators: 50, bootstrap_features: true }, ['trees/grow']],
    ['GradientBoostingClassifier', 'three', 500, { n_estimators: 5, subsample: 0.8 }, ['boosting/stage']],
    ['HistGradientBoostingClassifier', 'three', 9000, { max_iter: 12, max_features: 0.6 }, ['boosting/walk']],
    ['HistGradientBoostingRegressor', 'number', 40_000, { max_iter: 4 }, ['boosting/bin', 'boosting/round']],
  ])('%s on %s', (type, target, rows, params, jobs) => {
    const { train } = treeTable(rows, target);
    const threads = pretendThreads(3);
    const [alone, together] = [fit(type, params, train), fit(type, params, train, threads)];
    expectClose(together.fitted.trees.splits, alone.fitted.trees.splits, 0);
    const outputs = (model) => Object.values(model.predict(train.x)).at(-1);
    expectClose(outputs(together), outputs(alone), 0);
    expect([...threads.jobs]).toEqual(expect.arrayContaining(jobs));
  });
});

describe('exact trees', () => {
  test('compare in single precision, and send a value on the threshold left', () => {
    const { predict } = fit('DecisionTreeRegressor', {}, trainingSet(column(1, 2), [10, 20]));
    expect([...predict(column(1.5, 1.5 + 1e-9, 1.5 + 1e-6)).values]).toEqual([10, 10, 20]);
  });

  test('separate neighbouring single-precision values, whose midpoint is not one', () => {
    const x = column(16_777_218, 16_777_220, -16_777_218, -16_777_220);
    expect([...fitAndPredict('DecisionTreeRegressor', {}, trainingSet(x, [1, 2, 3, 4]), x).values]).toEqual([
      1, 2, 3, 4,
    ]);
  });

  test('take values within 1e-7 as equal, as scikit-learn does', () => {
    const x = column(0, 1e-8, 2e-8, -0);
    expectClose(fitAndPredict('DecisionTreeRegressor', {}, trainingSet(x, [0, 1, 2, 5]), x).values, [2, 2, 2, 2], 0);
  });

  test('tell huge values from missing ones', () => {
    const x = column(-1e300, 0, 1e300, null);
    expect([...fitAndPredict('DecisionTreeRegressor', {}, trainingSet(x, [1, 2, 3, 4]), x).values]).toEqual([
      1, 2, 3, 4,
    ]);
  });

  test('find the same splits when the target has a large offset', () => {
    const { train, held } = treeTable(500, 'number');
    const params = { min_samples_leaf: 10 };
    const shifted = fitAndPredict('DecisionTreeRegressor', params, { ...train, y: train.y.map((y) => y + 1e9) }, held);
    const plain = fitAndPredict('DecisionTreeRegressor', params, train, held);
    expectClose(
      shifted.values.map((value) => value - 1e9),
      plain.values,
      1e-6,
    );
  });

  test('grow as deep as there are rows', () => {
    const x = column(...range(3000));
    const labels = range(3000).map((row) => row % 2);
    expect([...fitAndPredict('DecisionTreeClassifier', {}, trainingSet(x, labels, ['a', 'b']), x).values]).toEqual(
      labels,
    );
  });

  test('give the class shares of many mixed leaves over many classes', () => {
    const x = column(...range(602).map((row) => row >> 1));
    const training = trainingSet(
      x,
      range(602).map((row) => row % 301),
      range(301).map(String),
    );
    const { probabilities } = fitAndPredict('DecisionTreeClassifier', {}, training, x);
    expect(range(602).map((row) => probabilities[row * 301 + (row % 301)])).toEqual(range(602).map(() => 0.5));
  });

  test('choose evenly among features that split alike', () => {
    const x = matrixFromColumns([
      [0, 0, 1, 1],
      [1, 2, 3, 4],
      [9, 8, 7, 6],
    ]);
    const params = { n_estimators: 900, bootstrap: false };
    const { trees } = fit('RandomForestRegressor', params, trainingSet(x, [0.1, 0.1, 0.7, 0.7])).fitted;
    const roots = range(treeCount(trees)).map((index) => readSplits(treeAt(trees, index))[0].feature);
    // Four standard deviations of a binomial count.
    for (const feature of range(3))
      expect(Math.abs(roots.filter((root) => root === feature).length - 300)).toBeLessThan(57);
  });
});

describe.each([
  ['DecisionTreeRegressor', {}],
  ['HistGradientBoostingRegressor', { min_samples_leaf: 1, learning_rate: 1, max_iter: 1 }],
])('%s', (type, params) => {
  const predictMissing = (x, y) => fitAndPredict(type, params, trainingSet(x, y), column(null)).values;

  test('sends a missing value with the majority when it has seen none', () => {
    expectClose(predictMissing(column(1, 1, 1, 2), [4, 4, 4, 8]), [4], 1e-9);
    expectClose(predictMissing(column(1, 2, 2, 2), [4, 8, 8, 8]), [8], 1e-9);
  });

  test('learns where missing values belong, and ignores a column that has nothing else', () => {
    expectClose(predictMissing(column(1, 2, 2, 2, null), [4, 8, 8, 8, 4]), [4], 1e-6);
    expectClose(predictMissing(column(1, 1, 1, null), [4, 4, 4, 8]), [8], 1e-9);
    expectClose(predictMissing(column(null, null), [4, 8]), [6], 1e-9);
  });
});

describe('histogram boosting', () => {
  const ONE_TREE = { min_samples_leaf: 1, learning_rate: 1, max_iter: 1, max_leaf_nodes: null };

  test('compares in double precision, and states its thresholds in the feature’s unit', () => {
    const { fitted, predict } = fit('HistGradientBoostingRegressor', ONE_TREE, trainingSet(column(1, 2), [10, 20]));
    expectClose(predict(column(1.5, 1.5 + 1e-12)).values, [10, 20], 1e-9);
    expect(thresholdOf(fitted, readSplits(treeAt(fitted.trees, 0))[0])).toBe(1.5);
  });

  test('tells apart more one-hot columns than one bundle holds', () => {
    const x = matrixFromColumns(range(300).map((level) => range(300).map((row) => Number(row === level))));
    const y = range(300).map((row) => row * row);
    expectClose(fitAndPredict('HistGradientBoostingRegressor', ONE_TREE, trainingSet(x, y), x).values, y, 0.01);
  });

  test('grows the same trees on a table too wide to keep every leaf’s histogram', () => {
    const { train, held } = treeTable(700, 'number', true);
    const widen = (x) => ({ ...x, columns: [...x.columns, ...range(5000).map(() => x.columns[3])] });
    const params = { max_iter: 2, min_samples_leaf: 5 };
    const wide = fitAndPredict('HistGradientBoostingRegressor', params, { ...train, x: widen(train.x) }, widen(held));
    expectClose(wide.values, fitAndPredict('HistGradientBoostingRegressor', params, train, held).values, 1e-12);
  });
});

describe('mistakes name the setting and the fix', () => {
  const numbers = trainingSet(column(1, 2, 3), [-1, 0, 1]);
  const labels = trainingSet(column(1, 2, 3), [0, 1, 1], ['a', 'b']);
  const weightless = { class_weight: { a: 0, b: 0 } };
  test.each([
    ['DecisionTreeRegressor', { criterion: 'poisson' }, /"poisson" needs targets of 0 or more/],
    ['HistGradientBoostingRegressor', { loss: 'poisson' }, /"poisson" needs targets of 0 or more/],
    ['HistGradientBoostingRegressor', { loss: 'gamma' }, /"gamma" needs targets above 0/],
    ['HistGradientBoostingRegressor', { early_stopping: true, validation_fraction: 3 }, /leaves none of the 3 rows/],
    ['BaggingRegressor', { max_samples: 4, bootstrap: false }, /asks for 4 rows but at most 3/],
    ['BaggingRegressor', { max_features: 2 }, /max_features is 2 but the rows have 1 feature;/],
    ['DecisionTreeClassifier', weightless, /positive class_weight/],
    ['RandomForestClassifier', weightless, /positive class_weight/],
    ['HistGradientBoostingClassifier', weightless, /positive class_weight/],
  ])('%s with %j', (type, params, message) => {
    const attempt = () => fit(type, params, type.endsWith('Regressor') ? numbers : labels);
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  });

  test('before any fitting, where the parameters alone show them', () => {
    expect(() => resolveParams('RandomForestRegressor', { bootstrap: false, max_samples: 0.5 })).toThrow(/bootstrap/);
    expect(() => resolveParams('HistGradientBoostingRegressor', { loss: 'quantile' })).toThrow(/parameter quantile/);
    const exponential = resolveParams('GradientBoostingClassifier', { loss: 'exponential' });
    expect(modelOfType('GradientBoostingClassifier').check(exponential, ['a', 'b', 'c']).message).toMatch(
      /two classes/,
    );
  });
});
