// Paths that only larger tables take, against answers worked out the plain way.
import { expect, test } from 'vitest';
import { nearestRows } from '../../../core/learn/models/neighbours/search';
import { ONE_THREAD } from '../../../core/foundation/threads/job';
import { expectClose, fit, matrixFromColumns, trainingSet } from '../../support/models';
import { pretendThreads } from '../../support/threads';
import { randomTable } from './random-tables';

test.each([
  ['with many ties', 2, (value) => value],
  ['far from the origin', 1024, (value) => value + 2 ** 20],
  [
    'beside a row too far off for the grid to tell the others apart',
    1024,
    (value, row) => (row === 7 ? 2 ** 20 : value),
  ],
])('the screen loses no neighbour %s', (_, levels, move) => {
  const columns = randomTable({ rows: 500, features: 13, levels }).x.columns.map((column) => column.map(move));
  const expected = Array.from(columns[0], (_, query) => {
    const squares = columns[0].map((_, row) => columns.reduce((sum, each) => sum + (each[row] - each[query]) ** 2, 0));
    return [...squares.keys()].sort((a, b) => squares[a] - squares[b] || a - b).slice(0, 3);
  });
  expect([...nearestRows(columns, 3, ONE_THREAD)]).toEqual(expected.flat());
});

test.each([
  ['alike', () => 1],
  ['a few of them tiny', (row) => (row % 9 ? 1 : 1e-7)],
  ['most of them tiny', (row) => (row % 9 ? 1e-7 : 1)],
])('a boosted leaf has its rows’ own sums and count, with weights %s', (_, weightOf) => {
  const { x, y } = randomTable({ rows: 20_000, features: 9, levels: 40 });
  // Some of the columns have so few values that they share a code.
  const columns = x.columns.map((column, j) => (j % 2 ? column : column.map(Math.round)));
  const training = { ...trainingSet(matrixFromColumns(columns), y), weights: y.map((_, row) => weightOf(row)) };
  const params = { max_iter: 1, learning_rate: 1, max_leaf_nodes: 8, early_stopping: false };
  const { fitted, predict } = fit('HistGradientBoostingRegressor', params, training);
  const leaves = new Map();
  predict(training.x).values.forEach((value, row) => {
    const [gradient, hessian, rows] = leaves.get(value) ?? [0, 0, 0];
    const weight = weightOf(row);
    leaves.set(value, [
      gradient + Math.fround(weight * (fitted.start[0] - y[row])),
      hessian + Math.fround(weight),
      rows + 1,
    ]);
  });
  expect(leaves.size).toBe(8);
  const expected = [...leaves.values()].map(([gradient, hessian]) => fitted.start[0] - gradient / hessian);
  expectClose([...leaves.keys()], expected, 1e-13);
  expect([...fitted.trees.childWeights]).toEqual(
    expect.arrayContaining([...leaves.values()].map(([, , rows]) => rows)),
  );
});

test.each([
  ['HistGradientBoostingClassifier', { extra_trees: true, max_features: 0.6, max_iter: 5 }],
  ['ExtraTreesClassifier', { n_estimators: 12, min_samples_leaf: 5 }],
])('%s draws the same thresholds on any number of threads', (type, params) => {
  const training = randomTable({ rows: 1000, features: 5, classes: 3 });
  expect(fit(type, params, training, pretendThreads(3)).fitted).toEqual(fit(type, params, training).fitted);
});

test('a table too large to pack whole gives the coefficients that made its target', () => {
  const rows = 2 ** 19 + 37;
  const [noise] = randomTable({ rows: rows + 31, features: 1 }).x.columns;
  const columns = Array.from({ length: 31 }, (_, j) => noise.subarray(j, j + rows));
  const y = new Float64Array(rows).fill(5);
  columns.forEach((column, j) => {
    for (let row = 0; row < rows; row++) y[row] += j * column[row];
  });
  const x = { rows, columns, names: columns.map((_, j) => `x${j}`) };
  const { fitted } = fit('LinearRegression', {}, { x, y, classes: [] }, pretendThreads(3));
  expectClose([...fitted.weights[0], ...fitted.intercepts], [...columns.keys(), 5], 1e-9);
});
