// What grower.ts calls to grow exact trees. Addresses come from the caller; nothing here allocates.
import { writeLeaves, writeSplits, writeChildWeights } from './lib/finish';
import { FEATURE_LISTS, growTree } from './lib/grow';
import { MEDIAN_BYTES_PER_ROW } from './lib/medians';
import { sortByDigits, WIDEST_DIGIT } from './lib/sort';
import { childOf, span, splitAt } from './lib/span';
import { ABSOLUTE, BIN_BYTES_PER_ROW, Column, columnAt, Data, keyOf, Lane, NODE_BYTES, Rules } from './lib/state';

/** Bytes taken so far; a float, so that a lane too large for memory can still be measured. */
let laneEnd: f64 = 0;

function take(count: i32, itemBytes: i32): usize {
  const address = <usize>laneEnd;
  // The spare line lets vector loops run past the end.
  laneEnd += ceil((<f64>count * <f64>itemBytes) / 64) * 64 + 64;
  return address;
}

function takeSortingSpace(rows: i32): void {
  Lane.keys = span<i32>(take(rows, 4));
  Lane.sorted = span<u64>(take(rows, 8));
  Lane.spare = span<u64>(take(rows, 8));
  Lane.digitCounts = span<i32>(take(1 << WIDEST_DIGIT, 4));
}

export function sortingBytes(rows: i32): f64 {
  laneEnd = 0;
  takeSortingSpace(rows);
  return laneEnd;
}

/**
 * Writes each value's rank to `codes` and the distinct values to `levels`, and returns how many there are. Missing
 * values rank last. Values beyond single precision are brought to its edge.
 */
export function rankValues(values: usize, rows: i32, codes: usize, levels: usize, sortingSpace: usize): i32 {
  laneEnd = <f64>sortingSpace;
  takeSortingSpace(rows);
  const column = span<f32>(values);
  for (let row = 0; row < rows; row++) {
    // Adding zero turns -0 into 0.
    const value = max(-f32.MAX_VALUE, min(f32.MAX_VALUE, column[row])) + 0;
    const bits = reinterpret<i32>(value);
    column[row] = value;
    Lane.keys[row] = isNaN(value) ? -1 : bits ^ ((bits >> 31) | i32.MIN_VALUE);
  }
  sortByDigits(rows, 0, -1);
  let code = -1;
  for (let i = 0; i < rows; i++) {
    const item = Lane.sorted[i];
    code += <i32>(i === 0 || keyOf(item) !== keyOf(Lane.sorted[i - 1]));
    span<i32>(codes)[<i32>item] = code;
    span<f32>(levels)[code] = column[<i32>item];
  }
  return code + 1;
}

export function columnBytes(): i32 {
  return offsetof<Column>();
}

export function describeColumn(
  address: usize,
  codes: usize,
  codeBytes: i32,
  values: usize,
  missingCode: i32,
  twin: usize,
  test: i32,
  rareCode: i32,
  levels: i32,
): void {
  const column = changetype<Column>(address);
  column.codes = codes;
  column.codeBytes = codeBytes;
  column.values = span<f32>(values);
  column.missingCode = missingCode;
  column.twin = twin;
  column.test = test;
  column.rareCode = rareCode;
  column.levels = levels;
  column.byRow = span<f32>(0);
}

/** Writes out a described column's value in every row. */
export function spellOutColumn(address: usize, byRow: usize, rows: i32): void {
  const column = changetype<Column>(address);
  column.byRow = span<f32>(byRow);
  for (let row = 0; row < rows; row++) column.byRow[row] = column.values[column.codeOf(row)];
}

export function setShape(rows: i32, features: i32, classes: i32, criterion: i32): void {
  Data.rows = rows;
  Data.features = features;
  Data.classes = classes;
  Data.binBytes = max(1, (classes + 1) >> 1) << 4;
  Rules.criterion = criterion;
}

/** 0 for none. */
export function setWeights(weights: usize): void {
  Data.weights = span<f64>(weights);
}

export function setColumns(columns: usize, twoValued: i32, rareStarts: usize, rareFeatures: usize): void {
  Data.columns = columns;
  Data.twoValued = twoValued;
  Data.rareStarts = span<i32>(rareStarts);
  Data.rareFeatures = span<u16>(rareFeatures);
}

