// Absolute error, whose leaves predict a median. A Fenwick tree over the order of the targets gives the median of
// every prefix of a node's rows, and the deviations from it, in logarithmic time.
import { sortKeys } from './sort';
import { clear, Span, span } from './span';
import { Best, Current, Data, keyOf, Lane, Node, offer, weightOf } from './state';

@unmanaged
class Entry {
  /** Among the node's rows in order of target, from 1. */
  place: i32;
  row: i32;
  /** Less the median. */
  target: f64;
}

function entryAt(position: i32): Entry {
  return changetype<Entry>(Lane.entries + ((<usize>position) << 4));
}

export const MEDIAN_BYTES_PER_ROW = 32;

function orderedTargets(): Span<f64> {
  return span<f64>(Lane.medianWork);
}

function rightDeviations(): Span<f64> {
  return orderedTargets().from(Data.rows);
}

/** Pairs of weight and weighted sum. */
function fenwick(): Span<v128> {
  return span<v128>(orderedTargets().from(2 * Data.rows).address);
}

/** `Data.labels` holds the rank of each target. */
export function summariseMedians(node: Node, rows: Span<i32>, count: i32): void {
  let weight: f64 = 0;
  for (let i = 0; i < count; i++) {
    Lane.keys[i] = Data.labels[rows[i]];
    entryAt(i).row = rows[i];
    weight += weightOf(rows[i]);
  }
  sortKeys(count, 0, Data.rows);
  const ordered = orderedTargets();
  for (let i = 0; i < count; i++) ordered[i] = Data.targets[rows[<i32>Lane.sorted[i]]];
  let middle = -1;
  let below: f64 = 0;
  while (below < weight / 2) below += weightOf(entryAt(<i32>Lane.sorted[++middle]).row);
  const median = below === weight / 2 ? (ordered[middle] + ordered[middle + 1]) / 2 : ordered[middle];
  let deviation: f64 = 0;
  for (let i = 0; i < count; i++) {
    const entry = entryAt(<i32>Lane.sorted[i]);
    ordered[i] = ordered[i] - median;
    entry.place = i + 1;
    entry.target = ordered[i];
    deviation += weightOf(entry.row) * abs(entry.target);
  }
  node.value = median;
  Current.weight = weight;
  Current.uncutScore = -deviation;
  Current.perfectScore = 0;
  Current.tolerance = 1e-12 * deviation;
}

/** Adds a row to the tree and returns its pair. */
function insert(entry: Entry, count: i32): v128 {
  const tree = fenwick();
  const pair = f64x2(weightOf(entry.row), weightOf(entry.row) * entry.target);
  for (let at = entry.place; at <= count; at += at & -at) tree[at] = f64x2.add(tree[at], pair);
  return pair;
}

function deviationFromMedian(total: v128, count: i32): f64 {
  const tree = fenwick();
  const weight = f64x2.extract_lane(total, 0);
  let below = f64x2.splat(0);
  let at = 0;
  for (let step = 1 << (31 - clz(count)); step > 0; step >>= 1) {
    if (at + step > count) continue;
    const further = f64x2.add(below, tree[at + step]);
    if (f64x2.extract_lane(further, 0) < weight / 2) {
      below = further;
      at += step;
    }
  }
  const signed = f64x2.sub(total, f64x2.add(below, below));
  return f64x2.extract_lane(signed, 1) - orderedTargets()[at] * f64x2.extract_lane(signed, 0);
}

export function scanSortedMedians(count: i32): void {
  const sorted = Lane.sorted;
  const right = rightDeviations();
  let total = f64x2.splat(0);
  clear(fenwick().address, (count + 1) << 4);
  for (let i = count - 1; i > 0; i--) {
    total = f64x2.add(total, insert(entryAt(<i32>sorted[i]), count));
    if (keyOf(sorted[i]) !== keyOf(sorted[i - 1])) right[i] = deviationFromMedian(total, count);
  }
  total = f64x2.splat(0);
  clear(fenwick().address, (count + 1) << 4);
  for (let i = 0; i < count - 1; i++) {
    total = f64x2.add(total, insert(entryAt(<i32>sorted[i]), count));
    if (keyOf(sorted[i]) === keyOf(sorted[i + 1])) continue;
    const score = -deviationFromMedian(total, count) - right[i + 1];
    if (score > Best.bar) offer(score, keyOf(sorted[i]), keyOf(sorted[i + 1]), i + 1, f64x2.extract_lane(total, 0));
  }
}
