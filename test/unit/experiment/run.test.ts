import { expect, test } from 'vitest';
import { checkPipeline } from '../../../core/experiment/training/check';
import { csv, experiment, ordinaryRow, ordinaryTable, withoutClock } from '../../support/project';

test('a failing candidate or model is reported, and the rest go on', async () => {
  const table = csv(60, (draw) => ({ ...ordinaryRow(draw), town: draw.pick('north', 'south') }));
  const models = [
    { name: 'Partly', type: 'KNeighborsClassifier', grid: { n_neighbors: [500, 3] } },
    { name: 'Wholly', type: 'KNeighborsClassifier', grid: { n_neighbors: [500, 600] } },
    { name: 'Unencoded', type: 'LogisticRegression', steps: [] },
  ];
  const { record } = await experiment(table, { steps: [{ type: 'OneHotEncoder' }], models }).run();
  const [partly, wholly, unencoded] = record.models;
  expect(partly).toMatchObject({
    status: 'ok',
    best_params: { n_neighbors: 3 },
    search: [{ error: expect.stringContaining('500') }, {}],
  });
  expect(partly.warnings).toEqual([expect.stringMatching(/^1 of 2 candidates failed/)]);
  expect(wholly).toMatchObject({ status: 'failed', error: expect.stringMatching(/^Every candidate failed/) });
  expect(unencoded).toMatchObject({ status: 'failed', error: expect.stringMatching(/"town".*OneHotEncoder/) });
  expect(record.best).toBe('Partly');
});

test('the first of tied candidates and of tied models wins, and nothing wins without folds', async () => {
  const models = [
    { name: 'A', type: 'KNeighborsClassifier', grid: { leaf_size: [20, 10] } },
    { name: 'B', type: 'KNeighborsClassifier' },
  ];
  const { record } = await experiment(ordinaryTable(100), { models }).run();
  expect([record.best, record.models[0].best_params]).toEqual(['A', { leaf_size: 20 }]);
  const unvalidated = experiment(ordinaryTable(100), { cv: false, models: [models[1], { type: 'GaussianNB' }] });
  expect((await unvalidated.run()).record.best).toBeNull();
  expect((await unvalidated.run(undefined, { model: 'B' })).record.best).toBe('B');
});

test('the test rows choose nothing', async () => {
  const models = [{ type: 'LogisticRegression', grid: { C: [0.001, 1] }, threshold: 'tune' }, { type: 'GaussianNB' }];
  const folder = experiment(
    csv(300, (draw) => ordinaryRow(draw, 2)),
    { split: { path: 'test.csv' }, models, metrics: ['f1'] },
  );
  const choices = [];
  for (const seed of [2, 3]) {
    folder.write('test.csv', ordinaryTable(80, seed));
    const { record } = await folder.run();
    choices.push([
      record.best,
      ...record.models.map(({ best_params, threshold, cv, cv_at_threshold }) => ({
        best_params,
        threshold,
        cv,
        cv_at_threshold,
      })),
    ]);
  }
  expect(choices[0]).toEqual(choices[1]);
});

test('a tuned threshold is the best cut of the out-of-fold probabilities', async () => {
  const run = await experiment(
    csv(300, (draw) => ordinaryRow(draw, 2)),
    { models: [{ name: 'M', type: 'LogisticRegression', threshold: 'tune' }], metrics: ['f1'] },
  ).run();
  const [{ train }, { outOfFold }] = [await run.rows(), await run.predictions('M')];
  const rows = Array.from(outOfFold.rows, (row, i) => ({
    isPositive: train.y[row] === 1,
    probability: outOfFold.probabilities[2 * i + 1],
  }));
  const f1At = (cut) => {
    const flagged = rows.filter(({ probability }) => probability > cut);
    return (
      (2 * flagged.filter((row) => row.isPositive).length) /
      (flagged.length + rows.filter((row) => row.isPositive).length)
    );
  };
  expect(f1At(run.record.models[0].threshold)).toBe(Math.max(...rows.map(({ probability }) => f1At(probability))));
});

