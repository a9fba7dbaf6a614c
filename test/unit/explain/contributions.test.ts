import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { explainFile } from '../../../core/views/explain/explain-rows';
import { overviewOfRun } from '../../../core/views/explain/overview';
import { asObjects, predictObjects } from '../../../core/views/predict/objects';
import { loadPredictor } from '../../../core/views/predict/predictor';
import { cellText } from '../../../core/table/table';
import { everyModel } from '../../support/every-model';
import { csv, experiment } from '../../support/project';
import { ask } from '../report/support';

const TARGETS = {
  'two classes': (score) => (score > 2 ? 'yes' : 'no'),
  'three classes': (score) => (score > 2.6 ? 'top' : score > 1.5 ? 'middle' : 'low'),
  'a number': (score) => 1 + Math.abs(score),
};

const tableOf = (target, rows = 90, gaps = false) =>
  csv(rows, (draw, index) => {
    const [a, b, kind] = [2 * draw.uniform(), draw.below(4), draw.pick('p', 'q', 'r')];
    const y = target(a + (kind === 'q' ? b : 0.5) + 0.3 * draw.normal());
    return { a: gaps && index % 7 === 0 ? '' : a, b, kind: gaps && index % 9 === 0 ? '' : kind, y };
  });

const NEW_ROWS = [
  { a: 0.3, b: 3, kind: 'q' },
  { a: 1.9, b: 0, kind: 'unseen' },
];
const asCsv = (rows) => csv(rows.length, (_, index) => rows[index]);
const total = ({ contributions }) => Object.values<number>(contributions).reduce((a, b) => a + b, 0);

async function predictions(run, model, rows) {
  const predictor = await loadPredictor(run, model, true);
  return asObjects(predictor, (await predictObjects(predictor, rows)).predictions);
}

describe.each(Object.entries(TARGETS))('with %s', (name, target) => {
  test('contributions add up to the prediction for every type of model, and are sampled only where they must be', async () => {
    const task = name === 'a number' ? 'regression' : 'classification';
    const models = everyModel(task);
    const files = experiment(tableOf(target, 60), {
      data: { task },
      cv: { folds: 2 },
      steps: [{ type: 'OneHotEncoder' }],
      models,
    });
    files.write('new.csv', asCsv(NEW_ROWS));
    const run = await files.run();
    const methods = {};
    for (const { name: model } of models) {
      const found = await explainFile(run, files.path('new.csv'), { model });
      const expected = await predictions(run, model, NEW_ROWS);
      methods[model] = found.method;
      found.rows.forEach((row, at) => {
        const { prediction, probabilities } = expected[at];
        const outputs = {
          value: prediction,
          probability: probabilities?.[found.class!],
          vote: Number(prediction === found.class),
          score: row.value,
        };
        expect(Object.keys(row.contributions), model).toEqual(['a', 'b', 'kind']);
        expect(row.prediction, model).toBe(prediction);
        expect(found.base + total(row), model).toBeCloseTo(outputs[found.scale], 9);
      });
    }
    const closed = Object.keys(methods).filter((model) =>
      /Tree|Forest|Bagging|Boosting|Ridge|Lasso|Logistic|^Linear|Poisson|blend/.test(model),
    );
    expect(closed.filter((model) => methods[model] === 'sampled')).toEqual([]);
  });
});

/** Shapley's formula over the three columns, through `predict` alone. */
async function byDefinition(run, row, outputOf) {
  const { background } = (await run.rows()).sample;
  const names = Object.keys(row);
  const usual = Array.from({ length: background.rows }, (_, at) =>
    background.columns.map((column) => cellText(column, at)),
  );
  const worth: number[] = [];
  for (let chosen = 0; chosen < 8; chosen++) {
    const mixed = usual.map((cells) =>
      Object.fromEntries(names.map((name, at) => [name, chosen & (1 << at) ? row[name] : cells[at]])),
    );
    worth.push(
      (await predictions(run, undefined, mixed)).reduce((sum, each) => sum + outputOf(each), 0) / usual.length,
    );
  }
  const weight = (others) => (others === 0 || (others & (others - 1)) !== 0 ? 1 / 3 : 1 / 6);
  return names.map((_, at) =>
    worth.reduce(
      (sum, value, others) => (others & (1 << at) ? sum : sum + weight(others) * (worth[others | (1 << at)] - value)),
      0,
    ),
  );
}

