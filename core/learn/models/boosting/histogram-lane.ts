import type { Exports } from '../../../../build/kernels/histograms';
import type { Workspace } from '../../../foundation/numeric/kernel';
import { SET_WORDS } from '../trees/packed-trees';
import type { BinnedTable } from './binned-table';

/**
 * Shared memory for growing one tree at a time. Its rows are kept in shards, each partitioned on its own, so that
 * threads can split a node together without moving rows between them.
 */
export interface HistogramLane {
  readonly rows: Int32Array;
  readonly spare: number;
  readonly shards: number;
  /** For each worker, scratch space for adding rows. */
  readonly blocks: readonly number[];
  /** Where each worker but the first sums its shards. */
  readonly partials: readonly number[];
  /** Those that waiting nodes can keep. */
  readonly histograms: readonly number[];
  /** The largest size of any gradient, and of any hessian, of the tree in hand. */
  readonly largestPair: Float32Array;
  readonly allowed: Uint8Array;
  readonly search: Float64Array;
  /** Within `search`: the categories that its best split sends left. */
  readonly leftSet: Int32Array;
  /** The pass in hand: the words below, then each shard's start, end and, once it is split, middle. */
  readonly pass: Uint32Array;
}

export const PASS = {
  workers: 0,
  pairs: 1,
  histogram: 2,
  column: 3,
  bin: 4,
  missingGoesLeft: 5,
  side: 6,
  set: 7,
  bounds: 16,
};
/** Whose rows a pass sums. The first three split the node; the last lists every row afresh. */
export const SIDE = { left: 0, right: 1, neither: 2, whole: 3, root: 4 };

/** In the kernel's `Search`. */
const SEARCH_NUMBERS = 11;
/** Tallies cost a conversion for each row and an emptying for each slot, which a smaller pass does not repay. */
const TALLIES_FROM = { rowsPerSlot: 4, bundles: 4 };
/** Beyond this, nodes go without a kept histogram and their children are both summed from rows. */
const HISTOGRAM_BUDGET = 2 ** 28;
/** One for each child of the split in hand. */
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
  const histogramBytes = kernel.histogramBytes(bundles);
  const histograms = Math.min(HISTOGRAM_BUDGET, shape.leaves * histogramBytes);
  const working = (shape.shards - 1 + WORKING_HISTOGRAMS) * histogramBytes;
  return (
    histograms +
    working +
    shape.shards * (kernel.scratchBytes(bundles) + 128) +
    8 * shape.rows +
    bundles +
    kernel.searchBytes(shape.features) +
    1024
  );
}

export function placeLane(space: Workspace<Exports>, table: BinnedTable, shape: LaneShape): HistogramLane {
  const { shards } = shape;
  const take = (count: number, bytes: number): number[] =>
    Array.from({ length: count }, () => space.array(Uint8Array, bytes).byteOffset);
  const histogramBytes = space.exports.histogramBytes(table.bundles);
  const histograms = take(histogramCount(histogramBytes, shape), histogramBytes);
  const scratchBytes = space.exports.scratchBytes(table.bundles);
  const search = space.array(Float64Array, space.exports.searchBytes(table.features) / 8);
  return {
    rows: space.array(Int32Array, table.rows),
    spare: space.array(Int32Array, table.rows).byteOffset,
    shards,
    blocks: Array.from({ length: shards }, () => space.array(Uint8Array, scratchBytes).fill(0).byteOffset),
    partials: histograms.splice(0, shards - 1),
    histograms,
    largestPair: space.array(Float32Array, 2),
    allowed: space.array(Uint8Array, table.features).fill(1),
    search,
    leftSet: new Int32Array(search.buffer, search.byteOffset + 8 * SEARCH_NUMBERS, SET_WORDS),
    pass: space.array(Uint32Array, PASS.bounds + 3 * shards),
  };
}

/** Splits a shard's rows as the pass in hand says, or lists them for a root. */
function arrangeShard(kernel: Exports, { pass, rows, spare }: HistogramLane, at: number): void {
  const side = pass[PASS.side];
  const start = pass[at];
  if (side === SIDE.root) return kernel.listRows(rows.byteOffset, start, pass[at + 1]);
  if (side === SIDE.whole) return;
  const first = rows.byteOffset + 4 * start;
  const count = pass[at + 1] - start;
  const left = pass[PASS.set]
    ? kernel.splitRowsBySet(first, count, pass[PASS.column], pass[PASS.set], spare + 4 * start)
    : kernel.splitRows(first, count, pass[PASS.column], pass[PASS.bin], pass[PASS.missingGoesLeft], spare + 4 * start);
  pass[at + 2] = start + left;
}

/** One worker's share of a pass: for each of its shards, splits the node's rows and sums one side's histogram. */
export function workOnPass(kernel: Exports, table: BinnedTable, lane: HistogramLane, worker: number): void {
  const { pass, largestPair } = lane;
  const { bundles } = table;
  const side = pass[PASS.side];
  const words = (3 * lane.shards) / pass[PASS.workers];
  const first = PASS.bounds + worker * words;
  // Which of a shard's three words bound the rows to sum.
  const start = side === SIDE.right ? 2 : 0;
  const end = side === SIDE.left ? 2 : 1;
  let rows = 0;
  for (let at = first; at < first + words; at += 3) {
    arrangeShard(kernel, lane, at);
    rows += pass[at + end] - pass[at + start];
  }
  if (side === SIDE.neither) return;
  const histogram = worker === 0 ? pass[PASS.histogram] : lane.partials[worker - 1];
  kernel.clearHistogram(histogram, table.usedSlots.byteOffset, bundles);
  kernel.startAdding(
    histogram,
    table.codes,
    bundles,
    table.usedSlots.byteOffset,
    pass[PASS.pairs],
    lane.blocks[worker],
  );
  const repays = bundles >= TALLIES_FROM.bundles && rows * bundles >= TALLIES_FROM.rowsPerSlot * table.totalSlots;
  if (repays && Number.isFinite(largestPair[0] + largestPair[1])) {
    kernel.useTallies(rows, largestPair[0], largestPair[1]);
  }
  for (let at = first; at < first + words; at += 3) {
    kernel.addRows(lane.rows.byteOffset + 4 * pass[at + start], pass[at + end] - pass[at + start]);
  }
  kernel.finishAdding();
}
