import kernel, { type Exports } from '../../../../../build/kernels/design';
import type { KernelMemory } from '../../../../foundation/numeric/kernel';
import { defineJob } from '../../../../foundation/threads/job';
import { applyCurvature, curvatureOf, LOSSES, type LossName, type LossRows } from './losses';

/** Rows that go from scores to sums together, while they are still in the cache. */
export const BLOCK_ROWS = 64;

export const PASSES = ['loss', 'curvature', 'diagonal', 'gram'] as const;
export type Pass = (typeof PASSES)[number];

/** Where a slice of the rows works and leaves its sums. */
export interface Slice {
  readonly scores: Float64Array;
  readonly sums: Float64Array;
  readonly weighted: Float64Array;
  readonly gram: Float64Array;
}

/** A design in a kernel's memory, of which every array here is a view. */
export interface PassState extends LossRows {
  readonly memory: KernelMemory;
  readonly loss: LossName;
  readonly rows: number;
  readonly width: number;
  readonly slotCount: number;
  readonly dense: Float64Array;
  readonly starts: Int32Array;
  readonly slots: Int32Array;
  readonly input: Float64Array;
  /** The pass to make, the rows in a slice, and the pair of outputs for a Gram matrix. */
  readonly command: Int32Array;
  readonly losses: Float64Array;
  readonly slices: readonly Slice[];
}

export const passJob = defineJob('linear pass', (state: PassState) => {
  const exports = kernel.attach(state.memory);
  return (slice) => passOverSlice(state, exports, slice);
});

export function passOverSlice(state: PassState, exports: Exports, index: number): void {
  const { outputs, lanes, width, command } = state;
  const { scores, sums, weighted, gram } = state.slices[index];
  const pass = PASSES[command[0]];
  const end = Math.min(state.rows, (index + 1) * command[1]);
  const [input, slots, block] = [state.input.byteOffset, state.slots.byteOffset, scores.byteOffset];
  let loss = 0;
  (pass === 'gram' ? gram : sums).fill(0);
  for (let from = index * command[1]; from < end; from += BLOCK_ROWS) {
    const rows = Math.min(BLOCK_ROWS, end - from);
    const dense = state.dense.byteOffset + 8 * width * from;
    const starts = state.starts.byteOffset + 4 * from;
    if (pass === 'gram') {
      for (let row = 0; row < rows; row++) scores[row] = curvatureOf(state, from + row, command[2], command[3]);
      exports.addGram(
        gram.byteOffset,
        8 * state.slotCount,
        block,
        weighted.byteOffset,
        dense,
        width,
        starts,
        slots,
        rows,
      );
      continue;
    }
    if (pass === 'diagonal') {
      for (let row = 0; row < rows; row++) {
        for (let k = 0; k < outputs; k++) scores[row * lanes + k] = curvatureOf(state, from + row, k, k);
      }
    } else {
      exports.score(block, input, lanes, dense, width, starts, slots, rows);
      if (pass === 'loss') loss += LOSSES[state.loss](state, scores, from, from + rows, exports);
      else applyCurvature(state, scores, from, from + rows, exports);
    }
    exports.gather(sums.byteOffset, block, lanes, dense, width, starts, slots, rows);
  }
  state.losses[index] = loss;
}
