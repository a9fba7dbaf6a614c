import { expect, test } from 'vitest';
import { errorRange, shareRange } from '../../../core/views/explain/ranges';
import { summaryOf } from '../../../core/views/explain/summary';
import { csv, experiment, ordinaryTable } from '../../support/project';

const sample = (values: number[], units?: number[]) => ({
  values: Float64Array.from(values),
  weights: new Float64Array(values.length).fill(1),
  units: units && Int32Array.from(units),
});
const rows = (count: number, valueOf: (row: number) => number) =>
  Array.from({ length: count }, (_, row) => valueOf(row));
const near = (range: number[]) => range.map((end) => expect.closeTo(end, 2));

test('a share has Wilson’s interval', () => {
  // Newcombe (1998), table II: 81 of 263.
  expect(shareRange(sample(rows(263, (row) => Number(row < 81))))).toEqual(near([0.2553, 0.3662]));
});

test('an error’s range is Student’s, on a log scale', () => {
  // The mean is 3, its standard error √0.5, and t is 2.776.
  const factor = Math.exp((2.776 * Math.SQRT1_2) / 3);
  expect(errorRange(sample([1, 2, 3, 4, 5]))).toEqual(near([3 / factor, 3 * factor]));
});

test('copies of a row within its group narrow nothing', () => {
  const copied = sample(
    rows(50, (row) => 1 + (row % 5)),
    rows(50, (row) => row % 5),
  );
  expect(errorRange(copied)).toEqual(near([...errorRange(sample([1, 2, 3, 4, 5]))!]));
  const [low, high] = shareRange(
    sample(
      rows(200, (row) => row % 2),
      rows(200, (row) => row % 10),
    ),
  );
  expect(high - low).toBeGreaterThan(0.5);
});

test('two groups give an error no range', () => {
  expect(errorRange(sample([1, 2, 3, 4], [0, 0, 1, 1]))).toBeUndefined();
});

test.each([
  [ordinaryTable(150), 'LogisticRegression', /^Finds \d+% \(likely \d+–\d+%\) of .* right \d+% \(likely \d+–\d+%\) of/],
  [
    csv(150, (draw, row) => ({ a: (row % 3) + draw.normal(), y: 'pqr'[row % 3] })),
    'GaussianNB',
    /^Right \d+% \(likely \d+–\d+%\) of the time/,
  ],
  [
    csv(150, (draw) => ({ a: draw.normal(), y: draw.normal() })),
    'Ridge',
    /^Typically off by [\d.]+ \(likely [\d.]+ to [\d.]+\), against/,
  ],
])('the headline has a range (%#)', async (table, type, headline) => {
  expect((await summaryOf(await experiment(table, { models: [{ type }] }).run(), type)).headline).toMatch(headline);
});
