import { expect, test } from 'vitest';
import type { ModelDefinition } from '../../../core/learn/models/model';
import { toMatrix } from '../../../core/learn/steps/matrix';
import { columnOf, tableOf } from '../../support/steps';

const model = (traits = {}) => ({ type: 'Model', traits }) as ModelDefinition;
const x = columnOf('x', [1, 2]);

test('a numeric table is handed over without a copy', () => {
  const matrix = toMatrix(tableOf([x]), model());
  expect(matrix).toMatchObject({ rows: 2, names: ['x'] });
  expect(matrix.columns[0]).toBe(x.values);
});

test.each([
  [columnOf('c', ['a', 'b']), /"c" holds categories; add a OneHotEncoder/],
  [columnOf('c', ['a', 'b'], 'text'), /"c" holds text; list it in data.drop/],
  [columnOf('c', [0, 1], 'date'), /"c" holds dates; add a DateParts/],
  [columnOf('c', [0, null]), /"c" has 1 missing value; add a SimpleImputer/],
  [columnOf('c', [null, Infinity]), /"c" has an infinite value/],
])('the column at fault is named with its fix: %#', (column, message) => {
  expect(() => toMatrix(tableOf([x, column]), model())).toThrow(message);
  expect(toMatrix(tableOf([x, column]), model({ baseline: true }))).toEqual({ rows: 2, columns: [], names: [] });
});

test('a model that takes missing values gets them, but never infinite ones', () => {
  const lenient = model({ missingValues: true });
  expect(toMatrix(tableOf({ c: [0, null] }), lenient).columns[0][1]).toBeNaN();
  expect(() => toMatrix(tableOf({ c: [null, Infinity] }), lenient)).toThrow(/infinite/);
});

test('a table with no columns is refused', () => {
  expect(() => toMatrix({ rows: 2, columns: [] }, model())).toThrow(/no columns left/);
});
