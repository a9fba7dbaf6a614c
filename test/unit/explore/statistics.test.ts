// Expected numbers are NumPy's and pandas', for the same formulas over `i = np.arange(1000)`.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { codedColumn } from '../../../core/table/table';
import { boxOf } from '../../../core/views/explore/box';
import { topValues } from '../../../core/views/explore/distribution';
import { histogramOf } from '../../../core/views/explore/histogram';
import { relationOf } from '../../../core/views/explore/relation';
import { spreadOf } from '../../../core/views/explore/spread';

const rows = Array.from({ length: 1000 }, (_, i) => i);
const numeric = (values, type = 'numeric') => ({ name: 'x', type, values: Float64Array.from(values) });
const coded = (cells) => codedColumn('c', cells.map(String));
const near = (numbers) => Object.fromEntries(Object.entries(numbers).map(([key, n]) => [key, expect.closeTo(n, 10)]));

const cubes = numeric(rows.map((i) => (i % 97 ? ((i * 7919) % 1009) ** 3 / 1e7 : NaN)));
const reciprocals = rows.map((i) => 1000 / (((i * 7919) % 1009) + 1));
const thirds = coded(rows.map((i) => i % 3));

describe('box plots', () => {
  test('have numpy.percentile’s quartiles and Tukey’s whiskers', () => {
    const box = boxOf(Float64Array.from(reciprocals));
    expect(box).toMatchObject(near({ q1: 1.3205682756889958, median: 1.9743355863757202, q3: 3.9408981980019298 }));
    expect(box).toMatchObject(near({ low: 0.9910802775024777, high: 7.8125, outlierCount: 126, count: 1000 }));
    expect([box.outliers.length, box.outliers[0], box.outliers.at(-1)]).toEqual([20, 7.874015748031496, 1000]);
  });

  test('find low outliers in a few values', () => {
    expect(boxOf(Float64Array.from(reciprocals.slice(0, 10), (value) => -value))).toMatchObject(
      near({ q1: -3.6893651933135065, q3: -1.2985098627787306, low: -4.081632653061225, outlierCount: 2 }),
    );
  });

  test('select the median that sorting gives, ties and all', () => {
    const lists = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1, maxLength: 40 });
    fc.assert(
      fc.property(lists, (list) => {
        const sorted = list.toSorted((a, b) => a - b);
        const middle = (sorted[(list.length - 1) >> 1] + sorted[list.length >> 1]) / 2;
        expect(boxOf(Float64Array.from(list)).median).toBeCloseTo(middle, 12);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

test('the spread is that of pandas’ describe and skew', () => {
  expect(spreadOf(cubes)).toEqual(
    near({
      min: 1e-7,
      q1: 1.6194277,
      median: 12.9554216,
      q3: 43.3798093,
      max: 102.4192512,
      mean: 25.72828752851365,
      std: 29.13418891092282,
      skewness: 1.0575326240498581,
    }),
  );
  expect(spreadOf(numeric([NaN]))).toBeUndefined();
  expect(spreadOf(numeric([0.1, 0.1, 0.1])).skewness).toBeUndefined();
});

describe('histograms', () => {
  test('count as numpy.histogram does, between round edges', () => {
    const { edges, counts } = histogramOf(cubes);
    expect(edges).toEqual(rows.slice(0, 22).map((i) => i * 5));
    expect(counts).toEqual([359, 94, 67, 53, 42, 40, 35, 32, 28, 27, 26, 24, 23, 20, 21, 18, 19, 18, 18, 16, 9]);
  });

  test('put a decimal that lies on an edge in the bin that it starts', () => {
    const { counts } = histogramOf(numeric(rows.map((i) => (i % 11) / 10)));
    expect(counts).toEqual([91, 0, 91, 0, 91, 0, 91, 0, 91, 0, 91, 0, 91, 0, 91, 0, 91, 0, 91, 90]);
  });

  test('give each of a few whole numbers its own bin', () => {
    expect(histogramOf(numeric([1, 3, 3]))).toMatchObject({ scale: 'whole', counts: [1, 0, 2] });
  });

  test('cut dates at the calendar’s months', () => {
    const days = rows.slice(0, 600).map((i) => Date.UTC(2020, 0, 15 + i));
    const { edges, counts } = histogramOf(numeric(days, 'date'));
    expect(edges[0]).toBe(Date.UTC(2020, 0, 1));
    expect(counts).toEqual([17, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31, 28, 31, 30, 31, 30, 31, 31, 5]);
  });

  test('hold every finite value, whatever its size', () => {
    fc.assert(
      fc.property(fc.array(fc.double(), { maxLength: 30 }), (values) => {
        const { edges, counts } = histogramOf(numeric(values));
        expect(counts.reduce((sum, count) => sum + count, 0)).toBe(values.filter(Number.isFinite).length);
        expect(counts.length).toBeLessThan(60);
        expect(edges.every(Number.isFinite)).toBe(true);
      }),
      { seed: 2, numRuns: 1000 },
    );
  });
});

test('top values list the commonest and sum the rest', () => {
  expect(topValues(codedColumn('c', ['b', '__proto__', 'a', null, '__proto__', 'c', 'b', '__proto__']), 2)).toEqual({
    kind: 'values',
    values: [
      { label: '__proto__', count: 3 },
      { label: 'b', count: 2 },
    ],
    others: { values: 2, count: 2 },
  });
});

describe('a column against the target', () => {
  test('numbers by class, and a numeric target by category', () => {
    const boxes = [
      near({ count: 330, q1: 1.762689525, median: 13.7394288, q3: 44.245758 }),
      near({ count: 329, q1: 1.5625, median: 12.1287375, q3: 42.0189749 }),
      near({ count: 330, q1: 1.466239375, median: 12.99420685, q3: 44.7704004 }),
    ];
    expect(relationOf(cubes, thirds)).toMatchObject({ kind: 'column-by-class', labels: ['0', '1', '2'], boxes });
    expect(relationOf(thirds, cubes)).toMatchObject({ kind: 'target-by-level', boxes });
  });

  test('classes by category are pandas.crosstab', () => {
    expect(relationOf(coded(rows.map((i) => (i * i) % 7)), thirds).counts).toEqual([
      [48, 48, 47, 0],
      [95, 95, 95, 0],
      [95, 96, 95, 0],
      [96, 94, 96, 0],
    ]);
  });

  test('classes past the seventh are counted together', () => {
    const { classes, counts } = relationOf(coded(rows.map(() => 'all')), coded(rows.map((i) => i % 50)));
    expect(classes).toHaveLength(7);
    expect(counts).toEqual([[20, 20, 20, 20, 20, 20, 20, 860]]);
  });

  test('a numeric target by range has the medians of a groupby', () => {
    const medians = [
      13.6597055, 12.5751501, 11.9823157, 13.2651, 12.0553784, 13.3432831, 12.7263527, 14.0608, 13.1096512, 12.2023936,
    ];
    expect(relationOf(numeric(rows), cubes).boxes).toMatchObject(medians.map((median) => near({ median })));
  });

  test('the ranges of a skewed column hold about as many rows each', () => {
    const counts = relationOf(numeric(reciprocals), numeric(rows)).boxes.map(({ count }) => count);
    expect(counts.reduce((sum, count) => sum + count)).toBe(1000);
    expect(counts.filter((count) => count < 50 || count > 150)).toEqual([]);
  });
});
