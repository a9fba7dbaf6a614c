import wasm, { type Exports } from '../../../../build/kernels/svm';
import { type KernelMemory, roundUp, type Workspace } from '../../../foundation/numeric/kernel';
import { packColumns } from '../../../foundation/numeric/packing';
import { type Crew, defineJob, type Threads } from '../../../foundation/threads/job';
import { applyKernel, type KernelFunction, sameKernel, termsLength } from './kernel-function';

export interface MatrixPlan {
  readonly rows: number;
  readonly features: number;
  readonly origin: Float64Array;
  readonly cacheBytes: number;
  /** Keep every dot product, so that a change of kernel need not compute them again. */
  readonly keepDots: boolean;
}

/** What a thread needs to compute part of a row. Numbers are addresses unless they are sizes. */
interface RowWork {
  readonly kernel: KernelFunction;
  readonly features: number;
  readonly stride: number;
  readonly columns: number;
  readonly terms: number;
  readonly squares: number;
  readonly values: number;
  /** The row being computed: its size in terms, its squared length, and where its dot products and result go. */
  readonly request: Float64Array;
}

const [TERM_BYTES, SQUARE, DOTS, RESULT] = [0, 1, 2, 3];
/** In place of a size in terms: the dot products are there already. */
const DOTS_KNOWN = -1;
/** When one kernel needed this share of the rows, the next one's are all computed at once. */
const BUSY_SHARE = 0.7;

function computePart(exports: Exports, work: RowWork, from: number, count: number): void {
  const { request } = work;
  const dots = request[DOTS] + 8 * from;
  if (request[TERM_BYTES] !== DOTS_KNOWN) {
    exports.dotColumns(dots, work.terms, request[TERM_BYTES], work.columns + 8 * from, count);
  }
  const to = work.values + 8 * from;
  const values = applyKernel(exports, work.kernel, to, dots, request[SQUARE], work.squares + 8 * from, count);
  exports.narrow(request[RESULT] + 4 * from, values, count);
}

const rowJob = defineJob('svm-row', (state: { memory: KernelMemory; work: RowWork; partRows: number }) => {
  const exports = wasm.attach(state.memory);
  const { work, partRows } = state;
  return (part) => computePart(exports, work, part * partRows, Math.min(partRows, work.stride - part * partRows));
});

/** The solver's passes take variables 16 at a time. */
export const padded = (count: number): number => roundUp(count, 16);

/** How many single-precision rows of `length` a cache holds: always enough for a pair. */
export function cachedRows(cacheBytes: number, length: number, rows: number): number {
  return Math.min(rows, Math.max(2, Math.floor(cacheBytes / (4 * padded(length)))));
}

/** The kernel matrix of some rows, computed a row at a time on demand and cached in single precision. */
export class KernelMatrix {
  readonly diagonal: Float64Array;
  /** The address of the kernel's record of which rows are cached. */
  readonly cache: number;
  private readonly stride: number;
  private readonly squares: Float64Array;
  private readonly storage: number;
  private readonly dots: number;
  private readonly hasDots?: Uint8Array;
  /** Where each row starts in a full cache. */
  private readonly rowStarts: Int32Array;
  private readonly layout: Omit<RowWork, 'kernel'>;
  private work!: RowWork;
  private helpers?: { crew: Crew<void>; parts: number };

  static bytes({ rows, features, cacheBytes, keepDots }: MatrixPlan): number {
    const stride = padded(rows);
    const doubles = stride * features + termsLength(features) + (5 + (keepDots ? rows : 1)) * stride + 12;
    return 8 * doubles + 4 * stride * (1 + cachedRows(cacheBytes, rows, rows));
  }

