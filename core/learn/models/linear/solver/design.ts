import kernel, { type Exports } from '../../../../../build/kernels/design';
import { roundUp, type Workspace } from '../../../../foundation/numeric/kernel';
import { sum } from '../../../../foundation/numeric/summary';
import type { Crew, Threads } from '../../../../foundation/threads/job';
import type { Coefficients, Matrix } from '../../model';
import { curvatureOf, type LossName } from './losses';
import { BLOCK_ROWS, type Pass, PASSES, passJob, passOverSlice, type PassState } from './passes';
import { chooseTerms, CONSTANT, type Intercept, penaltyFactors, type Term, toCoefficients } from './terms';

/** Multiplications that make a slice of rows worth another thread's while. */
const SLICE_WORK = 2 ** 20;
const MAX_SLICES = 16;
/** Smaller designs stay on one thread, in memory that is reused. */
const MIN_SHARED_SLICES = 4;
/** Numbers in all the slices' Gram matrices together. */
const MAX_GRAM_NUMBERS = 2 ** 22;

export interface DesignOptions {
  readonly intercept: Intercept;
  readonly loss: LossName;
  readonly outputs: number;
  readonly threads: Threads;
  /** Whether to make room for Gram matrices, given the number of terms. */
  needsGram(terms: number): boolean;
}

type Shape = ReturnType<typeof shapeOf>;

/** Slices depend on the shape alone and are added in order, so the thread count changes no digit. */
function shapeOf(rows: number, terms: readonly Term[], { outputs, needsGram }: DesignOptions) {
  const denseCount = terms.filter((term) => !term.ones).length;
  const ones = sum(terms.map((term) => term.ones?.length ?? 0));
  const width = roundUp(denseCount, 4);
  const slotCount = width + terms.length - denseCount;
  const lanes = outputs === 1 ? 1 : roundUp(outputs, 4);
  const listed = ones / rows;
  const passWork = rows * (lanes * (2 * width + 3 * listed + 8) + (lanes === 1 ? 3 * listed : 0));
  const gramWork = rows * (width * (width / 2 + 4 + 2 * listed) + 2 * listed ** 2 + 8) + 4 * slotCount ** 2;
  const cut = (wanted: number) => Math.max(1, Math.floor(Math.min(MAX_SLICES, wanted)));
  const slices = cut(Math.min(passWork / SLICE_WORK, passWork / (64 * slotCount * lanes)));
  const gramSlices = needsGram(terms.length)
    ? Math.min(slices, cut(Math.min(gramWork / (64 * slotCount ** 2), MAX_GRAM_NUMBERS / slotCount ** 2)))
    : 0;
  return { rows, denseCount, ones, width, slotCount, lanes, passWork, gramWork, slices, gramSlices };
}

/** Packs the rows of `x` for the length of a call. */
export function withDesign<Result>(x: Matrix, options: DesignOptions, work: (design: Design) => Result): Result {
  const terms = chooseTerms(x, options.intercept);
  const shape = shapeOf(x.rows, terms, options);
  const { rows, width, slotCount, lanes, slices, gramSlices } = shape;
  const numbers =
    (rows + 4) * (width + lanes + 4) +
    shape.ones / 2 +
    (slices + 1) * lanes * (slotCount + BLOCK_ROWS) +
    gramSlices * (slotCount ** 2 + BLOCK_ROWS * width);
  const run = (space: Workspace<Exports>): Result => {
    const design = new Design(x, terms, shape, options, space);
    try {
      return work(design);
    } finally {
      design.close();
    }
  };
  const shared = options.threads.count > 1 && slices >= MIN_SHARED_SLICES;
  return shared ? run(kernel.open(8 * numbers, { shared })) : kernel.scratch(8 * numbers, run);
}

/**
 * The terms of every row, with a loss over them. A solution holds the weight of each term for one output after another.
 * Second derivatives are those at the last solution evaluated.
 */
export class Design {
  /** The number of terms. */
  readonly size: number;
  readonly outputs: number;
  readonly intercept: Intercept;
  readonly penaltyFactors: Float64Array;
  /** The caller fills in the targets, and any weights other than 1. */
  readonly state: PassState;
  private readonly columnCount: number;
  private readonly slotOf: Int32Array;
  private readonly crew?: Crew<void>;

