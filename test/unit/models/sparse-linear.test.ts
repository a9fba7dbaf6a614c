import { expect, test } from 'vitest';
import { RandomState } from '../../../core/foundation/numeric/random';
import { denseColumn } from '../../../core/learn/models/matrix';
import type { Matrix } from '../../../core/learn/models/model';
import { expectClose, fit, trainingSet } from '../../support/models';

/** Two dense columns, then sparse ones of uneven values, a few of them indicators or filled with other than 0. */
function words(rows: number, count: number, classes: number) {
  const random = new RandomState(1);
  const dense = [1, 50].map((size) => new Float64Array(rows).map(() => size * random.uniform()));
  const sparse = Array.from({ length: count }, (_, word) => {
    const listed = Int32Array.from(dense[0].keys()).filter(() => random.uniform() < 0.01 + 0.4 / (word + 1));
    const values = Float64Array.from(listed, () => (word % 7 === 3 ? 1 : random.uniform()));
    return { length: rows, fill: word % 50 === 2 ? -0.25 : 0, rows: listed, values };
  });
  const columns = [...dense, ...sparse.map(() => new Float64Array())];
  const x: Matrix = { rows, columns, names: columns.map((_, j) => `x${j}`), sparse: [undefined, undefined, ...sparse] };
  const spelt: Matrix = { rows, names: x.names, columns: columns.map((_, j) => denseColumn(x, j)) };
  const amounts = dense[0].map((value, row) => value + spelt.columns[2][row] + random.uniform());
  const y = classes ? amounts.map((amount) => Math.floor(amount * 1.5) % classes) : amounts;
  return { x, spelt, y, labels: ['a', 'b', 'c'].slice(0, classes), weights: y.map(() => 0.5 + random.uniform()) };
}

test.each([
  ['LogisticRegression', { C: 10 }, 200, 40, 2],
  ['LogisticRegression', { C: 10, fit_intercept: false }, 200, 40, 3],
  ['LogisticRegression', { l1_ratio: 1, C: 3 }, 200, 40, 2],
  ['LogisticRegression', { C: 10 }, 100, 2600, 3],
  ['LinearSVC', {}, 200, 40, 2],
  ['Ridge', {}, 200, 40, 0],
  ['Ridge', { alpha: 0.1 }, 320, 400, 0],
  ['Ridge', { alpha: 0.1 }, 60, 1200, 0],
  ['LinearRegression', {}, 60, 1200, 0],
  ['Lasso', { alpha: 0.001 }, 200, 40, 0],
])('%s with %j fits %i rows of %i sparse columns as it does them spelt out', (type, params, rows, count, classes) => {
  const { x, spelt, y, labels, weights } = words(rows, count, classes);
  const [ours, reference] = [x, spelt].map((each) => fit(type, params, { ...trainingSet(each, y, labels), weights }));
  expect(ours.warnings).toEqual([]);
  const [got, wanted] = [ours.predict(x), reference.predict(spelt)].map(
    (p) => p.probabilities ?? p.decision ?? p.values,
  );
  expectClose(got, wanted, 1e-5);
});
