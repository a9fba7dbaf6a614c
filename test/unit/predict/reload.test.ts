import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadModel, runPipeline } from '../../../core/hosts/api';
import { ESTIMATORS } from '../../../core/learn/models/registry';
import { openRun } from '../../../core/experiment/store/open';
import { folder } from '../data/files';
import { LINE, readCsv, store, train } from './runs';

/** Holds a model loaded from the store to what it predicted for the test rows while the run was in memory. */
async function expectSameAsTrained(record, name, dataPath) {
  const output = join(folder, 'again.csv');
  await (await loadModel(record.id, { store, model: name })).predictFile(dataPath, output);
  const run = await openRun({ store, id: record.id });
  const { values, probabilities } = (await run.predictions(name)).test;
  const { data } = readCsv(output);
  const rows = Array.from((await run.rows()).test.lines, (line) => data[line - 2]);
  expect(
    rows.map((row) => row.prediction),
    name,
  ).toEqual(Array.from(values, (value) => record.classes[value] ?? String(value)));
  const written = rows
    .flatMap((row) => record.classes.flatMap((label) => row[`probability_${label}`] ?? []))
    .map(Number);
  expect(written, name).toEqual([...(probabilities ?? [])]);
}

test.each(['classification', 'regression'])(
  'every %s model predicts after a reload exactly what it did',
  async (task) => {
    const rows = LINE.map(({ x, side, y }) => ({
      x: x % 11 === 5 ? null : x,
      wave: Math.sin(x),
      side,
      y: task === 'regression' ? y + Math.cos(x) : ['a', 'b', 'c'][Math.floor(y / 7) % 3],
    }));
    const models = ESTIMATORS.filter((model) => model.task === task).map(({ type }) => ({
      type,
      params: type.startsWith('Quadratic') ? { reg_param: 0.1 } : {},
    }));
    const steps = [{ type: 'SimpleImputer' }, { type: 'OneHotEncoder' }, { type: 'MinMaxScaler' }];
    const { record, path } = await train(rows, { data: { target: 'y', task }, steps, models });
    for (const { name } of record.models) await expectSameAsTrained(record, name, path);
  },
);

describe.skipIf(!existsSync('../shared/acceptance'))('from saved runs of the acceptance pipelines', () => {
  async function predictUnlabelled(pipeline, name, data) {
    const { record } = await runPipeline(`../shared/acceptance/${pipeline}.mlpipe.json`, { store, model: name });
    await expectSameAsTrained(record, name, `../shared/data/${data}.csv`);
    const input = `../shared/data/${data}_unlabelled.csv`;
    const output = join(folder, `${data}.csv`);
    await (await loadModel(record.id, { store })).predictFile(input, output);
    const rows = readCsv(output).data;
    expect(rows).toMatchObject(readCsv(input).data);
    return rows;
  }

  test('spaceship_unlabelled.csv gets a prediction in every row', async () => {
    const rows = await predictUnlabelled('spaceship', 'Histogram boosting', 'spaceship');
    expect(new Set(rows.map((row) => row.prediction))).toEqual(new Set(['False', 'True']));
    // In the labelled file 82% of those in cryosleep were transported, and 33% of the others.
    const meanFor = (asleep) =>
      rows
        .filter((row) => row.CryoSleep === asleep)
        .reduce((sum, row, _, all) => sum + row.probability_True / all.length, 0);
    expect(meanFor('True')).toBeCloseTo(0.82, 1);
    expect(meanFor('False')).toBeCloseTo(0.33, 1);
  });

  test('baseball_unlabelled.csv follows the filter and the threshold', async () => {
    const rows = await predictUnlabelled('hall-of-fame', 'Threshold 0.33', 'baseball');
    expect(rows.map((row) => row.prediction)).toEqual(
      rows.map((row) => (row.ab <= 250 ? '' : row.probability_1 > 0.33 ? '1' : '0')),
    );
    // scikit-learn 1.9.1, with solver='saga' and tol=1e-10.
    expect(Number(rows.find((row) => row.player_id === 'jeterde01').probability_1)).toBeCloseTo(0.206157, 5);
  });
});
