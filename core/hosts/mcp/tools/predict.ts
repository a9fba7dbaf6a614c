import { existsSync } from 'node:fs';
import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { predictToFile } from '../../../views/predict/output';
import { asObjects, type RowPrediction } from '../../../views/predict/objects';
import { predictFile, type PredictionSink } from '../../../views/predict/predict-file';
import { loadPredictor } from '../../../views/predict/predictor';
import { summariseNotes, summariseWarnings } from '../summaries';
import { defineTool, modelInput, tableInput } from '../tool';

const ROWS_SHOWN = 20;

export const predictTool = defineTool({
  name: 'predict',
  title: 'Predict with a model',
  description: `Predicts every row of a table with a saved model. With "out", writes the rows and their predictions to that file; without, returns the first ${ROWS_SHOWN}. Warns when the rows differ from those it was trained on.`,
  effect: 'changes',
  input: () => ({
    ...modelInput(),
    ...tableInput('The rows to predict'),
    out: z.string().optional().describe('The file to write. Its ending chooses the format.'),
    overwrite: z.boolean().default(false).describe('Whether "out" may replace a file.'),
  }),
  async call(input, { workspace, signal, report }) {
    const [data, out] = [input.data, input.out].map((path) => path && workspace.folders.admit(path));
    if (out && existsSync(out) && !input.overwrite)
      throw new InputError('This file exists; choose another name, or set "overwrite".', { file: out });
    const run = await workspace.openRun(input.run);
    const predictor = await loadPredictor(run, input.model, workspace.trusted);
    workspace.refuseCustomSteps(run.pipeline, predictor.result.name);
    const options = { sheet: input.sheet, threads: workspace.threads, signal };
    report('Predicting');
    const shown: RowPrediction[] = [];
    const sink: PredictionSink = {
      start() {},
      write(_, predictions) {
        if (shown.length < ROWS_SHOWN)
          shown.push(...asObjects(predictor, predictions).slice(0, ROWS_SHOWN - shown.length));
      },
    };
    const { rows, predicted, scores, notes } = await (out
      ? predictToFile(predictor, data!, out, options)
      : predictFile(predictor, data!, sink, options));
    return {
      warnings: summariseWarnings(run.record),
      ...{ run: run.record.id, model: predictor.result.name, rows, predicted, scores: scores?.metrics },
      ...(out ? { out: workspace.folders.show(out) } : { predictions: shown }),
      notes: summariseNotes(notes),
    };
  },
});
