// The exact best cut of one node. Where a feature's ranks are few beside the rows they are tallied in bins; otherwise
// the rows are sorted. Two-valued features, as from one-hot encoding, are all tallied in one sweep of their rare rows.
import { completeClassBins, tallyClasses, tallyClassesOf, tallyRareClasses, tallyTwoByTwo } from './classes';
import { prepareDrawnCuts, searchDrawnCut } from './drawn-cuts';
import { scanEntropyBins, scanSortedEntropy } from './entropy';
import { scanGiniBins, scanSortedGini } from './gini';
import { offerRareMean, scanMeanBins, scanSortedMeans, tallyMeans, tallyMeansOf, tallyRareMeans } from './means';
import { scanSortedMedians } from './medians';
import { randomBelow, roundDown, seedDraws, thresholdBetween } from './random';
import { scanSortedRates } from './rates';
import { sortKeys } from './sort';
import { Span, span } from './span';
import {
  Best,
  BIN_BYTES_PER_ROW,
  Column,
  columnAt,
  Current,
  Data,
  ENTROPY,
  GINI,
  isEmptyBin,
  Lane,
  POISSON,
  Rules,
  SQUARED,
} from './state';
import { scanWeightedClasses, scanWeightedMeans } from './weighted';

/** The range of the keys last gathered. */
let lowest = 0;
let highest = 0;
let drawnThreshold: f64 = 0;
let drawsQuickly = false;

function gatherAs<Code>(codes: Span<Code>, rows: Span<i32>, count: i32): void {
  const keys = Lane.keys;
  let low = i32.MAX_VALUE;
  let high = 0;
  for (let i = 0; i < count; i++) {
    const key = <i32>codes[rows[i]];
    keys[i] = key;
    low = min(low, key);
    high = max(high, key);
  }
  lowest = low;
  highest = high;
}

function gather(column: Column, rows: Span<i32>, count: i32): void {
  Current.column = column;
  if (column.codeBytes === 1) gatherAs(span<u8>(column.codes), rows, count);
  else if (column.codeBytes === 2) gatherAs(span<u16>(column.codes), rows, count);
  else gatherAs(span<i32>(column.codes), rows, count);
}

function suitsBins(range: i32, count: i32): bool {
  if (Data.weights.address) return false;
  return Rules.criterion <= SQUARED && <i64>range * Data.binBytes <= <i64>count * BIN_BYTES_PER_ROW;
}

function scanBins(first: usize): void {
  const range = highest - lowest + 1;
  if (Rules.criterion === GINI) scanGiniBins(first, lowest, range);
  else if (Rules.criterion === ENTROPY) scanEntropyBins(first, lowest, range);
  else scanMeanBins(first, lowest, range);
}

/** Scans bins that were filled for every level of a column. Returns false if only one is occupied. */
function scanAllLevels(levels: i32): bool {
  const binBytes = Data.binBytes;
  let low = 0;
  let high = levels - 1;
  while (isEmptyBin(Lane.bins + low * binBytes)) low++;
  while (isEmptyBin(Lane.bins + high * binBytes)) high--;
  lowest = low;
  highest = high;
  if (low < high) scanBins(Lane.bins + low * binBytes);
  return low < high;
}

function scanKeys(count: i32): void {
  const criterion = Rules.criterion;
  const range = highest - lowest + 1;
  if (suitsBins(range, count)) {
    if (Data.classes) tallyClasses(count, lowest, range);
    else tallyMeans(count, lowest, range);
    scanBins(Lane.bins);
    return;
  }
  sortKeys(count, lowest, highest);
  if (Data.weights.address && Data.classes) scanWeightedClasses(count);
  else if (Data.weights.address && criterion === SQUARED) scanWeightedMeans(count);
  else if (criterion === GINI) scanSortedGini(count);
  else if (criterion === SQUARED) scanSortedMeans(count);
  else if (criterion === ENTROPY) scanSortedEntropy(count);
  else if (criterion === POISSON) scanSortedRates(count);
  else scanSortedMedians(count);
}

/** Draws a threshold uniformly over the node's values, and leaves the keys with that one cut between them. */
function keepRandomCut(count: i32): bool {
  const keys = Lane.keys;
  const values = Current.column.values;
  let smallest: f64 = Infinity;
  let largest: f64 = -Infinity;
  for (let i = 0; i < count; i++) {
    const value = <f64>values[keys[i]];
    if (value < smallest) smallest = value;
    if (value > largest) largest = value;
  }
  drawnThreshold = thresholdBetween(smallest, largest);
  let cut = lowest;
  for (let last = highest; cut < last;) {
    const middle = (cut + last + 1) >> 1;
    if (<f64>values[middle] <= drawnThreshold) cut = middle;
    else last = middle - 1;
  }
  if (cut === highest) return false;
  for (let i = 0; i < count; i++) keys[i] = cut + <i32>(keys[i] > cut);
  lowest = cut;
  highest = cut + 1;
  return true;
}

