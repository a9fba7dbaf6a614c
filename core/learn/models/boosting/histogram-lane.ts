import type { Exports } from '../../../../build/kernels/histograms';
import type { Workspace } from '../../../foundation/numeric/kernel';
import type { BinnedTable } from './binned-table';

/**
 * Shared memory for growing one tree at a time. Its rows are kept in shards, each partitioned on its own, so that
 * threads can split a node together without moving rows between them.
 */
export interface HistogramLane {
  readonly rows: Int32Array;
  readonly spare: number;
  readonly shards: number;
  /** For each shard, scratch space for gathering rows. */
  readonly blocks: readonly number[];
  /** Where each worker but the first sums its shards. */
  readonly partials: readonly number[];
  /** Those that waiting nodes can keep. */
  readonly histograms: readonly number[];
  readonly allowed: Uint8Array;
  readonly search: Float64Array;
  /** The pass in hand: the words below, then each shard's start, end and, once it is split, middle. */
  readonly pass: Uint32Array;
}

export const PASS = { workers: 0, pairs: 1, histogram: 2, column: 3, bin: 4, missingGoesLeft: 5, side: 6, bounds: 16 };
/** Whose rows a pass sums. The first three split the node; the last lists every row afresh. */
export const SIDE = { left: 0, right: 1, neither: 2, whole: 3, root: 4 };

const SEARCH_NUMBERS = 11;
/** Beyond this, nodes go without a kept histogram and their children are both summed from rows. */
const HISTOGRAM_BUDGET = 2 ** 28;
const WORKING_HISTOGRAMS = 2;

export interface LaneShape {
  readonly rows: number;
  readonly features: number;
  readonly shards: number;
  readonly leaves: number;
}

function histogramCount(histogramBytes: number, { shards, leaves }: LaneShape): number {
  return shards - 1 + WORKING_HISTOGRAMS + Math.min(leaves, Math.floor(HISTOGRAM_BUDGET / histogramBytes));
}

/** Enough for a table in which no features share a bundle. */
export function laneBytes(kernel: Exports, shape: LaneShape): number {
  const bundles = Math.max(1, shape.features);
  const histogramBytes = kernel.slotOffset(bundles, 0);
  const histograms = Math.min(HISTOGRAM_BUDGET, shape.leaves * histogramBytes);
  const working = (shape.shards - 1 + WORKING_HISTOGRAMS) * histogramBytes;
  return histograms + working + shape.shards * (kernel.blockBytes() + 128) + 8 * shape.rows + bundles + 1024;
}

export function placeLane(space: Workspace<Exports>, table: BinnedTable, shape: LaneShape): HistogramLane {
  const { shards } = shape;
  const take = (count: number, bytes: number): number[] =>
    Array.from({ length: count }, () => space.array(Uint8Array, bytes).byteOffset);
  const histogramBytes = space.exports.slotOffset(table.bundles, 0);
  const histograms = take(histogramCount(histogramBytes, shape), histogramBytes);
  return {
    rows: space.array(Int32Array, table.rows),
    spare: space.array(Int32Array, table.rows).byteOffset,
    shards,
    blocks: take(shards, space.exports.blockBytes()),
    partials: histograms.splice(0, shards - 1),
    histograms,
    allowed: space.array(Uint8Array, table.features).fill(1),
    search: space.array(Float64Array, SEARCH_NUMBERS),
    pass: space.array(Uint32Array, PASS.bounds + 3 * shards),
  };
}

/** One worker's share of a pass: for each of its shards, splits the node's rows and sums one side's histogram. */
export function workOnPass(kernel: Exports, table: BinnedTable, lane: HistogramLane, worker: number): void {
  const { pass, shards } = lane;
  const rows = lane.rows.byteOffset;
  const side = pass[PASS.side];
  const histogram = worker === 0 ? pass[PASS.histogram] : lane.partials[worker - 1];
  const each = shards / pass[PASS.workers];
  if (side !== SIDE.neither) kernel.clearHistogram(histogram, table.usedSlots.byteOffset, table.bundles);
  for (let shard = worker * each; shard < (worker + 1) * each; shard++) {
    const at = PASS.bounds + 3 * shard;
    let start = pass[at];
    let end = pass[at + 1];
    if (side !== SIDE.whole && side !== SIDE.root) {
      const [column, bin, missingGoesLeft] = [pass[PASS.column], pass[PASS.bin], pass[PASS.missingGoesLeft]];
      const left = kernel.splitRows(
        rows + 4 * start,
        end - start,
        column,
        bin,
        missingGoesLeft,
        lane.spare + 4 * start,
      );
      if (side === SIDE.left) end = pass[at + 2] = start + left;
      else start = pass[at + 2] = start + left;
    } else if (side === SIDE.root) {
      kernel.listRows(rows, start, end);
    }
    if (side === SIDE.neither) continue;
    const pairs = pass[PASS.pairs];
    kernel.addToHistogram(
      histogram,
      rows + 4 * start,
      end - start,
      table.codes,
      table.bundles,
      pairs,
      lane.blocks[worker],
    );
  }
}
