// Trees whose thresholds are bin numbers: each value is put in its bin once, and the trees then compare bytes.
import kernel from '../../../../build/kernels/binned-walk';
import { roundUp } from '../../../foundation/numeric/kernel';
import { defineJob, type Threads } from '../../../foundation/threads/job';
import { longest, SPLIT_WORDS, treeAt } from '../trees/packed-trees';
import { type InBlocks, sumInBlocks, type Walk } from '../trees/walk';

export const MISSING_BIN = 255;
/** Columns are binned in pieces that stay in the cache. */
export const PIECE_ROWS = 2 ** 13;

/**
 * The distance between columns of bins. The kernel's vectors may run on to the end of a cache line, and an odd number
 * of lines keeps the columns from competing for the same ones.
 */
export function strideFor(rows: number): number {
  return roundUp(rows, 64) | 64;
}

/** Writes the bin of each value, and returns whether any is missing. */
export function binValues(values: Float64Array, cuts: Float64Array, bins: Uint8Array): boolean {
  return kernel.scratch(9 * PIECE_ROWS + 8 * 256, (space) => {
    const edges = space.array(Float64Array, 256).fill(Infinity);
    const piece = space.array(Float64Array, PIECE_ROWS);
    const binned = space.array(Uint8Array, PIECE_ROWS);
    const rough = space.array(Float32Array, 272).byteOffset;
    edges.set(cuts);
    let anyMissing = false;
    for (let first = 0; first < values.length; first += PIECE_ROWS) {
      const rows = Math.min(PIECE_ROWS, values.length - first);
      piece.set(values.subarray(first, first + rows));
      if (space.exports.findBins(piece.byteOffset, rows, edges.byteOffset, rough, binned.byteOffset)) {
        anyMissing = true;
      }
      bins.set(binned.subarray(0, rows), first);
    }
    return anyMissing;
  });
}

interface BinnedWalk extends Walk {
  readonly cuts: readonly Float64Array[];
}

function walkBlock({ trees, x, cuts, start, stages, blockRows }: InBlocks<BinnedWalk>, block: number) {
  const first = block * blockRows;
  const rows = Math.min(blockRows, x.rows - first);
  const stride = strideFor(rows);
  const outputs = start.length;
  const splitWords = longest(trees.splitStarts);
  const leafValues = longest(trees.leafStarts);

  return kernel.scratch(stride * (cuts.length + 8 * outputs + 1) + 4 * splitWords + 8 * leafValues, (space) => {
    const bins = space.array(Uint8Array, stride * cuts.length);
    const splits = space.array(Int32Array, splitWords);
    const sets = space.copy(Int32Array, trees.categorySets ?? []).byteOffset;
    const leaves = space.array(Float64Array, leafValues);
    const scores = space.array(Float64Array, stride * outputs);
    const reached = space.array(Uint8Array, stride).byteOffset;
    cuts.forEach((edges, feature) => {
      binValues(x.columns[feature].subarray(first, first + rows), edges, bins.subarray(feature * stride));
    });
    for (let output = 0; output < outputs; output++) scores.fill(start[output], output * stride, (output + 1) * stride);

    let index = 0;
    return stages.map((stage) => {
      for (; index < stage; index++) {
        const tree = treeAt(trees, index);
        splits.set(tree.splits);
        leaves.set(tree.leaves);
        const own = scores.byteOffset + 8 * stride * (index % outputs);
        const splitCount = tree.splits.length / SPLIT_WORDS;
        space.exports.addTree(
          splits.byteOffset,
          splitCount,
          sets,
          leaves.byteOffset,
          bins.byteOffset,
          stride,
          rows,
          own,
          reached,
        );
      }
      const sums = new Float64Array(rows * outputs);
      for (let output = 0; output < outputs; output++) {
        for (let row = 0; row < rows; row++) sums[row * outputs + output] = scores[output * stride + row];
      }
      return sums;
    });
  });
}

const walkJob = defineJob('boosting/walk', (walk: InBlocks<BinnedWalk>) => (block) => walkBlock(walk, block));

/** Row-major sums for each stage, of trees whose thresholds are bin numbers. */
export function sumBinnedTrees(walk: BinnedWalk, threads: Threads): Float64Array[] {
  return sumInBlocks(walkJob, walk, threads);
}
