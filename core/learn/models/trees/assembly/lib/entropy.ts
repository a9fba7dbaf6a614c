// Entropy, in bits. Draws are whole numbers, so m ln m comes from a table; class weights add a term that is the same
// for every cut.
import { drawsOf, entryAt, offerBin } from './classes';
import { clear, span } from './span';
import { Best, Current, Data, keyOf, Lane, offer } from './state';

/** Whether some class weight is not 1. */
let weighted = false;
let weightTerm: f64 = 0;
let uncutClassSum: f64 = 0;

function weightEntropy(weight: f64): f64 {
  if (!weighted) return Data.entropies[<i32>weight];
  return weight > 0 ? weight * Math.log(weight) : 0;
}

function scoreOf(classSum: f64, leftWeight: f64): f64 {
  const sizes = weightEntropy(leftWeight) + weightEntropy(Current.weight - leftWeight);
  return (classSum + weightTerm - sizes) * Math.LOG2E;
}

export function summariseEntropy(): void {
  weighted = false;
  weightTerm = uncutClassSum = 0;
  for (let k = 0; k < Data.classes; k++) {
    const draws = drawsOf(Lane.classTallies[k]);
    uncutClassSum += Lane.classWeights[k] * Data.entropies[draws];
    if (draws === 0 || Lane.classWeights[k] === 1) continue;
    weighted = true;
    weightTerm += Lane.classTotals[k] * Math.log(Lane.classWeights[k]);
  }
  Current.uncutScore = scoreOf(uncutClassSum, 0);
}

/** The first and last bins are occupied. */
export function scanEntropyBins(first: usize, lowest: i32, range: i32): void {
  const left = span<u64>(Lane.classLeft.address);
  clear(left.address, Data.binBytes);
  for (let index = 0, bin = first; index < range - 1; index++, bin += Data.binBytes) {
    let all: u64 = 0;
    let leftWeight: f64 = 0;
    let classSum: f64 = 0;
    for (let k = 0; k < Data.classes; k++) {
      const tally = left[k] + span<u64>(bin)[k];
      const rest = Lane.classTallies[k] - tally;
      left[k] = tally;
      all += tally;
      leftWeight += <f64>drawsOf(tally) * Lane.classWeights[k];
      classSum += Lane.classWeights[k] * (Data.entropies[drawsOf(tally)] + Data.entropies[drawsOf(rest)]);
    }
    const score = scoreOf(classSum, leftWeight);
    if (score > Best.bar) offerBin(score, bin, lowest + index, keyOf(all), leftWeight);
  }
}

export function scanSortedEntropy(count: i32): void {
  const sorted = Lane.sorted;
  const left = span<i32>(Lane.classLeft.address);
  const entropies = Data.entropies;
  let leftWeight: f64 = 0;
  let classSum = uncutClassSum;
  clear(left.address, Data.binBytes);
  for (let i = 0; i < count - 1; i++) {
    const entry = entryAt(Lane.entries, <i32>sorted[i]);
    const label = <i32>(entry.offset >> 3);
    const before = left[label];
    const after = before + drawsOf(entry.tally);
    const total = drawsOf(Lane.classTallies[label]);
    const change = entropies[after] - entropies[before] + (entropies[total - after] - entropies[total - before]);
    left[label] = after;
    leftWeight += <f64>drawsOf(entry.tally) * Lane.classWeights[label];
    classSum += change * Lane.classWeights[label];
    if (keyOf(sorted[i]) === keyOf(sorted[i + 1])) continue;
    const score = scoreOf(classSum, leftWeight);
    if (score > Best.bar) offer(score, keyOf(sorted[i]), keyOf(sorted[i + 1]), i + 1, leftWeight);
  }
}
