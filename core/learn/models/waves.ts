// A job's state is cloned to each thread that joins. A large matrix goes through one shared buffer instead, a part
// at a time; each such part is a wave.
import { type Job, runJob, type Threads } from '../../foundation/threads/job';
import { affordableThreads } from '../../foundation/threads/memory-figures';
import { sharedArray } from '../../foundation/threads/shared';
import type { Matrix } from './model';

/** A wave is about 16 MB. Larger ones would mean fewer waits for the slowest thread, and more shared memory. */
const WAVE_CELLS = 2 ** 21;

/** Kept from job to job, since the collector would let discarded shared memory pile up. */
let buffer: Float64Array | undefined;

function sharedColumns(count: number, rows: number): Float64Array[] {
  if (!buffer || buffer.length < count * rows) buffer = sharedArray(Float64Array, count * rows);
  return Array.from({ length: count }, (_, at) => buffer!.subarray(at * rows, (at + 1) * rows));
}

/** Infinity where the whole matrix is cheaper to clone for each thread. */
function itemsPerWave(threads: Threads, items: number, itemCells: number): number {
  if ((threads.count - 1) * items * itemCells <= WAVE_CELLS) return Infinity;
  const count = affordableThreads(threads.count, 8 * itemCells);
  return Math.min(items, count * Math.ceil(WAVE_CELLS / (count * itemCells)));
}

/** Runs a job whose item `i` works on block `i` of the rows of `state.x`. The last block may be padded with other rows. */
export function runOnRowBlocks<State extends { readonly x: Matrix }, Result>(
  threads: Threads,
  job: Job<State, Result>,
  state: State,
  blockRows: number,
): Result[] {
  const { x } = state;
  const blocks = Math.ceil(x.rows / blockRows);
  const perWave = itemsPerWave(threads, blocks, blockRows * x.columns.length);
  if (blocks === 1 || perWave === Infinity) return runJob(threads, job, state, blocks);

  const rows = Math.min(x.rows, perWave * blockRows);
  const columns = sharedColumns(x.columns.length, rows);
  const crew = threads.open(job, { ...state, x: { ...x, rows, columns } });
  try {
    const results: Result[] = [];
    for (let first = 0; first < x.rows; first += rows) {
      columns.forEach((column, at) => column.set(x.columns[at].subarray(first, first + rows)));
      results.push(...crew.run(Math.min(perWave, blocks - results.length)));
    }
    return results;
  } finally {
    crew.close();
  }
}

/** Some neighbouring columns of a matrix, and in `first[0]` the number of the first. */
export interface ColumnWave {
  readonly columns: readonly Float64Array[];
  readonly first: Int32Array;
}

/** Runs a job whose item `i` works on column `i` of the wave, and returns a result for each column of `x`. */
export function runOnColumns<State, Result>(
  threads: Threads,
  job: Job<State & ColumnWave, Result>,
  state: State,
  x: Matrix,
): Result[] {
  const count = x.columns.length;
  const perWave = itemsPerWave(threads, count, x.rows);
  if (perWave === Infinity)
    return runJob(threads, job, { ...state, columns: x.columns, first: Int32Array.of(0) }, count);

  const wave = { columns: sharedColumns(perWave, x.rows), first: sharedArray(Int32Array, 1) };
  const crew = threads.open(job, { ...state, ...wave });
  try {
    const results: Result[] = [];
    for (let first = 0; first < count; first += perWave) {
      const sources = x.columns.slice(first, first + perWave);
      sources.forEach((source, at) => wave.columns[at].set(source));
      wave.first[0] = first;
      results.push(...crew.run(sources.length));
    }
    return results;
  } finally {
    crew.close();
  }
}
