import kernel, { type Exports } from '../../../../../build/kernels/design';
import { roundUp, type Workspace } from '../../../../foundation/numeric/kernel';
import { sum } from '../../../../foundation/numeric/summary';
import type { Crew, Threads } from '../../../../foundation/threads/job';
import { denseColumn } from '../../matrix';
import type { Coefficients, Matrix } from '../../model';
import { curvatureOf, type LinearLossName } from './losses';
import { BLOCK_ROWS, packBlock, type Pass, PASSES, passJob, passOverSlice, type PassState, WAVE_GAP } from './passes';
import { chooseTerms, CONSTANT, type Intercept, penaltyFactors, type SolverTerm, toCoefficients } from './terms';

/** Multiplications that make a slice of rows worth another thread's while. */
const SLICE_WORK = 2 ** 20;
/** Each slice has sums of its own to clear and add, which is the price of using more threads. */
const MAX_SLICES = 16;
/** Smaller designs stay on one thread. */
const MIN_SHARED_SLICES = 4;
/** Numbers in all the slices' Gram matrices together. */
const MAX_GRAM_NUMBERS = 2 ** 22;

/**
 * A design that needs few passes, and has more dense numbers than this, is not packed whole. Each pass brings its
 * columns in again a wave at a time, which takes longer than to read them but spares a copy of the table.
 */
const MAX_PACKED = 2 ** 24;
/** A wave is 4 MB. */
const WAVE_NUMBERS = 2 ** 19;

interface DesignOptions {
  readonly intercept: Intercept;
  readonly loss: LinearLossName;
  readonly outputs: number;
  readonly threads: Threads;
  /** Whether to make room for Gram matrices, given the number of terms. */
  needsGram(terms: number): boolean;
}

type Shape = ReturnType<typeof shapeOf>;

/**
 * A design's layout, and its slices of rows. `passWork` and `gramWork` estimate the multiplications in a pass and in a
 * Gram matrix. Slices depend on the shape alone and are added in order, so the thread count changes no digit.
 */
function shapeOf(rows: number, terms: readonly SolverTerm[], { outputs, loss, needsGram }: DesignOptions) {
  const denseCount = terms.filter((term) => !term.listed).length;
  const entries = sum(terms.map((term) => term.listed?.length ?? 0));
  const valueCount = terms.some((term) => term.values) ? entries : 0;
  const width = roundUp(denseCount, 4);
  const slotCount = width + terms.length - denseCount;
  const lanes = outputs === 1 ? 1 : roundUp(outputs, 4);
  const listed = entries / rows;
  const passWork = rows * (lanes * (2 * width + 3 * listed + 8) + (lanes === 1 ? 3 * listed : 0));
  const gramWork = rows * (width * (width / 2 + 4 + 2 * listed) + 2 * listed ** 2 + 8) + 4 * slotCount ** 2;
  const cut = (wanted: number) => Math.max(1, Math.floor(Math.min(MAX_SLICES, wanted)));
  const slices = cut(Math.min(passWork / SLICE_WORK, passWork / (64 * slotCount * lanes)));
  const gramSlices = needsGram(terms.length)
    ? Math.min(slices, cut(Math.min(gramWork / (64 * slotCount ** 2), MAX_GRAM_NUMBERS / slotCount ** 2)))
    : 0;
  const inWaves = rows * width > MAX_PACKED && gramSlices > 0 && (loss === 'logistic' || loss === 'squared');
  const waveRows = roundUp(Math.min(rows, WAVE_NUMBERS / width), BLOCK_ROWS * (inWaves ? slices : 1));
  const sizes = { rows, denseCount, entries, valueCount, width, slotCount, lanes };
  return { ...sizes, passWork, gramWork, slices, gramSlices, inWaves, waveRows };
}

