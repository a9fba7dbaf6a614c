// Gini impurity and entropy. A tally holds a count of rows above a count of draws, so that one addition keeps both,
// and a bin is one tally for each class.
import { clear, Span, span } from './span';
import { Best, Current, Data, GINI, keyOf, Lane, Node, offer, Rules } from './state';

const ONE_ROW: u64 = 1 << 32;

@unmanaged
class Entry {
  label: i32;
  draws: i32;
  weight: f64;
}

function entryAt(entries: usize, position: i32): Entry {
  return changetype<Entry>(entries + ((<usize>position) << 4));
}

function drawsOf(tally: u64): i32 {
  return <i32>tally;
}

/** Whether some class weight is not 1. */
let weighted = false;
/** What the class weights add to the sum of w ln w over both children; the same for every cut. */
let entropyOffset: f64 = 0;
let totalSquares: f64 = 0;

export function noteClassWeights(): void {
  weighted = false;
  for (let k = 0; k < Data.classes; k++) if (Lane.classWeights[k] !== 1) weighted = true;
}

function weightEntropy(weight: f64): f64 {
  if (!weighted) return Data.entropies[<i32>weight];
  return weight > 0 ? weight * Math.log(weight) : 0;
}

/** Sets the weight of each class, the node's weight and its entries. Whole draws make this exact in any order. */
export function weighClasses(rows: Span<i32>, count: i32): void {
  const tallies = Lane.classTallies;
  const labels = Data.labels;
  const draws = Lane.draws;
  const classWeights = Lane.classWeights;
  const entries = Lane.entries;
  clear(tallies.address, Data.classes << 3);
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    const label = labels[row];
    const drawn = draws[row];
    const entry = entryAt(entries, i);
    entry.label = label;
    entry.draws = drawn;
    entry.weight = <f64>drawn * classWeights[label];
    tallies[label] = tallies[label] + (ONE_ROW | (<u32>drawn));
  }
  let weight: f64 = 0;
  for (let k = 0; k < Data.classes; k++) {
    const total = <f64>drawsOf(tallies[k]) * classWeights[k];
    Lane.classTotals[k] = total;
    weight += total;
  }
  Current.weight = weight;
}

export function summariseClasses(node: Node, rows: Span<i32>, count: i32): void {
  weighClasses(rows, count);
  const weight = Current.weight;
  const first = entryAt(Lane.entries, 0).label;
  const isPure = keyOf(Lane.classTallies[first]) === count;
  node.value = isPure ? first : -1;
  let sum: f64 = 0;
  if (isPure) {
    Current.uncutScore = Current.perfectScore = 0;
  } else if (Rules.criterion === GINI) {
    for (let k = 0; k < Data.classes; k++) sum += Lane.classTotals[k] * Lane.classTotals[k];
    totalSquares = sum;
    Current.uncutScore = sum / weight;
    Current.perfectScore = weight;
  } else {
    entropyOffset = 0;
    for (let k = 0; k < Data.classes; k++) {
      const draws = drawsOf(Lane.classTallies[k]);
      sum += Lane.classWeights[k] * Data.entropies[draws];
      if (weighted && draws > 0) entropyOffset += Lane.classTotals[k] * Math.log(Lane.classWeights[k]);
    }
    Current.uncutScore = (sum + entropyOffset - weightEntropy(weight)) * Math.LOG2E;
    Current.perfectScore = 0;
  }
  Current.tolerance = weight * 1e-13;
}

export function tallyClasses(count: i32, lowest: i32, range: i32): void {
  const keys = Lane.keys;
  const entries = Lane.entries;
  const classes = Data.classes;
  clear(Lane.bins, (range * classes) << 3);
  const bins = span<u64>(Lane.bins);
  for (let i = 0; i < count; i++) {
    const entry = entryAt(entries, i);
    const at = (keys[i] - lowest) * classes + entry.label;
    bins[at] = bins[at] + (ONE_ROW | (<u32>entry.draws));
  }
}

export function tallyRareClasses(rows: Span<i32>, count: i32): void {
  const starts = Data.rareStarts;
  const features = Data.rareFeatures;
  const classes = Data.classes;
  for (let i = 0; i < count; i++) {
    const entry = entryAt(Lane.entries, i);
    const bins = span<u64>(Lane.rareBins).from(entry.label);
    const tally = ONE_ROW | (<u32>entry.draws);
    for (let j = starts[rows[i]], end = starts[rows[i] + 1]; j < end; j++) {
      const at = <i32>features[j] * classes;
      bins[at] = bins[at] + tally;
    }
  }
}

