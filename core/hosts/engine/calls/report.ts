import type { RunRef } from '../../../experiment/record/run';
import { KeptExplainers } from '../../../views/explain/kept-explainers';
import { askAboutNewRow, type NewRowQuery } from '../../../views/explain/new-rows';
import type { Predictor } from '../../../views/predict/predictor';
import { compareRuns } from '../../../views/report/compare';
import { pipelineEdit, pipelineState, type EditRequest } from '../../../views/report/pipeline-edits';
import { answerQuery, type Query } from '../../../views/report/queries';
import type { CallContext } from '../context';
import { readShownData, type PredictionRequest } from './predict';

const explainers = new KeptExplainers();

export const REPORT_CALLS = {
  async askReport(
    { ref, query, threads }: { ref: RunRef; query: Query; threads?: number },
    { openRun, readTable, signal, trusted, emit }: CallContext<readonly [done: number, total: number]>,
  ) {
    const progress = (done: number, total: number): void => emit([done, total]);
    return answerQuery(await openRun(ref), query, { readTable, signal, trusted, threads, progress, explainers });
  },

  /** Why a row of new data got its prediction. */
  async askPrediction(
    { query, threads, ...request }: PredictionRequest & { query: NewRowQuery },
    context: CallContext,
  ) {
    const { ref, model } = request;
    const read = (predictor: Predictor) => readShownData(predictor, request, context);
    return askAboutNewRow(await context.openRun(ref), { model, read }, query, { ...context, threads, explainers });
  },

  /** `text` is the pipeline file as it is now, here and in `pipelineState`. */
  async reportEdit(
    { ref, request, text }: { ref: RunRef; request: EditRequest; text: string },
    { openRun }: CallContext,
  ) {
    return pipelineEdit(await openRun(ref), request, text);
  },

  async pipelineState({ ref, text }: { ref: RunRef; text: string }, { openRun }: CallContext) {
    return pipelineState(await openRun(ref), text);
  },

  async compareRuns({ runs }: { runs: readonly { ref: RunRef; model?: string }[] }, { openRun, signal }: CallContext) {
    const contenders = await Promise.all(runs.map(async ({ ref, model }) => ({ run: await openRun(ref), model })));
    return compareRuns(contenders, signal);
  },
};