/** Packs the rows of `x` for the length of a call. */
export function withDesign<Result>(x: Matrix, options: DesignOptions, work: (design: Design) => Result): Result {
  const terms = chooseTerms(x, options.intercept);
  const shape = shapeOf(x.rows, terms, options);
  const { rows, width, slotCount, lanes, slices, gramSlices } = shape;
  const numbers =
    (rows + 4) * ((shape.inWaves ? 0 : width) + lanes + 4) +
    shape.waveRows * width +
    shape.entries / 2 +
    shape.valueCount +
    (slices + 1) * lanes * (slotCount + BLOCK_ROWS) +
    gramSlices * (slotCount ** 2 + BLOCK_ROWS * width);
  return kernel.scratch(8 * numbers, (space) => {
    const design = new Design(x, terms, shape, options, space);
    try {
      return work(design);
    } finally {
      design.close();
    }
  });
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
  /** The dense terms' columns; none for the constant. */
  private readonly sources: readonly (Float64Array | undefined)[];
  private readonly crew?: Crew<void>;

  constructor(
    x: Matrix,
    readonly terms: readonly SolverTerm[],
    readonly shape: Shape,
    { loss, outputs, intercept, threads }: DesignOptions,
    private readonly space: Workspace<Exports>,
  ) {
    const { rows, width, lanes, slotCount, denseCount, inWaves, waveRows } = shape;
    const numbers = (length: number) => space.array(Float64Array, length);
    this.size = terms.length;
    this.outputs = outputs;
    this.intercept = intercept;
    this.penaltyFactors = penaltyFactors(terms, intercept);
    this.columnCount = x.columns.length;
    this.slotOf = Int32Array.from(terms, (_, j) => (j < denseCount ? j : j + width - denseCount));
    const denseTerms = terms.slice(0, denseCount);
    this.sources = denseTerms.map(({ column }) => (column === CONSTANT ? undefined : denseColumn(x, column)));
    this.state = {
      ...{ memory: space.memory, loss, rows, width, slotCount, outputs, lanes, waveRows },
      dense: numbers(inWaves ? 0 : roundUp(rows, 4) * width),
      wave: numbers((waveRows + WAVE_GAP) * width).fill(0),
      units: numbers(2 * width).fill(0),
      starts: space.array(Int32Array, rows + 2),
      slots: space.array(Int32Array, shape.entries),
      values: numbers(shape.valueCount),
      targets: numbers(rows),
      weights: numbers(rows).fill(1),
      curvature: numbers(rows * lanes).fill(0),
      multipliers: numbers(rows),
      sharpness: numbers(1),
      input: numbers(slotCount * lanes).fill(0),
      command: space.array(Int32Array, 5),
      losses: numbers(shape.slices),
      slices: Array.from({ length: shape.slices }, (_, slice) => ({
        scores: numbers(BLOCK_ROWS * lanes),
        block: numbers(inWaves ? BLOCK_ROWS * width : 0),
        sums: numbers(slotCount * lanes),
        weighted: numbers(slice < shape.gramSlices ? BLOCK_ROWS * width : 0),
        gram: numbers(slice < shape.gramSlices ? slotCount ** 2 : 0),
      })),
    };
    this.packDense(denseTerms);
    packListed(this.state, terms.slice(denseCount));
    if (threads.count > 1 && shape.slices >= MIN_SHARED_SLICES) this.crew = threads.open(passJob, this.state);
  }

  evaluate(solution: Float64Array): { loss: number; gradient: Float64Array } {
    const gradient = this.sumOverRows('loss', solution);
    return { loss: sum(this.state.losses), gradient };
  }

  hessianTimes(direction: Float64Array): Float64Array {
    return this.sumOverRows('curvature', direction);
  }

  /** Exact for listed terms. Dense terms have a mean square of 1, so the total curvature stands for theirs. */
  roughDiagonal(): Float64Array {
    const diagonal = this.sumOverRows('diagonal');
    for (let k = 0; k < this.outputs; k++) {
      let total = 0;
      for (let row = 0; row < this.shape.rows; row++) total += curvatureOf(this.state, row, k, k);
      diagonal.fill(total, k * this.size, k * this.size + this.shape.denseCount);
    }
    return diagonal;
  }

  /** Each term's sum over the rows, weighted by their curvature. */
  curvedSums(): Float64Array {
    return this.sumOverRows('sums');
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
    const { rows, inWaves, waveRows } = this.shape;
    const { command } = this.state;
    const atOnce = inWaves ? waveRows : rows;
    command.set([PASSES.indexOf(pass), roundUp(atOnce / slices, BLOCK_ROWS)]);
    for (let first = 0; first < rows; first += atOnce) {
      command[4] = first;
      if (inWaves) this.bringWave(first);
      if (this.crew) this.crew.run(slices);
      else for (let slice = 0; slice < slices; slice++) passOverSlice(this.state, this.space.exports, slice);
    }
  }

  private bringWave(first: number): void {
    const { wave, waveRows } = this.state;
    this.sources.forEach(
      (values, j) => values && wave.set(values.subarray(first, first + waveRows), j * (waveRows + WAVE_GAP)),
    );
  }

  private packDense(terms: readonly SolverTerm[]): void {
    const { state } = this;
    const { units, dense, width, rows, waveRows } = state;
    terms.forEach(({ column, offset, scale }, j) => {
      // The constant's column stays 0.
      units[j] = column === CONSTANT ? -1 : offset;
      units[width + j] = column === CONSTANT ? 1 : 1 / scale;
    });
    for (let first = 0; dense.length > 0 && first < rows; first += waveRows) {
      this.bringWave(first);
      const count = roundUp(Math.min(waveRows, rows - first), 4);
      for (let at = 0; at < count; at += BLOCK_ROWS) {
        const to = dense.byteOffset + 8 * width * (first + at);
        packBlock(state, this.space.exports, to, at, Math.min(BLOCK_ROWS, count - at));
      }
    }
  }
}

/** A counting sort of the entries by row, which leaves each row's slots in rising order. */
function packListed({ starts, slots, values, width }: PassState, terms: readonly SolverTerm[]): void {
  starts.fill(0);
  for (const { listed } of terms) for (let i = 0; i < listed!.length; i++) starts[listed![i] + 2]++;
  for (let row = 2; row < starts.length; row++) starts[row] += starts[row - 1];
  values.fill(1);
  terms.forEach(({ listed, values: own, offset, scale }, j) => {
    for (let i = 0; i < listed!.length; i++) {
      const at = starts[listed![i] + 1]++;
      slots[at] = width + j;
      if (own) values[at] = (own[i] - offset) / scale;
    }
  });
}
