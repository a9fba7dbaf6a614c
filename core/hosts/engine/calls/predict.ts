import { predictToCsv } from '../../../views/predict/csv-output';
import { PredictionView, type ViewSort } from '../../../views/predict/prediction-view';
import { loadPredictor } from '../../../views/predict/predictor';
import type { RunRef } from '../../../experiment/record/run';
import type { CallContext } from '../context';

export interface PredictionRequest {
  readonly ref: RunRef;
  readonly model: string;
  /** The absolute path of the new data. */
  readonly file: string;
  readonly threads?: number;
}

/** A panel whose view has been dropped gets it computed again. */
const VIEWS_KEPT = 2;
const views = new Map<string, PredictionView>();

const keyOf = ({ ref, model, file }: PredictionRequest): string => JSON.stringify([ref.store, ref.id, model, file]);

async function predictorFor({ ref, model }: PredictionRequest, context: CallContext<number>) {
  return loadPredictor(await context.openRun(ref), model, context.trusted);
}

async function openView(request: PredictionRequest, context: CallContext<number>): Promise<PredictionView> {
  const predictor = await predictorFor(request, context);
  const { types, like } = predictor;
  // An ID is shown as it is written, leading zeros and all.
  const { id } = predictor.record.data;
  const shown = new Map(id === undefined ? types : [[id, 'text'] as const, ...types]);
  const source = await context.readTable(request.file, { types: shown, like });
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

  /** Emits the share of the file that is done. */
  async savePredictions(args: PredictionRequest & { readonly output: string }, context: CallContext<number>) {
    const options = { threads: args.threads, signal: context.signal, onProgress: context.emit };
    return predictToCsv(await predictorFor(args, context), args.file, args.output, options);
  },
};
