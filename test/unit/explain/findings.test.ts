import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatDatum, formatLike, formatNumber } from '../../../core/foundation/base/numbers';
import { RandomState } from '../../../core/foundation/numeric/random';
import { readTable } from '../../../core/table/read';
import { codedColumn, findColumn } from '../../../core/table/table';
import { gainsOf } from '../../../core/views/explain/gains';
import { withIntervals } from '../../../core/views/explain/intervals';
import { overviewOfRun } from '../../../core/views/explain/overview';
import { findSegments } from '../../../core/views/explain/segment-search';
import { loadPredictor } from '../../../core/views/predict/predictor';
import { predictRows } from '../../../core/views/predict/routine';
import { ONE_THREAD } from '../../../core/foundation/threads/job';
import { thresholdTable } from '../../../core/views/report/class-report';
import { cheapestStep, costsByThreshold } from '../../../webview/report/cost-curve';
import { csv, experiment } from '../../support/project';
import { ask } from '../report/support';

const LINEAR = { steps: [{ type: 'OneHotEncoder' }], models: [{ name: 'model', type: 'LinearRegression' }] };

describe('intervals', () => {
  const NOISES = {
    even: (draw) => draw.normal(),
    'larger in one region': (draw, region) => (region === 'east' ? 4 : 1) * draw.normal(),
    skewed: (draw) => Math.exp(draw.normal()),
  };
  const rowsWith = (noise) => (draw) => {
    const [x, region] = [draw.normal(), draw.pick('east', 'north', 'west')];
    return { x, region, y: 3 * x + noise(draw, region) };
  };

  async function onFreshRows(noise, before = (_files) => {}) {
    const files = experiment(csv(2500, rowsWith(noise)), LINEAR);
    files.write('fresh.csv', csv(4000, rowsWith(noise), 2));
    const run = await files.run();
    before(files);
    const { predictor, notes } = await withIntervals(await loadPredictor(run, undefined, true), run, 0.9);
    const { table } = await readTable(files.path('fresh.csv'));
    const { prediction } = await predictRows.run(
      predictor.model,
      { ...table, columns: table.columns.slice(0, 2) },
      ONE_THREAD,
    );
    const { low, high } = predictor.bounds(table, prediction.values);
    const [y, region] = [findColumn(table, 'y').values, findColumn(table, 'region').codes];
    const meanWhere = (value, isCounted = (_row) => true) => {
      const rows = [...y.keys()].filter(isCounted);
      return rows.reduce((sum, row) => sum + value(row), 0) / rows.length;
    };
    const isCovered = (row) => Number(y[row] >= low[row] && y[row] <= high[row]);
    const [east, others] = [true, false].map((side) => (row) => (region[row] === 0) === side);
    const width = (row) => high[row] - low[row];
    return {
      notes,
      covered: meanWhere(isCovered),
      inEast: meanWhere(isCovered, east),
      widening: meanWhere(width, east) / meanWhere(width, others),
    };
  }

  test.each(Object.entries(NOISES))(
    'at 0.9 they cover 0.88 to 0.93 of fresh rows whose noise is %s',
    async (name, noise) => {
      const { covered, inEast, widening } = await onFreshRows(noise);
      expect(covered).toBeGreaterThanOrEqual(0.88);
      expect(covered).toBeLessThanOrEqual(0.93);
      // One width for all would cover three in four of the noisy region's rows.
      if (name === 'larger in one region') expect(inEast).toBeGreaterThan(0.86);
      expect(Math.log(widening / (name === 'larger in one region' ? 4 : 1))).toBeCloseTo(0, 0);
    },
  );

  test('they still cover when the training file is gone, and say what they lack', async () => {
    const { covered, notes } = await onFreshRows(NOISES['larger in one region'], (files) =>
      rmSync(files.path('data.csv')),
    );
    expect(Math.abs(covered - 0.905)).toBeLessThanOrEqual(0.025);
    expect(notes[0].message).toMatch(/moved or deleted.*follows the prediction alone/);
  });

  test('a level that the rows cannot support is refused', async () => {
    const run = await experiment(csv(50, rowsWith(NOISES.even)), LINEAR).run();
    await expect(ask(run, { kind: 'coverage', model: 'model', level: 0.99 })).rejects.toThrow(
      'needs 199 out-of-fold rows, and there are 40',
    );
  });
});

test('drivers are in the target’s unit, with their directions', async () => {
  const table = csv(2500, (draw) => {
    const [up, down, noise, kind] = [draw.uniform(), draw.uniform(), draw.uniform(), draw.pick('p', 'q')];
    return { noise, down, kind, up, y: 900 * up - 300 * down + (kind === 'q' ? 400 : 0) + 10 * draw.normal() };
  });
  const { drivers, summary } = await overviewOfRun(await experiment(table, { ...LINEAR, cv: false }).run());
  expect(drivers.slice(0, 3).map(({ column, trend }) => [column, trend])).toEqual([
    ['up', 'Higher values raise it'],
    ['kind', 'Highest for "q", lowest for "p"'],
    ['down', 'Higher values lower it'],
  ]);
  // Two uniform draws lie a third apart on average, and two fair coins differ half of the time.
  [300, 200, 100].forEach((effect, at) => expect(Math.abs(drivers[at].effect / effect - 1)).toBeLessThan(0.1));
  expect(drivers[3].effect).toBeLessThan(2);
  // The mean absolute value of the noise is 10 × √(2/π).
  expect(
    Math.abs(
      Number(
        /^Typically off by ([\d.]+) \(likely [\d.]+ to [\d.]+\), against 2\d\d for a guess\.$/.exec(summary[0])![1],
      ) - 7.98,
    ),
  ).toBeLessThan(0.6);
});

