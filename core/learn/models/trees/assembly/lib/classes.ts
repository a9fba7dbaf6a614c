// What Gini impurity and entropy share. A tally holds a count of rows above a count of draws, so that one addition
// keeps both. A bin is one tally for each class, and one more where that makes their number even.
import { clear, Span } from './span';
import { Best, Current, Data, isEmptyBin, keyOf, Lane, Node, offer } from './state';

const ONE_ROW: u64 = 0x1_0000_0000;

@unmanaged
export class Entry {
  row: i32;
  /** Of the row's class within a bin, in bytes. */
  offset: usize;
  tally: u64;
}

export function entryAt(entries: usize, position: i32): Entry {
  return changetype<Entry>(entries + ((<usize>position) << 4));
}

export function drawsOf(tally: u64): i32 {
  return <i32>tally;
}

function addTally(address: usize, tally: u64): void {
  store<u64>(address, load<u64>(address) + tally);
}

/** Sets the node's entries, its weight and that of each class. Whole draws make this exact in any order. */
export function weighClasses(rows: Span<i32>, count: i32): void {
  const tallies = Lane.classTallies;
  clear(tallies.address, Data.binBytes);
  const labels = Data.labels;
  const draws = Lane.draws;
  const entries = Lane.entries;
  let i = 0;
  do {
    const entry = entryAt(entries, i);
    const row = rows[i];
    const offset = <usize>(labels[row] << 3);
    const tally = ONE_ROW | (<u64>(<u32>draws[row]));
    entry.row = row;
    entry.offset = offset;
    entry.tally = tally;
    addTally(tallies.address + offset, tally);
  } while (++i < count);
  let weight: f64 = 0;
  for (let k = 0; k < Data.binBytes >> 3; k++) {
    const total = <f64>drawsOf(tallies[k]) * Lane.classWeights[k];
    Lane.classTotals[k] = total;
    weight += total;
  }
  Current.weight = weight;
}

/** Returns whether the node has more than one class. */
export function summariseClasses(node: Node, rows: Span<i32>, count: i32): bool {
  weighClasses(rows, count);
  const first = Data.labels[rows[0]];
  const isMixed = keyOf(Lane.classTallies[first]) < count;
  node.value = isMixed ? -1 : first;
  Current.uncutScore = Current.perfectScore = 0;
  Current.tolerance = Current.weight * 1e-13;
  return isMixed;
}

export function tallyClasses(count: i32, lowest: i32, range: i32): void {
  const binBytes = Data.binBytes;
  clear(Lane.bins, range * binBytes);
  const bins = Lane.bins - lowest * binBytes;
  let keys = Lane.keys.address;
  let at = Lane.entries;
  const end = at + (count << 4);
  do {
    const entry = changetype<Entry>(at);
    addTally(bins + load<u32>(keys) * binBytes + entry.offset, entry.tally);
    keys += 4;
  } while ((at += 16) < end);
}

/** Tallies a column of byte codes into all its bins, with no need to gather keys first. */
export function tallyClassesOf(codes: Span<u8>, levels: i32, count: i32): void {
  const binBytes = Data.binBytes;
  const bins = Lane.bins;
  clear(bins, levels * binBytes);
  let at = Lane.entries;
  const end = at + (count << 4);
  do {
    const entry = changetype<Entry>(at);
    addTally(bins + <i32>codes[entry.row] * binBytes + entry.offset, entry.tally);
  } while ((at += 16) < end);
}

/** Two classes and two levels. Sums in registers do not wait on each other as sums in the same few bins do. */
export function tallyTwoByTwo(codes: Span<u8>, count: i32): void {
  let all: u64 = 0;
  let second: u64 = 0;
  let at = Lane.entries;
  const end = at + (count << 4);
  do {
    const entry = changetype<Entry>(at);
    const tally = entry.tally * <u64>codes[entry.row];
    all += tally;
    second += tally & -(<u64>(entry.offset >> 3));
  } while ((at += 16) < end);
  const upper = i64x2(all - second, second);
  v128.store(Lane.bins, i64x2.sub(v128.load(Lane.classTallies.address), upper));
  v128.store(Lane.bins, upper, 16);
}

export function tallyRareClasses(count: i32): void {
  const starts = Data.rareStarts;
  const features = Data.rareFeatures;
  const binBytes = Data.binBytes;
  for (let i = 0; i < count; i++) {
    const entry = entryAt(Lane.entries, i);
    const bins = Lane.rareBins + entry.offset;
    const tally = entry.tally;
    for (let j = starts[entry.row], end = starts[entry.row + 1]; j < end; j++) {
      addTally(bins + <i32>features[j] * binBytes, tally);
    }
  }
}

/** Fills both bins of a two-valued column from its rare one. */
export function completeClassBins(rareBin: usize, rareCode: i32): void {
  const rare = Lane.bins + rareCode * Data.binBytes;
  const common = Lane.bins + (1 - rareCode) * Data.binBytes;
  for (let at = 0; at < Data.binBytes; at += 16) {
    v128.store(rare + at, v128.load(rareBin + at));
    v128.store(common + at, i64x2.sub(v128.load(Lane.classTallies.address + at), v128.load(rareBin + at)));
  }
}

/** Offers the cut after a bin, unless that is empty. Returns the bar. */
export function offerBin(score: f64, bin: usize, code: i32, leftRows: i32, leftWeight: f64): f64 {
  if (isEmptyBin(bin)) return Best.bar;
  let high = code + 1;
  for (let next = bin + Data.binBytes; isEmptyBin(next); next += Data.binBytes) high++;
  return offer(score, code, high, leftRows, leftWeight);
}
