// Random cuts under Gini impurity or squared error, four rows at a time. Each row of the node is one vector of sums, or
// one for every four classes, and a cut's left side is their total under the mask of a comparison.
import { drawsOf, entryAt } from './classes';
import { rowsOf, weightOfTally } from './means';
import { fourCodes } from './partition';
import { randomBelow, roundDown, thresholdBetween } from './random';
import { WIDEST_DIGIT } from './sort';
import { clear, Span, span } from './span';
import { BIN_BYTES_PER_ROW, Best, Column, Current, Data, GINI, Lane, Rules, SMALLEST_GAP, SQUARED } from './state';

/** The node's rows, rounded up to a multiple of 4. */
let padded = 0;
let smallest: f32 = 0;
let largest: f32 = 0;

/** A row's vectors hold its draws in the lane of its class, and 1 in the lane after the last class. */
function vectorsPerRow(): i32 {
  return (Data.classes >> 2) + 1;
}

function spreadClasses(count: i32): void {
  const one = i32x4.splat(1);
  const classes = i32x4.splat(Data.classes);
  for (let group = 0; group < vectorsPerRow(); group++) {
    const vectors = span<v128>(Lane.bins).from(group * padded);
    const lanes = i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(4 * group));
    const counted = v128.and(i32x4.eq(lanes, classes), one);
    const offsets = i32x4.shl(lanes, 3);
    let i = 0;
    do {
      const entry = entryAt(Lane.entries, i);
      const isOwn = i32x4.eq(offsets, i32x4.splat(<i32>entry.offset));
      vectors[i] = v128.or(counted, v128.and(isOwn, i32x4.splat(drawsOf(entry.tally))));
    } while (++i < count);
    // Past the end are only the next group's first rows, which are yet to be written.
    clear(vectors.from(count).address, 48);
  }
}

/** Readies a node, if its cuts can be scored here. The rows that pad it repeat its first and weigh nothing. */
export function prepareDrawnCuts(rows: Span<i32>, count: i32): bool {
  padded = (count + 3) & ~3;
  if (Data.weights.address || (Rules.criterion !== GINI && Rules.criterion !== SQUARED)) return false;
  // The left side's classes are summed where the sort keeps its counts.
  if (Data.classes >= 1 << WIDEST_DIGIT) return false;
  if (<i64>padded * 16 * vectorsPerRow() > <i64>Data.rows * BIN_BYTES_PER_ROW) return false;
  const keys = Lane.keys;
  for (let i = 0; i < count; i += 4) v128.store(keys.from(i).address, v128.load(rows.from(i).address));
  v128.store(keys.from(count).address, i32x4.splat(rows[0]));
  if (Data.classes) spreadClasses(count);
  else clear(Lane.entries + (count << 4), 48);
  return true;
}

/** Copies the node's values together and finds their range. Returns whether any is missing. */
function gatherValues(values: Span<f32>): bool {
  let at = Lane.keys.address;
  const distance = Lane.sorted.address - at;
  const end = at + (padded << 2);
  let low = f32x4.splat(Infinity);
  let high = f32x4.neg(low);
  let missing = i32x4.splat(0);
  do {
    const four = fourCodes(values, at);
    v128.store(at + distance, four);
    low = f32x4.pmin(low, four);
    high = f32x4.pmax(high, four);
    missing = v128.or(missing, f32x4.ne(four, four));
  } while ((at += 16) < end);
  low = f32x4.pmin(low, v128.shuffle<f32>(low, low, 2, 3, 0, 1));
  high = f32x4.pmax(high, v128.shuffle<f32>(high, high, 2, 3, 0, 1));
  smallest = f32x4.extract_lane(f32x4.pmin(low, v128.shuffle<f32>(low, low, 1, 0, 3, 2)), 0);
  largest = f32x4.extract_lane(f32x4.pmax(high, v128.shuffle<f32>(high, high, 1, 0, 3, 2)), 0);
  return v128.any_true(missing);
}

