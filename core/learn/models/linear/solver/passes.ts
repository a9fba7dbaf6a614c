import kernel, { type Exports } from '../../../../../build/kernels/design';
import { type KernelMemory, roundUp } from '../../../../foundation/numeric/kernel';
import { defineJob } from '../../../../foundation/threads/job';
import { applyCurvature, curvatureOf, LINEAR_LOSSES, type LinearLossName, type LossRows } from './losses';

/** Rows that go from scores to sums together, while they are still in the cache. */
export const BLOCK_ROWS = 64;

/** Keeps a wave's columns from lying a power of two apart, where they would compete for the same cache lines. */
export const WAVE_GAP = 8;

export const PASSES = ['loss', 'curvature', 'diagonal', 'sums', 'gram'] as const;
export type Pass = (typeof PASSES)[number];

/** Where a slice of the rows works and leaves its sums. */
interface Slice {
  readonly scores: Float64Array;
  /** The dense numbers of the rows in hand, where the design is not packed whole. */
  readonly block: Float64Array;
  readonly sums: Float64Array;
  readonly weighted: Float64Array;
  readonly gram: Float64Array;
}

/** A design in a kernel's memory, of which every array here is a view. */
export interface PassState extends LossRows {
  readonly memory: KernelMemory;
  readonly loss: LinearLossName;
  readonly rows: number;
  readonly width: number;
  readonly slotCount: number;
  /** Row by row. Empty if each pass takes them from `wave`. */
  readonly dense: Float64Array;
  /** `waveRows` rows of the dense terms' own columns, one column after another. */
  readonly wave: Float64Array;
  readonly waveRows: number;
  /** What to subtract from each such column, and then what to multiply each by. */
  readonly units: Float64Array;
  readonly starts: Int32Array;
  readonly slots: Int32Array;
  /** One beside each of `slots`, or none if all would be 1. */
  readonly values: Float64Array;
  readonly input: Float64Array;
  /** The pass to make, the rows in a slice, the pair of outputs for a Gram matrix, and the first row of the wave. */
  readonly command: Int32Array;
  readonly losses: Float64Array;
  readonly slices: readonly Slice[];
}

export const passJob = defineJob('linear pass', (state: PassState) => {
  const exports = kernel.attach(state.memory);
  return (slice) => passOverSlice(state, exports, slice);
});

/** Writes some rows of the wave, from its row `first` on, as terms. */
export function packBlock(state: PassState, exports: Exports, to: number, first: number, rows: number): void {
  const { wave, waveRows, units, width } = state;
  exports.packTerms(to, wave.byteOffset + 8 * first, 8 * (waveRows + WAVE_GAP), units.byteOffset, width, rows);
}

export function passOverSlice(state: PassState, exports: Exports, index: number): void {
  const { outputs, lanes, width, command } = state;
  const { scores, sums, weighted, gram, block: own } = state.slices[index];
  const pass = PASSES[command[0]];
  const waveStart = command[4];
  const end = Math.min(
    state.rows,
    waveStart + Math.min((index + 1) * command[1], own.length ? state.waveRows : Infinity),
  );
  const [input, block] = [state.input.byteOffset, scores.byteOffset];
  exports.useLists(state.slots.byteOffset, state.values.length && state.values.byteOffset);
  let loss = waveStart ? state.losses[index] : 0;
  if (waveStart === 0) (pass === 'gram' ? gram : sums).fill(0);
  for (let from = waveStart + index * command[1]; from < end; from += BLOCK_ROWS) {
    const rows = Math.min(BLOCK_ROWS, end - from);
    const dense = own.length ? own.byteOffset : state.dense.byteOffset + 8 * width * from;
    if (own.length) packBlock(state, exports, dense, from - waveStart, roundUp(rows, 4));
    const starts = state.starts.byteOffset + 4 * from;
    if (pass === 'gram') {
      for (let row = 0; row < rows; row++) scores[row] = curvatureOf(state, from + row, command[2], command[3]);
      exports.addGram(gram.byteOffset, 8 * state.slotCount, block, weighted.byteOffset, dense, width, starts, rows);
      continue;
    }
    if (pass === 'diagonal' || pass === 'sums') {
      for (let row = 0; row < rows; row++) {
        for (let k = 0; k < outputs; k++) scores[row * lanes + k] = curvatureOf(state, from + row, k, k);
      }
    } else {
      exports.score(block, input, lanes, dense, width, starts, rows);
      if (pass === 'loss') loss += LINEAR_LOSSES[state.loss](state, scores, from, from + rows, exports);
      else applyCurvature(state, scores, from, from + rows, exports);
    }
    exports.gather(sums.byteOffset, block, lanes, dense, width, starts, rows, pass === 'diagonal');
  }
  state.losses[index] = loss;
}
