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
import { checkOptions, checkRows, checkText, warn } from './arguments';
import type { FinalizeOptions, LoadOptions, Model, Note, Run, RunOptions } from './types';

export type * from './types';

const A_RUN = 'a run’s id, its name, its folder or "latest"';

/** Runs a `*.mlpipe.json` file. A model that fails does not throw: its `status` in the record says so. */
export async function runPipeline(file: string, options?: RunOptions): Promise<Run> {
  checkText(file, 'runPipeline', 'the path of a pipeline file');
  const { store, save = true, ...settings } = checkOptions(options, 'runPipeline');
  const source = readPipelineSource(file);
  const { run, saveError } = save
    ? await runAndSave(source, store === undefined ? defaultStore(source.path) : resolve(store), settings)
    : { run: await runSource(source, settings), saveError: undefined };
  return {
    record: run.record,
    ...(saveError !== undefined && { saveError }),
    model: async (name) => modelOf(run, name == null ? undefined : checkText(name, 'model', 'a model’s name')),
  };
}

/** Loads a model of a saved run, which is given by its id, its name, its folder or `latest`. */
export async function loadModel(run: string, options?: LoadOptions): Promise<Model> {
  checkText(run, 'loadModel', A_RUN);
  const { store, model } = checkOptions(options, 'loadModel');
  return modelOf(await openRun(await findRun(run, { store })), model);
}

/** Refits a model of a saved run on every labelled row. From then on, the run predicts with that fit. */
export async function finalize(run: string, options?: FinalizeOptions): Promise<Model> {
  checkText(run, 'finalize', A_RUN);
  const { store, ...settings } = checkOptions(options, 'finalize');
  const ref = await findRun(run, { store });
  const { model } = await finalizeAndSave(ref, settings);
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
    async predict(rows, options) {
      checkRows(rows, 'predict');
      const { onNote = emitNote, interval } = checkOptions(options, 'predict');
      const chosen = await predictorFor(interval);
      const { predictions, summary } = await predictObjects(chosen.predictor, rows);
      for (const note of [...summary.notes, ...chosen.notes]) onNote(note);
      return asObjects(chosen.predictor, predictions);
    },
    async predictFile(input, output, options) {
      checkText(input, 'predictFile', 'the path of a table');
      checkText(output, 'predictFile', 'the path to write to, after the table’s');
      const { interval, ...settings } = checkOptions(options, 'predictFile');
      const chosen = await predictorFor(interval);
      const summary = await predictToFile(chosen.predictor, input, output, settings);
      return { ...summary, notes: [...summary.notes, ...chosen.notes] };
    },
    async explain(rows, options) {
      checkRows(rows, 'explain');
      return explainObjects(run, rows, { ...checkOptions(options, 'explain'), model });
    },
    overview: () => overviewOfRun(run, { model }),
    async explainFile(input, options) {
      checkText(input, 'explainFile', 'the path of a table');
      return explainFile(run, input, { ...checkOptions(options, 'explainFile'), model });
    },
  };
}

function emitNote({ level, message, code }: Note): void {
  if (level === 'warning') warn(message, code);
}
