// What one instance knows while it grows a tree. Static fields compile to globals, of which each thread has its own.
import { Span, span } from './span';

export const GINI = 0;
export const ENTROPY = 1;
export const SQUARED = 2;
export const POISSON = 3;
export const ABSOLUTE = 4;

/** Tallying beats sorting while the bins take no more than this for each row. */
export const BIN_BYTES_PER_ROW = 40;

/** A feature as ranks. One with missing values has two such views: missing ranked last, and its twin, ranked first. */
@unmanaged
export class Column {
  codes: usize;
  codeBytes: i32;
  /** The value of each code; NaN for the missing one. */
  values: Span<f32>;
  /** -1 if there is none. */
  missingCode: i32;
  twin: usize;
  /** As in a finished split. */
  test: i32;
  /** For a column of two values, the rarer one's code; otherwise -1. */
  rareCode: i32;
  levels: i32;
  /** Each row's value, where the layout is for random cuts; otherwise its address is 0. */
  byRow: Span<f32>;

  codeOf(row: i32): i32 {
    if (this.codeBytes === 1) return span<u8>(this.codes)[row];
    return this.codeBytes === 2 ? <i32>span<u16>(this.codes)[row] : span<i32>(this.codes)[row];
  }
}

@unmanaged
export class Node {
  /** Its rows are `Lane.rows[start … end)`, and those before `middle` go left. */
  start: i32;
  middle: i32;
  end: i32;
  depth: i32;
  /** The left child, with the right one next to it; 0 for a leaf. */
  child: i32;
  test: i32;
  threshold: f32;
  seed: u32;
  /** The predicted value; in a classifier, the only class present, or -1. */
  value: f64;
  /** Impurity, and its fall through the split, both times the node's share of the weight. */
  risk: f64;
  gain: f64;
  prunedRisk: f64;
  weight: f32;
  isPruned: bool;
}

export const NODE_BYTES = (offsetof<Node>() + 7) & ~7;

/** The training rows, shared by every thread. */
export class Data {
  static rows: i32;
  static features: i32;
  static columns: usize;
  static classes: i32;
  /** A multiple of 16. */
  static binBytes: i32;
  static labels: Span<i32> = changetype<Span<i32>>(0);
  static targets: Span<f64> = changetype<Span<f64>>(0);
  /** Of each row, when the data has weights; otherwise its address is 0. */
  static weights: Span<f64> = changetype<Span<f64>>(0);
  /** m ln m for whole m. */
  static entropies: Span<f64> = changetype<Span<f64>>(0);
  /** For each row, the two-valued features in which it has the rarer value. */
  static rareStarts: Span<i32> = changetype<Span<i32>>(0);
  static rareFeatures: Span<u16> = changetype<Span<u16>>(0);
  static twoValued: i32;
}

export class Rules {
  static criterion: i32;
  static randomCuts: bool;
  static maxFeatures: i32;
  static maxLeaves: i32;
  static minLeafRows: i32;
  static minLeafShare: f64;
  static minLeafWeight: f64;
  static maxDepth: i32;
  static minSplitRows: i32;
  static minGain: f64;
  /** An impurity or a gain this small is rounding error. */
  static negligible: f64;
}

/** Working memory for one tree at a time. */
export class Lane {
  /** How often each row was drawn. */
  static draws: Span<i32> = changetype<Span<i32>>(0);
  static classWeights: Span<f64> = changetype<Span<f64>>(0);
  static rows: Span<i32> = changetype<Span<i32>>(0);
  static keys: Span<i32> = changetype<Span<i32>>(0);
  /** Key above position, in order of key. */
  static sorted: Span<u64> = changetype<Span<u64>>(0);
  static spare: Span<u64> = changetype<Span<u64>>(0);
  static digitCounts: Span<i32> = changetype<Span<i32>>(0);
  static bins: usize;
  static rareBins: usize;
  /** 16 bytes for each row of the current node, laid out by the criterion. */
  static entries: usize;
  static classTallies: Span<u64> = changetype<Span<u64>>(0);
  static classTotals: Span<f64> = changetype<Span<f64>>(0);
  static classLeft: Span<f64> = changetype<Span<f64>>(0);
  static medianWork: usize;
  static featureLists: Span<i32> = changetype<Span<i32>>(0);
  static nodes: usize;
  static nodeCount: i32;
  static totalWeight: f64;
}

/** The node being split. A cut's score rises as its children's weighted impurity falls, by the same amount. */
export class Current {
  static count: i32;
  static weight: f64;
  static uncutScore: f64;
  /** The score of a cut into pure children. */
  static perfectScore: f64;
  /** A score that no cut can pass, where one below perfect is known. */
  static ceiling: f64;
  /** Scores closer than this are tied, so that the random order of features decides and rounding does not. */
  static tolerance: f64;
  static column: Column = changetype<Column>(0);
}

/** The best cut so far, between two codes of a column. */
export class Best {
  static score: f64;
  /** What a cut must beat. */
  static bar: f64;
  static column: Column = changetype<Column>(0);
  static low: i32;
  static high: i32;
  /** Its threshold, if that was drawn at random. */
  static drawn: f64;
}

/** Times the number of its draws, but not the weight of its class. */
export function weightOf(row: i32): f64 {
  const drawn = <f64>Lane.draws[row];
  return Data.weights.address ? drawn * Data.weights[row] : drawn;
}

export function columnAt(view: i32): Column {
  return changetype<Column>(Data.columns + <usize>view * offsetof<Column>());
}

export function nodeAt(index: i32): Node {
  return changetype<Node>(Lane.nodes + <usize>index * NODE_BYTES);
}

export function keyOf(item: u64): i32 {
  return <i32>(item >> 32);
}

export function isEmptyBin(bin: usize): bool {
  let all = v128.load(bin);
  for (let at = 16; at < Data.binBytes; at += 16) all = v128.or(all, v128.load(bin + at));
  return !v128.any_true(all);
}

/** As in scikit-learn, values this close count as equal. */
export const SMALLEST_GAP: f32 = 1e-7;

/** Takes a cut that beats the bar, if the rules allow it. Returns the bar. */
export function offer(score: f64, low: i32, high: i32, leftRows: i32, leftWeight: f64): f64 {
  const values = Current.column.values;
  if (
    min(leftRows, Current.count - leftRows) >= Rules.minLeafRows &&
    leftWeight >= Rules.minLeafWeight &&
    Current.weight - leftWeight >= Rules.minLeafWeight &&
    !isNaN(values[low]) &&
    !(values[high] <= values[low] + SMALLEST_GAP)
  ) {
    Best.score = score;
    Best.bar = score + Current.tolerance;
    Best.column = Current.column;
    Best.low = low;
    Best.high = high;
  }
  return Best.bar;
}
