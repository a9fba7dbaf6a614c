import { resolve } from 'node:path';
import { InputError } from '../../foundation/base/errors';
import { runPipeline as runSource } from '../../experiment/training/run';
import { readPipelineSource } from '../../experiment/pipeline/source';
import { predictToCsv } from '../../views/predict/csv-output';
import { asObjects, predictObjects } from '../../views/predict/objects';
import { loadPredictor } from '../../views/predict/predictor';
import type { Run as EngineRun } from '../../experiment/record/run';
import { findRun } from '../../experiment/store/find';
import { defaultStore } from '../../experiment/store/layout';
import { openRun } from '../../experiment/store/open';
import { runAndSave } from '../../experiment/store/run-and-save';
import type { LoadOptions, Model, Note, Run, RunOptions } from './types';

export type * from './types';

/** Runs a `*.mlpipe.json` file. A model that fails does not throw: its `status` in the record says so. */
export async function runPipeline(file: string, options: RunOptions = {}): Promise<Run> {
  const { model, store, save = true, threads, signal, onProgress } = options;
  const source = readPipelineSource(file);
  const settings = { model, threads: checkThreads(threads), signal, onProgress };
  const { run, saveError } = save
    ? await runAndSave(source, store === undefined ? defaultStore(source.path) : resolve(store), settings)
    : { run: await runSource(source, settings), saveError: undefined };
  return { record: run.record, ...(saveError !== undefined && { saveError }), model: (name) => modelOf(run, name) };
}

/** Loads a model of a saved run, which is given by its id, its name, its folder or `latest`. */
export async function loadModel(run: string, options: LoadOptions = {}): Promise<Model> {
  return modelOf(await openRun(await findRun(run, { store: options.store })), options.model);
}

/** Whether an error is a mistake in a file or an argument, whose message gives the place and the fix. */
export function isInputError(error: unknown): boolean {
  return error instanceof InputError;
}

async function modelOf(run: EngineRun, name: string | undefined): Promise<Model> {
  const predictor = await loadPredictor(run, name, true);
  const { record, result, required, types } = predictor;
  return {
    name: result.name,
    run: record.id,
    task: record.task,
    classes: record.classes,
    columns: required.map((column) => ({ name: column, type: types.get(column)! })),
    async predict(rows, { onNote = emitWarning } = {}) {
      if (!Array.isArray(rows) || rows.some((row) => typeof row !== 'object' || row === null)) {
        throw new InputError('predict takes an array of objects keyed by column name, such as [{ age: 31 }].');
      }
      const { predictions, summary } = await predictObjects(predictor, rows);
      for (const note of summary.notes) onNote(note);
      return asObjects(predictor, predictions);
    },
    predictFile: async (input, output, { csv, threads, signal } = {}) =>
      predictToCsv(predictor, input, output, { csv, threads: checkThreads(threads), signal }),
  };
}

function emitWarning({ level, message, code }: Note): void {
  if (level === 'warning') process.emitWarning(message, { type: 'MlpipeWarning', code });
}

function checkThreads(threads: number | undefined): number | undefined {
  if (threads === undefined || (Number.isInteger(threads) && threads >= 1 && threads <= 999)) return threads;
  throw new InputError(`threads must be a whole number from 1 to 999, not ${threads}.`);
}