test('the positive class decides what precision and recall refer to', async () => {
  const { record } = await experiment(ordinaryTable(200), { data: { positive: 'no' } }).run();
  const {
    confusion: [[hits, misses], [alarms]],
    test: scores,
  } = record.models[0];
  expect([record.classes, scores.recall, scores.precision]).toEqual([
    ['no', 'yes'],
    hits / (hits + misses),
    hits / (hits + alarms),
  ]);
});

test('rows with no target are left out and counted, and numbered classes sort as numbers', async () => {
  const { record } = await experiment(
    csv(110, (draw, row) => ({ a: draw.normal(), y: row < 10 ? '' : [10, 9, 100][row % 3] })),
  ).run();
  expect(record).toMatchObject({
    classes: ['9', '10', '100'],
    rows: { train: 80, test: 20 },
    data: { left_out_rows: { no_target: 10 } },
  });
});

test('a run has a baseline even when its file lists none', async () => {
  const { record } = await experiment(
    csv(100, (draw, row) => ({ a: draw.normal(), y: row < 70 ? 'no' : 'yes' })),
  ).run();
  expect(record.models).toHaveLength(1);
  expect(record.baseline.test.accuracy).toBe(0.7);
});

test('names such as __proto__ are ordinary columns and labels', async () => {
  const table = csv(120, (draw, row) => [
    ['__proto__', draw.pick(1, 2, 3)],
    ['constructor', draw.normal()],
    ['y', row % 2 ? '__proto__' : '<img onerror=x>'],
  ]);
  const folder = experiment(table);
  const text = (
    weight,
  ) => `{ "data": { "path": "data.csv", "target": "y", "types": { "__proto__": "categorical" } }, "steps": [{ "type": "OneHotEncoder" }],
    "models": [{ "name": "__proto__", "type": "LogisticRegression", "params": { "class_weight": { "__proto__": ${weight} } } }] }`;
  folder.write('a.mlpipe.json', text(1000));
  const { record } = await folder.run();
  expect(record).toMatchObject({
    best: '__proto__',
    classes: ['<img onerror=x>', '__proto__'],
    models: [{ n_features: 4, test: { recall: 1 } }],
  });
});

test('the record is the same for any number of threads', () => {
  const table = csv(6000, (draw) => ({
    ...ordinaryRow(draw),
    d: draw.normal(),
    town: draw.pick('north', 'south', 'east'),
  }));
  const models = [
    { type: 'LogisticRegression', grid: { C: [0.1, 1] }, threshold: 'tune' },
    { type: 'RandomForestClassifier', params: { n_estimators: 16 } },
    { type: 'HistGradientBoostingClassifier', params: { max_iter: 10 } },
    { type: 'KNeighborsClassifier' },
  ];
  const folder = experiment(table, { cv: { folds: 2 }, steps: [{ type: 'OneHotEncoder' }, { type: 'SMOTE' }], models });
  const [one, ...others] = ['1', '2', '9'].map((threads) =>
    withoutClock(folder.cli('run', 'a.mlpipe.json', '--json', '--no-save', '--threads', threads).json()),
  );
  expect(one.models.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok', 'ok']);
  for (const other of others) expect(other).toEqual(one);
});

test('checking finds what would fail a model, and never runs a Custom step', async () => {
  const models = [{ type: 'SVC' }, { type: 'SVC', steps: [{ type: 'Custom', params: { module: 'step.cjs' } }] }];
  const folder = experiment(
    csv(60, (draw, row) => ({ ...ordinaryRow(draw), gappy: row % 9 ? draw.normal() : '' })),
    { models },
  );
  folder.write('step.cjs', 'throw new Error("ran");');
  const { problems } = await checkPipeline(folder.source());
  expect(problems).toEqual([
    expect.objectContaining({
      setting: ['models', 0, 'type'],
      message: expect.stringMatching(/"gappy".*SimpleImputer/),
    }),
  ]);
});

test('the built command line reads an encoding that needs the separate decoder', () => {
  const table = Buffer.from(ordinaryTable(60).replaceAll('yes', 'caf\xe9 \x80'), 'latin1');
  expect(experiment(table).cli('run', 'a.mlpipe.json', '--json', '--no-save').json().classes).toEqual(['café €', 'no']);
});