/** Lists, row by row, the two-valued features that have their rarer value. */
export function listRareFeatures(): void {
  const starts = Data.rareStarts;
  memory.fill(starts.address, 0, (Data.rows + 1) << 2);
  for (let feature = 0; feature < Data.features; feature++) countRare(columnAt(feature));
  for (let row = 0; row < Data.rows; row++) starts[row + 1] = starts[row + 1] + starts[row];
  for (let feature = 0; feature < Data.features; feature++) fileRare(columnAt(feature));
}

function countRare(column: Column): void {
  if (column.rareCode < 0) return;
  const counts = Data.rareStarts;
  const codes = span<u8>(column.codes);
  for (let row = 0; row < Data.rows; row++) counts[row] = counts[row] + <i32>(codes[row] === column.rareCode);
}

/** Each row's list fills from its end, which leaves `rareStarts` at its start. */
function fileRare(column: Column): void {
  if (column.rareCode < 0) return;
  const starts = Data.rareStarts;
  for (let row = 0; row < Data.rows; row++) {
    if (span<u8>(column.codes)[row] !== column.rareCode) continue;
    starts[row] = starts[row] - 1;
    Data.rareFeatures[starts[row]] = <u16>(column.test >> 1);
  }
}

export function setRules(
  randomCuts: bool,
  maxFeatures: i32,
  maxLeaves: i32,
  minLeafRows: i32,
  minLeafShare: f64,
  negligible: f64,
): void {
  Rules.randomCuts = randomCuts;
  Rules.maxFeatures = maxFeatures;
  Rules.maxLeaves = maxLeaves;
  Rules.minLeafRows = minLeafRows;
  Rules.minLeafShare = minLeafShare;
  Rules.negligible = negligible;
}

export function setLimits(maxDepth: i32, minSplitRows: i32, minGain: f64): void {
  Rules.maxDepth = maxDepth;
  Rules.minSplitRows = minSplitRows;
  Rules.minGain = minGain;
}

/** Works from now on in the memory at `address`. Returns the bytes that this takes. */
export function useLane(address: usize): f64 {
  const rows = Data.rows;
  const classes = Data.classes;
  laneEnd = <f64>address;
  takeSortingSpace(rows);
  Lane.rows = span<i32>(take(rows, 4));
  Lane.entries = take(rows, 16);
  Lane.bins = take(max(rows, classes + 1), BIN_BYTES_PER_ROW);
  Lane.rareBins = take(Data.features, Data.binBytes);
  Lane.classTallies = span<u64>(take(classes, 8));
  Lane.classTotals = span<f64>(take(classes, 8));
  Lane.classLeft = span<f64>(take(classes, 8));
  Lane.medianWork = take(Rules.criterion === ABSOLUTE ? rows : 0, MEDIAN_BYTES_PER_ROW);
  Lane.featureLists = span<i32>(take(Data.features + 4, 4 * FEATURE_LISTS));
  Lane.nodes = take(2 * rows, <i32>NODE_BYTES);
  return laneEnd - <f64>address;
}

/** `heap` is scratch space of a word for each row. Returns false if no drawn row has any weight. */
export function grow(
  seed: u32,
  labels: usize,
  targets: usize,
  entropies: usize,
  draws: usize,
  classWeights: usize,
  features: usize,
  featureCount: i32,
  heap: usize,
): bool {
  Data.labels = span<i32>(labels);
  Data.targets = span<f64>(targets);
  Data.entropies = span<f64>(entropies);
  Lane.draws = span<i32>(draws);
  Lane.classWeights = span<f64>(classWeights);
  Lane.featureLists[0] = featureCount;
  memory.copy(Lane.featureLists.from(1).address, features, featureCount << 2);
  return growTree(seed, span<i32>(heap));
}

export function finishSplits(splits: usize, alpha: f64): i32 {
  return writeSplits(splits, alpha);
}

export function finishChildWeights(weights: usize): void {
  writeChildWeights(span<f32>(weights));
}

export function finishLeaves(values: usize, first: i32, most: i32): i32 {
  return writeLeaves(span<f64>(values), first, most);
}

/** The leaf that each training row reaches, drawn or not, in a tree with splits and data with no missing values. */
export function findLeaves(splits: usize, leaves: usize): void {
  for (let row = 0; row < Data.rows; row++) {
    let at = 0;
    do {
      const split = splitAt(splits, at);
      const column = columnAt(split.test >> 1);
      at = childOf(split, column.values[column.codeOf(row)] > split.threshold);
    } while (at >= 0);
    span<i32>(leaves)[row] = ~at;
  }
}
