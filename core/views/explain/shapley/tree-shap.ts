// Exact interventional Shapley values of trees (Lundberg and others, 2020).
//
// Between the explained row and one background row, a leaf is reached by the mixtures that take some `a` columns from
// the first and some `b` others from the second. That is a game with a closed answer: each of the `a` columns gains
// value / (a × C(a + b, a)), and each of the `b` loses value / (b × C(a + b, a)). The walk follows the explained row,
// and forks wherever a background row would go the other way. Background rows that have agreed so far travel together
// as bits, so a tree is walked once for all of them. The players are the table's columns, so the features made from
// one column always come from the same row.
import { BACKGROUND_ROWS } from '../../../experiment/record/row-sample';
import { SPLIT_WORDS, treeCount, type PackedTrees } from '../../../learn/models/trees/packed-trees';
import { goesLeft } from '../tree-keys';

/** A set of background rows is four words of 25 bits, which V8 passes around without boxing. */
const WORDS = 4;
const WORD_BITS = BACKGROUND_ROWS / WORDS;
/** A word's weight is looked up in three pieces, of up to this many bits. */
const PIECE_BITS = 9;
const PIECE = 1 << PIECE_BITS;

const [UNDECIDED, FROM_ROW, FROM_BACKGROUND] = [0, 1, 2];

/** For each feature, each row's value as the splits compare it. NaN is missing. */
export type Keys = readonly Float64Array[];

export class TreeShap {
  private readonly thresholds: Float32Array;
  /** For each split, where `sets` holds the background rows that go left; 0 until that is needed. */
  private readonly leftSets: Int32Array;
  private sets = new Int32Array(1024);
  private setsEnd = WORDS;
  /** By a split's first word: the background's values in order, and where the set of each number of them lies. */
  private readonly ladders = new Map<number, { sorted: Float64Array; start: number }>();
  private readonly row: Float64Array;
  private readonly sides: Uint8Array;
  /** By a + b: 1 / C(a + b, a) on the present path. */
  private readonly shares: Float64Array;
  /** What one column from the row has gained, and one from the background has lost, over the leaves so far. */
  private readonly totals = new Float64Array(2);
  private readonly weightOfBits = new Float64Array(3 * WORDS * PIECE);
  private into: Float64Array = new Float64Array();
  private firstSplit = 0;
  private firstValue = 0;

  /** `players` gives each feature's column, of which there are `columns`. */
  constructor(
    private readonly trees: PackedTrees,
    private readonly isBinned: boolean,
    private readonly background: Keys,
    private readonly players: Int32Array,
    columns: number,
  ) {
    const { splits } = trees;
    this.thresholds = new Float32Array(splits.buffer, splits.byteOffset, splits.length);
    this.leftSets = new Int32Array(splits.length / SPLIT_WORDS);
    this.row = new Float64Array(background.length);
    this.sides = new Uint8Array(columns);
    this.shares = new Float64Array(columns + 2).fill(1);
  }

  /** The sum of value `leafValue` over the trees `first`, `first + step` and so on. */
  sum(keys: Keys, row: number, { first, step, leafValue }: TreeChoice): number {
    const { splits, splitStarts, leaves, leafStarts, width } = this.trees;
    let total = 0;
    for (let tree = first; tree < treeCount(this.trees); tree += step) {
      let node = splitStarts[tree + 1] > splitStarts[tree] ? 0 : -1;
      while (node >= 0) {
        const at = splitStarts[tree] + node * SPLIT_WORDS;
        node = splits[at + (this.goesLeft(at, keys[splits[at] >> 1][row]) ? 2 : 3)];
      }
      total += leaves[leafStarts[tree] + ~node * width + leafValue];
    }
    return total;
  }

  /** Adds to each column its Shapley value in that sum against each background row, times that row's weight. */
  add(keys: Keys, row: number, { first, step, leafValue }: TreeChoice, weights: Float64Array, into: Float64Array) {
    const { splitStarts, leafStarts } = this.trees;
    keys.forEach((values, feature) => (this.row[feature] = values[row]));
    this.weigh(weights);
    this.into = into;
    const all = (word: number): number =>
      (1 << Math.max(0, Math.min(WORD_BITS, weights.length - word * WORD_BITS))) - 1;
    for (let tree = first; tree < treeCount(this.trees); tree += step) {
      if (splitStarts[tree + 1] === splitStarts[tree]) continue;
      this.firstSplit = splitStarts[tree];
      this.firstValue = leafStarts[tree] + leafValue;
      this.totals[0] = this.totals[1] = 0;
      this.walk(0, all(0), all(1), all(2), all(3), 0, 0);
    }
  }

