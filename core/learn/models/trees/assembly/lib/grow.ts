// CART (Breiman, Friedman, Olshen and Stone). Each node's random draws come from its path alone, so a tree grown
// further contains the tree that stopped earlier.
/* eslint no-loss-of-precision: off -- these literals are 64-bit integers */
import { summariseClasses } from './classes';
import { summariseEntropy } from './entropy';
import { summariseGini } from './gini';
import { summariseMeans } from './means';
import { summariseMedians } from './medians';
import { partition } from './partition';
import { summariseRates } from './rates';
import { bestThreshold, searchNode } from './search';
import { Span, span } from './span';
import { ABSOLUTE, Best, columnAt, Current, Data, GINI, Lane, Node, nodeAt, Rules, SQUARED, weightOf } from './state';
import { summariseWeightedClasses, summariseWeightedMeans } from './weighted';

/** The smaller child is grown first, so no more nodes than this are ever waiting. */
export const FEATURE_LISTS = 34;

let treeFeatures = 0;
let treeSeed: u64 = 0;

/** The finaliser of SplitMix64. */
function scramble(bits: u64): u64 {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

function addNode(start: i32, end: i32, depth: i32, seed: u64): void {
  const node = nodeAt(Lane.nodeCount++);
  node.start = node.middle = start;
  node.end = end;
  node.depth = depth;
  node.child = 0;
  node.seed = <u32>scramble(seed + 0x9e3779b97f4a7c15);
}

function addChildren(node: Node): void {
  node.child = Lane.nodeCount;
  addNode(node.start, node.middle, node.depth + 1, (<u64>node.seed) << 1);
  addNode(node.middle, node.end, node.depth + 1, ((<u64>node.seed) << 1) + 1);
}

/** The limits that can as well be applied after growing. */
export function isTooSmall(node: Node): bool {
  return node.depth >= Rules.maxDepth || node.end - node.start < Rules.minSplitRows;
}

export function gainsTooLittle(node: Node): bool {
  return node.gain + Rules.negligible < Rules.minGain;
}

function hasCut(node: Node): bool {
  return node.middle > node.start;
}

/** A list is its length followed by the features that may still vary. */
function featureList(index: i32): Span<i32> {
  return Lane.featureLists.from(index * (Data.features + 4));
}

function copyList(from: i32, to: i32): void {
  const source = span<v128>(featureList(from).address);
  const target = span<v128>(featureList(to).address);
  for (let i = 0, last = featureList(from)[0] >> 2; i <= last; i++) target[i] = source[i];
}

function partitionByBest(rows: Span<i32>, count: i32): i32 {
  const column = Best.column;
  if (Rules.randomCuts) {
    const values = columnAt(column.test >> 1).byRow;
    return partition(rows, count, values, reinterpret<i32>(bestThreshold()), Lane.keys, column.test & 1);
  }
  if (column.codeBytes === 1) return partition(rows, count, span<u8>(column.codes), Best.low, Lane.keys);
  if (column.codeBytes === 2) return partition(rows, count, span<u16>(column.codes), Best.low, Lane.keys);
  return partition(rows, count, span<i32>(column.codes), Best.low, Lane.keys);
}

function meetsMissing(rows: Span<i32>, count: i32): bool {
  if (Best.column.missingCode < 0) return false;
  for (let i = 0; i < count; i++) if (Best.column.codeOf(rows[i]) === Best.column.missingCode) return true;
  return false;
}

function summarise(node: Node, rows: Span<i32>, count: i32): void {
  Current.count = count;
  Current.ceiling = Infinity;
  if (Data.weights.address && Data.classes) summariseWeightedClasses(node, rows, count);
  else if (Data.weights.address && Rules.criterion === SQUARED) summariseWeightedMeans(node, rows, count);
  else if (Data.classes) {
    if (!summariseClasses(node, rows, count)) return;
    if (Rules.criterion === GINI) summariseGini();
    else summariseEntropy();
  } else if (Rules.criterion === SQUARED) summariseMeans(node, rows, count);
  else if (Rules.criterion === ABSOLUTE) summariseMedians(node, rows, count);
  else summariseRates(node, rows, count);
}

/** Values a node and, if it should be split, finds its cut and arranges its rows on either side. */
function examine(node: Node, list: Span<i32>): void {
  const rows = Lane.rows.from(node.start);
  const count = node.end - node.start;
  summarise(node, rows, count);
  node.weight = <f32>Current.weight;
  if (node.depth === 0) {
    Lane.totalWeight = Current.weight;
    Rules.minLeafWeight = Rules.minLeafShare * Current.weight;
  }
  const cost = Current.perfectScore - Current.uncutScore;
  node.risk = cost / Lane.totalWeight;
  if (isTooSmall(node) || Current.weight < 2 * Rules.minLeafWeight || cost <= Rules.negligible * Current.weight) return;

  list[0] = searchNode(rows, count, scramble(treeSeed + node.seed), list.from(1), list[0], treeFeatures);
  if (Best.score === -Infinity) return;
  node.gain = max(0, Best.score - Current.uncutScore) / Lane.totalWeight;
  if (gainsTooLittle(node)) return;
  const left = partitionByBest(rows, count);
  node.middle = node.start + left;
  node.threshold = bestThreshold();
  // With no missing value to learn from, one will follow the majority.
  node.test = meetsMissing(rows, count) ? Best.column.test : (Best.column.test & ~1) | (<i32>(2 * left > count));
}

function growDepthFirst(node: Node, list: i32): void {
  for (examine(node, featureList(list)); hasCut(node); examine(node, featureList(list))) {
    addChildren(node);
    const smaller = <i32>(node.middle - node.start > node.end - node.middle);
    copyList(list, list + 1);
    growDepthFirst(nodeAt(node.child + smaller), list + 1);
    node = nodeAt(node.child + 1 - smaller);
  }
}

/** Splits next whichever leaf gains most. The leaves that wait form a binary heap. */
function growBestFirst(heap: Span<i32>): void {
  let waiting = 0;
  for (let next = 0, leaves = 1; ; leaves++) {
    for (; next < Lane.nodeCount; next++) {
      const node = nodeAt(next);
      copyList(0, 1);
      examine(node, featureList(1));
      if (!hasCut(node)) continue;
      let at = waiting++;
      for (; at > 0 && nodeAt(heap[(at - 1) >> 1]).gain < node.gain; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
      heap[at] = next;
    }
    if (waiting === 0 || leaves === Rules.maxLeaves) return;
    addChildren(nodeAt(heap[0]));
    const last = heap[--waiting];
    let at = 0;
    for (let below = 1; below < waiting; below = 2 * at + 1) {
      if (below + 1 < waiting && nodeAt(heap[below + 1]).gain > nodeAt(heap[below]).gain) below++;
      if (nodeAt(heap[below]).gain <= nodeAt(last).gain) break;
      heap[at] = heap[below];
      at = below;
    }
    heap[at] = last;
  }
}

function listDrawnRows(): i32 {
  let count = 0;
  for (let row = 0; row < Data.rows; row++) {
    Lane.rows[count] = row;
    count += <i32>(weightOf(row) > 0 && (Data.classes === 0 || Lane.classWeights[Data.labels[row]] > 0));
  }
  return count;
}

/** Grows from the lane's draws, class weights and first feature list. Returns false if no drawn row has any weight. */
export function growTree(seed: u32, heap: Span<i32>): bool {
  const count = listDrawnRows();
  if (count === 0) return false;
  treeFeatures = featureList(0)[0];
  treeSeed = (<u64>seed) << 32;
  Lane.nodeCount = 0;
  addNode(0, count, 0, treeSeed);
  if (Rules.maxLeaves) growBestFirst(heap);
  else growDepthFirst(nodeAt(0), 0);
  return true;
}
