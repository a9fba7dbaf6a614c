import kernel from '../../../build/kernels/products';
import { defineJob, ONE_THREAD, runJob, type Threads } from '../threads/job';
import { sharedCopy } from '../threads/shared';
import { roundUp } from './kernel';

/** The side of the square blocks in which a product passes through the kernel: three fit in a second-level cache. */
const BLOCK = 128;
/** Rows of a table taken at a time, and the distance between its columns then, which avoids cache-set collisions. */
const BLOCK_ROWS = 256;
const COLUMN_STRIDE = BLOCK_ROWS + 8;
/** Columns whose products are summed in one workspace. */
const PANEL_COLUMNS = 1024;
/** Multiplications that make a slice of rows worth another thread's while. */
const SLICE_WORK = 2 ** 24;
/** Each slice returns a whole matrix of sums, so their number and their total size are both bounded. */
const MAX_SLICES = 16;
const MAX_SLICE_SUMS = 2 ** 22;

/** The product of row-major matrices, `a` (rows × inner) and `b` (inner × columns). */
export function multiply(a: Float64Array, b: Float64Array, rows: number, inner: number, columns: number): Float64Array {
  const product = new Float64Array(rows * columns);
  kernel.scratch(3 * 8 * BLOCK * (BLOCK + 4), (space) => {
    const [left, right, sums] = [0, 1, 2].map(() => space.array(Float64Array, BLOCK * (BLOCK + 4)));
    const stride = BLOCK + 4;
    const bytes = 8 * stride;
    for (let i = 0; i < rows; i += BLOCK) {
      const height = Math.min(BLOCK, rows - i);
      for (let j = 0; j < columns; j += BLOCK) {
        const width = Math.min(BLOCK, columns - j);
        sums.fill(0, 0, height * stride);
        for (let k = 0; k < inner; k += BLOCK) {
          const depth = Math.min(BLOCK, inner - k);
          copyBlock(a, i * inner + k, inner, left, 0, stride, height, depth);
          copyBlock(b, k * columns + j, columns, right, 0, stride, depth, width);
          const [c, x, y] = [sums.byteOffset, left.byteOffset, right.byteOffset];
          space.exports.addProduct(c, bytes, x, bytes, 8, y, bytes, roundUp(height, 4), depth, roundUp(width, 4));
        }
        copyBlock(sums, 0, stride, product, i * columns + j, columns, height, width);
      }
    }
  });
  return product;
}

function copyBlock(
  from: Float64Array,
  fromAt: number,
  fromStride: number,
  to: Float64Array,
  toAt: number,
  toStride: number,
  height: number,
  width: number,
): void {
  for (let i = 0; i < height; i++, fromAt += fromStride, toAt += toStride) {
    for (let j = 0; j < width; j++) to[toAt + j] = from[fromAt + j];
  }
}

export interface GramOptions {
  /** One for each row, of any sign. */
  readonly weights?: Float64Array;
  /** Subtracted from each column before multiplying, which keeps the digits that subtracting afterwards would lose. */
  readonly centres?: ArrayLike<number>;
  /** Used when the columns are in shared memory. */
  readonly threads?: Threads;
}

interface GramState extends Omit<GramOptions, 'threads'> {
  readonly columns: readonly Float64Array[];
  readonly sliceRows: number;
}

const gramJob = defineJob('gram', (state: GramState) => (slice) => {
  const from = slice * state.sliceRows;
  return lowerGram(state, from, Math.min(from + state.sliceRows, state.columns[0].length));
});

/** Xᵀ W X, row-major and symmetric, for the columns of X. Add a column of ones or a target to get their products too. */
export function weightedGram(columns: readonly Float64Array[], options: GramOptions = {}): Float64Array {
  const size = columns.length;
  const rows = columns[0]?.length ?? 0;
  if (rows === 0) return new Float64Array(size * size);
  // Slices depend on the shape alone and are added in order, so the thread count changes no digit.
  const wanted = Math.floor(Math.min(MAX_SLICES, (rows * size * size) / SLICE_WORK, MAX_SLICE_SUMS / size ** 2));
  const sliceRows = roundUp(rows / Math.max(1, wanted), BLOCK_ROWS);
  const slices = Math.ceil(rows / sliceRows);
  const { centres, weights, threads = ONE_THREAD } = options;
  const isShared = (array: Float64Array) => array.buffer instanceof SharedArrayBuffer;
  const share = (array: Float64Array) => (isShared(array) ? array : sharedCopy(Float64Array, array));
  // The caller may add two columns of its own, ones and a target, which are cheap to copy.
  const spread = threads.count > 1 && slices > 1 && columns.filter(isShared).length >= size - 2;
  const data = spread ? { columns: columns.map(share), weights: weights && share(weights) } : { columns, weights };
  const [gram, ...others] = runJob(spread ? threads : ONE_THREAD, gramJob, { ...data, centres, sliceRows }, slices);
  for (let i = 0; i < size; i++) {
    for (const other of others) for (let j = 0; j <= i; j++) gram[i * size + j] += other[i * size + j];
    for (let j = 0; j < i; j++) gram[j * size + i] = gram[i * size + j];
  }
  return gram;
}

/** The lower triangle for rows `from … to - 1`, a pair of column panels at a time. */
function lowerGram({ columns, centres, weights }: GramState, from: number, to: number): Float64Array {
  const size = columns.length;
  const gram = new Float64Array(size * size);
  const panel = roundUp(Math.min(size, PANEL_COLUMNS), 4);
  const stride = 8 * COLUMN_STRIDE;
  kernel.scratch(8 * panel * panel + (2 * panel + 1) * stride, (space) => {
    const { addDots, subtract, weigh } = space.exports;
    const sums = space.array(Float64Array, panel * panel);
    const left = space.array(Float64Array, panel * COLUMN_STRIDE);
    const right = space.array(Float64Array, panel * COLUMN_STRIDE);
    const blockWeights = space.array(Float64Array, BLOCK_ROWS);
    const load = (block: Float64Array, first: number, count: number, start: number, length: number): void => {
      for (let j = 0; j < count; j++) {
        block.set(columns[first + j].subarray(start, start + length), j * COLUMN_STRIDE);
        if (centres) subtract(block.byteOffset + j * stride, centres[first + j], length);
        block[j * COLUMN_STRIDE + length] = 0;
      }
    };
    for (let i = 0; i < size; i += panel) {
      const height = Math.min(panel, size - i);
      for (let j = 0; j <= i; j += panel) {
        const width = Math.min(panel, size - j);
        sums.fill(0);
        for (let start = from; start < to; start += BLOCK_ROWS) {
          const length = Math.min(BLOCK_ROWS, to - start);
          const even = roundUp(length, 2);
          load(left, i, height, start, length);
          if (i !== j) load(right, j, width, start, length);
          let other = (i === j ? left : right).byteOffset;
          if (weights) {
            blockWeights.set(weights.subarray(start, start + length));
            blockWeights.fill(0, length);
            weigh(right.byteOffset, other, blockWeights.byteOffset, stride, width, even);
            other = right.byteOffset;
          }
          const [tall, wide] = [roundUp(height, 2), roundUp(width, 4)];
          addDots(sums.byteOffset, 8 * panel, left.byteOffset, other, stride, tall, wide, even, i === j);
        }
        copyBlock(sums, 0, panel, gram, i * size + j, size, height, width);
      }
    }
  });
  return gram;
}
