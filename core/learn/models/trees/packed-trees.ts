import { sharedArray } from '../../../foundation/threads/shared';

export const SPLIT_WORDS = 4;
/** A bit for each of 256 bins. */
export const SET_WORDS = 8;

/**
 * Finished trees, one after another. This is a stored format.
 *
 * A split is four words: `feature * 2 + (missing values go left ? 1 : 0)`, the bits of a single-precision threshold,
 * the left child and the right child. A value above the threshold goes right. A child is the number of a later split,
 * or `~leaf` for a leaf, both counted within the tree; several children may share a leaf. The root is split 0, or leaf
 * 0 in a tree without splits.
 */
export interface PackedTrees {
  /** Values in each leaf. */
  readonly width: number;
  /** Where each tree begins in `splits` and in `leaves`, with one more entry for the end. */
  readonly splitStarts: Int32Array;
  readonly leafStarts: Int32Array;
  readonly splits: Int32Array;
  readonly leaves: Float64Array;
  /**
   * For each split, the weight of the training rows that went left and of those that went right. Histogram boosting
   * counts rows. Absent from the trees of a fold, and from older runs.
   */
  readonly childWeights?: Float32Array;
  /**
   * Where thresholds are bin numbers, a negative one makes a split on categories: those of set `-1 - threshold` go left.
   * A set is `SET_WORDS` words with a bit for each bin, counted across all the trees.
   */
  readonly categorySets?: Int32Array;
}

export interface Tree {
  readonly splits: Int32Array;
  readonly leaves: Float64Array;
  readonly childWeights?: Float32Array;
}

export interface TreeSplit {
  readonly feature: number;
  readonly threshold: number;
  readonly missingGoesLeft: boolean;
  readonly left: number;
  readonly right: number;
}

export function treeCount(trees: PackedTrees): number {
  return trees.splitStarts.length - 1;
}

export function treeAt({ splits, splitStarts, leaves, leafStarts, childWeights }: PackedTrees, index: number): Tree {
  return {
    splits: splits.subarray(splitStarts[index], splitStarts[index + 1]),
    leaves: leaves.subarray(leafStarts[index], leafStarts[index + 1]),
    childWeights: childWeights?.subarray(splitStarts[index] / 2, splitStarts[index + 1] / 2),
  };
}

/** A tree's splits spelt out, for exporters. */
export function readSplits({ splits }: Tree): TreeSplit[] {
  const floats = new Float32Array(splits.buffer, splits.byteOffset, splits.length);
  return Array.from({ length: splits.length / SPLIT_WORDS }, (_, index) => {
    const at = index * SPLIT_WORDS;
    return {
      feature: splits[at] >> 1,
      missingGoesLeft: (splits[at] & 1) === 1,
      threshold: floats[at + 1],
      left: splits[at + 2],
      right: splits[at + 3],
    };
  });
}

/** Whether a split on categories sends this bin left. */
export function setHolds(
  { categorySets }: PackedTrees,
  { threshold }: Pick<TreeSplit, 'threshold'>,
  bin: number,
): boolean {
  return ((categorySets![(-1 - threshold) * SET_WORDS + (bin >> 5)] >>> (bin & 31)) & 1) === 1;
}

/** Collects trees in buffers that it reuses, as an array for each of many small trees costs more than growing them. */
export class TreeWriter {
  private splits = new Int32Array(1024);
  private leaves = new Float64Array(1024);
  private childWeights = new Float32Array(512);
  private splitStarts = [0];
  private leafStarts = [0];

  constructor(
    readonly width: number,
    readonly keepsWeights = true,
  ) {}

  /** Its leaves come next. `childWeights` may run on past the last split. */
  beginTree(splits: Int32Array, childWeights: Float32Array): void {
    const start = this.splitStarts.at(-1)!;
    if (start + splits.length > this.splits.length) {
      this.splits = enlarge(this.splits, new Int32Array(2 * (start + splits.length)));
      if (this.keepsWeights) this.childWeights = enlarge(this.childWeights, new Float32Array(this.splits.length / 2));
    }
    if (this.keepsWeights) this.childWeights.set(childWeights.subarray(0, splits.length / 2), start / 2);
    this.splits.set(splits, start);
    this.splitStarts.push(start + splits.length);
    this.leafStarts.push(this.leafStarts.at(-1)!);
  }

  addLeaves(leaves: Float64Array): void {
    const start = this.leafStarts.pop()!;
    if (start + leaves.length > this.leaves.length)
      this.leaves = enlarge(this.leaves, new Float64Array(2 * (start + leaves.length)));
    this.leaves.set(leaves, start);
    this.leafStarts.push(start + leaves.length);
  }

  /** The trees written since the last call. */
  take(): PackedTrees {
    const { width, splitStarts, leafStarts } = this;
    this.splitStarts = [0];
    this.leafStarts = [0];
    return {
      width,
      splitStarts: new Int32Array(splitStarts),
      leafStarts: new Int32Array(leafStarts),
      splits: this.splits.slice(0, splitStarts.at(-1)),
      leaves: this.leaves.slice(0, leafStarts.at(-1)),
      ...(this.keepsWeights && { childWeights: this.childWeights.slice(0, splitStarts.at(-1)! / 2) }),
    };
  }
}

function enlarge<T extends Int32Array | Float32Array | Float64Array>(array: T, larger: T): T {
  larger.set(array);
  return larger;
}

/** Above this many numbers an array goes in shared memory, so that handing the model to a thread copies nothing. */
const SHARED_FROM = 2 ** 17;

function allocate<T>(Type: (new (size: number) => T) & Parameters<typeof sharedArray<T>>[0], length: number): T {
  return length > SHARED_FROM ? sharedArray(Type, length) : new Type(length);
}

export function joinTrees(parts: readonly PackedTrees[]): PackedTrees {
  const { width } = parts[0];
  const splitStarts = [0];
  const leafStarts = [0];
  const extend = (starts: number[], ends: Int32Array): void => {
    const offset = starts[starts.length - 1];
    for (let i = 1; i < ends.length; i++) starts.push(offset + ends[i]);
  };
  for (const part of parts) {
    extend(splitStarts, part.splitStarts);
    extend(leafStarts, part.leafStarts);
  }
  const splits = allocate<Int32Array>(Int32Array, splitStarts.at(-1)!);
  const leaves = allocate<Float64Array>(Float64Array, leafStarts.at(-1)!);
  const childWeights = parts[0].childWeights && allocate<Float32Array>(Float32Array, splits.length / 2);
  let splitEnd = 0;
  let leafEnd = 0;
  for (const part of parts) {
    splits.set(part.splits, splitEnd);
    leaves.set(part.leaves, leafEnd);
    childWeights?.set(part.childWeights!, splitEnd / 2);
    splitEnd += part.splits.length;
    leafEnd += part.leaves.length;
  }
  return {
    width,
    splitStarts: Int32Array.from(splitStarts),
    leafStarts: Int32Array.from(leafStarts),
    splits,
    leaves,
    ...(childWeights && { childWeights }),
  };
}

/** The longest stretch that any one tree takes. */
export function longest(starts: Int32Array): number {
  let most = 0;
  for (let tree = 1; tree < starts.length; tree++) most = Math.max(most, starts[tree] - starts[tree - 1]);
  return most;
}
