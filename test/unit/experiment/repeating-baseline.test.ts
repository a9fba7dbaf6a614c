// In time order the baseline repeats earlier values. Expected forecasts are worked out here from the tables' formulas.
import { describe, expect, test } from 'vitest';
import { describeVerdict } from '../../../core/experiment/record/verdict';
import { summaryOf } from '../../../core/views/explain/summary';
import { csv, experiment } from '../../support/project';

const month = (index) => new Date(Date.UTC(2000, index)).toISOString().slice(0, 10);
const day = (index) => new Date(Date.UTC(2020, 0, 1 + index)).toISOString().slice(0, 10);
const RIDGE = { type: 'Ridge', steps: [{ type: 'DateParts', params: { parts: ['day'] } }, { type: 'OrdinalEncoder' }] };
const inOrder = (split = {}, more = {}) => ({
  split: { order: 't', ...split },
  metrics: ['rmse'],
  models: [RIDGE],
  ...more,
});
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

async function baselineOf(table, settings = inOrder()) {
  const run = await experiment(table, settings).run();
  const baseline = run.record.baseline!;
  return { run, baseline, forecast: [...(await run.predictions(baseline.name)).test.values] };
}

const CLIMB = csv(120, (draw, row) => ({ t: month(row), x: draw.normal(), y: row }));

test('the last fitted value is repeated over all that is held out', async () => {
  const { run, baseline, forecast } = await baselineOf(CLIMB);
  expect([baseline.name, forecast]).toEqual(['Last value', Array(24).fill(95)]);
  // Each fold holds out 16 rows, and misses them by 1 to 16.
  for (const score of baseline.cv.rmse!.folds) expect(score).toBeCloseTo(Math.sqrt((17 * 33) / 6), 10);
  expect(describeVerdict(run.record)!.claim).toBe('No better than repeating the last value.');
  expect((await summaryOf(run, 'Ridge')).headline).toMatch(/against 12\.5 for repeating the last value\.$/);
  expect(run.record.advice.map(({ title }) => title)).toContain('No model clearly beats repeating the last value');
});

test('each entity has its own, and a new one gets the mean of the last period', async () => {
  const table = csv(150, (draw, row) => {
    const [t, shop] = [Math.floor(row / 3), row === 149 ? 3 : row % 3];
    return { t: 1950 + t, shop: 'abcd'[shop], x: draw.normal(), y: 100 * shop + t };
  });
  const { baseline, forecast } = await baselineOf(table, inOrder({ entity: 'shop' }));
  expect(forecast).toEqual([...range(0, 29).map((row) => 100 * (row % 3) + 39), 139]);
  expect(baseline.repeats!.description).toContain('of the same "shop"');
});

test.each([
  ['a year', month, 12],
  ['a week', day, 7],
  ['4 periods', (row) => row, 4],
])('a season of %s is found', async (length, timeOf, periods) => {
  const valueOf = (row) => 100 * (row % periods) ** 2 + row;
  const { baseline, forecast } = await baselineOf(
    csv(180, (draw, row) => ({ t: timeOf(row), x: draw.normal(), y: valueOf(row) })),
  );
  expect([baseline.name, baseline.repeats!.description]).toEqual([
    'Last season',
    expect.stringContaining(`lasts ${length}.`),
  ]);
  expect(forecast).toEqual(range(144, 180).map((row) => valueOf(144 - periods + ((row - 144) % periods))));
});

test.each([1, 2, 3, 4, 5, 6])('a random walk has no season (seed %i)', async (seed) => {
  let level = 0;
  const table = csv(400, (draw, row) => ({ t: row, x: draw.normal(), y: (level += draw.normal()) }), seed);
  expect((await baselineOf(table)).baseline.name).not.toBe('Last season');
});

test('where a column tells the models the previous value, the baseline is told too', async () => {
  const { baseline, forecast } = await baselineOf(
    csv(120, (_, row) => ({ t: row, before: row ** 2, y: (row + 1) ** 2 })),
  );
  expect(forecast).toEqual(range(96, 120).map((row) => row ** 2));
  expect(baseline.repeats!.description).toContain('"before"');
});

test('a class is repeated too', async () => {
  const table = csv(120, (draw, row) => ({
    t: Math.floor(row / 6),
    shop: row % 6,
    x: draw.normal(),
    y: 'pqr'[row % 3],
  }));
  const settings = inOrder({ entity: 'shop' }, { metrics: ['accuracy'], models: [{ type: 'GaussianNB' }] });
  const { run } = await baselineOf(table, settings);
  expect((await summaryOf(run, 'GaussianNB')).headline).toMatch(/against 100% for repeating the last value\.$/);
});

describe('the ordinary guess stays', () => {
  test.each([
    ['on noise', csv(240, (draw, row) => ({ t: month(row), x: draw.normal(), y: draw.normal() })), inOrder()],
    ['on shuffled rows', CLIMB, inOrder({ order: undefined })],
    [
      'where only the test rows would favour repeating',
      csv(240, (draw, row) => ({ t: month(row), x: draw.normal(), y: row >= 191 ? 5 : draw.normal() })),
      inOrder(),
    ],
  ])('%s', async (_, table, settings) => {
    expect((await baselineOf(table, settings)).baseline).toMatchObject({ name: 'Baseline', type: 'DummyRegressor' });
  });
});

test('it serves without folds, and without test rows', async () => {
  expect((await baselineOf(CLIMB, inOrder({}, { cv: false }))).baseline).toMatchObject({ cv: {}, test: { mae: 12.5 } });
  expect((await baselineOf(CLIMB, inOrder({ test_size: 0 }))).baseline.out_of_fold!.mae).toBeCloseTo(10.5, 10);
});

test('it is saved, shown and exported with its run, but predicts nothing new', () => {
  const folder = experiment(CLIMB, inOrder());
  expect(folder.cli('run', 'a.mlpipe.json').stdout.replace(/\s+/g, ' ')).toMatch(
    /Test RMSE: [\d.]+, against 14\.\d+ for repeating the last value\./,
  );
  const [{ id }] = folder.cli('runs', '--json').json();
  expect(folder.cli('export', id, '--to', 'html', '--out', 'report.html').status).toBe(0);
  expect(folder.read('report.html')).toContain('for repeating the last value');
  for (const command of [
    ['predict', id, 'data.csv'],
    ['export', id, '--to', 'python', '--out', 'a.py'],
    ['export', id, '--to', 'onnx', '--out', 'a.onnx'],
  ]) {
    const { status, stderr } = folder.cli(...command, '--model', 'Last value');
    expect([status, stderr]).toEqual([2, expect.stringContaining('only there for comparison')]);
  }
});
