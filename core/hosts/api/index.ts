import { resolve } from 'node:path';
import { InputError } from '../../foundation/base/errors';
import { runPipeline as runSource } from '../../experiment/training/run';
import { readPipelineSource } from '../../experiment/pipeline/source';
import { explainFile, explainObjects } from '../../views/explain/explain-rows';
import { intervalLevel, withIntervals } from '../../views/explain/intervals';
import { overviewOfRun } from '../../views/explain/overview';
import { predictToFile } from '../../views/predict/output';
import { asObjects, predictObjects } from '../../views/predict/objects';
import { loadPredictor } from '../../views/predict/predictor';
import type { Run as EngineRun } from '../../experiment/record/run';
import { finalizeAndSave } from '../../experiment/store/finalize-and-save';
import { findRun } from '../../experiment/store/find';
import { defaultStore } from '../../experiment/store/layout';
import { openRun } from '../../experiment/store/open';
import { runAndSave } from '../../experiment/store/run-and-save';
import type { FinalizeOptions, LoadOptions, Model, Note, Run, RunOptions } from './types';

export type * from './types';

/** Runs a `*.mlpipe.json` file. A model that fails does not throw: its `status` in the record says so. */
export async function runPipeline(file: string, options: RunOptions = {}): Promise<Run> {
  const { model, store, save = true, fresh, threads, signal, onProgress } = options;
  const source = readPipelineSource(file);
  const settings = { model, fresh, threads: checkThreads(threads), signal, onProgress };
  const { run, saveError } = save
    ? await runAndSave(source, store === undefined ? defaultStore(source.path) : resolve(store), settings)
    : { run: await runSource(source, settings), saveError: undefined };
  return { record: run.record, ...(saveError !== undefined && { saveError }), model: (name) => modelOf(run, name) };
}

/** Loads a model of a saved run, which is given by its id, its name, its folder or `latest`. */
export async function loadModel(run: string, options: LoadOptions = {}): Promise<Model> {
  return modelOf(await openRun(await findRun(run, { store: options.store })), options.model);
}

/** Refits a model of a saved run on every labelled row. From then on, the run predicts with that fit. */
export async function finalize(run: string, options: FinalizeOptions = {}): Promise<Model> {
  const ref = await findRun(run, { store: options.store });
  const { model } = await finalizeAndSave(ref, { ...options, threads: checkThreads(options.threads) });
  return modelOf(await openRun(ref), model);
}

/** Whether an error is a mistake in a file or an argument, whose message gives the place and the fix. */
export function isInputError(error: unknown): boolean {
  return error instanceof InputError;
}

async function modelOf(run: EngineRun, name: string | undefined): Promise<Model> {
  const predictor = await loadPredictor(run, name, true);
  const { record, result, required, types } = predictor;
  const bounded = new Map<number, ReturnType<typeof withIntervals>>();
  const predictorFor = async (interval: number | undefined) => {
    if (interval === undefined) return { predictor, notes: [] };
    if (!bounded.has(interval)) bounded.set(interval, withIntervals(predictor, run, intervalLevel(interval)));
    return bounded.get(interval)!;
  };
  const model = result.name;
  return {
    name: result.name,
    run: record.id,
    task: record.task,
    classes: record.classes,
    columns: required.map((column) => ({ name: column, type: types.get(column)! })),
    async predict(rows, { onNote = emitWarning, interval } = {}) {
      const chosen = await predictorFor(interval);
      const { predictions, summary } = await predictObjects(chosen.predictor, checkRows(rows, 'predict'));
      for (const note of [...summary.notes, ...chosen.notes]) onNote(note);
      return asObjects(chosen.predictor, predictions);
    },
    async predictFile(input, output, { interval, ...options } = {}) {
      const chosen = await predictorFor(interval);
      const summary = await predictToFile(chosen.predictor, input, output, {
        ...options,
        threads: checkThreads(options.threads),
      });
      return { ...summary, notes: [...summary.notes, ...chosen.notes] };
    },
    explain: async (rows, options = {}) => explainObjects(run, checkRows(rows, 'explain'), { ...options, model }),
    overview: () => overviewOfRun(run, { model }),
    explainFile: async (input, options = {}) =>
      explainFile(run, input, { ...options, model, threads: checkThreads(options.threads) }),
  };
}

function checkRows(rows: readonly object[], method: string): readonly object[] {
  if (Array.isArray(rows) && rows.every((row) => typeof row === 'object' && row !== null)) return rows as object[];
  throw new InputError(`${method} takes an array of objects keyed by column name, such as [{ age: 31 }].`);
}

function emitWarning({ level, message, code }: Note): void {
  if (level === 'warning') process.emitWarning(message, { type: 'MlpipeWarning', code });
}

function checkThreads(threads: number | undefined): number | undefined {
  if (threads === undefined || (Number.isInteger(threads) && threads >= 1 && threads <= 999)) return threads;
  throw new InputError(`threads must be a whole number from 1 to 999, not ${threads}.`);
}