test.each([
  [
    'native categories',
    'a number',
    [],
    { type: 'HistGradientBoostingRegressor', params: { max_iter: 15, min_samples_leaf: 4 } },
  ],
  [
    'a deep forest',
    'three classes',
    [{ type: 'OneHotEncoder' }],
    { type: 'RandomForestClassifier', params: { n_estimators: 6 } },
  ],
])('trees are exact with missing values, unseen categories and %s', async (_, target, steps, model) => {
  const rows = [...NEW_ROWS, { a: '', b: 2, kind: '' }];
  const files = experiment(tableOf(TARGETS[target], 200, true), { cv: false, steps, models: [model] });
  files.write('new.csv', asCsv(rows));
  const run = await files.run();
  const found = await explainFile(run, files.path('new.csv'), { class: run.record.classes.at(-1) });
  expect(found.method).toBe('exact');
  for (const [at, row] of rows.entries()) {
    const expected = await byDefinition(run, row, ({ prediction, probabilities }) => probabilities?.top ?? prediction);
    Object.values(found.rows[at].contributions).forEach((value, column) =>
      expect(value).toBeCloseTo(expected[column], 10),
    );
  }
});

test('a transformed target is explained in its own unit, or exactly on its log, and needs no training file', async () => {
  const settings = {
    data: { target_transform: 'log' },
    cv: false,
    steps: [{ type: 'OneHotEncoder' }],
    models: [{ type: 'Ridge' }],
  };
  const files = experiment(tableOf(TARGETS['a number']), settings);
  files.write('new.csv', asCsv(NEW_ROWS));
  const run = await files.run();
  rmSync(files.path('data.csv'));
  const [own, raw] = await Promise.all(
    [false, true].map((isRaw) => explainFile(run, files.path('new.csv'), { raw: isRaw })),
  );
  expect([own.scale, own.method, raw.scale, raw.method]).toEqual(['value', 'rescaled', 'log', 'exact']);
  expect(own.base + total(own.rows[0])).toBeCloseTo(own.rows[0].prediction as number, 10);
  expect(Math.exp(raw.base + total(raw.rows[0]))).toBeCloseTo(own.rows[0].prediction as number, 10);
  expect((await overviewOfRun(run)).drivers).toHaveLength(3);
});

test('a run that kept no sample is explained from its file, and says so once that has changed', async () => {
  const files = experiment(tableOf(TARGETS['two classes']), { cv: false, steps: [{ type: 'OneHotEncoder' }] });
  files.write('new.csv', asCsv(NEW_ROWS));
  const run = await files.run();
  const older = { ...run, rows: async () => ({ ...(await run.rows()), sample: undefined }) };
  expect(await explainFile(older, files.path('new.csv'))).toEqual(await explainFile(run, files.path('new.csv')));
  files.write('data.csv', tableOf(TARGETS['two classes'], 80));
  await expect(explainFile(older, files.path('new.csv'))).rejects.toThrow('data.csv has changed since this run');
  expect((await ask(older, { kind: 'summary', model: 'LogisticRegression' })).headline).toMatch(/^Finds/);
});

test('the command keeps the place of a row with no prediction, writes a table, and names an unknown class', () => {
  const settings = {
    data: { filter: [{ column: 'b', op: '>', value: 0 }] },
    cv: false,
    steps: [{ type: 'OneHotEncoder' }],
  };
  const files = experiment(tableOf(TARGETS['two classes']), settings);
  files.write('new.csv', asCsv(NEW_ROWS));
  files.cli('run', 'a.mlpipe.json', '--threads', '1');
  const { scale, base, rows } = files
    .cli('explain', 'latest', 'new.csv', '--class', 'no', '--json', '--out', 'why.csv')
    .json();
  expect([scale, rows[1]]).toEqual(['probability', { line: 3, prediction: null, value: null, contributions: {} }]);
  expect(base + total(rows[0])).toBeLessThan(0.5);
  expect(files.read('why.csv')).toMatch(
    /^line,prediction,value,base,contribution_a,contribution_b,contribution_kind\n2,yes,.+\n3,,,,,,\n$/,
  );
  const mistake = files.cli('explain', 'latest', 'new.csv', '--class', 'yess');
  expect([mistake.status, mistake.stderr]).toEqual([
    2,
    expect.stringContaining('has no class "yess"; did you mean "yes"?'),
  ]);
});
