import kernel, { type Exports } from '../../../build/kernels/neighbours';
import { type KernelMemory, roundUp, type Workspace } from '../../numeric/kernel';
import { packRows, packTiles, TILE_ROWS, tiledLength } from '../../numeric/tiles';
import { defineJob, runJob, type Threads } from '../../parallel/job';
import { sharedArray } from '../../parallel/shared';
import type { Matrix } from '../model';
import { buildTree, fillBoxes, MAX_DEPTH, placeQueries } from './kd-tree';
import { columnsFor, type Metric, powerOf, rootOf } from './metric';
import { type Electorate, type Poll, voteCounter } from './votes';

export interface StoredRows {
  readonly columns: readonly Float64Array[];
  readonly y: Float64Array;
  /** 0 for regression. */
  readonly classes: number;
  readonly metric: Metric;
}

const MIN_LEAF_ROWS = 128;
const MAX_BATCH = 32;
const BATCH_BYTES = 2 ** 22;
/** Feature comparisons, were nothing pruned, that make other threads worth calling. */
const SPREAD_WORK = 2 ** 27;
/** Numbers in a query's record before its features, and where its leaf goes, counted in whole numbers. */
const RECORD_HEADER = 2;
const RECORD_HOME = 3;

interface Search extends Electorate {
  readonly tree: Parameters<Exports['useTree']>;
  /** Row-major and padded to `stride`, in order of their leaves. */
  readonly queries: Float64Array;
  readonly homes: Int32Array;
  readonly stride: number;
  readonly batch: number;
  readonly recordLength: number;
  /** Each thread's records, followed by its lists and distances. */
  readonly desks: readonly Float64Array[];
}

/** For each poll, the class shares (row-major) or mean target of every row of `x`. Of equally near rows the first wins. */
export function pollNeighbours(
  stored: StoredRows,
  polls: readonly Poll[],
  x: Matrix,
  threads: Threads,
): Float64Array[] {
  const { y, classes, metric } = stored;
  const columns = columnsFor(metric, stored.columns, 'stored');
  const queryColumns = columnsFor(metric, x.columns, 'query');
  const features = columns.length;
  const neighbours = polls.reduce((most, poll) => Math.max(most, poll.neighbours), 1);
  const leafRows = Math.min(y.length, Math.max(MIN_LEAF_ROWS, 4 * neighbours));
  const tree = buildTree(columns, y.length, leafRows);
  const { homes, order } = placeQueries(tree, queryColumns, x.rows);

  const stride = roundUp(features, 2);
  const recordLength = RECORD_HEADER + stride + 2 * Math.min(y.length, 2 * neighbours + leafRows);
  const batch = Math.max(1, Math.min(MAX_BATCH, Math.floor(BATCH_BYTES / 8 / recordLength)));
  const batches = Math.ceil(x.rows / batch);
  const deskLength = batch * (recordLength + MAX_DEPTH) + leafRows + 2 * TILE_ROWS;
  const deskCount = x.rows * y.length * features > SPREAD_WORK ? threads.count : 1;
  const boxesLength = 2 * stride * tree.thresholds.length;
  const tilesLength = tiledLength(y.length, features);
  const bytes =
    8 * (tilesLength + y.length + boxesLength + x.rows * stride + deskCount * deskLength) +
    4 * (y.length + tree.nodes.length + x.rows);

  const prepare = (space: Workspace<Exports>): Search => {
    const tiles = space.array(Float64Array, tilesLength);
    packTiles(columns, tree.rows, tiles);
    const boxes = space.array(Float64Array, boxesLength);
    fillBoxes(tree, columns, boxes, stride);
    const [rows, nodes] = [tree.rows, tree.nodes].map((array) => space.copy(Int32Array, array).byteOffset);
    return {
      y: space.copy(Float64Array, y),
      classes,
      polls,
      root: rootOf(metric),
      tree: [tiles.byteOffset, rows, nodes, boxes.byteOffset, features, powerOf(metric), neighbours],
      queries: packRows(queryColumns, order, space.array(Float64Array, x.rows * stride).fill(0), stride),
      homes: space.copy(
        Int32Array,
        order.map((query) => homes[query]),
      ),
      stride,
      batch,
      recordLength,
      desks: Array.from({ length: deskCount }, () => space.array(Float64Array, deskLength)),
    };
  };

  const width = classes || 1;
  const results = polls.map(() => new Float64Array(x.rows * width));
  const collect = (votes: Float64Array, item: number): void => {
    const first = item * batch;
    const end = Math.min(first + batch, x.rows);
    let at = 0;
    for (const result of results) {
      for (let i = first; i < end; i++) for (let k = 0; k < width; k++) result[order[i] * width + k] = votes[at++];
    }
  };
  if (deskCount > 1) {
    const space = kernel.open(bytes, { shared: true });
    const state = { search: prepare(space), memory: space.memory, desksTaken: sharedArray(Int32Array, 1) };
    runJob(threads, searchJob, state, batches).forEach(collect);
  } else {
    kernel.scratch(bytes, (space) => {
      const searchBatch = batchSearcher(prepare(space), space.exports, 0);
      for (let item = 0; item < batches; item++) collect(searchBatch(item), item);
    });
  }
  return results;
}

const searchJob = defineJob('neighbours', (state: { search: Search; memory: KernelMemory; desksTaken: Int32Array }) =>
  batchSearcher(state.search, kernel.attach(state.memory), Atomics.add(state.desksTaken, 0, 1)),
);

/** Returns a function that finds one batch's votes, laid out by poll, query and class. */
function batchSearcher(search: Search, exports: Exports, deskIndex: number): (item: number) => Float64Array {
  const { queries, homes, stride, batch, recordLength } = search;
  const desk = search.desks[deskIndex];
  const wholes = new Int32Array(desk.buffer, desk.byteOffset, 2 * desk.length);
  const lists = desk.byteOffset + 8 * batch * recordLength;
  const distances = lists + 8 * batch * MAX_DEPTH;
  const countVotes = voteCounter(search, { sums: desk, rows: wholes });
  const width = search.classes || 1;
  exports.useTree(...search.tree);

  return (item) => {
    const first = item * batch;
    const count = Math.min(batch, homes.length - first);
    for (let i = 0; i < count; i++) {
      wholes[2 * i * recordLength + RECORD_HOME] = homes[first + i];
      desk.set(queries.subarray((first + i) * stride, (first + i + 1) * stride), i * recordLength + RECORD_HEADER);
    }
    exports.searchBatch(desk.byteOffset, 8 * recordLength, count, lists, distances);
    const votes = new Float64Array(search.polls.length * count * width);
    for (let i = 0; i < count; i++) {
      countVotes((i * recordLength + RECORD_HEADER + stride) / 2, votes, i * width, count * width);
    }
    return votes;
  };
}
