// Leaf-wise growth on histograms: the leaf with the greatest gain is split next. Only the smaller child's histogram is
// summed from rows; the larger one's is what remains of its parent's.
import type { Exports } from '../../../../build/kernels/histograms';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { SET_WORDS, SPLIT_WORDS } from '../trees/packed-trees';
import { type BinnedTable, featureHasMissing } from './binned-table';
import { type HistogramLane, PASS, SIDE } from './histogram-lane';

export interface LeafRules {
  readonly maxLeaves: number;
  readonly maxDepth: number;
  readonly minLeafRows: number;
  readonly l2: number;
  /** Features drawn for each split. */
  readonly features: number;
  /** Whether each feature offers only one cut, drawn at random. */
  readonly randomCuts: boolean;
  /** Whether the caller will read each leaf's rows. */
  readonly needsLeafRows: boolean;
}

export interface Leaf {
  /** Its start and end in each shard of the lane's rows. */
  readonly bounds: number[];
  readonly rows: number;
  readonly gradient: number;
  readonly hessian: number;
  readonly value: number;
  readonly depth: number;
  /** The word of its parent's split that points to it; -1 for the root. */
  readonly link: number;
}

/** The tree last grown for one output. A split on categories has the set of its own number. */
export interface TreeSlot {
  readonly splits: Int32Array;
  readonly sets: Int32Array;
  readonly childRows: Float32Array;
  readonly leaves: Float64Array;
}

/** A leaf with its best split. */
interface Candidate {
  readonly leaf: Leaf;
  /** 0 if there was no room to keep it. */
  readonly histogram: number;
  readonly gain: number;
  readonly feature: number;
  readonly bin: number;
  /** For a split on categories, those that go left. */
  readonly set?: Int32Array;
  readonly missingGoesLeft: number;
  readonly leftRows: number;
  readonly leftGradient: number;
  readonly leftHessian: number;
}

/** Each worker has its own histogram to clear and add, so n of them become 2n only with this × n² work for a slot. */
const WORK_PER_SLOT = 24;

export class LeafGrower {
  private free: number[] = [];
  /** In rising order of gain. */
  private waiting: Candidate[] = [];
  private leaves: Leaf[] = [];
  private random?: RandomState;
  private featureOrder: Int32Array = new Int32Array(0);

  /** `runPass` calls `workOnPass` for each of so many workers, on whichever threads. */
  constructor(
    private readonly kernel: Exports,
    private readonly table: BinnedTable,
    private readonly lane: HistogramLane,
    private readonly rules: LeafRules,
    private readonly runPass: (workers: number) => void,
  ) {}

  /** Writes the splits of a tree for these gradient and hessian pairs, and returns its leaves in their order. */
  grow(pairs: number, seed: number, { splits, sets, childRows }: TreeSlot): Leaf[] {
    const { kernel, table, lane, rules } = this;
    const thresholds = new Float32Array(splits.buffer, splits.byteOffset, splits.length);
    this.free = lane.histograms.toReversed();
    this.waiting = [];
    this.leaves = [];
    if (rules.features < table.features || rules.randomCuts) {
      this.random = new RandomState(seed);
      this.featureOrder = indexRange(table.features);
    }
    lane.pass[PASS.pairs] = pairs;
    kernel.findLargestPair(pairs, table.rows, lane.largestPair.byteOffset);

    const { rows } = table;
    const bounds = Array.from({ length: 2 * lane.shards }, (_, at) =>
      Math.floor((rows * ((at + 1) >> 1)) / lane.shards),
    );
    const histogram = this.pass(bounds, SIDE.root, rows);
    const [gradient, hessian] = [0, 1].map((part) => kernel.sumHistogram(histogram, table.usedSlots[0], part));
    // As in scikit-learn, the root's value is 0 whatever its gradient.
    this.consider({ bounds, rows, gradient, hessian, value: 0, depth: 0, link: -1 }, histogram);

    for (let index = 0; this.waiting.length > 0 && index + 1 < rules.maxLeaves; index++) {
      const best = this.waiting.pop()!;
      const at = index * SPLIT_WORDS;
      const majorityGoesLeft = Number(2 * best.leftRows > best.leaf.rows);
      if (index > 0) splits[best.leaf.link] = index;
      splits[at] =
        2 * best.feature + (featureHasMissing(table, best.feature) ? best.missingGoesLeft : majorityGoesLeft);
      thresholds[at + 1] = best.set ? -1 - index : best.bin;
      childRows[2 * index] = best.leftRows;
      childRows[2 * index + 1] = best.leaf.rows - best.leftRows;
      if (best.set) {
        // The last bit is the bin of missing values.
        best.set[SET_WORDS - 1] |= splits[at] << 31;
        sets.set(best.set, index * SET_WORDS);
      }
      lane.pass[PASS.set] = best.set ? sets.byteOffset + 4 * index * SET_WORDS : 0;
      this.split(best, at + 2, index + 2 === rules.maxLeaves);
    }
    const leaves = this.leaves.concat(this.waiting.map((candidate) => candidate.leaf));
    if (leaves.length > 1) leaves.forEach((leaf, index) => (splits[leaf.link] = ~index));
    return leaves;
  }

