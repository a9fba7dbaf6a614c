// Squared error. Entries and bins are pairs of numbers, added as one vector: rows × ONE_ROW + draws, and the weighted
// sum of targets. Targets are taken less the node's mean, so a large offset costs no precision, and the fall in error
// from a cut is then leftSum² × weight / (leftWeight × rightWeight).
import { clear, Span, span } from './span';
import { Best, Current, Data, keyOf, Lane, Node, offer, weightOf } from './state';

const ONE_ROW = <f64>(1 << 26);
/** Up to this many rows, some feature is likely to make the best cut that there could be. */
const FEW_ROWS = 12;

let totalTally: f64 = 0;

export function rowsOf(tally: f64): f64 {
  return floor(tally * (1 / ONE_ROW));
}

export function weightOfTally(tally: f64): f64 {
  return tally - rowsOf(tally) * ONE_ROW;
}

/** Sets the node's value and weight, and leaves each row's draws and target in the entries. */
export function averageTargets(node: Node, rows: Span<i32>, count: i32): void {
  const targets = Data.targets;

  const entries = span<f64>(Lane.entries);
  const origin = targets[rows[0]];
  let weight: f64 = 0;
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) {
    const drawn = weightOf(rows[i]);
    const target = targets[rows[i]];
    entries[2 * i] = drawn;
    entries[2 * i + 1] = target;
    weight += drawn;
    sum += drawn * (target - origin);
  }
  node.value = origin + sum / weight;
  Current.weight = weight;
}

/** No cut beats the best one of the rows in order of target. */
function bestConceivableScore(count: i32): f64 {
  const entries = span<v128>(Lane.entries);
  const weight = Current.weight;
  let best: f64 = 0;
  for (let i = 0; i < count; i++) {
    const pivot = v128.load64_splat(entries.from(i).address, 8);
    let left = f64x2.splat(0);
    for (let j = 0; j < count; j++) {
      const target = v128.load64_splat(entries.from(j).address, 8);
      const drawn = v128.load64_splat(entries.from(j).address);
      const pair = f64x2.mul(drawn, f64x2.replace_lane(target, 0, 1));
      left = f64x2.add(left, v128.and(pair, f64x2.le(target, pivot)));
    }
    const leftWeight = f64x2.extract_lane(left, 0);
    const leftSum = f64x2.extract_lane(left, 1);
    if (leftWeight < weight) best = max(best, (leftSum * leftSum * weight) / (leftWeight * (weight - leftWeight)));
  }
  return best;
}

export function summariseMeans(node: Node, rows: Span<i32>, count: i32): void {
  averageTargets(node, rows, count);
  const entries = span<f64>(Lane.entries);
  const mean = node.value;
  const isFew = count > 2 && count <= FEW_ROWS;
  for (let i = 0; i < count; i++) entries[2 * i + 1] = entries[2 * i + 1] - mean;
  const ceiling = isFew ? bestConceivableScore(count) : Infinity;
  let squares: f64 = 0;
  for (let i = 0; i < count; i++) {
    const weighted = entries[2 * i] * entries[2 * i + 1];
    squares += weighted * entries[2 * i + 1];
    v128.store(entries.from(2 * i).address, f64x2(ONE_ROW + entries[2 * i], weighted));
  }
  totalTally = <f64>count * ONE_ROW + Current.weight;
  Current.uncutScore = 0;
  Current.perfectScore = squares;
  Current.ceiling = ceiling;
  Current.tolerance = 1e-11 * squares;
}

/** Whether a cut beats the bar, without a division. */
function beats(bar: f64, leftSum: f64, leftWeight: f64, weight: f64): bool {
  return leftSum * leftSum * weight > bar * (leftWeight * (weight - leftWeight));
}

function offerMean(leftSum: f64, leftWeight: f64, leftRows: i32, low: i32, high: i32): f64 {
  const weight = Current.weight;
  return offer((leftSum * leftSum * weight) / (leftWeight * (weight - leftWeight)), low, high, leftRows, leftWeight);
}

export function tallyMeans(count: i32, lowest: i32, range: i32): void {
  clear(Lane.bins, range << 4);
  const keys = Lane.keys;
  const entries = span<v128>(Lane.entries);
  const bins = span<v128>(Lane.bins).from(-lowest);
  let i = 0;
  do bins[keys[i]] = f64x2.add(bins[keys[i]], entries[i]);
  while (++i < count);
}

/** Tallies a column of byte codes into all its bins, with no need to gather keys first. */
export function tallyMeansOf(codes: Span<u8>, levels: i32, rows: Span<i32>, count: i32): void {
  clear(Lane.bins, levels << 4);
  const entries = span<v128>(Lane.entries);
  const bins = span<v128>(Lane.bins);
  let i = 0;
  do {
    const at = <i32>codes[rows[i]];
    bins[at] = f64x2.add(bins[at], entries[i]);
  } while (++i < count);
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

/** Offers the one cut of a two-valued column, whose score is the same from either side. False if it has one value. */
export function offerRareMean(rareBin: usize): bool {
  const rare = span<f64>(rareBin);
  const tally = rare[0];
  if (tally === 0 || tally === totalTally) return false;
  const weight = weightOfTally(tally);
  if (beats(Best.bar, rare[1], weight, Current.weight)) offerMean(rare[1], weight, <i32>rowsOf(tally), 0, 1);
  return true;
}

/** The first and last bins are occupied. Empty ones are scored too, which is cheaper than a branch to skip them. */
export function scanMeanBins(first: usize, lowest: i32, range: i32): void {
  const weight = Current.weight;
  const last = first + ((range - 1) << 4);
  let bar = Best.bar;
  let tally: f64 = 0;
  let leftSum: f64 = 0;
  let at = first;
  do {
    const bin = span<f64>(at);
    tally += bin[0];
    leftSum += bin[1];
    const leftRows = rowsOf(tally);
    const leftWeight = tally - leftRows * ONE_ROW;
    if (beats(bar, leftSum, leftWeight, weight) && bin[0] > 0) {
      let gap = 1;
      while (bin[2 * gap] === 0) gap++;
      const low = lowest + <i32>((at - first) >> 4);
      bar = offerMean(leftSum, leftWeight, <i32>leftRows, low, low + gap);
    }
  } while ((at += 16) < last);
}

export function scanSortedMeans(count: i32): void {
  const sorted = Lane.sorted;
  const entries = span<v128>(Lane.entries);
  const weight = Current.weight;
  let bar = Best.bar;
  let leftWeight: f64 = 0;
  let leftSum: f64 = 0;
  let i = 0;
  do {
    const entry = span<f64>(entries.from(<i32>sorted[i]).address);
    leftWeight += entry[0] - ONE_ROW;
    leftSum += entry[1];
    if (beats(bar, leftSum, leftWeight, weight) && keyOf(sorted[i]) !== keyOf(sorted[i + 1])) {
      bar = offerMean(leftSum, leftWeight, i + 1, keyOf(sorted[i]), keyOf(sorted[i + 1]));
    }
  } while (++i < count - 1);
}
