// Goes by the registries, so a new step or model is exported and run here without an edit.
import { describe, expect, test } from 'vitest';
import { shapeOf } from '../../core/experiment/pipeline/params';
import { modelOfType } from '../../core/learn/models/registry';
import { exportOnnx } from '../../core/views/export/onnx';
import { everyType, TABLE } from '../support/every-type';
import { project } from '../support/project';
import { expectAgreement } from './agreement';
import { expectOnnxAgreement } from './onnx-runtime';
import { runAndExport, runScript } from './python-scripts';

const NOT_IN_ONNX = ['TfidfVectorizer', 'CountVectorizer'];

describe.each(['classification', 'regression'])('every type for %s', (task) => {
  const runEveryType = () =>
    runAndExport(project({ 't.csv': TABLE }).folder, 'every', {
      data: { path: 't.csv', target: 'y', task },
      split: { test_size: 0.5 },
      cv: { folds: 2 },
      models: everyType(task, 'LogisticRegression'),
    });

  test('scores in Python as it does here', async () => {
    const { run, outPath } = await runEveryType();
    const typeOf = (model: string) => run.pipeline.models.find(({ name }) => name === model)!.type;
    const isRandom = (model: string) =>
      typeOf(model) !== 'LogisticRegression' && 'random_state' in shapeOf(modelOfType(typeOf(model)));
    expectAgreement(run, await runScript(outPath), isRandom);
  });

  test('predicts in ONNX Runtime as it does here, or is refused by name', async () => {
    const { run } = await runEveryType();
    const { models } = run.record;
    const refused = models.filter(({ name }) => NOT_IN_ONNX.includes(name));
    for (const { name } of refused) await expect(exportOnnx(run, { model: name })).rejects.toThrow(name);
    await expectOnnxAgreement(
      run,
      models.filter((model) => !refused.includes(model)),
    );
  });
});
