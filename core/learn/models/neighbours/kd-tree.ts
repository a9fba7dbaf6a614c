import { indexRange } from '../../../foundation/numeric/random';

/** Numbers in a node: its first and past-the-last position, its second child (0 in a leaf) and the feature it splits. */
const NODE_LENGTH = 4;
/** Past this depth nodes are simply halved, so that skewed values cannot make a chain. */
const SKEW_DEPTH = 96;
export const MAX_DEPTH = SKEW_DEPTH + 32;
/** Choosing a split from a sample keeps building cheap, and a poor choice costs only speed. */
const SAMPLE_ROWS = 48;

interface KdTree {
  /** The rows, leaf by leaf. */
  readonly rows: Int32Array;
  /** Depth first, so a node's first child is the next node. */
  readonly nodes: Int32Array;
  readonly thresholds: Float64Array;
}

/**
 * Splits at the mean of the most varied feature, judged on a sample. Unlike the median, the mean parts the zeros of an
 * indicator column from its ones. The shape of the tree affects only speed.
 */
export function buildTree(columns: readonly Float64Array[], count: number, leafSize: number): KdTree {
  const rows = indexRange(count);
  const nodes: number[] = [];
  const thresholds: number[] = [];
  const grow = (from: number, to: number, depth: number): void => {
    const node = thresholds.length;
    const isLeaf = to - from <= leafSize;
    const { feature, mean } = isLeaf ? { feature: 0, mean: 0 } : widestFeature(columns, rows, from, to);
    nodes.push(from, to, 0, feature);
    thresholds.push(mean);
    if (isLeaf) return;
    let middle = partition(columns[feature], mean, rows, from, to);
    if (middle === from || middle === to || depth >= SKEW_DEPTH) middle = (from + to) >>> 1;
    grow(from, middle, depth + 1);
    nodes[node * NODE_LENGTH + 2] = thresholds.length;
    grow(middle, to, depth + 1);
  };
  grow(0, count, 0);
  return { rows, nodes: Int32Array.from(nodes), thresholds: Float64Array.from(thresholds) };
}

function widestFeature(columns: readonly Float64Array[], rows: Int32Array, from: number, to: number) {
  const step = Math.ceil((to - from) / SAMPLE_ROWS);
  const taken = Math.ceil((to - from) / step);
  const widest = { feature: 0, mean: 0, spread: -1 };
  columns.forEach((column, feature) => {
    const origin = column[rows[from]];
    let sum = 0;
    let squares = 0;
    for (let i = from; i < to; i += step) {
      const value = column[rows[i]] - origin;
      sum += value;
      squares += value * value;
    }
    const spread = squares - (sum * sum) / taken;
    if (spread > widest.spread) Object.assign(widest, { feature, mean: origin + sum / taken, spread });
  });
  return widest;
}

function partition(column: Float64Array, threshold: number, rows: Int32Array, from: number, to: number): number {
  let boundary = from;
  for (let i = from; i < to; i++) {
    const row = rows[i];
    rows[i] = rows[boundary];
    rows[boundary] = row;
    boundary += Number(column[row] <= threshold);
  }
  return boundary;
}

/** Fills each node's bounding box: `stride` lower bounds, then as many upper ones, both padded with zeros. */
export function fillBoxes(tree: KdTree, columns: readonly Float64Array[], boxes: Float64Array, stride: number): void {
  const { rows, nodes } = tree;
  boxes.fill(0);
  // No query is ever outside a tree's only leaf.
  if (nodes.length === NODE_LENGTH) return;
  for (let node = tree.thresholds.length - 1; node >= 0; node--) {
    const [from, to, second] = nodes.subarray(node * NODE_LENGTH);
    const [box, firstBox, secondBox] = [node, node + 1, second].map((index) => 2 * stride * index);
    for (let j = 0; j < columns.length; j++) {
      let low = Infinity;
      let high = -Infinity;
      if (second) {
        low = Math.min(boxes[firstBox + j], boxes[secondBox + j]);
        high = Math.max(boxes[firstBox + stride + j], boxes[secondBox + stride + j]);
      } else {
        const column = columns[j];
        for (let i = from; i < to; i++) {
          const value = column[rows[i]];
          if (value < low) low = value;
          if (value > high) high = value;
        }
      }
      boxes[box + j] = low;
      boxes[box + stride + j] = high;
    }
  }
}

/** The leaf in which each query falls, and the queries in order of their leaves. */
export function placeQueries({ nodes, thresholds }: KdTree, columns: readonly Float64Array[], count: number) {
  const homes = new Int32Array(count);
  const starts = new Int32Array(thresholds.length + 1);
  for (let query = 0; query < count; query++) {
    let node = 0;
    for (let second; (second = nodes[node * NODE_LENGTH + 2]);) {
      node = columns[nodes[node * NODE_LENGTH + 3]][query] <= thresholds[node] ? node + 1 : second;
    }
    homes[query] = node;
    starts[node + 1]++;
  }
  for (let node = 1; node < starts.length; node++) starts[node] += starts[node - 1];
  const order = new Int32Array(count);
  for (let query = 0; query < count; query++) order[starts[homes[query]]++] = query;
  return { homes, order };
}
