import { expect, test } from 'vitest';
import { finalize, loadModel, runPipeline } from '../../../core/hosts/api';
import { csv, project } from '../../support/project';

/** y is 3a + 1 with a little noise, and b is idle. */
const TABLE = csv(300, (draw) => {
  const a = draw.normal();
  return { a, b: draw.normal(), y: 3 * a + 1 + draw.normal() / 10 };
});

test('a model explains itself, bounds its predictions, and can be finalized', async () => {
  const pipeline = { data: { path: 't.csv', target: 'y' }, models: [{ type: 'LinearRegression' }] };
  const files = project({ 't.csv': TABLE, 'new.csv': 'a,b\n2,0\n', 'a.mlpipe.json': pipeline });
  const store = files.path('.mlpipe');
  const { record } = await runPipeline(files.path('a.mlpipe.json'));
  const model = await loadModel(record.id, { store });
  const row = { a: 2, b: 0 };

  expect((await model.overview()).drivers[0].column).toBe('a');
  const { base, rows } = await model.explain([row]);
  expect(base + rows[0].contributions.a).toBeCloseTo(7, 1);
  expect((await model.explainFile(files.path('new.csv'))).rows[0].contributions).toEqual(rows[0].contributions);

  // 90% of a normal error of spread 0.1 lies within 0.164.
  const [{ low, prediction, high }] = await model.predict([row], { interval: 0.9 });
  expect(prediction - low).toBeCloseTo(0.164, 1);
  expect(high - prediction).toBeCloseTo(0.164, 1);
  await model.predictFile(files.path('new.csv'), files.path('out.csv'), { interval: 0.9 });
  expect(files.read('out.csv')).toBe(
    `a,b,prediction,prediction_low,prediction_high\n2,0,${prediction},${low},${high}\n`,
  );

  const [refitted] = await (await finalize(record.id, { store })).predict([row]);
  expect(refitted.prediction).not.toBe(prediction);
  expect(await (await loadModel(record.id, { store })).predict([row])).toEqual([refitted]);
});
