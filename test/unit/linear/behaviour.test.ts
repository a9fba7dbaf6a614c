import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/foundation/base/errors';
import { modelOfType } from '../../../core/learn/models/registry';
import { expectClose, fit, fitAndPredict, matrixFromColumns, resolveParams, trainingSet } from '../../support/models';
import { pretendThreads } from '../../support/threads';
import { drawTable } from './tables';

const CLASSIFIERS = [
  'LogisticRegression',
  'LinearSVC',
  'LinearDiscriminantAnalysis',
  'QuadraticDiscriminantAnalysis',
  'GaussianNB',
];
const small = (classes: number) => drawTable({ rows: 120, numbers: 3, levels: [3], classes });
const withColumns = (table, columns) => ({ ...table, x: matrixFromColumns(columns) });

describe('threads', () => {
  test.each([
    ['Ridge', 0],
    ['LogisticRegression', 2],
    ['LogisticRegression', 5],
    ['LinearSVC', 2],
  ])('change no digit of %s with %i classes', (type, classes) => {
    const table = drawTable({ rows: classes > 2 ? 30_001 : 80_001, numbers: 22, levels: [4, 9], classes, noise: 4 });
    const threads = pretendThreads(3);
    expect(fit(type, {}, table, threads).fitted).toEqual(fit(type, {}, table).fitted);
    expect([...threads.jobs]).toEqual(['linear pass']);
  });
});

describe('least squares', () => {
  test('shares a weight among copies of a column as the shortest solution does', () => {
    const a = [1, 2, 4, 8, 9];
    const table = trainingSet(
      matrixFromColumns([a, a.map((v) => 2 * v), a.map(() => 7)]),
      a.map((v) => 3 + 5 * v),
    );
    const { weights, intercepts } = fit('LinearRegression', {}, table).fitted;
    expectClose([...weights[0], ...intercepts], [1, 2, 0, 3], 1e-12);
  });

  test('keeps a column whose unit is a trillionth of another’s', () => {
    const { x } = drawTable({ rows: 50, numbers: 2 });
    const y = x.columns[0].map((value, row) => value - 3 * x.columns[1][row]);
    const columns = [x.columns[0].map((v) => v * 1e9), x.columns[1].map((v) => v * 1e-3)];
    const [weights] = fit('LinearRegression', {}, trainingSet(matrixFromColumns(columns), y)).fitted.weights;
    expectClose([weights[0] * 1e9, weights[1]], [1, -3000], 1e-10);
  });

  test('recovers a cubic in the year, whose powers are nearly collinear', () => {
    const years = Array.from({ length: 60 }, (_, i) => 1960 + i);
    const table = trainingSet(
      matrixFromColumns([1, 2, 3].map((power) => years.map((year) => year ** power))),
      years.map((year) => ((year - 1990) / 10) ** 3),
    );
    expectClose(fitAndPredict('LinearRegression', {}, table, table.x).values, table.y, 1e-6);
  });

  test('averages repeated rows when there are thousands of columns', () => {
    const columns = Array.from({ length: 1200 }, (_, j) => [Math.sin(j), Math.sin(j), Math.cos(3 * j), j % 5]);
    const table = trainingSet(matrixFromColumns(columns), [1, 3, 10, -4]);
    expectClose(fitAndPredict('LinearRegression', {}, table, table.x).values, [2, 2, 10, -4], 1e-9);
  });

  test('Ridge meets its normal equations with thousands of rows and columns', () => {
    const table = drawTable({ rows: 1600, numbers: 3, levels: [700, 900], unscaled: true });
    const { fitted, warnings, predict } = fit('Ridge', { alpha: 0.1 }, table);
    const residuals = predict(table.x).values.map((value, row) => table.y[row] - value);
    const pulls = table.x.columns.slice(3).map((values) => values.reduce((sum, v, row) => sum + v * residuals[row], 0));
    expect(warnings).toEqual([]);
    expectClose(
      pulls,
      fitted.weights[0].slice(3).map((weight) => 0.1 * weight),
      1e-7,
    );
  });
});

describe('logistic regression', () => {
  test.each([2, 3])('warns of %i separable classes without a penalty, and gets every row right', (classes) => {
    const table = drawTable({ rows: 150, numbers: 4, classes, noise: 0 });
    const { warnings, predict } = fit('LogisticRegression', { penalty: null }, table);
    expect(warnings).toEqual([expect.stringContaining('perfectly separable')]);
    expect(predict(table.x).values).toEqual(table.y);
  });

  test('without a penalty gives each category its observed share, even one of a single class', () => {
    const codes = [0, 0, 0, 0, 1, 1, 1, 2, 2];
    const x = matrixFromColumns([0, 1, 2].map((level) => codes.map((code) => Number(code === level))));
    const { warnings, predict } = fit(
      'LogisticRegression',
      { penalty: null },
      trainingSet(x, [1, 0, 0, 0, 1, 1, 0, 1, 1], ['a', 'b']),
    );
    expect(warnings).toEqual([]);
    expectClose(
      [0, 4, 7].map((row) => predict(x).probabilities![2 * row + 1]),
      [1 / 4, 2 / 3, 1],
      1e-9,
    );
  });

  test.each([2, 3])('never predicts one of %i classes that has no weight', (classes) => {
    const table = small(classes);
    const { warnings, predict } = fit('LogisticRegression', { class_weight: { c1: 0 } }, table);
    expect(warnings).toEqual([]);
    expect(predict(table.x).values).not.toContain(1);
  });
});

