import cart, { type Exports } from '../../../../build/kernels/cart';
import { InputError } from '../../../foundation/base/errors';
import { Workspace } from '../../../foundation/numeric/kernel';
import { Lanes } from '../lanes';
import { type TreeWriter, SPLIT_WORDS, type Tree } from './packed-trees';
import { CRITERIA, growerBytes, LEAF_BUFFER, type TrainingLayout } from './training-layout';

/** How cuts are chosen. */
export interface GrowthRules {
  readonly randomCuts: boolean;
  readonly maxFeatures: number;
  /** 0 for no limit. */
  readonly maxLeaves: number;
  readonly minLeafRows: number;
  readonly minLeafShare: number;
}

/** Where a tree ends. One grown under loose limits can be finished under any tighter ones, unless it has `maxLeaves`. */
export interface Limits {
  readonly maxDepth: number;
  readonly minSplitRows: number;
  readonly minGain: number;
  readonly alpha: number;
}

/** Grows one tree at a time in one lane of a layout. Fill in `draws`, and `classWeights` for a classifier, first. */
export class Grower {
  /** How often each row was drawn for the tree. */
  readonly draws: Int32Array;
  readonly classWeights: Float64Array;
  private readonly features: Int32Array;
  private readonly perRow: Int32Array;
  private readonly splits: Int32Array;
  private readonly childWeights: Float32Array;
  private readonly leaves: Float64Array;
  private readonly kernelLane: number;

  constructor(
    private readonly kernel: Exports,
    private readonly layout: TrainingLayout,
    lane: number,
  ) {
    const { rows, features, classes } = layout;
    const address = layout.lanes + lane * layout.laneBytes;
    const space = new Workspace(kernel, layout.memory, address);
    this.draws = space.array(Int32Array, rows);
    // The kernel takes classes in twos.
    this.classWeights = space
      .array(Float64Array, classes + 1)
      .fill(0)
      .subarray(0, classes);
    this.features = space.array(Int32Array, features);
    this.perRow = space.array(Int32Array, rows);
    this.splits = space.array(Int32Array, rows * SPLIT_WORDS);
    this.childWeights = space.array(Float32Array, 2 * rows);
    this.leaves = space.array(Float64Array, LEAF_BUFFER);
    this.kernelLane = address + growerBytes(rows, features, classes);
  }

  grow(seed: number, features: Int32Array, limits: Limits, targets = this.layout.targets): void {
    const { kernel, layout } = this;
    kernel.useLane(this.kernelLane);
    kernel.setLimits(limits.maxDepth, limits.minSplitRows, limits.minGain);
    this.features.set(features);
    const grew = kernel.grow(
      seed,
      layout.labels.byteOffset,
      targets.byteOffset,
      layout.entropies,
      this.draws.byteOffset,
      this.classWeights.byteOffset,
      this.features.byteOffset,
      features.length,
      this.perRow.byteOffset,
    );
    if (!grew)
      throw new InputError('Every row drawn for a tree has weight 0; give more classes a positive class_weight.');
  }

  /** Writes the tree last grown, as it would be under these limits. */
  finish(limits: Limits, writer: TreeWriter): void {
    const { kernel } = this;
    const { width } = writer;
    kernel.setLimits(limits.maxDepth, limits.minSplitRows, limits.minGain);
    const splitCount = kernel.finishSplits(this.splits.byteOffset, limits.alpha);
    if (writer.keepsWeights) kernel.finishChildWeights(this.childWeights.byteOffset);
    writer.beginTree(this.splits.subarray(0, splitCount * SPLIT_WORDS), this.childWeights);
    const most = Math.floor(LEAF_BUFFER / width);
    for (let first = 0, count = most; count === most; first += count) {
      count = kernel.finishLeaves(this.leaves.byteOffset, first, most);
      writer.addLeaves(this.leaves.subarray(0, count * width));
    }
  }

  /** The leaf of every training row in the tree last finished. It lasts until the next tree is grown. */
  leafOfEachRow(tree: Tree): Int32Array {
    if (tree.splits.length) this.kernel.findLeaves(this.splits.byteOffset, this.perRow.byteOffset);
    else this.perRow.fill(0);
    return this.perRow;
  }
}

/** Readies this thread to grow trees. The function returned lends a grower in a lane that no other thread is using. */
export function attachGrowers(layout: TrainingLayout, rules: GrowthRules): <T>(work: (grower: Grower) => T) => T {
  if (rules.randomCuts && !layout.randomCuts) throw new Error('Random cuts need a layout made for them.');
  const kernel = cart.attach(layout.memory);
  kernel.setShape(layout.rows, layout.features, layout.classes, CRITERIA.indexOf(layout.criterion));
  kernel.setColumns(layout.columns, layout.twoValued, layout.rareStarts, layout.rareFeatures);
  kernel.setWeights(layout.weights?.byteOffset ?? 0);
  kernel.setRules(
    rules.randomCuts,
    rules.maxFeatures,
    rules.maxLeaves,
    rules.minLeafRows,
    rules.minLeafShare,
    layout.negligible,
  );
  const lanes = new Lanes(layout.laneClaims);
  const growers: Grower[] = [];
  return (work) => lanes.use((lane) => work((growers[lane] ??= new Grower(kernel, layout, lane))));
}
