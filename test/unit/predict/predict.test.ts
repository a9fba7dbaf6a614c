import { linkSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { CancelledError } from '../../../core/foundation/base/errors';
import { readTable } from '../../../core/table/read';
import { PredictionView } from '../../../core/views/predict/prediction-view';
import { loadPredictor } from '../../../core/views/predict/predictor';
import { openRun } from '../../../core/experiment/store/open';
import { fileOf, folder } from '../data/files';
import { LINE, LINEAR, near, predictCsv, store, toCsv, train } from './runs';

const noteOf = ({ notes }, code) => notes.find((note) => note.code === code);

describe('a linear model whose training file is gone', () => {
  let model;
  beforeAll(async () => {
    const trained = await train(LINE, LINEAR);
    rmSync(trained.path);
    model = trained.model;
  });

  test('matches columns by name, passes extra ones through, and needs none that the steps drop', async () => {
    const result = await predictCsv(model, 'extra;side;x\n"a;b";north;1,5\n007;south;3\n');
    expect(result.header).toEqual(['extra', 'side', 'x', 'prediction']);
    expect(result.data.map((row) => row.extra)).toEqual(['a;b', '007']);
    expect(near(result.predictions)).toEqual([13, 6]);
    expect(result.notes).toEqual([]);
  });

  test('names a missing column, and a likely stand-in', async () => {
    await expect(predictCsv(model, 'x,sides\n1,north\n')).rejects.toThrow(/needs the column "side".*rename "sides"/);
  });

  test('counts unseen categories and far-out values', async () => {
    const result = await predictCsv(model, 'x,side\n1,west\n70,south\n5000,up\n-900,north\n');
    expect(noteOf(result, 'unseen-categories')).toMatchObject({ column: 'side', lines: [2, 4] });
    expect(noteOf(result, 'unseen-categories').message).toMatch(/2 rows.*"west" and "up"/);
    expect(noteOf(result, 'outside-range')).toMatchObject({ column: 'x', lines: [4, 5] });
    expect(result.predicted).toBe(4);
  });

  test('leaves a row that it cannot take empty, and refuses a file of only such rows', async () => {
    const result = await predictCsv(model, 'x,side\n1,south\n,south\n2,south\n');
    expect(near(result.predictions)).toEqual([2, null, 4]);
    expect(noteOf(result, 'not-predicted').message).toMatch(/line 3.*"x".*SimpleImputer/);
    await expect(predictCsv(model, 'x,side\n,south\n')).rejects.toThrow(/:2: .*"x"/);
  });

  test('keeps every row of a long file in order', async () => {
    const rows = Array.from({ length: 70_000 }, (_, x) => ({ x: x % 50, side: 'south', a: x, b: 0, c: 0, d: 0 }));
    const { data, predictions } = await predictCsv(model, toCsv(rows));
    expect(data.map((row) => Number(row.a))).toEqual(rows.map((row) => row.a));
    expect(near(predictions)).toEqual(rows.map((row) => 2 * row.x));
  });

  test('scores the rows whose target is known', async () => {
    const { scores } = await predictCsv(model, 'x,side,y\n1,south,5\n2,south,\n3,south,2\n');
    expect(scores.rows).toBe(2);
    expect(near([scores.metrics.mae, scores.metrics.rmse ** 2])).toEqual([3.5, 12.5]);
    expect((await predictCsv(model, 'x,side,y\n1,south,tbd\n')).scores).toBeUndefined();
  });

  test('keeps formulas as text, and negative numbers as numbers', async () => {
    const cells = ['=1+1', '@SUM(A1)', '+cmd|x', '-2+3', '-2.5', '-1e-3', '-'];
    const { data, header, predictions } = await predictCsv(
      model,
      toCsv(cells.map((cell) => ({ x: -1, side: 'south', '=A1': cell }))),
    );
    expect(header).toContain("'=A1");
    expect(data.map((row) => row["'=A1"])).toEqual(["'=1+1", "'@SUM(A1)", "'+cmd|x", "'-2+3", '-2.5', '-1e-3', '-']);
    expect(near(predictions)[0]).toBe(-2);
  });

  test('passes any cell through as it was', async () => {
    const cell = fc.string({ unit: fc.constantFrom(...'a1.,;"\n é😀') }).map((text) => text.trim());
    const cells = fc.sample(cell, { seed: 8, numRuns: 500 });
    const { data } = await predictCsv(model, toCsv(cells.map((extra) => ({ extra, x: 1, side: 'south' }))));
    expect(data.map((row) => row.extra)).toEqual(cells);
  });

  test("renames an input's own prediction column", async () => {
    expect((await predictCsv(model, 'x,side,prediction\n1,south,9\n')).header).toEqual([
      'x',
      'side',
      'prediction_input',
      'prediction',
    ]);
  });

  test.skipIf(process.platform === 'win32')('never overwrites the input, under any name', async () => {
    const content = 'x,side\n1,south\n';
    const input = fileOf(content);
    const [soft, hard] = ['soft.csv', 'hard.csv'].map((name) => join(folder, name));
    symlinkSync(input, soft);
    linkSync(input, hard);
    for (const output of [input, soft, hard])
      await expect(model.predictFile(input, output)).rejects.toThrow(/never overwritten/);
    expect(readFileSync(input, 'utf8')).toBe(content);
  });

  test('leaves an earlier output whole after a failure or a cancellation', async () => {
    const output = fileOf('earlier');
    await expect(model.predictFile(fileOf('x,side\n1,south\n2\n3,south\n'), output)).rejects.toThrow(/:3: /);
    const cancelled = model.predictFile(fileOf('x,side\n1,south\n'), output, { signal: AbortSignal.abort() });
    await expect(cancelled).rejects.toBeInstanceOf(CancelledError);
    expect(readFileSync(output, 'utf8')).toBe('earlier');
    expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });
});

test('does not overwrite the training file', async () => {
  const { model, path } = await train(LINE, LINEAR);
  await expect(model.predictFile(fileOf('x,side\n1,south\n'), path)).rejects.toThrow(/training data/);
  expect(noteOf(await predictCsv(model, readFileSync(path)), 'training-data')).toBeDefined();
});

test('rows outside the filter keep their line, and a condition on the target needs no target', async () => {
  const filter = [
    { column: 'note', op: '==', value: 'n0' },
    { column: 'y', op: '<', value: 500 },
  ];
  const { model } = await train(LINE, { ...LINEAR, data: { ...LINEAR.data, filter } });
  const result = await predictCsv(model, 'x,side,note\n1,south,n1\n2,south,n0\n');
  expect([result.rows, result.predicted, near(result.predictions)]).toEqual([2, 1, [null, 4]]);
  expect(near((await predictCsv(model, 'x,side,note,y\n1,south,n0,\n2,south,n0,999\n')).predictions)).toEqual([
    2,
    null,
  ]);
});

test('predicts in the original unit, scores on the transformed scale, and sets aside rows that a step refuses', async () => {
  const rows = LINE.map(({ x }) => ({ x: x + 1, y: (x + 1) ** 2 }));
  const { model } = await train(rows, {
    data: { target: 'y', target_transform: 'log10' },
    steps: [{ type: 'Log' }],
    models: LINEAR.models,
  });
  const result = await predictCsv(model, 'x,y\n0,1\n10,1000\n-4,1\n5,0\n0,1\n');
  expect(near(result.predictions)).toEqual([null, 100, null, 25, null]);
  expect(near([result.scores.rows, result.scores.metrics.mae])).toEqual([1, 1]);
  expect(
    result.notes
      .filter(({ code }) => code === 'not-predicted')
      .flatMap(({ lines }) => lines)
      .sort(),
  ).toEqual([2, 4, 6]);
  expect(noteOf(result, 'unscored-rows')).toBeDefined();
});

describe('a classifier with a threshold', () => {
  const rows = LINE.map(({ x }) => ({ x, y: (x * 7) % 60 < x ? '=yes' : '__proto__' }));
  const data = { target: 'y', positive: '=yes' };
  const grid = toCsv(LINE.map(({ x }) => ({ x, y: '=yes' })));
  let trained;
  beforeAll(
    async () => (trained = await train(rows, { data, models: [{ type: 'LogisticRegression', threshold: 0.3 }] })),
  );

  test('writes a probability for each class and follows the threshold', async () => {
    const result = await predictCsv(trained.model, grid);
    expect(result.header.slice(2)).toEqual(['prediction', 'probability_=yes', 'probability___proto__']);
    const probabilities = result.data.map((row) => Number(row['probability_=yes']));
    expect(probabilities.some((p) => p > 0.3 && p < 0.5)).toBe(true);
    expect(result.predictions).toEqual(probabilities.map((p) => (p > 0.3 ? "'=yes" : '__proto__')));
  });

  test("the panel's rows come most likely first, and sort by any column", async () => {
    const predictor = await loadPredictor(await openRun({ store, id: trained.record.id }), undefined, false);
    const source = await readTable(fileOf('x,who\n5,b\n,c\n50,\n20,a\n'), predictor);
    const view = await PredictionView.of(predictor, source, {});
    const linesBy = (sort, start = 0) => view.page(sort, start, 9).map(([line]) => line);
    expect(view.overview.columns.map(({ title }) => title)).toEqual([
      'Line',
      'Prediction',
      'Probability of =yes',
      'x',
      'who',
    ]);
    expect(linesBy(view.overview.initialSort)).toEqual([4, 5, 2, 3]);
    expect(linesBy({ column: 4, descending: false }, 1)).toEqual([2, 3, 4]);
  });

  test('one with no probabilities writes only the prediction', async () => {
    const { model } = await train(rows, { data, models: [{ type: 'LinearSVC' }] });
    expect((await predictCsv(model, grid)).header).toEqual(['x', 'y', 'prediction']);
    const calibrated = await train(rows, { data, models: [{ type: 'SVC', params: { probability: true } }] });
    expect((await predictCsv(calibrated.model, grid)).header).toContain('probability_=yes');
  });
});

test('a run with a custom step is refused where code may not run', async () => {
  const module = fileOf('exports.transform = (columns) => columns;', 'same.cjs');
  const { record, model } = await train(
    LINE.map(({ x, y }) => ({ x, y })),
    { data: { target: 'y' }, steps: [{ type: 'Custom', params: { module } }], models: LINEAR.models },
  );
  expect((await predictCsv(model, 'x\n1\n')).predicted).toBe(1);
  const predictor = await loadPredictor(await openRun({ store, id: record.id }), undefined, false);
  await expect(PredictionView.of(predictor, await readTable(fileOf('x\n1\n')), {})).rejects.toThrow(
    /trusted workspace/,
  );
});
