// Turns the grown nodes into a finished tree, under limits that may be tighter than those it was grown with.
import { weighClasses } from './classes';
import { gainsTooLittle, isTooSmall } from './grow';
import { Span, span, splitAt } from './span';
import { Current, Data, Lane, Node, nodeAt } from './state';
import { weighClassRows } from './weighted';

let leafCount = 0;
let splitCount = 0;
let prunes = false;

// Growing is over, so its scratch space is free.
function splitNodes(): Span<i32> {
  return span<i32>(Lane.sorted.address);
}

function leafNodes(): Span<i32> {
  return span<i32>(Lane.spare.address);
}

/** All pure leaves of a class share one row of values. */
function pureLeaves(): Span<i32> {
  return span<i32>(Lane.classLeft.address);
}

function endsHere(node: Node): bool {
  return node.child === 0 || isTooSmall(node) || gainsTooLittle(node);
}

/**
 * Minimal cost-complexity pruning. Working up from the leaves finds the smallest subtree with the least
 * risk + alpha × leaves, which is where cutting the weakest links ends too.
 */
function prune(alpha: f64): void {
  for (let index = Lane.nodeCount - 1; index >= 0; index--) {
    const node = nodeAt(index);
    const asBranch = endsHere(node) ? Infinity : nodeAt(node.child).prunedRisk + nodeAt(node.child + 1).prunedRisk;
    node.isPruned = node.risk + alpha <= asBranch;
    node.prunedRisk = min(node.risk + alpha, asBranch);
  }
}

/** Numbers a node as a split or a leaf, and returns what its parent stores. */
function place(index: i32): i32 {
  const node = nodeAt(index);
  if (!(prunes ? node.isPruned : endsHere(node))) {
    splitNodes()[splitCount] = index;
    return splitCount++;
  }
  if (Data.classes > 0 && node.value >= 0) {
    if (pureLeaves()[<i32>node.value]) return pureLeaves()[<i32>node.value];
    pureLeaves()[<i32>node.value] = ~leafCount;
  }
  leafNodes()[leafCount] = index;
  return ~leafCount++;
}

/** Writes the splits level by level, and returns their number. */
export function writeSplits(splits: usize, alpha: f64): i32 {
  prunes = alpha > 0;
  if (prunes) prune(alpha);
  for (let k = 0; k < Data.classes; k++) pureLeaves()[k] = 0;
  splitCount = leafCount = 0;
  place(0);
  for (let index = 0; index < splitCount; index++) {
    const node = nodeAt(splitNodes()[index]);
    const split = splitAt(splits, index);
    split.test = node.test;
    split.threshold = node.threshold;
    split.left = place(node.child);
    split.right = place(node.child + 1);
  }
  return splitCount;
}

/** For each split last written, the weight of the training rows that went left, and then right. */
export function writeChildWeights(weights: Span<f32>): void {
  for (let index = 0; index < splitCount; index++) {
    const child = nodeAt(splitNodes()[index]).child;
    weights[2 * index] = nodeAt(child).weight;
    weights[2 * index + 1] = nodeAt(child + 1).weight;
  }
}

/** Writes the values of up to `most` leaves from `first` on, and returns how many it wrote. */
export function writeLeaves(values: Span<f64>, first: i32, most: i32): i32 {
  const count = min(most, leafCount - first);
  const classes = Data.classes;
  for (let i = 0; i < count; i++) {
    const node = nodeAt(leafNodes()[first + i]);
    if (classes === 0) {
      values[i] = node.value;
      continue;
    }
    if (Data.weights.address) weighClassRows(Lane.rows.from(node.start), node.end - node.start);
    else weighClasses(Lane.rows.from(node.start), node.end - node.start);
    for (let k = 0; k < classes; k++) values[i * classes + k] = Lane.classTotals[k] / Current.weight;
  }
  return count;
}