  private walk(node: number, s0: number, s1: number, s2: number, s3: number, a: number, b: number): void {
    const { sides, totals, shares, players, row, leftSets, firstSplit } = this;
    const { splits } = this.trees;
    while (node >= 0) {
      const at = firstSplit + node * SPLIT_WORDS;
      const feature = splits[at] >> 1;
      const left = this.goesLeft(at, row[feature]) ? 1 : 0;
      const player = players[feature];
      node = splits[at + 3 - left];
      if (sides[player] === FROM_ROW) continue;

      const set = leftSets[at >> 2] || this.findLeftSet(at);
      const { sets } = this;
      const t0 = s0 & (sets[set] ^ -left);
      const t1 = s1 & (sets[set + 1] ^ -left);
      const t2 = s2 & (sets[set + 2] ^ -left);
      const t3 = s3 & (sets[set + 3] ^ -left);
      if ((t0 | t1 | t2 | t3) === 0) continue;

      if (sides[player] === FROM_BACKGROUND) this.walk(splits[at + 2 + left], t0, t1, t2, t3, a, b);
      else {
        const share = shares[a + b] / (a + b + 1);
        const gained = totals[0];
        sides[player] = FROM_ROW;
        shares[a + b + 1] = share * (a + 1);
        this.walk(node, t0, t1, t2, t3, a + 1, b);
        const gain = totals[0] - gained;
        const lost = totals[1];
        sides[player] = FROM_BACKGROUND;
        shares[a + b + 1] = share * (b + 1);
        this.walk(splits[at + 2 + left], t0, t1, t2, t3, a, b + 1);
        this.into[player] += gain - (totals[1] - lost);
        sides[player] = UNDECIDED;
      }
      if (((s0 ^= t0) | (s1 ^= t1) | (s2 ^= t2) | (s3 ^= t3)) === 0) return;
    }
    const weight = this.weightOf(s0, 0) + this.weightOf(s1, 1) + this.weightOf(s2, 2) + this.weightOf(s3, 3);
    const worth = weight * shares[a + b] * this.trees.leaves[this.firstValue + ~node * this.trees.width];
    if (a > 0) totals[0] += worth / a;
    if (b > 0) totals[1] += worth / b;
  }

  private goesLeft(at: number, key: number): boolean {
    return goesLeft(this.trees, this.isBinned, this.trees.splits[at], this.thresholds[at + 1], key);
  }

  private weightOf(bits: number, word: number): number {
    if (bits === 0) return 0;
    const { weightOfBits } = this;
    const start = 3 * word * PIECE;
    return (
      weightOfBits[start + (bits & (PIECE - 1))] +
      weightOfBits[start + PIECE + ((bits >> PIECE_BITS) & (PIECE - 1))] +
      weightOfBits[start + 2 * PIECE + (bits >> (2 * PIECE_BITS))]
    );
  }

  private weigh(weights: Float64Array): void {
    for (let piece = 0; piece < 3 * WORDS; piece++) {
      const first = Math.floor(piece / 3) * WORD_BITS + (piece % 3) * PIECE_BITS;
      const table = this.weightOfBits.subarray(piece * PIECE);
      for (let bit = 0; bit < PIECE_BITS && first + bit < weights.length; bit++) {
        for (let lower = 0; lower < 1 << bit; lower++) table[lower + (1 << bit)] = table[lower] + weights[first + bit];
      }
    }
  }

  private findLeftSet(at: number): number {
    const test = this.trees.splits[at];
    const keys = this.background[test >> 1];
    const threshold = this.thresholds[at + 1];
    if (this.isBinned && threshold < 0) {
      const set = this.newSets(1);
      keys.forEach((key, row) => this.goesLeft(at, key) && this.include(set, row));
      return (this.leftSets[at >> 2] = set);
    }
    const { sorted, start } = this.ladders.get(test) ?? this.buildLadder(test, keys);
    let low = 0;
    for (let high = sorted.length; low < high;) {
      const middle = (low + high) >> 1;
      if (sorted[middle] <= threshold) low = middle + 1;
      else high = middle;
    }
    return (this.leftSets[at >> 2] = start + low * WORDS);
  }

  private buildLadder(test: number, keys: Float64Array) {
    const rows = [...keys.keys()].filter((row) => !Number.isNaN(keys[row])).sort((a, b) => keys[a] - keys[b]);
    const start = this.newSets(rows.length + 1);
    if (test & 1) keys.forEach((key, row) => Number.isNaN(key) && this.include(start, row));
    rows.forEach((row, rank) => {
      const set = start + (rank + 1) * WORDS;
      this.sets.copyWithin(set, set - WORDS, set);
      this.include(set, row);
    });
    const ladder = { sorted: Float64Array.from(rows, (row) => keys[row]), start };
    this.ladders.set(test, ladder);
    return ladder;
  }

  private newSets(count: number): number {
    const start = this.setsEnd;
    this.setsEnd += count * WORDS;
    if (this.setsEnd > this.sets.length) {
      const larger = new Int32Array(2 * this.setsEnd);
      larger.set(this.sets);
      this.sets = larger;
    }
    return start;
  }

  private include(set: number, row: number): void {
    this.sets[set + Math.floor(row / WORD_BITS)] |= 1 << (row % WORD_BITS);
  }
}

/** Which trees and which of a leaf's values make up one score. */
export interface TreeChoice {
  readonly first: number;
  readonly step: number;
  readonly leafValue: number;
}
