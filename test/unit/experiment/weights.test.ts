import { expect, test } from 'vitest';
import { answerQuery } from '../../../core/views/report/queries';
import { csv, experiment, ordinaryRow } from '../../support/project';

const weighted = (weightOf, settings = {}) =>
  experiment(
    csv(300, (draw, row) => ({ ...ordinaryRow(draw), w: weightOf(row) })),
    { data: { weight: 'w' }, ...settings },
  );

test.each([
  [(row) => (row === 7 ? -1 : 1), /data.csv:9: The weight "w" is -1 here/],
  [(row) => (row === 7 ? '' : 1), /data.csv:9: The weight "w" is empty here/],
  [(row) => (row % 2 ? 'light' : 'heavy'), /Weights must be numbers/],
  [() => 0, /has a "w" of 0/],
])('weights that cannot be used are refused (%#)', async (weightOf, message) => {
  await expect(weighted(weightOf).run()).rejects.toThrow(message);
});

test('the weight is no feature, and the report’s rates agree with the weighted record', async () => {
  const run = await weighted((row) => 0.5 + (row % 7), { metrics: ['roc_auc'] }).run();
  const [{ name: model, test: scores, confusion }] = run.record.models;
  expect(run.record.data.features).toEqual(['a', 'b', 'c']);
  const ask = (kind) => answerQuery(run, { kind, model, part: 'test' }, {});
  const { classes, accuracy, confusion: shown } = await ask('classes');
  expect([accuracy, classes[1].recall, shown]).toEqual([scores.accuracy, scores.recall, confusion]);
  expect(confusion.flat().reduce((a, b) => a + b)).toBe(run.record.rows.test);
  expect((await ask('curves')).classes[1].roc_auc).toBeCloseTo(scores.roc_auc, 12);
  expect((await ask('lift')).difference).toBeCloseTo(scores.roc_auc - 0.5, 12);
});

test('a sampler takes the weights along, and a model that cannot use them says so', async () => {
  const models = [
    { type: 'DummyClassifier', steps: [{ type: 'RandomOverSampler' }] },
    { type: 'KNeighborsClassifier' },
  ];
  const table = csv(200, (draw, row) => ({ a: draw.normal(), y: row % 4 ? 'no' : 'yes', w: row % 4 ? 1 : 3 }));
  const run = await experiment(table, { data: { weight: 'w' }, models }).run();
  expect((await run.predictions('DummyClassifier')).test.probabilities[1]).toBeCloseTo(0.75, 12);
  expect(run.record.models[1].warnings[0]).toContain('cannot be fitted with weights');
});
