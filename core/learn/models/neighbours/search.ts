import kernel, { type Exports } from '../../../../build/kernels/neighbours';
import { type KernelMemory, roundUp, type Workspace } from '../../../foundation/numeric/kernel';
import { packRows, packTiles, TILE_ROWS, tiledLength } from '../../../foundation/numeric/packing';
import { defineJob, runJob, type Threads } from '../../../foundation/threads/job';
import { affordableThreads } from '../../../foundation/threads/memory-figures';
import { sharedArray } from '../../../foundation/threads/shared';
import { takeIntegers } from '../../../table/table';
import { Lanes } from '../lanes';
import type { Matrix } from '../model';
import { buildTree, fillBoxes, MAX_DEPTH, placeQueries } from './kd-tree';
import { columnsFor, type DistanceMetric, powerOf, rootOf } from './metric';
import { gridFor, roundedLength, screenBytes } from './screen';
import { type Electorate, type Poll, voteCounter } from './votes';

export interface StoredRows {
  readonly columns: readonly Float64Array[];
  readonly y: Float64Array;
  /** 0 for regression. */
  readonly classes: number;
  readonly metric: DistanceMetric;
}

/** Rows are measured eight at a time, so scanning a large leaf is cheaper than testing the boxes of many small ones. */
const MIN_LEAF_ROWS = 128;
/** A screened row costs so little that, with many features, a small leaf's box would cost as much as its rows. */
const SCREENED_LEAF = { rowsPerFeature: 8, mostRows: 512 };
/** Queries that go down the tree together and share each read of a leaf; fewer if their records are large. */
const MAX_BATCH = 32;
const BATCH_BYTES = 2 ** 22;
/** Feature comparisons, were nothing pruned, that make other threads worth calling. */
const SPREAD_WORK = 2 ** 27;
/** Numbers in a query's record before its features, and where its leaf goes, counted in whole numbers. */
const RECORD_HEADER = 2;
const RECORD_HOME = 3;

/** What to do with each query's neighbours: count their votes, or else list their rows. */
interface Question {
  readonly neighbours: number;
  readonly power: number;
  readonly electorate?: Electorate;
  /** How many answers a query gets, and how many numbers each has. */
  readonly answers: number;
  readonly width: number;
}

interface Search extends Question {
  readonly tree: Parameters<Exports['useTree']>;
  readonly screen: Parameters<Exports['useScreen']>;
  /** Row-major and padded to `stride`, in order of their leaves. */
  readonly queries: Float64Array;
  readonly homes: Int32Array;
  readonly stride: number;
  readonly batch: number;
  readonly recordLength: number;
  /** Room for each thread's records, followed by its lists and distances. */
  readonly desks: readonly Float64Array[];
}

/** For each poll, the class shares (row-major) or mean target of every row of `x`. */
export function pollNeighbours(
  stored: StoredRows,
  polls: readonly Poll[],
  x: Matrix,
  threads: Threads,
): Float64Array[] {
  const { y, classes, metric } = stored;
  const question = {
    neighbours: polls.reduce((most, poll) => Math.max(most, poll.neighbours), 1),
    power: powerOf(metric),
    electorate: { y, classes, polls, root: rootOf(metric) },
    answers: polls.length,
    width: classes || 1,
  };
  return ask(question, columnsFor(metric, stored.columns, 'stored'), columnsFor(metric, x.columns, 'query'), threads);
}

/** Row-major: each row's `neighbours` nearest rows in a straight line, nearest first. A row is its own neighbour. */
export function nearestRows(columns: readonly Float64Array[], neighbours: number, threads: Threads): Int32Array {
  return Int32Array.from(ask({ neighbours, power: 2, answers: 1, width: neighbours }, columns, columns, threads)[0]);
}

