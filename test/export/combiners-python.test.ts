import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { csv, project } from '../support/project';
import { CLASSIFIERS, NEVER_NEGATIVE, REGRESSORS } from './combiners';
import { writeTables } from './experiments';
import { runAndExport, runScript } from './python-scripts';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-combiners-'));
writeTables(folder);
afterAll(() => rmSync(folder, { recursive: true }));

const UNUSED = ['id', 'amount', 'age', 'constant', 'rare', 'size', 'member', 'cabin', 'when', 'site'];
const TARGETS = ['churn', 'grade', 'price'];

// The script nests its cross-validation and has the blend's weights written in, so only the final fits are the same.
test.each([
  ['churn', CLASSIFIERS, 'log_loss'],
  ['price', REGRESSORS, 'rmse'],
])('the script rebuilds the combiners for %s', async (target, models, metric) => {
  const { run, outPath } = await runAndExport(folder, target, {
    data: { path: 'table.csv', target, drop: [...UNUSED, ...TARGETS.filter((name) => name !== target)] },
    cv: { folds: 2 },
    steps: [{ type: 'OneHotEncoder' }],
    models,
  });
  const { models: printed, stderr } = await runScript(outPath);
  expect(stderr).not.toContain('feature names');
  for (const { name, test: scores } of run.record.models.filter((model) => model.name !== 'Margin'))
    expect.soft(Number(printed.get(name)[`test ${metric}`]), name).toBeCloseTo(scores[metric], 3);
});

async function expectSameTestScores(table, pipeline, metric) {
  const { run, outPath } = await runAndExport(project({ 'a.csv': table }).folder, 'a', {
    cv: { folds: 2 },
    ...pipeline,
  });
  const { models: printed } = await runScript(outPath);
  expect([...printed.keys()]).toEqual(run.record.models.map(({ name }) => name));
  for (const { name, test: scores } of run.record.models.filter((model) => !model.name.startsWith('~')))
    expect.soft(Number(printed.get(name)[`test ${metric}`]), name).toBeCloseTo(scores[metric], 3);
}

test.each([
  [{}, REGRESSORS],
  [{ target_transform: 'log1p' }, REGRESSORS],
  [{ weight: 'w' }, REGRESSORS.filter(({ name }) => name !== 'Stack')],
])('the script predicts nothing below 0 with data.non_negative and %j', (more, models) =>
  expectSameTestScores(
    NEVER_NEGATIVE,
    { data: { path: 'a.csv', target: 'y', non_negative: true, ...more }, models },
    'rmse',
  ),
);

test.each([[['no', 'yes']], [['2', '1', '7']]])('members may name the classes %j', (labels) => {
  const table = csv(200, (draw) => {
    const [a, b] = [draw.normal(), draw.normal()];
    return { a, b, y: labels[Math.min(labels.length - 1, Math.floor(Math.abs(1 + a + draw.normal() / 2)))] };
  });
  const class_weight = { [labels[1]]: 3 };
  const judge = { type: 'LogisticRegression', params: { class_weight } };
  const estimators = ['Line', 'Chosen', 'Constant'];
  const models = [
    { name: 'Line', type: 'LogisticRegression', grid: { class_weight: [class_weight, { [labels[0]]: 2 }] } },
    { name: 'Chosen', type: 'GaussianNB', steps: [{ type: 'SelectFromModel', params: { estimator: judge } }] },
    { name: 'Constant', type: 'DummyClassifier', params: { strategy: 'constant', constant: labels[1] } },
    { name: '~Kernel', type: 'SVC', params: { probability: true, class_weight } },
    {
      name: '~Sampled',
      type: 'GaussianNB',
      steps: [{ type: 'RandomOverSampler', params: { sampling_strategy: { [labels[1]]: 200 } } }],
    },
    { name: 'Blend', type: 'VotingClassifier', params: { estimators, voting: 'soft' } },
    { name: 'Stack', type: 'StackingClassifier', params: { estimators, final_estimator: judge } },
    { name: 'Calibrated', type: 'CalibratedClassifierCV', params: { estimator: 'Line' } },
    { name: '~Blend', type: 'VotingClassifier', params: { estimators: ['~Kernel', '~Sampled'], voting: 'soft' } },
  ];
  return expectSameTestScores(table, { data: { path: 'a.csv', target: 'y' }, models }, 'log_loss');
});
