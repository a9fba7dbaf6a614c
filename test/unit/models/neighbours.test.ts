import { describe, expect, it } from 'vitest';
import { nearestRows } from '../../../core/learn/models/neighbours/search';
import { ONE_THREAD } from '../../../core/foundation/threads/job';
import { expectClose, fit, fitAndPredict, matrixFromRows, predictInGroups, trainingSet } from '../../support/models';
import { pretendThreads } from '../../support/threads';
import { randomTable } from './random-tables';

/** Every stored row, nearest first and earliest first among equals. */
function rank(stored, queries, query, distance) {
  const distances = Array.from(stored.columns[0], (_, row) =>
    distance(stored.columns.map((column, j) => Math.abs(column[row] - queries.columns[j][query]))),
  );
  return [...distances.keys()].sort((a, b) => distances[a] - distances[b] || a - b);
}

const powerSum = (p) => (gaps) => gaps.reduce((sum, gap) => sum + gap ** p, 0);

describe('the search of a deep tree', () => {
  // Eighths are exact, so ties are real ones, and there are many.
  it.each([
    [{ p: 2 }, powerSum(2), 16],
    [{ p: 1 }, powerSum(1), 16],
    [{ p: 3, n_neighbors: 70 }, powerSum(3), 16],
    [{ p: 2, n_neighbors: 1 }, powerSum(2), 1],
    [{ p: 0.7 }, powerSum(0.7), undefined],
    [{ metric: 'chebyshev' }, (gaps) => Math.max(...gaps), 16],
    [{ metric: 'hamming' }, (gaps) => gaps.filter(Boolean).length, 16],
  ])('finds what sorting every row finds, with %j', (params, distance, levels) => {
    const training = randomTable({ rows: 2500, features: 3, levels });
    const { x } = randomTable({ rows: 70, features: 3, levels, seed: 1 });
    const k = params.n_neighbors ?? 5;
    const expected = Array.from({ length: x.rows }, (_, query) =>
      rank(training.x, x, query, distance)
        .slice(0, k)
        .reduce((mean, row) => mean + training.y[row] / k, 0),
    );
    expectClose(fitAndPredict('KNeighborsRegressor', params, training, x).values, expected, 1e-12);
  });

  it('lists each row’s nearest rows', () => {
    const { x } = randomTable({ rows: 400, features: 2, levels: 16 });
    const expected = Array.from({ length: x.rows }, (_, row) => rank(x, x, row, powerSum(2)).slice(0, 4));
    expect([...nearestRows(x.columns, 4, ONE_THREAD)]).toEqual(expected.flat());
  });

  it('copes with values so skewed that each split peels off one row', () => {
    const values = Array.from({ length: 2000 }, (_, row) => [1.18 ** row]);
    const training = trainingSet(matrixFromRows(values), [...values.keys()]);
    const { values: found } = fitAndPredict('KNeighborsRegressor', { n_neighbors: 1 }, training, training.x);
    expect(found).toEqual(training.y);
  });

  it('gives the same on any number of threads', () => {
    const training = randomTable({ rows: 6000, features: 4, classes: 3 });
    const threads = pretendThreads(3);
    const params = { weights: 'distance' };
    expect(fit('KNeighborsClassifier', params, training, threads).predict(training.x)).toEqual(
      fitAndPredict('KNeighborsClassifier', params, training, training.x),
    );
    expect([...threads.jobs]).toEqual(['neighbours']);
  });
});

describe('weights by distance', () => {
  it('give the whole vote to rows that coincide with the query', () => {
    const training = trainingSet(matrixFromRows([[0.1], [0.1], [0.2], [0.5]]), [10, 20, 1000, 40]);
    const params = { n_neighbors: 3, weights: 'distance' };
    const { values } = fitAndPredict('KNeighborsRegressor', params, training, matrixFromRows([[0.1], [0.5]]));
    expect([...values]).toEqual([15, 40]);
  });

  it('put a row of zeros at a cosine distance of 1 from everything', () => {
    const rows = [
      [0, 0],
      [3, 4],
    ];
    const params = { n_neighbors: 2, weights: 'distance', metric: 'cosine' };
    const training = trainingSet(matrixFromRows(rows), [0, 7]);
    const { values } = fitAndPredict('KNeighborsRegressor', params, training, matrixFromRows([rows[0], [2, 0]]));
    expectClose(values, [3.5, 7 / 0.4 / (1 + 1 / 0.4)], 1e-12);
  });
});

it('asks for fewer neighbours when there are too few rows', () => {
  expect(() => fit('KNeighborsRegressor', {}, randomTable({ rows: 4, features: 1 }))).toThrow(
    'n_neighbors is 5 but only 4 rows',
  );
});

it.each([
  ['KNeighborsClassifier', 3],
  ['KNeighborsRegressor', 0],
])('%s predicts in a group exactly what it does alone', (type, classes) => {
  const training = randomTable({ rows: 900, features: 4, classes, levels: 6 });
  const { x } = randomTable({ rows: 100, features: 4, levels: 6, seed: 1 });
  const candidates = [400, 1, 8, 8, 31].flatMap((n_neighbors) =>
    ['distance', 'uniform'].flatMap((weights) => [1, 2, 3].map((p) => ({ n_neighbors, weights, p }))),
  );
  expect(predictInGroups(type, candidates, training, x)).toEqual(
    candidates.map((params) => fitAndPredict(type, params, training, x)),
  );
});
