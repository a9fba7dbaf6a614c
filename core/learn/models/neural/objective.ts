import kernel, { type Exports } from '../../../../build/kernels/network';
import type { KernelMemory, Workspace } from '../../../foundation/numeric/kernel';
import { packRows } from '../../../foundation/numeric/packing';
import { indexRange } from '../../../foundation/numeric/random';
import { type Crew, defineJob, type Threads } from '../../../foundation/threads/job';
import type { Matrix, TrainingSet } from '../model';
import { addGradient, backPropagate, makeTrainable, shareOf, type Trainable, transposeWeights } from './backward';
import { type Architecture, layOutNetwork, networkBytes, parameterCount, strideOf } from './network';

/** Rows in hand at once. A larger batch goes through in pieces. */
const MAX_ROWS = 256;
/** Rows times parameters that repay two waits for other threads in every batch. */
const SPREAD_WORK = 2 ** 20;
/** The parameters, their gradient and transposes, and an optimiser's two averages. */
const PARAMETER_COPIES = 5;

/** A table of up to this many numbers is kept row by row too, since a batch takes rows from all over it. */
const MOST_COPIED = 2 ** 24;
/** For judging whether the inputs are mostly zeros, which affects only speed. */
const SAMPLED_ROWS = 64;

interface Pass {
  readonly network: Trainable;
  readonly parts: number;
  /** How many rows are in hand, and whether their errors are known yet. */
  readonly stage: Int32Array;
  /** The address of the table's row-major copy, or 0, and the rows of it that are in hand. */
  readonly table: number;
  readonly rows: Int32Array;
}

/** Errors are shared out by rows and the gradient by weights, so no sum is ever split between threads. */
function doPart(exports: Exports, { network, parts, stage, table, rows }: Pass, part: number): void {
  if (stage[1]) return addGradient(exports, network, stage[0], part, parts);
  const [from, to] = shareOf(stage[0], part, parts);
  if (from >= to) return;
  const bytes = 8 * network.strides[0];
  const inputs = network.values[0].byteOffset + from * bytes;
  if (table) exports.takeRows(inputs, table, bytes, rows.byteOffset + 4 * from, to - from);
  backPropagate(exports, network, from, to, part);
}

function isMostlyFilled({ rows, columns }: Matrix): boolean {
  let filled = 0;
  for (const column of columns) {
    for (let i = 0; i < SAMPLED_ROWS; i++) filled += Number(column[Math.floor((i * rows) / SAMPLED_ROWS)] !== 0);
  }
  return 2 * filled > SAMPLED_ROWS * columns.length;
}

const passJob = defineJob('network-pass', ({ memory, pass }: { memory: KernelMemory; pass: Pass }) => {
  const exports = kernel.attach(memory);
  return (part) => doPart(exports, pass, part);
});

/** A network's penalised mean loss on training rows. Close it when done. */
export class NetworkObjective {
  readonly space: Workspace<Exports>;
  readonly network: Trainable;
  private readonly pass: Pass;
  private readonly crew?: Crew<void>;

  constructor(
    architecture: Architecture,
    readonly training: TrainingSet,
    private readonly alpha: number,
    batchRows: number,
    threads: Threads,
  ) {
    const rows = Math.min(batchRows, MAX_ROWS);
    const shared = threads.count > 1 && rows * parameterCount(architecture.sizes) >= SPREAD_WORK;
    const parts = shared ? threads.count : 1;
    const { x } = training;
    const stride = strideOf(x.columns.length);
    const copied = x.rows * stride <= MOST_COPIED ? x.rows * stride : 0;
    const extraBytes = 8 * copied + 4 * rows + parts * (kernel.scratch(0, ({ exports }) => exports.listBytes()) + 64);
    const space = (this.space = kernel.open(networkBytes(architecture.sizes, rows, PARAMETER_COPIES) + extraBytes));
    space.zeroed();
    this.network = makeTrainable(space, layOutNetwork(space, architecture, rows, parts), isMostlyFilled(x));
    const table =
      copied && packRows(x.columns, indexRange(x.rows), space.array(Float64Array, copied), stride).byteOffset;
    const [stage, inHand] = [2, rows].map((length) => space.array(Int32Array, length));
    this.pass = { network: this.network, parts, stage, table, rows: inHand };
    if (shared) this.crew = threads.open(passJob, { memory: this.space.memory, pass: this.pass });
  }

  /** Returns the loss on `rows`, and leaves its gradient in the network. */
  evaluate(rows: Int32Array): number {
    const { network, alpha, training } = this;
    const { exports } = this.space;
    const { gradient, parameters, weightCount, capacity, targets, rowWeights, losses } = network;
    exports.clear(gradient.byteOffset, gradient.byteLength);
    transposeWeights(exports, network);
    let loss = 0;
    let weight = 0;
    for (let first = 0; first < rows.length; first += capacity) {
      const piece = rows.subarray(first, first + capacity);
      if (this.pass.table) this.pass.rows.set(piece);
      else packRows(training.x.columns, piece, network.values[0], network.strides[0]);
      for (let i = 0; i < piece.length; i++) targets[i] = training.y[piece[i]];
      for (let i = 0; i < piece.length; i++) weight += rowWeights[i] = training.weights?.[piece[i]] ?? 1;
      this.runStage(piece.length, 0);
      this.runStage(piece.length, 1);
      for (let i = 0; i < piece.length; i++) loss += losses[i];
    }
    // A batch whose rows all weigh nothing is left with the penalty alone.
    weight ||= 1;
    const [slopes, values, toBiases] = [gradient.byteOffset, parameters.byteOffset, 8 * weightCount];
    const squares = exports.penalise(slopes, values, weightCount, alpha, weight);
    exports.penalise(slopes + toBiases, values + toBiases, parameters.length - weightCount, 0, weight);
    return (loss + (alpha * squares) / 2) / weight;
  }

  close(): void {
    this.crew?.close();
    this.space.close();
  }

  private runStage(rows: number, stage: number): void {
    this.pass.stage[0] = rows;
    this.pass.stage[1] = stage;
    if (this.crew) this.crew.run(this.pass.parts);
    else doPart(this.space.exports, this.pass, 0);
  }
}
