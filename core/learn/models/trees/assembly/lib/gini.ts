// Gini impurity. A cut's score is the sum over both children of Σ (class weight)² / weight.
import { sumLanes } from '../../../../../foundation/numeric/assembly/lib/product';
import { drawsOf, entryAt, offerBin } from './classes';
import { clear } from './span';
import { Best, Current, Data, keyOf, Lane, offer } from './state';

let totalSquares: f64 = 0;

export function summariseGini(): void {
  totalSquares = 0;
  for (let k = 0; k < Data.classes; k++) totalSquares += Lane.classTotals[k] * Lane.classTotals[k];
  Current.uncutScore = totalSquares / Current.weight;
  Current.perfectScore = Current.weight;
}

/**
 * Adds up bins two classes at a time. The first and last are occupied. Empty ones are scored too, which is
 * cheaper than a branch to skip them.
 */
export function scanGiniBins(first: usize, lowest: i32, range: i32): void {
  const binBytes = <usize>Data.binBytes;
  const left = Lane.classLeft.address;
  const classWeights = Lane.classWeights.address;
  const totals = Lane.classTotals.address;
  const weight = Current.weight;
  clear(left, <i32>binBytes);
  let bar = Best.bar;
  let bin = first;
  let low = lowest;
  do {
    let all = i64x2.splat(0);
    let weights = all;
    let leftSquares = all;
    let rightSquares = all;
    let at: usize = 0;
    do {
      const tallies = i64x2.add(v128.load(left + at), v128.load(bin + at));
      v128.store(left + at, tallies);
      all = i64x2.add(all, tallies);
      const draws = f64x2.convert_low_i32x4_s(v128.shuffle<i32>(tallies, tallies, 0, 2, 0, 2));
      const shares = f64x2.mul(draws, v128.load(classWeights + at));
      const rests = f64x2.sub(v128.load(totals + at), shares);
      weights = f64x2.add(weights, shares);
      leftSquares = f64x2.add(leftSquares, f64x2.mul(shares, shares));
      rightSquares = f64x2.add(rightSquares, f64x2.mul(rests, rests));
    } while ((at += 16) < binBytes);
    const leftWeight = sumLanes(weights);
    const score = sumLanes(leftSquares) / leftWeight + sumLanes(rightSquares) / (weight - leftWeight);
    if (score > bar) {
      const leftRows = i32x4.extract_lane(all, 1) + i32x4.extract_lane(all, 3);
      bar = offerBin(score, bin, low, leftRows, leftWeight);
    }
    bin += binBytes;
  } while (++low < lowest + range - 1);
}

/** Moving one row changes one class, so each cut costs the same however many classes there are. */
export function scanSortedGini(count: i32): void {
  const left = Lane.classLeft.address;
  clear(left, Data.binBytes);
  const sorted = Lane.sorted;
  const entries = Lane.entries;
  const totals = Lane.classTotals.address;
  const classWeights = Lane.classWeights.address;
  const weight = Current.weight;
  let bar = Best.bar;
  let leftWeight: f64 = 0;
  let leftSquares: f64 = 0;
  let rightSquares = totalSquares;
  let i = 0;
  do {
    const entry = entryAt(entries, <i32>sorted[i]);
    const offset = entry.offset;
    const moved = <f64>drawsOf(entry.tally) * load<f64>(classWeights + offset);
    const before = load<f64>(left + offset);
    const after = before + moved;
    const total = load<f64>(totals + offset);
    store<f64>(left + offset, after);
    leftSquares += moved * (before + after);
    rightSquares -= moved * (total + total - (before + after));
    leftWeight += moved;
    const rightWeight = weight - leftWeight;
    const numerator = leftSquares * rightWeight + rightSquares * leftWeight;
    const denominator = leftWeight * rightWeight;
    if (numerator > bar * denominator && keyOf(sorted[i]) !== keyOf(sorted[i + 1])) {
      bar = offer(numerator / denominator, keyOf(sorted[i]), keyOf(sorted[i + 1]), i + 1, leftWeight);
    }
  } while (++i < count - 1);
}