function sumLeft<Sum>(vectors: usize, threshold: f32, missingGoesLeft: bool): v128 {
  const thresholds = f32x4.splat(threshold);
  const ifMissing = i32x4.splat(-(<i32>missingGoesLeft));
  let at = Lane.sorted.address;
  const end = at + (padded << 2);
  let sums = i32x4.splat(0);
  do {
    const four = v128.load(at);
    const left = v128.or(f32x4.le(four, thresholds), v128.and(f32x4.ne(four, four), ifMissing));
    const a = v128.and(v128.load(vectors), v128.shuffle<i32>(left, left, 0, 0, 0, 0));
    const b = v128.and(v128.load(vectors, 16), v128.shuffle<i32>(left, left, 1, 1, 1, 1));
    const c = v128.and(v128.load(vectors, 32), v128.shuffle<i32>(left, left, 2, 2, 2, 2));
    const d = v128.and(v128.load(vectors, 48), v128.shuffle<i32>(left, left, 3, 3, 3, 3));
    sums = v128.add<Sum>(sums, v128.add<Sum>(v128.add<Sum>(a, b), v128.add<Sum>(c, d)));
    vectors += 64;
  } while ((at += 16) < end);
  return sums;
}

/** Minus infinity for a cut that the rules forbid. */
function ifAllowed(score: f64, leftRows: i32, leftWeight: f64): f64 {
  const hasRows = min(leftRows, Current.count - leftRows) >= Rules.minLeafRows;
  const hasWeight =
    (<i32>(leftWeight >= Rules.minLeafWeight)) & (<i32>(Current.weight - leftWeight >= Rules.minLeafWeight));
  return (<i32>hasRows) & hasWeight ? score : -Infinity;
}

function scoreMeans(threshold: f32, missingGoesLeft: bool): f64 {
  const left = sumLeft<f64>(Lane.entries, threshold, missingGoesLeft);
  const tally = f64x2.extract_lane(left, 0);
  const sum = f64x2.extract_lane(left, 1);
  const weight = weightOfTally(tally);
  return ifAllowed((sum * sum * Current.weight) / (weight * (Current.weight - weight)), <i32>rowsOf(tally), weight);
}

function scoreGini(threshold: f32, missingGoesLeft: bool): f64 {
  const left = span<i32>(Lane.digitCounts.address);
  for (let group = 0; group < vectorsPerRow(); group++) {
    const sums = sumLeft<i32>(Lane.bins + ((group * padded) << 4), threshold, missingGoesLeft);
    v128.store(left.from(4 * group).address, sums);
  }
  let leftWeight: f64 = 0;
  let leftSquares: f64 = 0;
  let rightSquares: f64 = 0;
  for (let k = 0; k < Data.classes; k++) {
    const share = <f64>left[k] * Lane.classWeights[k];
    const rest = Lane.classTotals[k] - share;
    leftWeight += share;
    leftSquares += share * share;
    rightSquares += rest * rest;
  }
  const score = leftSquares / leftWeight + rightSquares / (Current.weight - leftWeight);
  return ifAllowed(score, left[Data.classes], leftWeight);
}

/** Offers one cut of a column, without its codes. Returns false if the feature is constant in the node. */
export function searchDrawnCut(column: Column): bool {
  const anyMissing = gatherValues(column.byRow);
  if (smallest > largest || (smallest === largest && !anyMissing)) return false;
  const missingGoesLeft = anyMissing && randomBelow(2) !== 0;
  const drawn = thresholdBetween(smallest, largest);
  if (!anyMissing && largest <= smallest + SMALLEST_GAP) return true;
  const threshold = roundDown(drawn);
  const score = Data.classes ? scoreGini(threshold, missingGoesLeft) : scoreMeans(threshold, missingGoesLeft);
  if (score > Best.bar) {
    Best.score = score;
    Best.bar = score + Current.tolerance;
    Best.column = missingGoesLeft ? changetype<Column>(column.twin) : column;
    Best.drawn = drawn;
  }
  return true;
}
