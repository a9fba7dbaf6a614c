import { beforeAll, expect, test } from 'vitest';
import { comparisonText } from '../../../core/hosts/cli/commands/compare';
import { takeIntegers, takeNumbers } from '../../../core/table/table';
import { RandomState } from '../../../core/foundation/numeric/random';
import { compareRuns } from '../../../core/views/report/compare';
import { twoClassCsv, useFolder } from './support';

const folder = useFolder();
const base = {
  data: { path: 'a.csv', target: 'y' },
  models: [{ name: 'Model', type: 'LogisticRegression' }],
  metrics: ['accuracy'],
};
const blind = { ...base, data: { ...base.data, drop: ['a', 'b'] } };
const compare = async (...pipelines) =>
  compareRuns(await Promise.all(pipelines.map(async (pipeline) => ({ run: await folder.run(pipeline) }))));
const scoreOf = (comparison, metric, run = 1) => comparison.metrics.find((row) => row.metric === metric).scores[run];

beforeAll(() => folder.write('a.csv', twoClassCsv()));

test('a run without the telling columns is clearly worse, whichever way a metric points', async () => {
  const comparison = await compare(base, blind);
  expect(comparison.same_test_rows).toBe(true);
  expect(scoreOf(comparison, 'accuracy').interval[1]).toBeLessThan(0);
  expect(scoreOf(comparison, 'log_loss').interval[0]).toBeGreaterThan(0);
  expect(['accuracy', 'log_loss'].map((metric) => scoreOf(comparison, metric).verdict)).toEqual(['worse', 'worse']);
  expect(comparison.settings).toEqual([{ setting: 'data.drop', values: ['[]', '["a", "b"]'] }]);
  expect(comparisonText(comparison)).toMatch(
    /B against A, on the same 60 test rows\n.*Paired 95% interval.*\nAccuracy .* to .* clearly worse/,
  );
});

test('the same rows in another order are paired by line', async () => {
  const run = await folder.run(base);
  const [rows, { test: prediction }] = [await run.rows(), await run.predictions('Model')];
  const order = new RandomState(1).permutation(rows.test.y.length);
  const probabilities = Float64Array.from(
    [...order].flatMap((row) => [...prediction.probabilities!.subarray(2 * row, 2 * row + 2)]),
  );
  const shuffled = {
    record: run.record,
    pipeline: run.pipeline,
    rows: async () => ({
      ...rows,
      test: { lines: takeIntegers(rows.test.lines, order), y: takeNumbers(rows.test.y, order) },
    }),
    predictions: async () => ({ test: { values: takeNumbers(prediction.values, order), probabilities } }),
  };
  const { metrics } = await compareRuns([{ run }, { run: shuffled as never }]);
  for (const { scores } of metrics) expect(scores[1]).toMatchObject({ interval: [0, 0], verdict: 'same' });
});

test('other test rows get a difference, no interval and a plain warning', async () => {
  const comparison = await compare(base, { ...base, split: { seed: 1 } });
  const { difference, test: score, interval } = scoreOf(comparison, 'roc_auc');
  expect([comparison.same_test_rows, interval]).toEqual([false, undefined]);
  expect(difference).toBeCloseTo(score - scoreOf(comparison, 'roc_auc', 0).test, 12);
  expect(comparisonText(comparison)).toContain('The test rows are not the same');
  expect(comparisonText(comparison)).not.toContain('Paired');
});

test('scores that measure different things are not subtracted', async () => {
  const flipped = await compare(base, { ...base, data: { ...base.data, positive: 'no' } });
  expect(scoreOf(flipped, 'recall').difference).toBeUndefined();
  expect(scoreOf(flipped, 'accuracy').verdict).toBe('same');

  const linear = { data: { path: 'a.csv', target: 'a', drop: ['y'] }, models: [{ type: 'LinearRegression' }] };
  const others = await compare(linear, { ...linear, data: { ...linear.data, target_transform: 'log1p' } }, base);
  expect(others.metrics.flatMap(({ scores }) => scores.flatMap(({ difference }) => difference ?? []))).toEqual([]);
  expect(others.runs.map(({ caveat }) => caveat)).toEqual([
    undefined,
    expect.stringMatching(/different scales/),
    expect.stringMatching(/regression/),
  ]);
});

test.each([
  ['group', /whole groups/],
  ['order', /blocks of time/],
])('a split by %s is resampled that way', async (key, note) => {
  const strict = { ...base, split: { [key]: 'noise' } };
  expect((await compare(strict, strict)).resampling).toMatch(note);
});

test('the same folds are compared fold by fold, ahead of the test rows, and other folds are not', async () => {
  const runs = [await folder.run(base), await folder.run(blind)];
  const comparison = await compareRuns(runs.map((run) => ({ run })));
  const [a, b] = runs.map(({ record }) => record.models[0].cv.accuracy.folds);
  const gaps = b.map((score, fold) => score - a[fold]);
  const mean = gaps.reduce((x, y) => x + y) / 5;
  // Nadeau and Bengio, with Student's t for 4 degrees of freedom.
  const margin = 2.776 * Math.sqrt((gaps.reduce((total, gap) => total + (gap - mean) ** 2, 0) / 4) * (1 / 5 + 1 / 4));
  expect(scoreOf(comparison, 'accuracy').cv_difference.interval).toEqual([
    expect.closeTo(mean - margin, 3),
    expect.closeTo(mean + margin, 3),
  ]);
  expect(comparisonText(comparison)).toMatch(/on the same folds[^]*on the same 60 test rows/);

  const reshuffled = await compare(base, { ...base, cv: { shuffle: true } });
  expect([reshuffled.runs[1].same_folds, scoreOf(reshuffled, 'accuracy').cv_difference]).toEqual([false, undefined]);
});

test('a search does not get credit for its luck', async () => {
  const grid = { n_neighbors: { range: [1, 40, 2] } };
  const comparison = await compare(blind, { ...blind, models: [{ type: 'KNeighborsClassifier', grid }] });
  const [{ cv: a }, { cv: b, cv_difference }] = comparison.metrics[0].scores;
  expect(cv_difference.difference).toBeLessThan(b.mean - a.mean - 0.005);
  expect(comparisonText(comparison)).toContain('flattered by luck');
});

test('settings list only real differences, and a missing step or model once', async () => {
  const scaler = { type: 'StandardScaler' };
  const { settings } = await compare(
    { ...base, steps: [scaler] },
    {
      ...base,
      steps: [{ type: 'SimpleImputer' }, scaler],
      split: { seed: 0, test_size: 0.2 },
      cv: { folds: 5 },
      models: [{ ...base.models[0], params: { C: 1 } }, { type: 'GaussianNB' }],
    },
    { ...base, steps: [scaler], cv: false, models: [{ ...base.models[0], params: { C: 2 } }] },
  );
  expect(settings).toEqual([
    { setting: 'cv', values: ['on', 'on', 'false'] },
    { setting: 'steps', values: ['StandardScaler', 'SimpleImputer → StandardScaler', 'StandardScaler'] },
    { setting: 'steps["SimpleImputer"]', values: [null, 'SimpleImputer', null] },
    { setting: 'models["Model"].params.C', values: ['1', '1', '2'] },
    { setting: 'models["GaussianNB"]', values: [null, 'GaussianNB', null] },
  ]);
});

test('one run, or a model that a run lacks, is a mistake', async () => {
  const run = await folder.run(base);
  await expect(compareRuns([{ run }])).rejects.toThrow(/two or more runs/);
  await expect(compareRuns([{ run }, { run, model: 'Modl' }])).rejects.toThrow(/did you mean "Model"/);
});
