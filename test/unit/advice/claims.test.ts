import { describe, expect, test } from 'vitest';
import { describeVerdict, shownAdvice } from '../../../core/experiment/record/verdict';
import { RandomState } from '../../../core/foundation/numeric/random';
import { formatRun } from '../../../core/hosts/cli/leaderboard';
import { optimismOf } from '../../../core/learn/evaluation/optimism';
import { pairedDifferences } from '../../../core/views/report/bootstrap';
import { csv, experiment, ordinaryRow, ordinaryTable } from '../../support/project';

const recordOf = async (table, settings) => (await experiment(table, settings).run()).record;
const found = (record, code) => record.advice.filter((finding) => finding.code === code);
const NOISE = csv(300, (draw, row) => ({ a: draw.normal(), b: draw.normal(), y: row % 10 < 3 ? 'yes' : 'no' }));

describe('the baseline suits the metric', () => {
  test('always "yes" for F1, even beside a listed dummy', async () => {
    const record = await recordOf(NOISE, {
      metrics: ['f1'],
      models: [{ type: 'DummyClassifier' }, { type: 'KNeighborsClassifier' }],
    });
    expect(record.baseline.test.f1).toBeCloseTo((2 * 0.3) / 1.3, 12);
    expect(record.models[0].test.f1).toBe(0);
    expect(found(record, 'no-better-than-baseline')[0].message).toContain('always says "yes"');
  });

  test.each([
    ['mae', { strategy: 'median' }],
    ['rmse', {}],
  ])('for %s', async (metric, params) => {
    const table = csv(100, (draw) => ({ a: draw.normal(), y: Math.exp(draw.normal()) }));
    expect((await recordOf(table, { metrics: [metric], models: [{ type: 'Ridge' }] })).baseline.best_params).toEqual(
      params,
    );
  });

  test('recall, which guessing wins, is judged by balanced accuracy', async () => {
    const [real, noise] = [
      await recordOf(ordinaryTable(300), { metrics: ['recall'] }),
      await recordOf(NOISE, { metrics: ['recall'] }),
    ];
    expect(real.baseline.test.recall).toBe(1);
    expect([real.verdict, noise.verdict]).toMatchObject([
      { metric: 'balanced_accuracy', beats_baseline: true },
      { beats_baseline: false },
    ]);
  });
});

describe('the best of many candidates', () => {
  test('two equal candidates are flattered by the mean of the larger of two normal draws', () => {
    // They differ by ±0.1 in each fold, which with no overlap is a standard error of 0.1 / √3. E max(0, Z) = 1 / √(2π).
    const gains = [
      [0.5, 0.5, 0.5, 0.5],
      [0.6, 0.4, 0.6, 0.4],
    ];
    expect(optimismOf(gains, 0) / (0.1 / Math.sqrt(3) / Math.sqrt(2 * Math.PI))).toBeCloseTo(1, 0.5);
  });

  test('a clear winner, or a lone one, is not', () => {
    const winner = [0.9, 0.92, 0.88, 0.9];
    expect([optimismOf([winner, [0.5, 0.51, 0.5, 0.49]], 0.25), optimismOf([winner], 0.25)]).toEqual([0, 0]);
  });

  test('the verdict takes it off, and says so', async () => {
    const grid = { n_neighbors: { range: [1, 40, 2] } };
    const record = await recordOf(NOISE, { metrics: ['roc_auc'], models: [{ type: 'KNeighborsClassifier', grid }] });
    const { lead, optimism, beats_baseline } = record.verdict;
    expect(optimism).toBeGreaterThan(0.01);
    expect([lead + optimism, beats_baseline]).toEqual([
      expect.closeTo(record.models[0].cv.roc_auc.mean - 0.5, 12),
      false,
    ]);
    expect(describeVerdict(record).arithmetic).toContain('the best of 20 candidates');
  });
});

test('a tie is marked in the leaderboard, and stays in the record without asking for anything', async () => {
  const record = await recordOf(ordinaryTable(300), {
    models: [{ type: 'LogisticRegression' }, { type: 'LinearDiscriminantAnalysis' }],
  });
  expect(found(record, 'tie')).toMatchObject([{ handled: true }]);
  expect(shownAdvice(record).map(({ code }) => code)).not.toContain('tie');
  expect(formatRun(record).join('\n')).toMatch(/(Regression|Analysis) ≈ [^]*≈ within noise of/);
  const clear = await recordOf(
    csv(300, (draw) => ((row) => ({ ...row, y: row.a * row.b > 0 ? 1 : 0 }))(ordinaryRow(draw))),
    {
      models: [{ type: 'LogisticRegression' }, { type: 'SVC' }],
    },
  );
  expect([clear.verdict.tied, found(clear, 'tie')]).toEqual([[], []]);
});

test('a test score that contradicts cross-validation is pointed out, with what moved', async () => {
  const table = (shift, seed) =>
    csv(300, (draw) => ((a) => ({ a: a + shift, y: 3 * a + draw.normal() }))(draw.normal()), seed);
  const against = async (shift) => {
    const folder = experiment(table(0, 1), { split: { path: 'later.csv' }, models: [{ type: 'Ridge' }] });
    folder.write('later.csv', table(shift, 2));
    return found((await folder.run()).record, 'test-mismatch');
  };
  expect(await against(1)).toMatchObject([
    { severity: 'warning', message: expect.stringMatching(/another file.*"a" is .* higher/) },
  ]);
  expect(await against(0)).toEqual([]);
});

test('in time order, a column that only counts time is not named as what moved', async () => {
  const table = csv(500, (draw, day) => {
    const a = draw.normal();
    return { day, year: 2000 + Math.floor(day / 50), a: day < 400 ? a : a + 1, y: 3 * a + draw.normal() };
  });
  const record = await recordOf(table, { split: { order: 'day' }, models: [{ type: 'Ridge' }] });
  expect(found(record, 'test-mismatch')).toMatchObject([
    { message: expect.stringMatching(/latest.*"a" is .* higher/) },
  ]);
});

test('rows that go right and wrong together get the interval of their groups', () => {
  const random = new RandomState(0);
  const errors = Array.from({ length: 20 }, () => random.uniform());
  const ofRow = Int32Array.from({ length: 200 }, (_, row) => row % 20);
  const [{ interval, difference, resampled }] = pairedDifferences({
    y: new Float64Array(200),
    candidate: { values: Float64Array.from(ofRow, (group) => errors[group]) },
    reference: { values: new Float64Array(200) },
    target: { classes: [] },
    metrics: ['mae'],
    units: { kind: 'groups', ofRow },
  });
  // Student's interval for the mean of 20 numbers.
  const spread = Math.sqrt(errors.reduce((total, error) => total + (error - difference) ** 2, 0) / 19);
  expect(resampled).toBe('groups');
  expect((interval[1] - difference) / ((2.093 * spread) / Math.sqrt(20))).toBeCloseTo(1, 1);
});