test('a tree asks its questions in the table’s own columns and units', async () => {
  const table = csv(400, (draw) => {
    const [age, plan] = [20 + draw.below(50), draw.pick('basic', 'plus', 'pro')];
    return { age, plan, y: (age > 40 ? 100 : 0) + (plan === 'pro' ? 10 : 0) + 0.5 };
  });
  const steps = [{ type: 'OneHotEncoder' }, { type: 'StandardScaler' }];
  const run = await experiment(table, {
    data: { task: 'regression' },
    cv: false,
    steps,
    models: [{ name: 'tree', type: 'DecisionTreeRegressor' }],
  }).run();
  const { question, children } = await ask(run, { kind: 'tree', model: 'tree', from: 0 });
  expect([question, ...children.map((child) => child.question)]).toEqual(['age ≤ 40.5', 'plan is pro', 'plan is pro']);
  const leaves = children.flatMap((child) => child.children);
  leaves.forEach(({ value }, at) => expect(value[0]).toBeCloseTo([10.5, 0.5, 110.5, 100.5][at]));
  expect(leaves.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1);
});

describe('weak spots', () => {
  function search(seed, chanceOf) {
    const random = new RandomState(seed);
    const rows = 800;
    const numbers = ['u', 'v', 'w'].map((name) => ({
      name,
      type: 'numeric',
      values: new Float64Array(rows).map(() => random.below(100)),
    }));
    const cells = Array.from({ length: rows }, () => 'abcdef'[random.below(6)]);
    const errors = Float64Array.from(cells, (cell) => Number(random.uniform() < chanceOf(cell)));
    return findSegments({ rows, columns: [...numbers, codedColumn('site', cells)] }, errors).segments;
  }

  test('a group with more mistakes is named, once', () => {
    expect(search(1, (site) => (site === 'c' ? 0.4 : 0.1)).map(({ conditions }) => conditions)).toEqual([
      ['site is "c"'],
    ]);
  });

  test('mistakes that fall evenly are seldom given a group', () => {
    const alarms = Array.from({ length: 40 }, (_, seed) => search(seed, () => 0.1)).filter((found) => found.length > 0);
    expect(alarms.length).toBeLessThanOrEqual(2);
  });

  test('the learning curve tells a model that is starved of rows from one that has enough', async () => {
    const verdictOf = async (columns, rows) => {
      const table = csv(rows, (draw) => {
        const values = Array.from({ length: columns }, draw.normal);
        return [
          ...values.map((value, at) => [`x${at}`, value]),
          ['y', values.reduce((a, b) => a + b) + Math.sqrt(columns) * draw.normal()],
        ];
      });
      const run = await experiment(table, { models: [{ name: 'model', type: 'Ridge' }] }).run();
      return (await ask(run, { kind: 'learning', model: 'model' })).verdict;
    };
    expect([await verdictOf(40, 200), await verdictOf(2, 2000)]).toEqual(['helps', 'level']);
  });
});

test('gains share tied rows in proportion', () => {
  const gains = gainsOf(Float64Array.of(1, 1, 0, 0), 1, Float64Array.of(0.9, 0.5, 0.5, 0.1));
  expect([0, 25, 50, 75, 100].map((step) => gains[step])).toEqual([0, 0.5, 0.75, 1, 1]);
});

test('for true probabilities the cheapest threshold is the false alarm’s share of the two costs', () => {
  const probabilities = new Float64Array(20_000).map((_, row) => (Math.floor(row / 200) + 0.5) / 100);
  const y = probabilities.map((probability, row) => Number((row % 200) + 0.5 < 200 * probability));
  const costs = costsByThreshold(thresholdTable(y, probabilities, 1), 1, { miss: 4, alarm: 1 });
  expect([cheapestStep(costs), costs[0], costs[100]]).toEqual([20, 50, 200]);
});

test('one rule formats numbers', () => {
  expect([16342.4, 2840, 3.14159, 0.5, -0.0000457, 1e-9, NaN].map((value) => formatNumber(value))).toEqual([
    '16,342',
    '2,840',
    '3.142',
    '0.5',
    '-0.0000457',
    '1e-9',
    '–',
  ]);
  expect([
    formatNumber(16342, 3),
    formatDatum(2019),
    formatLike(0.5),
    formatLike(-0.0000457, 1),
    formatLike(12.5, 16342),
  ]).toEqual(['16,300', '2019', '0.5000', '0.0000', '13']);
});
