// Gini impurity, entropy and squared error for rows with weights of any size. The unweighted forms pack whole counts
// into tallies; these keep plain sums, and always scan the rows in sorted order. Entries are a weight and a target.
import { averageTargets } from './means';
import { clear, Span, span } from './span';
import { Best, Current, Data, GINI, keyOf, Lane, Node, offer, Rules, weightOf } from './state';

/** A sum of weights from which others were taken away may be left a rounding error above nothing. */
const RESIDUE = 1e-13;

/** Sets the node's entries, its weight and that of each class. Returns whether it has more than one class. */
export function weighClassRows(rows: Span<i32>, count: i32): bool {
  const entries = span<f64>(Lane.entries);
  const first = Data.labels[rows[0]];
  let isMixed = false;
  let total: f64 = 0;
  clear(Lane.classTotals.address, Data.binBytes);
  for (let i = 0; i < count; i++) {
    const label = Data.labels[rows[i]];
    const weight = weightOf(rows[i]) * Lane.classWeights[label];
    entries[2 * i] = weight;
    entries[2 * i + 1] = label;
    Lane.classTotals[label] = Lane.classTotals[label] + weight;
    total += weight;
    if (label !== first) isMixed = true;
  }
  Current.weight = total;
  return isMixed;
}

/** A class's part in the purity of one side: its weight squared, or w ln w. */
function termOf(weight: f64): f64 {
  if (Rules.criterion === GINI) return weight * weight;
  return weight > 0 ? weight * Math.log(weight) : 0;
}

function purityOf(terms: f64, weight: f64): f64 {
  return Rules.criterion === GINI ? terms / weight : (terms - termOf(weight)) * Math.LOG2E;
}

function totalTerms(): f64 {
  let terms: f64 = 0;
  for (let k = 0; k < Data.classes; k++) terms += termOf(Lane.classTotals[k]);
  return terms;
}

export function summariseWeightedClasses(node: Node, rows: Span<i32>, count: i32): void {
  const isMixed = weighClassRows(rows, count);
  node.value = isMixed ? -1 : Data.labels[rows[0]];
  Current.perfectScore = Rules.criterion === GINI ? Current.weight : 0;
  Current.uncutScore = isMixed ? purityOf(totalTerms(), Current.weight) : Current.perfectScore;
  Current.tolerance = 1e-12 * Current.weight;
}

export function scanWeightedClasses(count: i32): void {
  const sorted = Lane.sorted;
  const left = Lane.classLeft;
  clear(left.address, Data.binBytes);
  let leftWeight: f64 = 0;
  let leftTerms: f64 = 0;
  let rightTerms = totalTerms();
  for (let i = 0; i < count - 1; i++) {
    const entry = span<f64>(Lane.entries).from(2 * <i32>sorted[i]);
    const label = <i32>entry[1];
    const before = left[label];
    const after = before + entry[0];
    left[label] = after;
    leftWeight += entry[0];
    leftTerms += termOf(after) - termOf(before);
    rightTerms += termOf(Lane.classTotals[label] - after) - termOf(Lane.classTotals[label] - before);
    const rightWeight = Current.weight - leftWeight;
    if (keyOf(sorted[i]) === keyOf(sorted[i + 1]) || rightWeight <= RESIDUE * Current.weight) continue;
    const score = purityOf(leftTerms, leftWeight) + purityOf(rightTerms, rightWeight);
    if (score > Best.bar) offer(score, keyOf(sorted[i]), keyOf(sorted[i + 1]), i + 1, leftWeight);
  }
}

export function summariseWeightedMeans(node: Node, rows: Span<i32>, count: i32): void {
  averageTargets(node, rows, count);
  const entries = span<f64>(Lane.entries);
  let squares: f64 = 0;
  for (let i = 0; i < count; i++) {
    const deviation = entries[2 * i + 1] - node.value;
    entries[2 * i + 1] = deviation;
    squares += entries[2 * i] * deviation * deviation;
  }
  Current.uncutScore = 0;
  Current.perfectScore = squares;
  Current.tolerance = 1e-11 * squares;
}

export function scanWeightedMeans(count: i32): void {
  const sorted = Lane.sorted;
  const weight = Current.weight;
  let leftWeight: f64 = 0;
  let leftSum: f64 = 0;
  for (let i = 0; i < count - 1; i++) {
    const entry = span<f64>(Lane.entries).from(2 * <i32>sorted[i]);
    leftWeight += entry[0];
    leftSum += entry[0] * entry[1];
    if (keyOf(sorted[i]) === keyOf(sorted[i + 1]) || weight - leftWeight <= RESIDUE * weight) continue;
    const score = (leftSum * leftSum * weight) / (leftWeight * (weight - leftWeight));
    if (score > Best.bar) offer(score, keyOf(sorted[i]), keyOf(sorted[i + 1]), i + 1, leftWeight);
  }
}
