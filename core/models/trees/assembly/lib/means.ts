// Squared error and Poisson deviance, whose leaves predict a mean. Entries and bins are pairs of numbers, added as one
// vector: rows × ONE_ROW + draws, and the weighted sum of targets.
import { clear, Span, span } from './span';
import { Best, Current, Data, keyOf, Lane, Node, offer, POISSON, Rules } from './state';

const ONE_ROW = <f64>(1 << 26);

/** The pair of the whole node. */
let totalTally: f64 = 0;
let totalSum: f64 = 0;

function rowsOf(tally: f64): f64 {
  return floor(tally * (1 / ONE_ROW));
}

/** Squared error works on targets less their mean, so a large offset costs no precision. */
export function summariseMeans(node: Node, rows: Span<i32>, count: i32): void {
  const targets = Data.targets;
  const entries = span<f64>(Lane.entries);
  const origin = targets[rows[0]];
  let weight: f64 = 0;
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) {
    const drawn = <f64>Lane.draws[rows[i]];
    const target = targets[rows[i]];
    entries[2 * i] = drawn;
    entries[2 * i + 1] = target;
    weight += drawn;
    sum += drawn * (target - origin);
  }
  const mean = origin + sum / weight;
  const isPoisson = Rules.criterion === POISSON;
  const centre = isPoisson ? 0 : mean;
  let perfect: f64 = 0;
  sum = 0;
  for (let i = 0; i < count; i++) {
    const drawn = entries[2 * i];
    const target = entries[2 * i + 1] - centre;
    entries[2 * i] = ONE_ROW + drawn;
    entries[2 * i + 1] = drawn * target;
    sum += drawn * target;
    if (!isPoisson) perfect += drawn * target * target;
    else if (target > 0) perfect += drawn * target * Math.log(target);
  }
  node.value = mean;
  totalTally = <f64>count * ONE_ROW + weight;
  totalSum = sum;
  Current.weight = weight;
  Current.perfectScore = perfect;
  Current.uncutScore = isPoisson && sum > 0 ? sum * Math.log(mean) : 0;
  Current.tolerance = isPoisson ? 1e-14 * (abs(perfect) + sum) : 1e-12 * perfect;
}

export function tallyMeans(count: i32, lowest: i32, range: i32): void {
  const keys = Lane.keys;
  const entries = span<v128>(Lane.entries);
  const bins = span<v128>(Lane.bins);
  clear(bins.address, range << 4);
  for (let i = 0; i < count; i++) {
    const at = keys[i] - lowest;
    bins[at] = f64x2.add(bins[at], entries[i]);
  }
}

export function tallyRareMeans(rows: Span<i32>, count: i32): void {
  const starts = Data.rareStarts;
  const features = Data.rareFeatures;
  const bins = span<v128>(Lane.rareBins);
  for (let i = 0; i < count; i++) {
    const entry = span<v128>(Lane.entries)[i];
    for (let j = starts[rows[i]], end = starts[rows[i] + 1]; j < end; j++) {
      const at = <i32>features[j];
      bins[at] = f64x2.add(bins[at], entry);
    }
  }
}

/** A child whose targets are all zero would predict a rate of zero, so that cut is refused. */
function poissonScore(leftSum: f64, leftWeight: f64): f64 {
  const rightSum = totalSum - leftSum;
  if (min(leftSum, rightSum) <= totalSum * 1e-14) return -Infinity;
  return leftSum * Math.log(leftSum / leftWeight) + rightSum * Math.log(rightSum / (Current.weight - leftWeight));
}

function meanScore(isPoisson: bool, leftSum: f64, leftWeight: f64, weight: f64): f64 {
  if (isPoisson) return poissonScore(leftSum, leftWeight);
  return (leftSum * leftSum * weight) / (leftWeight * (weight - leftWeight));
}

/** Offers the one cut of a two-valued column. Returns false if the node has only one of the values. */
export function offerRareMean(rareBin: usize, rareCode: i32): bool {
  const rare = span<f64>(rareBin);
  if (rare[0] === 0 || rare[0] === totalTally) return false;
  const tally = rareCode ? totalTally - rare[0] : rare[0];
  const leftWeight = tally - rowsOf(tally) * ONE_ROW;
  const leftSum = rareCode ? totalSum - rare[1] : rare[1];
  const score = meanScore(Rules.criterion === POISSON, leftSum, leftWeight, Current.weight);
  if (score > Best.bar) offer(score, 0, 1, <i32>rowsOf(tally), leftWeight);
  return true;
}

/** The first and last bins are occupied. Empty ones are scored too, which is cheaper than a branch to skip them. */
export function scanMeanBins(lowest: i32, range: i32): void {
  const bins = span<f64>(Lane.bins);
  const weight = Current.weight;
  const isPoisson = Rules.criterion === POISSON;
  let bar = Best.bar;
  let tally: f64 = 0;
  let leftSum: f64 = 0;
  for (let bin = 0; bin < range - 1; bin++) {
    tally += bins[2 * bin];
    leftSum += bins[2 * bin + 1];
    const leftWeight = tally - rowsOf(tally) * ONE_ROW;
    const score = meanScore(isPoisson, leftSum, leftWeight, weight);
    if (score > bar && bins[2 * bin] > 0) {
      let next = bin + 1;
      while (bins[2 * next] === 0) next++;
      bar = offer(score, lowest + bin, lowest + next, <i32>rowsOf(tally), leftWeight);
    }
  }
}

export function scanSortedMeans(count: i32): void {
  const sorted = Lane.sorted;
  const entries = span<f64>(Lane.entries);
  const weight = Current.weight;
  const isPoisson = Rules.criterion === POISSON;
  let bar = Best.bar;
  let leftWeight: f64 = 0;
  let leftSum: f64 = 0;
  for (let i = 0; i < count - 1; i++) {
    const position = <i32>sorted[i];
    leftWeight += entries[2 * position] - ONE_ROW;
    leftSum += entries[2 * position + 1];
    const score = meanScore(isPoisson, leftSum, leftWeight, weight);
    if (score > bar && keyOf(sorted[i]) !== keyOf(sorted[i + 1])) {
      bar = offer(score, keyOf(sorted[i]), keyOf(sorted[i + 1]), i + 1, leftWeight);
    }
  }
}
