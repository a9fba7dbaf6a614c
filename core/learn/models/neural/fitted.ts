import kernel from '../../../../build/kernels/network';
import { indexRange } from '../../../foundation/numeric/random';
import { concatenate } from '../../../foundation/numeric/vectors';
import { defineJob, ONE_THREAD, type Threads } from '../../../foundation/threads/job';
import type { Matrix, ModelForm, Prediction } from '../model';
import { predictFromScores } from '../prediction';
import { runOnRowBlocks } from '../waves';
import {
  type Architecture,
  type Layer,
  layOutNetwork,
  networkBytes,
  outputSums,
  parameterCount,
  writeLayers,
} from './network';
import { OUTPUT_LINKS } from './outputs';

/** With two classes there is one output, for the second. */
export interface FittedNetwork extends Architecture {
  readonly layers: readonly Layer[];
}
/** Rows that pass through the layers together in prediction, and that share one copy of the weights. */
const NETWORK_PIECE_ROWS = 128;
const SLICE_ROWS = 4096;
/** Rows times parameters that make other threads worth calling. */
const SPREAD_WORK = 2 ** 27;

const predictionJob = defineJob(
  'network-prediction',
  ({ fitted, x }: { fitted: FittedNetwork; x: Matrix }) =>
    (slice) => {
      const first = slice * SLICE_ROWS;
      const rows = indexRange(Math.min(SLICE_ROWS, x.rows - first)).map((row) => first + row);
      const width = fitted.sizes.at(-1)!;
      const sums = new Float64Array(rows.length * width);
      kernel.scratch(networkBytes(fitted.sizes, NETWORK_PIECE_ROWS, 1), (space) => {
        const network = layOutNetwork(space, fitted, NETWORK_PIECE_ROWS);
        writeLayers(network, fitted.layers);
        for (let at = 0; at < rows.length; at += NETWORK_PIECE_ROWS) {
          sums.set(
            outputSums(space.exports, network, x.columns, rows.subarray(at, at + NETWORK_PIECE_ROWS)),
            at * width,
          );
        }
      });
      return sums;
    },
);

function predict(fitted: FittedNetwork, x: Matrix, threads: Threads): Prediction {
  const width = fitted.sizes.at(-1)!;
  const crew = x.rows * parameterCount(fitted.sizes) > SPREAD_WORK ? threads : ONE_THREAD;
  const sums = concatenate(runOnRowBlocks(crew, predictionJob, { fitted, x }, SLICE_ROWS), x.rows * width);
  return predictFromScores(OUTPUT_LINKS[fitted.output], sums, width);
}

export const networkForm: ModelForm<FittedNetwork> = { predict };
