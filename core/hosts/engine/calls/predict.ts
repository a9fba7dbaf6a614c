import { ignoreMistake } from '../../../foundation/base/errors';
import { openBatches } from '../../../table/read';
import type { SourceTable } from '../../../table/source';
import { withIntervals } from '../../../views/explain/intervals';
import { predictToFile, type Submission } from '../../../views/predict/output';
import { PredictionView, type ViewSort } from '../../../views/predict/prediction-view';
import { loadPredictor, readNewData, type Predictor } from '../../../views/predict/predictor';
import type { RunRef } from '../../../experiment/record/run';
import type { CallContext, TableContext } from '../context';

export interface PredictionRequest {
  readonly ref: RunRef;
  readonly model: string;
  /** The absolute path of the new data. */
  readonly file: string;
  readonly sheet?: string;
  readonly threads?: number;
}

/** Each holds a whole file's predictions. A panel whose view has been dropped gets it computed again. */
const VIEWS_KEPT = 2;
const INTERVAL_LEVEL = 0.9;
const views = new Map<string, PredictionView>();

const keyOf = ({ ref, model, file, sheet }: PredictionRequest): string =>
  JSON.stringify([ref.store, ref.id, model, file, sheet]);

/** A regression gets intervals where its run has the out-of-fold rows for them. */
async function predictorFor({ ref, model }: PredictionRequest, context: CallContext<number>): Promise<Predictor> {
  const run = await context.openRun(ref);
  const predictor = await loadPredictor(run, model, context.trusted);
  if (run.record.task !== 'regression' || !run.record.validation) return predictor;
  const bounded = await withIntervals(predictor, run, INTERVAL_LEVEL, context).catch(ignoreMistake);
  return bounded?.predictor ?? predictor;
}

/** The table that a predictions panel shows. */
export function readShownData(
  predictor: Predictor,
  { file, sheet }: Pick<PredictionRequest, 'file' | 'sheet'>,
  context: TableContext,
): Promise<SourceTable> {
  // An ID is shown as it is written, leading zeros and all.
  const { types } = predictor;
  const { id } = predictor.record.data;
  const shown = new Map(id === undefined ? types : [[id, 'text'] as const, ...types]);
  return readNewData(predictor, file, { sheet, types: shown }, context.readTable);
}

async function openView(request: PredictionRequest, context: CallContext<number>): Promise<PredictionView> {
  const predictor = await predictorFor(request, context);
  const source = await readShownData(predictor, request, context);
  const view = await PredictionView.of(predictor, source, { threads: request.threads, signal: context.signal });
  views.delete(keyOf(request));
  views.set(keyOf(request), view);
  for (const key of [...views.keys()].slice(0, -VIEWS_KEPT)) views.delete(key);
  return view;
}

export const PREDICT_CALLS = {
  /** Predicts the file if `fresh` or not yet done, and returns a page of rows, by default the most likely. */
  async predictionPage(
    args: PredictionRequest & {
      readonly fresh: boolean;
      readonly sort?: ViewSort;
      readonly page: number;
      readonly pageSize: number;
    },
    context: CallContext<number>,
  ) {
    const view = (!args.fresh && views.get(keyOf(args))) || (await openView(args, context));
    const { overview } = view;
    const sort = args.sort && args.sort.column < overview.columns.length ? args.sort : overview.initialSort;
    const page = Math.min(args.page, Math.ceil(overview.rows / args.pageSize) - 1);
    return {
      overview,
      pageSize: args.pageSize,
      view: { sort, page },
      rows: view.page(sort, page * args.pageSize, args.pageSize),
    };
  },

  /** What a submission would hold, if the file has the run's ID column and lacks its target. */
  async submissionOffer({ ref, model, file, sheet }: PredictionRequest, context: CallContext) {
    const run = await context.openRun(ref);
    const { record, like, givesProbabilities } = await loadPredictor(run, model, context.trusted);
    const { id, target } = record.data;
    if (id === undefined) return undefined;
    const input = await openBatches(file, { sheet, types: new Map(), like, signal: context.signal });
    await input.close();
    return input.names.includes(id) && !input.names.includes(target) ? { id, target, givesProbabilities } : undefined;
  },

  /** Emits the share of the file that is done. */
  async savePredictions(
    args: PredictionRequest & { readonly output: string; readonly submission?: Submission },
    context: CallContext<number>,
  ) {
    const { sheet, submission, threads } = args;
    const options = { sheet, submission, threads, signal: context.signal, onProgress: context.emit };
    return predictToFile(await predictorFor(args, context), args.file, args.output, options);
  },
};
