import { availableParallelism } from 'node:os';
import { throwIfCancelled } from '../../foundation/base/errors';
import type { PackedCells } from '../../table/cells/packed-cells';
import type { Batches } from '../../table/reader';
import type { CsvOptions } from '../../table/source';
import { withPool } from '../../foundation/threads/pool';
import { checkColumns, type Predictor } from './predictor';
import { PredictionSession, type PredictionSummary, type RowPredictions } from './session';
import { MOST_THREADS } from '../../foundation/threads/thread-budget';
import { openBatches } from '../../table/read';

/** Takes the rows of a file with their predictions, in order. */
export interface PredictionSink {
  start(input: Batches): void | Promise<void>;
  write(cells: PackedCells, predictions: RowPredictions): void | Promise<void>;
  end?(): Promise<void>;
}

export interface PredictFileOptions {
  readonly csv?: CsvOptions;
  readonly sheet?: string;
  readonly threads?: number;
  readonly signal?: AbortSignal;
  /** The share of the file that has been read. */
  onProgress?(share: number): void;
}

/** Streams a file through the model. A batch for each thread is in memory at a time. */
export async function predictFile(
  predictor: Predictor,
  path: string,
  sink: PredictionSink,
  { csv, sheet, threads, signal, onProgress }: PredictFileOptions = {},
): Promise<PredictionSummary> {
  const { types, like } = predictor;
  const reader = await openBatches(path, { csv, sheet, types, like, signal, blankRows: true });
  try {
    checkColumns(predictor, reader.names, { file: path });
    return await withPool({ threads, signal }, async (pool) => {
      const session = new PredictionSession(predictor, pool);
      const waiting: { cells: PackedCells; predictions: Promise<RowPredictions> }[] = [];
      const mostWaiting = Math.min(threads || availableParallelism(), MOST_THREADS);
      const writeOldest = async () => {
        const { cells, predictions } = waiting.shift()!;
        await sink.write(cells, await predictions);
        throwIfCancelled(signal);
        onProgress?.(reader.progress);
      };
      await sink.start(reader);
      for (let batch; (batch = await reader.next());) {
        const predictions = session.predict(batch.table, batch.lines);
        // A failure is reported when its turn to be written comes.
        predictions.catch(() => {});
        if (waiting.push({ cells: batch.cells, predictions }) > mostWaiting) await writeOldest();
      }
      while (waiting.length > 0) await writeOldest();
      const summary = session.finish(reader.describe());
      await sink.end?.();
      return summary;
    });
  } finally {
    await reader.close();
  }
}
