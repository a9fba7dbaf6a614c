import { expect, onTestFinished, test, vi } from 'vitest';
import { finalize, isInputError, loadModel, runPipeline } from '../../../core/hosts/api';
import { experiment, ordinaryTable } from '../../support/project';

async function trained() {
  const folder = experiment(ordinaryTable(60), { cv: false });
  const run = await runPipeline(folder.path('a.mlpipe.json'), { save: false });
  return { file: folder.path('a.mlpipe.json'), data: folder.path('data.csv'), out: folder.path('out.csv'), run };
}

test('a wrong argument is an input error that says what is wanted', async () => {
  const { file, data, out, run } = await trained();
  const model = await run.model();
  const calls = [
    [() => runPipeline(), 'the path of a pipeline file, as a string, not undefined'],
    [() => runPipeline(new URL('file:///a.mlpipe.json')), 'fileURLToPath'],
    [() => runPipeline(file, { store: 3 }), 'store must be a string, not 3'],
    [() => runPipeline(file, { signal: new AbortController() }), 'signal must be an AbortSignal'],
    [() => runPipeline(file, { onProgress: 'yes' }), 'onProgress must be a function'],
    [() => runPipeline(file, { threads: 0 }), 'threads must be a whole number from 1 to 999, not 0'],
    [() => loadModel(run.record), 'not an object'],
    [() => finalize(null), 'not null'],
    [() => run.model(0), 'a model’s name'],
    [() => model.predict({ a: 1 }), 'an array of objects'],
    [() => model.explain(new Array(2)), 'an array of objects'],
    [() => model.explain([{ a: 1, b: 1, c: 1 }], { class: 1 }), 'class must be a string'],
    [() => model.predictFile(data), 'the path to write to'],
    [() => model.predictFile(data, out, { csv: { missing: 'NA' } }), 'csv.missing must be an array of strings'],
    [() => model.explainFile([{ a: 1 }]), 'not an array'],
  ];
  for (const [call, wanted] of calls) {
    const error = await call().catch((thrown) => thrown);
    expect([isInputError(error), error.message]).toEqual([true, expect.stringContaining(wanted)]);
  }
});

test('a misspelt option is a warning that names the nearest one, and the call still works', async () => {
  const { file, data, out } = await trained();
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const run = await runPipeline(file, { save: false, thread: 1, model: null });
  expect(await (await run.model()).predictFile(data, out, { csv: { delimeter: ';' } })).toMatchObject({ rows: 60 });
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining('"thread"; did you mean "threads"?'), { type: 'MlpipeWarning', code: 'unknown-option' }],
    [expect.stringContaining('"csv.delimeter"; did you mean "delimiter"?'), expect.anything()],
  ]);
});

test('csv.keep_rows and csv.header_rows are known options', async () => {
  const { data, out, run } = await trained();
  const model = await run.model();
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const rowsWith = async (csv) => (await model.predictFile(data, out, { csv })).rows;
  expect(await rowsWith({ keep_rows: true, header_rows: 1 })).toBe(60);
  expect(warn).not.toHaveBeenCalled();
  await expect(rowsWith({ header_rows: 0 })).rejects.toThrow('csv.header_rows must be a whole number from 1');
});
