import { cpSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadModel } from '../../../core/hosts/api';
import { allModels, baselineOf } from '../../../core/experiment/record/record';
import { compareRuns } from '../../../core/views/report/compare';
import { answerQuery } from '../../../core/views/report/queries';
import { findRun } from '../../../core/experiment/store/find';
import { openRun } from '../../../core/experiment/store/open';
import { expectClose } from '../../support/models';
import { project, experiment, ordinaryTable } from '../../support/project';
import { exportPython } from '../../../core/views/export/python';
import { runPipeline } from '../../../core/experiment/training/run';
import { runAndSave } from '../../../core/experiment/store/run-and-save';
import { shapeOf } from '../../../core/experiment/pipeline/params';
import { modelOfType } from '../../../core/learn/models/registry';

// Runs saved in format version 1, with every step and model type of that release. Never regenerate them.
const FIXTURE = fileURLToPath(new URL('fixtures/format-1', import.meta.url));

async function openCopy(name) {
  const folder = project();
  cpSync(FIXTURE, folder.folder, { recursive: true });
  const store = folder.path('store');
  return { folder, store, run: await openRun(await findRun(name, { store })) };
}

async function runAgain(folder, run) {
  for (const { name: model } of run.record.models) {
    const custom = (await run.trained(model)).steps.find(({ type }) => type === 'Custom');
    if (custom) folder.write(custom.state.module, custom.state.source);
  }
  return runPipeline({ path: run.source.path, text: run.expandedText ?? run.source.text });
}

describe.each(['two-class', 'many-class', 'regression', 'guided'])('the %s run of format 1', (name) => {
  test('is listed, and opens whole', async () => {
    const { folder, store, run } = await openCopy(name);
    expect(folder.cli('runs', '--store', store, '--json').json()).toContainEqual(
      expect.objectContaining({ name, data: 'same', best: run.record.best }),
    );
    expect(run.pipeline.models.map((model) => model.name)).toEqual(run.record.models.map((model) => model.name));
    expect((await run.rows()).test.y).toHaveLength(run.record.rows.test);
  });

  test('is reported and compared with the scores that it was saved with', async () => {
    const { folder, store, run } = await openCopy(name);
    const { best, metrics, models } = run.record;
    const [metric] = metrics;
    const [winner, other] = [true, false].map((wins) => models.find((model) => (model.name === best) === wins));
    const leadOver = (model) => expect.closeTo(winner.test[metric] - model.test[metric], 9);
    const lift = await answerQuery(run, { kind: 'lift', model: best }, {});
    expect(lift).toMatchObject({ metric, difference: leadOver(baselineOf(run.record)) });

    const comparison = await compareRuns([{ run, model: other.name }, { run }]);
    expect(comparison.same_test_rows).toBe(true);
    expect(comparison.metrics[0]).toMatchObject({
      metric,
      scores: [{ test: other.test[metric] }, { test: winner.test[metric], difference: leadOver(other) }],
    });

    expect(folder.cli('export', name, '--store', store, '--to', 'html', '--out', 'report.html').status).toBe(0);
    expect(folder.read('report.html')).toContain(String(winner.test[metric]));
  });

  // Their ONNX files are run in test/export/saved-runs.test.ts, which takes Python.
  test('writes each model in Python as a new run of its pipeline does', async () => {
    const { folder, run } = await openCopy(name);
    const again = await runAgain(folder, run);
    const portable = run.pipeline.models.filter(({ steps }) => steps.every(({ type }) => type !== 'Custom'));
    const modelsIn = async (each, model) =>
      /^def \w*models\([^]*?^\S/m.exec(await exportPython(each, { model, outPath: folder.path('a.py') }))[0];
    for (const { name: model, type } of portable) {
      const code = await modelsIn(run, model);
      expect(code).toContain(type);
      expect(code).toBe(await modelsIn(again, model));
    }
  });

  test('gives the same numbers when its pipeline file is run again', async () => {
    const { folder, run } = await openCopy(name);
    const { record } = await runAgain(folder, run);
    const numbers = ({ cv, train, test: held }, like) => [
      ...Object.keys(like.cv).flatMap((metric) => cv[metric].folds),
      ...Object.keys(like.test).flatMap((metric) => [train[metric], held[metric]]),
    ];
    expect(record.best).toBe(run.record.best);
    run.record.models.forEach((saved, at) => {
      expect(record.models[at].best_index).toBe(saved.best_index);
      expectClose(numbers(record.models[at], saved), numbers(saved, saved), 1e-9, saved.name);
    });
  });

  test('predicts with every model what that model predicted when it was trained', async () => {
    const { folder, store, run } = await openCopy(name);
    const { classes, target_transform } = run.record;
    for (const { name: model } of allModels(run.record)) {
      await (await loadModel(name, { store, model })).predictFile(folder.path('data.csv'), folder.path('out.csv'));
      const { data } = Papa.parse(folder.read('out.csv'), { header: true });
      const rows = Array.from((await run.rows()).test.lines, (line) => data[line - 2]);
      const { values, probabilities = [] } = (await run.predictions(model)).test;
      const onTrainingScale = ({ prediction }) =>
        classes.length ? classes.indexOf(prediction) : target_transform ? Math.log(prediction) : Number(prediction);
      expectClose(rows.map(onTrainingScale), values, 1e-9, `${model}: prediction`);
      expectClose(
        rows.flatMap((row) => classes.flatMap((label) => row[`probability_${label}`] ?? [])).map(Number),
        probabilities,
        1e-9,
        `${model}: probability`,
      );
    }
  });
});

test('a run of this release, and one of the first, keep their parameters when a default changes', async () => {
  const folder = experiment(ordinaryTable(80), { models: [{ type: 'GaussianNB' }] });
  const { ref } = await runAndSave(folder.source(), folder.path('store'));
  const shape = shapeOf(modelOfType('GaussianNB'));
  const original = shape.var_smoothing;
  onTestFinished(() => void (shape.var_smoothing = original));
  shape.var_smoothing = original.unwrap().default(0.5);
  const smoothing = async () => (await openRun(ref)).pipeline.models[0].params.var_smoothing;
  expect(await smoothing()).toBe(1e-9);
  rmSync(folder.path(`store/runs/${ref.id}/pipeline.bin`));
  expect(await smoothing()).toBe(1e-9);
});
