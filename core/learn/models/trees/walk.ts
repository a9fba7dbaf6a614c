import walkKernel from '../../../../build/kernels/tree-walk';
import { roundUp } from '../../../foundation/numeric/kernel';
import { concatenate } from '../../../foundation/numeric/vectors';
import { defineJob, type Job, ONE_THREAD, type Threads } from '../../../foundation/threads/job';
import type { Matrix } from '../model';
import { runOnRowBlocks } from '../waves';
import { longest, type PackedTrees, SPLIT_WORDS, treeAt } from './packed-trees';

/** A request for each row's sum over the first trees of an ensemble. */
export interface Walk {
  readonly trees: PackedTrees;
  readonly x: Matrix;
  /** What each of a row's sums starts from. Trees with narrower leaves take the sums in turn. */
  readonly start: ArrayLike<number>;
  /** The numbers of trees, in rising order, after which the sums are wanted. */
  readonly stages: readonly number[];
}

export type InBlocks<Request extends Walk> = Request & { readonly blockRows: number };

/** Enough rows to repay loading a large tree into the cache. */
const BLOCK_ROWS = 8192;
/** Fewer rows for a wide table, so that a block's two single-precision copies stay within 16 MB. */
const BLOCK_CELLS = 2 ** 21;
/** Rows times trees below which another thread costs more than it saves. */
const WORTH_SHARING = 300_000;

/** Runs a job whose items are blocks of rows, and joins their sums for each stage. */
export function sumInBlocks<Request extends Walk>(
  job: Job<InBlocks<Request>, Float64Array[]>,
  request: Request,
  threads: Threads,
): Float64Array[] {
  const { x, start, stages } = request;
  const crew = x.rows * stages.at(-1)! < WORTH_SHARING ? ONE_THREAD : threads;
  const mostRows = Math.min(BLOCK_ROWS, Math.ceil(BLOCK_CELLS / (x.columns.length + start.length)));
  const blockRows = Math.ceil(x.rows / roundUp(x.rows / mostRows, crew.count)) || 1;
  const blocks = runOnRowBlocks(crew, job, { ...request, blockRows }, blockRows);
  if (blocks.length === 1) return blocks[0];
  const partsOf = (stage: number) => blocks.map((block) => block[stage]);
  return stages.map((_, stage) => concatenate(partsOf(stage), x.rows * start.length));
}

function startSums(sums: Float64Array, start: ArrayLike<number>): void {
  for (let at = 0; at < sums.length; at += start.length) {
    for (let k = 0; k < start.length; k++) sums[at + k] = start[k];
  }
}

function walkBlock({ trees, x, start, stages, blockRows }: InBlocks<Walk>, block: number): Float64Array[] {
  const first = block * blockRows;
  const rows = Math.min(blockRows, x.rows - first);
  const stride = roundUp(rows, 4);
  const outputs = start.length;
  const splitWords = longest(trees.splitStarts);
  const leafValues = longest(trees.leafStarts);
  const bytes = 8 * x.columns.length * (stride + 1) + rows * (12 + 8 * outputs) + 4 * splitWords + 8 * leafValues;

  return walkKernel.scratch(bytes, (space) => {
    const { addTree, clampColumn, spreadMissing } = space.exports;
    const addresses = space.array(Uint32Array, 2 * x.columns.length);
    const values = space.array(Float32Array, stride * x.columns.length);
    const copies = space.array(Float32Array, stride * x.columns.length);
    x.columns.forEach((column, feature) => {
      const address = values.byteOffset + 4 * stride * feature;
      values.set(column.subarray(first, first + rows), stride * feature);
      addresses[2 * feature] = addresses[2 * feature + 1] = address;
      if (clampColumn(address, rows)) {
        spreadMissing(address, (addresses[2 * feature] = copies.byteOffset + 4 * stride * feature), rows);
      }
    });
    const splits = space.array(Int32Array, splitWords);
    const leaves = space.array(Float64Array, leafValues);
    const scratch = space.array(Int32Array, 3 * rows);
    const sums = space.array(Float64Array, rows * outputs);
    startSums(sums, start);

    let index = 0;
    return stages.map((stage) => {
      for (; index < stage; index++) {
        const tree = treeAt(trees, index);
        splits.set(tree.splits);
        leaves.set(tree.leaves);
        addTree(
          splits.byteOffset,
          tree.splits.length / SPLIT_WORDS,
          leaves.byteOffset,
          trees.width,
          addresses.byteOffset,
          rows,
          sums.byteOffset + 8 * ((index * trees.width) % outputs),
          outputs,
          scratch.byteOffset,
        );
      }
      return sums.slice();
    });
  });
}

const walkJob = defineJob('trees/walk', (walk: InBlocks<Walk>) => (block) => walkBlock(walk, block));

/** Row-major sums for each stage. Features are rounded to single precision first, as scikit-learn's trees do. */
export function sumTrees(walk: Walk, threads: Threads): Float64Array[] {
  return sumInBlocks(walkJob, walk, threads);
}