  private canSplit({ rows, depth }: Leaf): boolean {
    return rows >= 2 * this.rules.minLeafRows && depth < this.rules.maxDepth;
  }

  private split(best: Candidate, link: number, isLast: boolean): void {
    const { kernel, table, lane, rules } = this;
    const { leaf } = best;
    const child = (rows: number, gradient: number, hessian: number, side: number): Leaf => {
      const value = -gradient / (hessian + rules.l2 + 1e-15);
      return { bounds: leaf.bounds.slice(), rows, gradient, hessian, value, depth: leaf.depth + 1, link: link + side };
    };
    const left = child(best.leftRows, best.leftGradient, best.leftHessian, SIDE.left);
    const right = child(leaf.rows - left.rows, leaf.gradient - left.gradient, leaf.hessian - left.hessian, SIDE.right);
    const [smaller, larger] = left.rows < right.rows ? [left, right] : [right, left];
    const goesOn = !isLast && this.canSplit(larger);

    let summed = 0;
    if (goesOn || rules.needsLeafRows) {
      lane.pass[PASS.column] = table.bins + best.feature * table.stride;
      lane.pass[PASS.bin] = best.bin;
      lane.pass[PASS.missingGoesLeft] = best.missingGoesLeft;
      const side = goesOn ? smaller.link - link : SIDE.neither;
      summed = this.pass(leaf.bounds, side, smaller.rows + leaf.rows / table.bundles);
      for (let shard = 0; shard < lane.shards; shard++) {
        left.bounds[2 * shard + 1] = right.bounds[2 * shard] = lane.pass[PASS.bounds + 3 * shard + 2];
      }
    }
    if (!goesOn) {
      this.leaves.push(left, right);
      if (best.histogram) this.free.push(best.histogram);
      return;
    }
    const rest = best.histogram || this.pass(larger.bounds, SIDE.whole, larger.rows);
    if (best.histogram) kernel.combineHistograms(rest, summed, -1, table.usedSlots.byteOffset, table.bundles);
    this.consider(left, left === smaller ? summed : rest);
    this.consider(right, left === smaller ? rest : summed);
  }

  /** Returns the histogram that it fills. How the work is cut depends on its size alone, never on the threads. */
  private pass(bounds: readonly number[], side: number, work: number): number {
    const { kernel, table, lane } = this;
    const histogram = side === SIDE.neither ? 0 : this.free.pop()!;
    let workers = 1;
    while (workers < lane.shards && work * table.bundles >= workers ** 2 * WORK_PER_SLOT * table.totalSlots)
      workers *= 2;
    lane.pass[PASS.workers] = workers;
    lane.pass[PASS.histogram] = histogram;
    lane.pass[PASS.side] = side;
    for (let shard = 0; shard < lane.shards; shard++) {
      lane.pass[PASS.bounds + 3 * shard] = bounds[2 * shard];
      lane.pass[PASS.bounds + 3 * shard + 1] = bounds[2 * shard + 1];
    }
    this.runPass(workers);
    for (let worker = 1; histogram && worker < workers; worker++) {
      kernel.combineHistograms(histogram, lane.partials[worker - 1], 1, table.usedSlots.byteOffset, table.bundles);
    }
    return histogram;
  }

  private drawFeatures(random: RandomState): void {
    const { allowed } = this.lane;
    random.shuffle(this.featureOrder);
    allowed.fill(0);
    for (let i = 0; i < this.rules.features; i++) allowed[this.featureOrder[i]] = 1;
  }

  /** Files a leaf as finished or as waiting to be split. */
  private consider(leaf: Leaf, histogram: number): void {
    const { kernel, table, rules, waiting } = this;
    const { search, allowed } = this.lane;
    // The numbers of the kernel's `Search`, in order.
    search[0] = leaf.rows;
    search[1] = leaf.gradient;
    search[2] = leaf.hessian;
    search[3] = leaf.value;
    search[4] = 0;
    if (this.canSplit(leaf)) {
      if (rules.features < table.features) this.drawFeatures(this.random!);
      const places = table.places.byteOffset;
      kernel.findSplit(
        search.byteOffset,
        histogram,
        places,
        table.features,
        allowed.byteOffset,
        rules.minLeafRows,
        rules.l2,
        rules.randomCuts ? this.random!.uint32() | 1 : 0,
      );
    }
    const gain = search[4];
    // A waiting leaf keeps its histogram only if two stay free, for the children of the next split.
    const keeps = gain > 0 && this.free.length >= 2;
    if (!keeps) this.free.push(histogram);
    if (gain <= 0) return void this.leaves.push(leaf);
    const candidate: Candidate = {
      leaf,
      histogram: keeps ? histogram : 0,
      gain,
      feature: search[5],
      bin: search[6],
      set: search[6] < 0 ? this.lane.leftSet.slice() : undefined,
      missingGoesLeft: search[7],
      leftRows: search[8],
      leftGradient: search[9],
      leftHessian: search[10],
    };
    let at = waiting.length;
    for (; at > 0 && waiting[at - 1].gain >= gain; at--) waiting[at] = waiting[at - 1];
    waiting[at] = candidate;
  }
}