function searchRandomCut(column: Column, rows: Span<i32>, count: i32): bool {
  const bar = Best.bar;
  gather(column, rows, count);
  if (lowest === highest) return false;
  if (highest === column.missingCode && randomBelow(2)) gather(changetype<Column>(column.twin), rows, count);
  if (keepRandomCut(count)) scanKeys(count);
  if (Best.bar > bar) Best.drawn = drawnThreshold;
  return true;
}

/** Returns false if the feature is constant in the node. */
function searchView(column: Column, rows: Span<i32>, count: i32): bool {
  // With so many rows to a level, knowing the node's range of levels would save nothing.
  if (column.codeBytes === 1 && suitsBins(column.levels, column.levels === 2 ? count : count >> 1)) {
    Current.column = column;
    if (Data.classes === 2 && column.levels === 2) tallyTwoByTwo(span<u8>(column.codes), count);
    else if (Data.classes) tallyClassesOf(span<u8>(column.codes), column.levels, count);
    else tallyMeansOf(span<u8>(column.codes), column.levels, rows, count);
    return scanAllLevels(column.levels);
  }
  gather(column, rows, count);
  if (lowest === highest) return false;
  scanKeys(count);
  return true;
}

function searchColumn(column: Column, rows: Span<i32>, count: i32): bool {
  if (drawsQuickly) return searchDrawnCut(column);
  if (Rules.randomCuts) return searchRandomCut(column, rows, count);
  if (!searchView(column, rows, count)) return false;
  if (highest === column.missingCode) searchView(changetype<Column>(column.twin), rows, count);
  return true;
}

/** Tallies every two-valued feature at once, if that is less work than those likely to be drawn would be one by one. */
function sweepRareRows(rows: Span<i32>, count: i32, features: Span<i32>, varying: i32, total: i32): bool {
  const rarePerRow = <f32>Data.rareStarts[Data.rows] / <f32>Data.rows;
  const breakEven = ((rarePerRow * 0.8 + 4) * <f32>total) / <f32>Rules.maxFeatures;
  if (<f32>min(Data.twoValued, varying) < breakEven) return false;
  const binBytes = Data.binBytes;
  const bins = Lane.rareBins;
  for (let at = 0; at < binBytes; at += 16) {
    for (let i = 0; i < varying; i++) v128.store(bins + features[i] * binBytes + at, i32x4.splat(0));
  }
  if (Data.classes) tallyRareClasses(count);
  else tallyRareMeans(rows, count);
  return true;
}

function searchSwept(column: Column, feature: i32): bool {
  const bin = Lane.rareBins + feature * Data.binBytes;
  Current.column = column;
  if (!Data.classes) return offerRareMean(bin);
  completeClassBins(bin, column.rareCode);
  return scanAllLevels(2);
}

/**
 * Sets `Best`. Features are drawn without replacement from `total`, constant ones counting too, until `maxFeatures`
 * have been drawn and one varies. `features` lists the `varying` that are not yet known to be constant; the number
 * that remain so is returned.
 */
export function searchNode(rows: Span<i32>, count: i32, seed: u64, features: Span<i32>, varying: i32, total: i32): i32 {
  const swept = Data.twoValued > 0 && sweepRareRows(rows, count, features, varying, total);
  drawsQuickly = Rules.randomCuts && prepareDrawnCuts(rows, count);
  const drawsAll = Rules.maxFeatures >= total;
  const ceiling = min(Current.ceiling, Current.perfectScore);
  seedDraws(seed);
  Best.score = Best.bar = -Infinity;
  let searched = 0;
  for (let drawn = 0; searched < varying && (drawn < Rules.maxFeatures || searched === 0); drawn++) {
    const pick = searched + randomBelow(drawsAll ? varying - searched : total - drawn);
    if (pick >= varying) continue;
    const feature = features[pick];
    const column = columnAt(feature);
    if (swept && column.rareCode >= 0 ? searchSwept(column, feature) : searchColumn(column, rows, count)) {
      features[pick] = features[searched];
      features[searched++] = feature;
      if (Best.bar >= ceiling) break;
    } else {
      features[pick] = features[--varying];
    }
  }
  return varying;
}

/** As drawn, or else midway between the neighbouring values. */
export function bestThreshold(): f32 {
  const values = Best.column.values;
  if (Rules.randomCuts) {
    const missingCode = Best.column.missingCode;
    return missingCode > 0 && Best.drawn >= values[missingCode - 1] ? f32.MAX_VALUE : roundDown(Best.drawn);
  }
  if (isNaN(values[Best.high])) return f32.MAX_VALUE;
  return roundDown(<f64>values[Best.low] / 2 + <f64>values[Best.high] / 2);
}
