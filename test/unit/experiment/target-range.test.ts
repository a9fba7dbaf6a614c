import { describe, expect, test } from 'vitest';
import { fitOnAllRows } from '../../../core/experiment/training/finalize';
import { formatRun } from '../../../core/hosts/cli/leaderboard';
import { csv, project } from '../../support/project';

const data = { path: 'a.csv', target: 'y' };

describe('a target that is never negative', () => {
  const table = csv(120, (draw) => {
    const [a, b] = [draw.normal(), draw.normal()];
    return { a, b, y: Math.max(0, 3 * a + b + 0.3 * draw.normal()) };
  });
  const models = [
    { name: 'Line', type: 'Ridge' },
    { name: 'Boost', type: 'HistGradientBoostingRegressor', params: { max_iter: 10 } },
    { name: 'Blend', type: 'VotingRegressor', params: { estimators: ['Line', 'Boost'] } },
    { name: 'Stack', type: 'StackingRegressor', params: { estimators: ['Line', 'Boost'] } },
  ];
  const files = (more) => ({
    'a.csv': table,
    'new.csv': 'a,b\n-3,-1\n2,0\n',
    'a.mlpipe.json': { data: { ...data, ...more }, models },
  });
  const testValues = async (run, name) => [...(await run.predictions(name)).test.values];

  test('has its predictions raised to 0 before they are scored or blended, but only on request', async () => {
    const [plain, run] = [await project(files({})).run(), await project(files({ non_negative: true })).run()];
    const free = await testValues(plain, 'Line');
    expect(Math.min(...free)).toBeLessThan(0);
    const [line, boost, blend] = await Promise.all(['Line', 'Boost', 'Blend'].map((name) => testValues(run, name)));
    expect(line).toEqual(free.map((value) => Math.max(0, value)));
    blend.forEach((value, row) => expect(value).toBeCloseTo((line[row] + boost[row]) / 2, 12));
    const { y } = (await run.rows()).test;
    const mae = line.reduce((total, value, row) => total + Math.abs(value - y[row]), 0) / y.length;
    expect(run.record.models[0].test.mae).toBeCloseTo(mae, 12);
    for (const { name } of models)
      expect(Math.min(...(await run.predictions(name)).outOfFold.values)).toBeGreaterThanOrEqual(0);
    expect((await fitOnAllRows(run, { model: 'Stack', threads: 1 })).fit.trained.floor).toBe(0);
  });

  test('gets contributions that add up to the raised prediction, from a saved run', () => {
    const { cli } = project(files({ non_negative: true }));
    const { id } = cli('run', 'a.mlpipe.json', '--json').json();
    for (const name of ['Line', 'Blend', 'Stack']) {
      const { predictions } = cli('predict', id, 'new.csv', '--model', name, '--json').json();
      const explained = cli('explain', id, 'new.csv', '--model', name, '--json').json();
      if (name === 'Line') expect([predictions[0].prediction, explained.method]).toEqual([0, 'rescaled']);
      explained.rows.forEach(({ contributions }, row) =>
        expect(explained.base + contributions.a + contributions.b).toBeCloseTo(predictions[row].prediction, 9),
      );
    }
  });

  test('does not reuse fits that were made without the setting', () => {
    const { cli, write } = project(files({}));
    const scores = (...flags) =>
      cli('run', 'a.mlpipe.json', '--json', ...flags)
        .json()
        .models.map(({ cv }) => cv);
    const before = scores();
    write('a.mlpipe.json', files({ non_negative: true })['a.mlpipe.json']);
    const after = scores();
    expect(after).not.toEqual(before);
    expect(after).toEqual(scores('--fresh'));
  });

  test('keeps its floor in a final fit that meets a negative test row, and says so', async () => {
    const clean = await project(files({ non_negative: true })).run();
    expect((await fitOnAllRows(clean, { model: 'Line', threads: 1 })).note.warnings).toEqual([]);
    const lines = table.split('\n');
    const at = (await clean.rows()).test.lines[0] - 1;
    const changed = lines.with(at, lines[at].replace(/[^,]*$/, '-5')).join('\n');
    const run = await project({ ...files({ non_negative: true }), 'a.csv': changed }).run();
    const { note, fit } = await fitOnAllRows(run, { model: 'Line', threads: 1 });
    expect([note.rows, fit.trained.floor]).toEqual([120, 0]);
    expect(note.warnings).toEqual([expect.stringContaining('negative in a test row')]);
  });

  test('is an error once the target has negative values', async () => {
    await expect(project(files({ non_negative: true, target: 'a' })).run()).rejects.toThrow(
      /"a" is negative on line \d+ of the table; remove "non_negative"/,
    );
  });
});

test('a perfect fit has no error, while an error in a tiny unit keeps its digits', async () => {
  const leaderboard = async (noise, unit) => {
    const table = csv(60, (draw) => {
      const [a, b] = [draw.below(10), draw.below(10)];
      return { a, b, y: (0.3 * a + 0.7 * b + noise * draw.normal()) * unit };
    });
    const pipeline = { data, models: [{ name: 'Line', type: 'LinearRegression' }], metrics: ['rmse', 'mse'] };
    const { record } = await project({ 'a.csv': table, 'a.mlpipe.json': pipeline }).run();
    return formatRun(record).find((line) => line.startsWith('Line'));
  };
  for (const unit of [1, 1e6, 1e-20])
    expect(await leaderboard(0, unit)).toMatch(/^Line +0\.0000 ± 0\.0000( +0\.0000){3}$/);
  expect(await leaderboard(0.3, 1e-20)).toMatch(/^Line +[23]\.\d\de-21 /);
  expect(await leaderboard(3e-7, 1)).toMatch(/^Line +[23]\.\d\de-7 /);
});

describe('the guided defaults in another unit', () => {
  const guided = (xUnit, yUnit) => {
    const table = csv(80, (draw) => {
      const [a, b] = [draw.normal(), draw.normal()];
      return { a: a * xUnit, b: b * xUnit, y: Math.exp(a / 2 + Math.sin(b) / 2 + draw.normal() / 10) * yUnit };
    });
    return project({ 'a.csv': table, 'a.mlpipe.json': { data, cv: { folds: 3 }, metrics: ['rmse'] } }).run();
  };

  test('score as they do in an ordinary one', async () => {
    const { record: usual, pipeline } = await guided(1, 1);
    expect(pipeline.data.non_negative).toBe(true);
    for (const [xUnit, yUnit] of [
      [1e200, 1e13],
      [1e-200, 1e-13],
    ]) {
      const { record } = await guided(xUnit, yUnit);
      expect([record.best, record.verdict.beats_baseline]).toEqual([usual.best, true]);
      expect(record.models.flatMap(({ warnings }) => warnings)).toEqual([]);
      record.models.forEach(({ name, test: { r2 } }, at) => expect(r2, name).toBeCloseTo(usual.models[at].test.r2, 1));
    }
  });

  test.each([
    [1e200, /a\.csv:\d+: The target "y" is .*e\+200 here, too large to score/],
    [1e-200, /too small to score/],
  ])('refuse a target near %s', (unit, message) => expect(guided(1, unit)).rejects.toThrow(message));
});
