import type { Exports } from '../../../../build/kernels/svm';
import type { Workspace } from '../../../foundation/numeric/kernel';
import { cachedRows, type KernelMatrix, type MatrixPlan, padded } from './kernel-matrix';
import { RowSlots } from './row-slots';

/** The cache is packed afresh when its rows have shrunk to this share of their room. */
const REPACK_SHARE = 7 / 8;

const storageLength = ({ cacheBytes, rows }: MatrixPlan, variables: number): number =>
  padded(variables) * cachedRows(cacheBytes, variables, Math.min(rows, variables));

/** Kernel rows cut down to the solver's active variables, in its order. As those get fewer, more rows fit. */
export class ActiveRows {
  private readonly storage: Float32Array;
  private readonly start: number;
  private readonly slots: RowSlots;
  private readonly exports: Exports;
  private readonly moves: Int32Array;
  private readonly indexesAt: number;
  private readonly memory: Float32Array;
  /** While the variables are the matrix's rows in its own order, its rows serve as they are. */
  private direct: boolean;
  private stride = 0;
  private length = 0;

  static bytes(plan: MatrixPlan, variables: number): number {
    return 4 * (storageLength(plan, variables) + variables);
  }

  /** `indexes` holds each variable's row of the matrix, padded. The solver reorders it. */
  constructor(
    space: Workspace<Exports>,
    private readonly matrix: KernelMatrix,
    private readonly indexes: Int32Array,
    private readonly variables: number,
  ) {
    this.exports = space.exports;
    this.moves = space.array(Int32Array, variables);
    this.storage = space.array(Float32Array, storageLength(matrix.plan, variables));
    this.start = this.storage.byteOffset;
    this.indexesAt = indexes.byteOffset;
    this.slots = new RowSlots(matrix.plan.rows);
    this.memory = new Float32Array(space.memory.buffer);
    this.direct = indexes.subarray(0, variables).every((row, variable) => row === variable);
    this.reset(variables);
  }

  reset(active: number): void {
    this.stride = this.length = padded(active);
    this.slots.clear(Math.floor(this.storage.length / this.stride));
  }

  /** The address of a variable's row. It outlasts one further call. */
  row(variable: number): number {
    if (this.direct) return this.matrix.row(variable);
    const row = this.indexes[variable];
    const slot = this.slots.find(row);
    if (slot >= 0) return this.start + 4 * this.stride * slot;
    const address = this.start + 4 * this.stride * this.slots.claim(row);
    this.exports.gather(address, this.matrix.row(row), this.indexesAt, this.length);
    return address;
  }

  /** Adds a multiple of a variable's whole row to the sums at `address`, from place `from` on. */
  addRow(address: number, variable: number, scale: number, from: number): void {
    const row = this.matrix.row(this.indexes[variable]);
    if (this.direct && from === 0) this.exports.addSingles(address, row, scale, this.indexes.length);
    else this.exports.addGathered(address, row, this.indexesAt, scale, from, this.variables);
  }

  entry(rowAddress: number, variable: number): number {
    return this.memory[(rowAddress >>> 2) + variable];
  }

  /** Follows the solver, which has filled the places of shelved variables by `moves`: pairs of new and old place. */
  shrink(active: number, moves: readonly number[]): void {
    const { storage, start, stride, slots, exports } = this;
    const length = (this.length = padded(Math.max(1, active)));
    const movesAt = this.moves.byteOffset;
    this.moves.set(moves);
    if (moves.length) this.direct = false;
    const rearrange = (slot: number): void => exports.applyMoves(start + 4 * stride * slot, movesAt, moves.length / 2);
    if (length > REPACK_SHARE * stride) {
      if (moves.length) for (let slot = 0; slot < slots.used; slot++) rearrange(slot);
      return;
    }
    const wanted = new Uint8Array(this.matrix.plan.rows);
    for (let variable = 0; variable < active; variable++) wanted[this.indexes[variable]] = 1;
    slots.retain(wanted, Math.floor(storage.length / length), (from, to) => {
      rearrange(from);
      storage.copyWithin(to * length, from * stride, from * stride + length);
    });
    this.stride = length;
  }
}