describe('discriminant analysis', () => {
  test('QDA warns of collinear columns, and predicts as it does with a trace of regularisation', () => {
    const table = small(2);
    const { warnings, predict } = fit('QuadraticDiscriminantAnalysis', {}, table);
    const regularised = fitAndPredict('QuadraticDiscriminantAnalysis', { reg_param: 1e-10 }, table, table.x);
    expect(warnings).toEqual([expect.stringMatching(/collinear within class "c0".*raise reg_param/)]);
    expectClose(predict(table.x).probabilities!, regularised.probabilities!, 1e-7);
  });

  test.each(['LinearDiscriminantAnalysis', 'QuadraticDiscriminantAnalysis'])(
    '%s ignores the columns’ units',
    (type) => {
      const table = drawTable({ rows: 200, numbers: 4, classes: 3, noise: 3 });
      const rescaled = withColumns(
        table,
        table.x.columns.map((values, j) => values.map((v) => v * [1e12, 1, 1e-9, 50][j])),
      );
      const [plain, other] = [table, rescaled].map((each) => fitAndPredict(type, {}, each, each.x).probabilities!);
      expectClose(other, plain, 1e-10);
    },
  );

  test('LDA takes more columns than a covariance may have', () => {
    const table = drawTable({ rows: 30, numbers: 6000, classes: 2 });
    expect(fit('LinearDiscriminantAnalysis', {}, table).fitted.weights[0].every(Number.isFinite)).toBe(true);
    expect(() => fit('QuadraticDiscriminantAnalysis', {}, table)).toThrow('6,000 columns, over the limit of 5,000');
  });

  test.each(CLASSIFIERS.slice(2))('%s never predicts a class with a prior of zero', (type) => {
    for (const priors of [
      [1, 0],
      [0, 1],
      [0.5, 0, 0.5],
    ]) {
      const table = drawTable({ rows: 90, numbers: 3, classes: priors.length, noise: 5 });
      const { values, probabilities } = fitAndPredict(type, { priors }, table, table.x);
      expect(values).not.toContain(priors.indexOf(0));
      expect(probabilities![priors.indexOf(0)]).toBe(0);
    }
  });
});

test.each(['LogisticRegression', 'LinearSVC', 'Ridge', 'Lasso'])('%s takes only zeros and no intercept', (type) => {
  const table = withColumns(small(type.startsWith('Li') || type.startsWith('Lo') ? 2 : 0), [Array(120).fill(0)]);
  const { fitted, warnings } = fit(type, { fit_intercept: false }, table);
  expect(warnings).toEqual([]);
  expectClose([fitted.weights[0][0], fitted.intercepts[0]], [0, 0], 0);
});

test.each([...CLASSIFIERS, 'Ridge', 'Lasso'])('%s names a column too large to square', (type) => {
  const table = small(CLASSIFIERS.includes(type) ? 2 : 0);
  const huge = withColumns(
    table,
    table.x.columns.with(
      1,
      table.x.columns[1].map((v) => v * 1e200),
    ),
  );
  expect(() => fit(type, {}, huge)).toThrow(InputError);
  expect(() => fit(type, {}, huge)).toThrow('Column "x1" holds numbers too large');
});

test.each([
  ['LogisticRegression', { penalty: 'elasticnet', l1_ratio: null }, 'l1_ratio'],
  ['LogisticRegression', { class_weight: { c: 2 } }, 'class_weight'],
  ['LogisticRegressionCV', { penalty: 'elasticnet' }, 'l1_ratios'],
  ['LinearSVC', { penalty: 'l1', loss: 'hinge' }, 'loss'],
  ['LinearDiscriminantAnalysis', { shrinkage: 0.5 }, 'shrinkage'],
  ['QuadraticDiscriminantAnalysis', { priors: [0.2, 0.3, 0.5] }, 'priors'],
  ['GaussianNB', { priors: [0.2, 0.3] }, 'priors'],
  ['DummyClassifier', { strategy: 'constant' }, 'constant'],
  ['DummyClassifier', { strategy: 'constant', constant: 'c' }, 'constant'],
  ['DummyRegressor', { strategy: 'quantile' }, 'quantile'],
])('%s with %j is refused before fitting, at %s', (type, raw, param) => {
  expect(modelOfType(type).check!({ ...resolveParams(type), ...raw }, ['a', 'b'])?.param).toBe(param);
});

test.each([
  ['LogisticRegression', { class_weight: { a: 0, b: 0 } }, [0, 0, 1, 1], 'weight of zero'],
  ['LogisticRegressionCV', {}, [0, 0, 1, 1], 'cannot make 5 folds when the largest class has 2 rows'],
  ['LogisticRegressionCV', { cv: 2 }, [0, 0, 0, 1], 'one row of class "b"'],
  ['QuadraticDiscriminantAnalysis', {}, [0, 0, 0, 1], 'has one of "b"'],
  ['LinearDiscriminantAnalysis', {}, [0, 1], 'more than one row'],
  ['GaussianNB', { priors: [0.2, 0.3, 0.5] }, [0, 0, 1, 1], 'hold only "a" and "b"'],
])('%s with %j explains why it cannot fit %j', (type, raw, y, message) => {
  const attempt = () => fit(type, raw, trainingSet(matrixFromColumns([[...y.keys()]]), y, ['a', 'b']));
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});

test.each([
  [1, ['0.0', '1.0']],
  [true, ['False', 'True']],
])('DummyClassifier finds the constant %j among %j', (constant, classes) => {
  const table = trainingSet(matrixFromColumns([], 3), [0, 0, 1], classes);
  expect([...fitAndPredict('DummyClassifier', { strategy: 'constant', constant }, table, table.x).values]).toEqual([
    1, 1, 1,
  ]);
});