  constructor(
    x: Matrix,
    readonly terms: readonly Term[],
    readonly shape: Shape,
    { loss, outputs, intercept, threads }: DesignOptions,
    private readonly space: Workspace<Exports>,
  ) {
    const { rows, width, lanes, slotCount, denseCount } = shape;
    const numbers = (length: number) => space.array(Float64Array, length);
    this.size = terms.length;
    this.outputs = outputs;
    this.intercept = intercept;
    this.penaltyFactors = penaltyFactors(terms, intercept);
    this.columnCount = x.columns.length;
    this.slotOf = Int32Array.from(terms, (_, j) => (j < denseCount ? j : j + width - denseCount));
    this.state = {
      ...{ memory: space.memory, loss, rows, width, slotCount, outputs, lanes },
      dense: numbers(roundUp(rows, 4) * width),
      starts: space.array(Int32Array, rows + 2),
      slots: space.array(Int32Array, shape.ones),
      targets: numbers(rows),
      weights: numbers(rows).fill(1),
      curvature: numbers(rows * lanes).fill(0),
      multipliers: numbers(rows),
      sharpness: numbers(1),
      input: numbers(slotCount * lanes).fill(0),
      command: space.array(Int32Array, 4),
      losses: numbers(shape.slices),
      slices: Array.from({ length: shape.slices }, (_, slice) => ({
        scores: numbers(BLOCK_ROWS * lanes),
        sums: numbers(slotCount * lanes),
        weighted: numbers(slice < shape.gramSlices ? BLOCK_ROWS * width : 0),
        gram: numbers(slice < shape.gramSlices ? slotCount ** 2 : 0),
      })),
    };
    packDense(this.state, x, terms.slice(0, denseCount));
    packIndicators(this.state, terms.slice(denseCount));
    if (space.memory.buffer instanceof SharedArrayBuffer) this.crew = threads.open(passJob, this.state);
  }

  evaluate(solution: Float64Array): { loss: number; gradient: Float64Array } {
    const gradient = this.sumOverRows('loss', solution);
    return { loss: sum(this.state.losses), gradient };
  }

  hessianTimes(direction: Float64Array): Float64Array {
    return this.sumOverRows('curvature', direction);
  }

  /** Exact for indicators. Dense terms have a mean square of 1, so the total curvature stands for theirs. */
  roughDiagonal(): Float64Array {
    const diagonal = this.sumOverRows('diagonal');
    for (let k = 0; k < this.outputs; k++) {
      let total = 0;
      for (let row = 0; row < this.shape.rows; row++) total += curvatureOf(this.state, row, k, k);
      diagonal.fill(total, k * this.size, k * this.size + this.shape.denseCount);
    }
    return diagonal;
  }

  /** The Hessian's block for a pair of outputs, row-major and symmetric. */
  gram(k = 0, l = 0): Float64Array {
    const { size, slotOf } = this;
    const { slotCount, gramSlices } = this.shape;
    this.state.command.set([k, l], 2);
    this.run('gram', gramSlices);
    const block = new Float64Array(size * size);
    for (const { gram } of this.state.slices.slice(0, gramSlices)) {
      for (let i = 0; i < size; i++) {
        for (let j = 0; j <= i; j++)
          block[j * size + i] = block[i * size + j] += gram[slotOf[i] * slotCount + slotOf[j]];
      }
    }
    return block;
  }

  coefficients(solution: Float64Array): Coefficients {
    return toCoefficients(this.terms, solution, this.outputs, this.columnCount);
  }

  close(): void {
    this.crew?.close();
  }

  private sumOverRows(pass: Pass, vector?: Float64Array): Float64Array {
    const { size, outputs, slotOf } = this;
    const { input, lanes, slices } = this.state;
    for (let k = 0; vector && k < outputs; k++) {
      for (let j = 0; j < size; j++) input[slotOf[j] * lanes + k] = vector[k * size + j];
    }
    this.run(pass, slices.length);
    const total = new Float64Array(outputs * size);
    for (const { sums } of slices) {
      for (let k = 0; k < outputs; k++)
        for (let j = 0; j < size; j++) total[k * size + j] += sums[slotOf[j] * lanes + k];
    }
    return total;
  }

  private run(pass: Pass, slices: number): void {
    this.state.command.set([PASSES.indexOf(pass), roundUp(this.shape.rows / slices, BLOCK_ROWS)]);
    if (this.crew) this.crew.run(slices);
    else for (let slice = 0; slice < slices; slice++) passOverSlice(this.state, this.space.exports, slice);
  }
}

const PACKED_ROWS = 256;

function packDense({ dense, width, rows }: PassState, x: Matrix, terms: readonly Term[]): void {
  for (let from = 0; from < rows; from += PACKED_ROWS) {
    const to = Math.min(rows, from + PACKED_ROWS);
    dense.fill(0, from * width, (from + PACKED_ROWS) * width);
    for (let j = 0; j < terms.length; j++) {
      const { column, offset, scale } = terms[j];
      if (column === CONSTANT) {
        for (let row = from; row < to; row++) dense[row * width + j] = 1;
      } else {
        const values = x.columns[column];
        const factor = 1 / scale;
        for (let row = from; row < to; row++) dense[row * width + j] = (values[row] - offset) * factor;
      }
    }
  }
}

/** A counting sort of the ones by row, which leaves each row's slots in rising order. */
function packIndicators({ starts, slots, width }: PassState, terms: readonly Term[]): void {
  starts.fill(0);
  for (const { ones } of terms) for (let i = 0; i < ones!.length; i++) starts[ones![i] + 2]++;
  for (let row = 2; row < starts.length; row++) starts[row] += starts[row - 1];
  terms.forEach(({ ones }, j) => {
    for (let i = 0; i < ones!.length; i++) slots[starts[ones![i] + 1]++] = width + j;
  });
}
