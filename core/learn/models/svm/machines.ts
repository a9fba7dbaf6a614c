import wasm from '../../../../build/kernels/svm-scores';
import { roundUp } from '../../../foundation/numeric/kernel';
import { packColumns } from '../../../foundation/numeric/packing';
import { indexRange } from '../../../foundation/numeric/random';
import { defineJob, ONE_THREAD, type Threads } from '../../../foundation/threads/job';
import { affordableThreads } from '../../../foundation/threads/memory-figures';
import { sharedArray } from '../../../foundation/threads/shared';
import type { Matrix } from '../model';
import { applyKernel, type KernelFunction, termsLength } from './kernel-function';
import type { PlattCurve } from './platt';

/** Scores a row as intercept + Σ coefficient × kernel(vector, row). Between two classes, positive means the second. */
export interface Machine {
  /** Indexes of its support vectors, ascending. */
  readonly support: Int32Array;
  readonly coefficients: Float64Array;
  readonly intercept: number;
  readonly calibration?: PlattCurve;
}

/** Machines that draw on one store of support vectors. */
export interface Machines {
  readonly kernel: KernelFunction;
  readonly features: number;
  /** Subtracted from vectors and rows alike, only for speed: see `originFor`. */
  readonly origin: Float64Array;
  /** Row-major. With a linear kernel, each machine has a single vector: its weights. */
  readonly vectors: Float64Array;
  readonly machines: readonly Machine[];
}

/** Features, or scores, of the rows taken at a time: about what a second-level cache holds. */
const BLOCK_NUMBERS = 2 ** 15;
const MAX_BLOCK_ROWS = 512;
/** The kernel takes rows four at a time. */
const ROW_MULTIPLE = 4;
/** Blocks handed out in a round, which bounds the scores that wait to be read. */
const ROUND_BLOCKS = 64;
/** Multiplications that make other threads worth calling. */
const SPREAD_WORK = 2 ** 27;

interface Scoring {
  readonly origin: Float64Array;
  readonly kernel: KernelFunction;
  readonly vectors: Float64Array;
  readonly machineCount: number;
  /** The machines' coefficients by vector: those of vector `v` are at `starts[v] … starts[v + 1] - 1`. */
  readonly starts: Int32Array;
  readonly owners: Int32Array;
  readonly coefficients: Float64Array;
  readonly x: Matrix;
  readonly blockRows: number;
  /** The block that is item 0 of this round. */
  readonly firstBlock: Int32Array;
}

/** Calls `use` with every machine's score for each row of `x`. A kernel value is computed once for all of them. */
export function visitScores(
  { kernel, features, origin, vectors, machines }: Machines,
  x: Matrix,
  threads: Threads,
  use: (row: number, scores: Float64Array) => void,
): void {
  const widest = Math.max(features, machines.length);
  const blockRows = roundUp(Math.min(MAX_BLOCK_ROWS, BLOCK_NUMBERS / widest, x.rows || 1), ROW_MULTIPLE);
  const blocks = Math.ceil(x.rows / blockRows);
  const firstBlock = sharedArray(Int32Array, 1);
  const intercepts = machines.map((machine) => machine.intercept);
  const state = {
    kernel,
    origin,
    vectors,
    machineCount: machines.length,
    ...byVector(machines, vectors.length / features),
    x,
    blockRows,
    firstBlock,
  };
  // Each thread that joins gets its own copy of the rows and the vectors.
  const mostThreads = affordableThreads(threads.count, 8 * (x.rows * features + vectors.length));
  const crew = (x.rows * vectors.length > SPREAD_WORK ? threads : ONE_THREAD).open(scoringJob, state, mostThreads);
  const scores = new Float64Array(machines.length);
  try {
    for (let row = 0; firstBlock[0] < blocks; firstBlock[0] += ROUND_BLOCKS) {
      for (const block of crew.run(Math.min(ROUND_BLOCKS, blocks - firstBlock[0]))) {
        for (let i = 0; i < blockRows && row < x.rows; i++, row++) {
          for (let m = 0; m < scores.length; m++) scores[m] = block[m * blockRows + i] + intercepts[m];
          use(row, scores);
        }
      }
    }
  } finally {
    crew.close();
  }
}

function byVector(machines: readonly Machine[], vectors: number) {
  const starts = new Int32Array(vectors + 1);
  for (const { support } of machines) for (let i = 0; i < support.length; i++) starts[support[i] + 1]++;
  for (let v = 0; v < vectors; v++) starts[v + 1] += starts[v];
  const owners = new Int32Array(starts[vectors]);
  const coefficients = new Float64Array(starts[vectors]);
  const next = starts.slice();
  machines.forEach(({ support, coefficients: own }, owner) => {
    for (let i = 0; i < support.length; i++) {
      const at = next[support[i]]++;
      owners[at] = owner;
      coefficients[at] = own[i];
    }
  });
  return { starts, owners, coefficients };
}

const scoringJob = defineJob('svm-scores', (state: Scoring) => (item) => sumBlock(state, state.firstBlock[0] + item));

/** Each machine's sums for a block of rows, added in order of its own vectors whatever other machines there are. */
function sumBlock(scoring: Scoring, block: number): Float64Array {
  const { kernel, origin, vectors, starts, owners, coefficients, x, blockRows, machineCount } = scoring;
  const features = x.columns.length;
  const first = block * blockRows;
  const rows = indexRange(Math.min(blockRows, x.rows - first)).map((row) => first + row);
  const count = roundUp(rows.length, ROW_MULTIPLE);
  return wasm.scratch(8 * (blockRows * (features + machineCount + 2) + features + termsLength(features)), (space) => {
    const { exports } = space;
    const packed = space.array(Float64Array, blockRows * features);
    const sums = space.array(Float64Array, blockRows * machineCount).fill(0);
    const vector = space.array(Float64Array, features);
    const [squares, values, terms] = [blockRows, blockRows, termsLength(features)].map(
      (length) => space.array(Float64Array, length).byteOffset,
    );
    const [packedAt, sumsAt, vectorAt] = [packed, sums, vector].map((array) => array.byteOffset);
    packColumns(x.columns, rows, origin, packed, count);
    exports.squareColumns(squares, packedAt, 8 * count, features, count);
    for (let v = 0; v + 1 < starts.length; v++) {
      let square = 0;
      for (let j = 0; j < features; j++) {
        const value = (vector[j] = vectors[v * features + j] - origin[j]);
        square += value * value;
      }
      exports.dotColumns(values, terms, exports.listTerms(terms, vectorAt, 8, features, 8 * count), packedAt, count);
      applyKernel(exports, kernel, values, values, square, squares, count);
      for (let at = starts[v]; at < starts[v + 1]; at++) {
        exports.addScaled(sumsAt + 8 * blockRows * owners[at], values, coefficients[at], count);
      }
    }
    return sums.slice();
  });
}