/** Fills both bins of a two-valued column from its rare one. Returns false if the node has only one of the values. */
export function completeClassBins(rareBin: usize, rareCode: i32): bool {
  const classes = Data.classes;
  const bins = span<u64>(Lane.bins);
  let all: u64 = 0;
  for (let k = 0; k < classes; k++) {
    const tally = span<u64>(rareBin)[k];
    bins[rareCode * classes + k] = tally;
    bins[(1 - rareCode) * classes + k] = Lane.classTallies[k] - tally;
    all += tally;
  }
  return keyOf(all) > 0 && keyOf(all) < Current.count;
}

function entropyScore(classSum: f64, leftWeight: f64): f64 {
  const sizes = weightEntropy(leftWeight) + weightEntropy(Current.weight - leftWeight);
  return (classSum + entropyOffset - sizes) * Math.LOG2E;
}

/** The first and last bins are occupied. Empty ones are scored too, which is cheaper than a branch to skip them. */
export function scanClassBins(lowest: i32, range: i32): void {
  const classes = Data.classes;
  const left = span<u64>(Lane.classLeft.address);
  const classWeights = Lane.classWeights;
  const totals = Lane.classTotals;
  const weight = Current.weight;
  const isGini = Rules.criterion === GINI;
  let bar = Best.bar;
  let all: u64 = 0;
  clear(left.address, classes << 3);
  for (let bin = 0; bin < range - 1; bin++) {
    const tallies = span<u64>(Lane.bins).from(bin * classes);
    const before = all;
    let leftWeight: f64 = 0;
    let leftSum: f64 = 0;
    let rightSum: f64 = 0;
    for (let k = 0; k < classes; k++) {
      const tally = left[k] + tallies[k];
      all += tallies[k];
      left[k] = tally;
      const share = <f64>drawsOf(tally) * classWeights[k];
      leftWeight += share;
      if (isGini) {
        leftSum += share * share;
        rightSum += (totals[k] - share) * (totals[k] - share);
      } else {
        const rest = drawsOf(Lane.classTallies[k] - tally);
        leftSum += classWeights[k] * (Data.entropies[drawsOf(tally)] + Data.entropies[rest]);
      }
    }
    const score = isGini ? leftSum / leftWeight + rightSum / (weight - leftWeight) : entropyScore(leftSum, leftWeight);
    if (score > bar && all !== before) {
      let next = classes;
      while (tallies[next] === 0) next++;
      bar = offer(score, lowest + bin, lowest + bin + next / classes, keyOf(all), leftWeight);
    }
  }
}

/** Moving one row changes one class, so each cut costs the same however many classes there are. */
export function scanSortedGini(count: i32): void {
  const sorted = Lane.sorted;
  const entries = Lane.entries;
  const left = Lane.classLeft;
  const totals = Lane.classTotals;
  const weight = Current.weight;
  let bar = Best.bar;
  let leftWeight: f64 = 0;
  let leftSquares: f64 = 0;
  let rightSquares = totalSquares;
  clear(left.address, Data.classes << 3);
  for (let i = 0; i < count - 1; i++) {
    const entry = entryAt(entries, <i32>sorted[i]);
    const moved = entry.weight;
    const before = left[entry.label];
    const after = before + moved;
    const total = totals[entry.label];
    left[entry.label] = after;
    leftSquares += moved * (before + after);
    rightSquares -= moved * (total + total - (before + after));
    leftWeight += moved;
    const rightWeight = weight - leftWeight;
    const numerator = leftSquares * rightWeight + rightSquares * leftWeight;
    const denominator = leftWeight * rightWeight;
    if (numerator > bar * denominator && keyOf(sorted[i]) !== keyOf(sorted[i + 1])) {
      bar = offer(numerator / denominator, keyOf(sorted[i]), keyOf(sorted[i + 1]), i + 1, leftWeight);
    }
  }
}

export function scanSortedEntropy(count: i32): void {
  const sorted = Lane.sorted;
  const left = span<i32>(Lane.classLeft.address);
  const entropies = Data.entropies;
  let leftWeight: f64 = 0;
  let classSum = Current.uncutScore * Math.LN2 + weightEntropy(Current.weight) - entropyOffset;
  clear(left.address, Data.classes << 2);
  for (let i = 0; i < count - 1; i++) {
    const entry = entryAt(Lane.entries, <i32>sorted[i]);
    const before = left[entry.label];
    const after = before + entry.draws;
    const total = drawsOf(Lane.classTallies[entry.label]);
    left[entry.label] = after;
    leftWeight += entry.weight;
    classSum +=
      Lane.classWeights[entry.label] *
      (entropies[after] - entropies[before] + (entropies[total - after] - entropies[total - before]));
    const score = entropyScore(classSum, leftWeight);
    if (score > Best.bar && keyOf(sorted[i]) !== keyOf(sorted[i + 1])) {
      offer(score, keyOf(sorted[i]), keyOf(sorted[i + 1]), i + 1, leftWeight);
    }
  }
}
