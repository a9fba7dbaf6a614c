import kernel, { type Exports } from '../../../../build/kernels/network';
import type { KernelMemory, Workspace } from '../../../foundation/numeric/kernel';
import { packRows } from '../../../foundation/numeric/packing';
import { type Crew, defineJob, type Threads } from '../../../foundation/threads/job';
import type { TrainingSet } from '../model';
import {
  addGradient,
  type Architecture,
  backPropagate,
  layOutTrainable,
  networkBytes,
  parameterCount,
  shareOf,
  type Trainable,
  transposeWeights,
} from './network';

/** Rows in hand at once. A larger batch goes through in pieces. */
const MAX_ROWS = 256;
/** Rows times parameters that repay two waits for other threads in every batch. */
const SPREAD_WORK = 2 ** 20;
/** The parameters, their gradient and transposes, and an optimiser's two averages. */
const PARAMETER_COPIES = 5;

interface Pass {
  readonly network: Trainable;
  readonly parts: number;
  /** How many rows are in hand, and whether their errors are known yet. */
  readonly stage: Int32Array;
}

/** Errors are shared out by rows and the gradient by weights, so no sum is ever split between threads. */
function doPart(exports: Exports, { network, parts, stage }: Pass, part: number): void {
  if (stage[1]) return addGradient(exports, network, stage[0], part, parts);
  const [from, to] = shareOf(stage[0], part, parts);
  if (from < to) backPropagate(exports, network, from, to);
}

const passJob = defineJob('network-pass', ({ memory, pass }: { memory: KernelMemory; pass: Pass }) => {
  const exports = kernel.attach(memory);
  return (part) => doPart(exports, pass, part);
});

/** A network's penalised mean loss on training rows. Close it when done. */
export class Objective {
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
    this.space = kernel.open(networkBytes(architecture.sizes, rows, PARAMETER_COPIES), { shared });
    this.network = layOutTrainable(this.space, architecture, rows);
    this.pass = { network: this.network, parts: shared ? threads.count : 1, stage: this.space.array(Int32Array, 2) };
    if (shared) this.crew = threads.open(passJob, { memory: this.space.memory, pass: this.pass });
  }

  /** Returns the loss on `rows`, and leaves its gradient in the network. */
  evaluate(rows: Int32Array): number {
    const { network, alpha, training } = this;
    const { exports } = this.space;
    const { gradient, parameters, weightCount, capacity, targets, losses } = network;
    gradient.fill(0);
    transposeWeights(exports, network);
    let loss = 0;
    for (let first = 0; first < rows.length; first += capacity) {
      const piece = rows.subarray(first, first + capacity);
      packRows(training.x.columns, piece, network.values[0], network.strides[0]);
      for (let i = 0; i < piece.length; i++) targets[i] = training.y[piece[i]];
      this.runStage(piece.length, 0);
      this.runStage(piece.length, 1);
      for (let i = 0; i < piece.length; i++) loss += losses[i];
    }
    const [slopes, values, toBiases] = [gradient.byteOffset, parameters.byteOffset, 8 * weightCount];
    const squares = exports.penalise(slopes, values, weightCount, alpha, rows.length);
    exports.penalise(slopes + toBiases, values + toBiases, parameters.length - weightCount, 0, rows.length);
    return (loss + (alpha * squares) / 2) / rows.length;
  }

  close(): void {
    this.crew?.close();
  }

  private runStage(rows: number, stage: number): void {
    this.pass.stage[0] = rows;
    this.pass.stage[1] = stage;
    if (this.crew) this.crew.run(this.pass.parts);
    else doPart(this.space.exports, this.pass, 0);
  }
}