/** Of equally near rows the first counts as nearer, so the answers depend on neither the tree nor the threads. */
function ask(
  question: Question,
  columns: readonly Float64Array[],
  queryColumns: readonly Float64Array[],
  threads: Threads,
): Float64Array[] {
  const { neighbours, width } = question;
  const [features, stored, asked] = [columns.length, columns[0].length, queryColumns[0].length];
  const grid = question.power === 2 ? gridFor(columns, queryColumns, neighbours) : undefined;
  const screenedRows = grid ? Math.min(SCREENED_LEAF.mostRows, SCREENED_LEAF.rowsPerFeature * features) : 0;
  const leafRows = Math.min(stored, Math.max(MIN_LEAF_ROWS, screenedRows, 4 * neighbours));
  const tree = buildTree(columns, stored, leafRows);
  const { homes, order } = placeQueries(tree, queryColumns, asked);

  const stride = roundUp(features, 2);
  const entries = Math.min(stored, 2 * neighbours + leafRows);
  const recordLength = RECORD_HEADER + stride + 2 * entries + (grid ? roundedLength(features) : 0);
  const batch = Math.max(1, Math.min(MAX_BATCH, Math.floor(BATCH_BYTES / 8 / recordLength)));
  const batches = Math.ceil(asked / batch);
  const deskLength = batch * (recordLength + MAX_DEPTH) + leafRows + 2 * TILE_ROWS;
  const wantedDesks = asked * stored * features > SPREAD_WORK ? Math.min(threads.count, batches) : 1;
  const deskCount = affordableThreads(wantedDesks, 8 * deskLength);
  const boxesLength = 2 * stride * tree.thresholds.length;
  const tilesLength = tiledLength(stored, features);
  const bytes =
    8 * (tilesLength + boxesLength + asked * stride + deskCount * deskLength) +
    4 * (stored + tree.nodes.length + asked);

  const prepare = (space: Workspace<Exports>): Search => {
    const tiles = space.array(Float64Array, tilesLength);
    packTiles(columns, tree.rows, tiles);
    const boxes = space.array(Float64Array, boxesLength);
    fillBoxes(tree, columns, boxes, stride);
    const [rows, nodes] = [tree.rows, tree.nodes].map((array) => space.copy(Int32Array, array).byteOffset);
    const screen: Search['screen'] = [0, 0, 0, features];
    if (grid) {
      screen[0] = space.reserve(screenBytes(stored, features));
      screen[1] = space.copy(Float64Array, grid.centre).byteOffset;
      screen[2] = grid.stepsPerUnit;
      space.exports.useScreen(...screen);
      space.exports.fillScreen(tiles.byteOffset, stored);
    }
    return {
      ...question,
      screen,
      tree: [tiles.byteOffset, rows, nodes, boxes.byteOffset, features, question.power, neighbours],
      queries: packRows(queryColumns, order, space.array(Float64Array, asked * stride).fill(0), stride),
      homes: space.copy(Int32Array, takeIntegers(homes, order)),
      stride,
      batch,
      recordLength,
      desks: Array.from({ length: deskCount }, () => space.array(Float64Array, deskLength)),
    };
  };

  const results = Array.from({ length: question.answers }, () => new Float64Array(asked * width));
  const collect = (answers: Float64Array, item: number): void => {
    const first = item * batch;
    const end = Math.min(first + batch, asked);
    let at = 0;
    for (const result of results) {
      for (let i = first; i < end; i++) for (let k = 0; k < width; k++) result[order[i] * width + k] = answers[at++];
    }
  };
  kernel.scratch(bytes, (space) => {
    const search = prepare(space);
    if (deskCount > 1) {
      const state = { search, memory: space.memory, desksTaken: sharedArray(Int32Array, deskCount) };
      runJob(threads, searchJob, state, batches, deskCount).forEach(collect);
    } else {
      const searchBatch = batchSearcher(search, space.exports, search.desks[0]);
      for (let item = 0; item < batches; item++) collect(searchBatch(item), item);
    }
  });
  return results;
}

const searchJob = defineJob('neighbours', (state: { search: Search; memory: KernelMemory; desksTaken: Int32Array }) => {
  const { search } = state;
  const desks = new Lanes(state.desksTaken);
  const exports = kernel.attach(state.memory);
  const searchers = search.desks.map((desk) => batchSearcher(search, exports, desk));
  return (item) => desks.use((desk) => searchers[desk](item));
});

/** Returns a function that answers one batch, laid out by answer and then query. */
function batchSearcher(search: Search, exports: Exports, desk: Float64Array): (item: number) => Float64Array {
  const { queries, homes, stride, batch, recordLength, electorate, width } = search;
  const wholes = new Int32Array(desk.buffer, desk.byteOffset, 2 * desk.length);
  const lists = desk.byteOffset + 8 * batch * recordLength;
  const distances = lists + 8 * batch * MAX_DEPTH;
  const countVotes = electorate && voteCounter(electorate, { sums: desk, rows: wholes });
  exports.useTree(...search.tree);
  exports.useScreen(...search.screen);

  return (item) => {
    const first = item * batch;
    const count = Math.min(batch, homes.length - first);
    for (let i = 0; i < count; i++) {
      wholes[2 * i * recordLength + RECORD_HOME] = homes[first + i];
      desk.set(queries.subarray((first + i) * stride, (first + i + 1) * stride), i * recordLength + RECORD_HEADER);
    }
    exports.searchBatch(desk.byteOffset, 8 * recordLength, count, lists, distances);
    const answers = new Float64Array(search.answers * count * width);
    for (let i = 0; i < count; i++) {
      const entry = (i * recordLength + RECORD_HEADER + stride) / 2;
      if (countVotes) countVotes(entry, answers, i * width, count * width);
      else for (let k = 0; k < width; k++) answers[i * width + k] = wholes[4 * (entry + k) + 2];
    }
    return answers;
  };
}