  constructor(
    private readonly space: Workspace<Exports>,
    readonly plan: MatrixPlan,
    columns: readonly Float64Array[],
    rows: Int32Array,
  ) {
    const { features } = plan;
    const stride = (this.stride = padded(rows.length));
    const packed = space.array(Float64Array, stride * features);
    packColumns(columns, rows, plan.origin, packed, stride);
    this.squares = space.array(Float64Array, stride);
    space.exports.squareColumns(this.squares.byteOffset, packed.byteOffset, 8 * stride, features, stride);
    this.diagonal = space.array(Float64Array, stride);
    this.layout = {
      features,
      stride,
      columns: packed.byteOffset,
      terms: space.array(Float64Array, termsLength(features)).byteOffset,
      squares: this.squares.byteOffset,
      values: space.array(Float64Array, stride).byteOffset,
      request: space.array(Float64Array, 4),
    };
    this.dots = space.array(Float64Array, stride * (plan.keepDots ? rows.length : 1)).byteOffset;
    if (plan.keepDots) this.hasDots = new Uint8Array(rows.length);
    this.storage = space.array(Float32Array, stride * cachedRows(plan.cacheBytes, rows.length, rows.length)).byteOffset;
    this.rowStarts = space.array(Int32Array, stride);
    if (plan.keepDots) for (let row = 0; row < rows.length; row++) this.rowStarts[row] = row * stride;
    this.cache = space.reserve(space.exports.cacheBytes(rows.length));
    space.exports.placeCache(this.cache, rows.length, this.storage);
  }

  useKernel(kernel: KernelFunction): void {
    if (this.work && sameKernel(kernel, this.work.kernel)) return;
    const { diagonal, squares, plan } = this;
    this.work = { ...this.layout, kernel };
    const capacity = cachedRows(plan.cacheBytes, plan.rows, plan.rows);
    const used = this.space.exports.clearCache(this.cache, capacity, 4 * this.stride);
    if (plan.keepDots && used > BUSY_SHARE * plan.rows) this.fill();
    if (kernel.type === 'rbf') diagonal.fill(1);
    else if (kernel.type === 'linear') diagonal.set(squares);
    else applyKernel(this.space.exports, kernel, diagonal.byteOffset, squares.byteOffset, 0, 0, this.stride);
  }

  /** Lets other threads help with each row while `solve` runs. */
  withThreads<Result>(threads: Threads, solve: () => Result): Result {
    const partRows = padded(this.stride / (2 * threads.count));
    const crew = threads.open(rowJob, { memory: this.space.memory, work: this.work, partRows });
    this.helpers = { crew, parts: Math.ceil(this.stride / partRows) };
    try {
      return solve();
    } finally {
      this.helpers = undefined;
      crew.close();
    }
  }

  /** The address of a row, which outlasts a call for one other row. */
  row(row: number): number {
    return this.space.exports.findRow(this.cache, row) >>> 0 || this.compute(row);
  }

  /** The matrix is symmetric to the bit, so the start of each row is copied from the rows above. */
  private fill(): void {
    for (let row = 0; row < this.plan.rows; row++) {
      const known = padded(row + 1) - padded(1);
      this.space.exports.gather(this.compute(row, known), this.storage + 4 * row, this.rowStarts.byteOffset, known);
    }
  }

  /** Computes a row that is not cached, from place `from` on, and returns its address. */
  compute(row: number, from = 0): number {
    const { work, stride, hasDots } = this;
    const { exports } = this.space;
    const { request, features } = work;
    request[TERM_BYTES] = hasDots?.[row]
      ? DOTS_KNOWN
      : exports.listTerms(work.terms, work.columns + 8 * row, 8 * stride, features, 8 * stride);
    request[SQUARE] = this.squares[row];
    request[DOTS] = this.dots + (hasDots ? 8 * stride * row : 0);
    request[RESULT] = exports.claimRow(this.cache, row) >>> 0;
    if (hasDots && from === 0) hasDots[row] = 1;
    if (this.helpers) this.helpers.crew.run(this.helpers.parts);
    else computePart(exports, work, from, stride - from);
    return request[RESULT];
  }
}
