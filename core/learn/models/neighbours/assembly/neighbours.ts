// Exact nearest neighbours of a batch of queries in a k-d tree. The batch goes down the tree together, so a leaf is
// read from memory once for all the queries that cannot rule it out, and a tree that prunes nothing costs little.
import { boundToBox, measureTiles, setMetric } from './lib/distances';
import { ENTRY, selectEntry, sortEntries } from './lib/ranking';
import { isScreening, nextNearTile, reachOf, roundedBytes, roundQuery } from './lib/screen';

export { fillScreen, useScreen } from './lib/screen';

// A node holds four whole numbers: its first and past-the-last position, its second child (0 in a leaf) and a spare.
// Its first child is the next node.
const NODE: usize = 16;
// A query's record: the distance that a row must not exceed, its entries so far, its own leaf, then its features.
// After its entries, at its very end, is the query as the screen rounds it.
const COUNT: usize = 8;
const HOME: usize = 12;
const FEATURES: usize = 16;

let tiles: usize = 0;
let rows: usize = 0;
let nodes: usize = 0;
let boxes: usize = 0;
let vectorBytes: usize = 0;
let wanted: i32 = 0;
let distances: usize = 0;
let toRounded: usize = 0;

export function useTree(
  treeTiles: usize,
  treeRows: usize,
  treeNodes: usize,
  treeBoxes: usize,
  features: i32,
  power: f64,
  neighbours: i32,
): void {
  tiles = treeTiles;
  rows = treeRows;
  nodes = treeNodes;
  boxes = treeBoxes;
  vectorBytes = (<usize>((features + 1) & ~1)) << 3;
  wanted = neighbours;
  setMetric(power, features);
}

/** Leaves each record's nearest entries, in order, after its features. `lists` has room for a batch at every depth. */
export function searchBatch(records: usize, recordBytes: usize, count: i32, lists: usize, leafDistances: usize): void {
  distances = leafDistances;
  toRounded = recordBytes - roundedBytes();
  for (let i: usize = 0; i < <usize>count; i++) {
    const record = records + i * recordBytes;
    store<usize>(lists + 4 * i, record);
    store<f64>(record, Infinity);
    store<i32>(record, 0, COUNT);
    if (isScreening()) roundQuery(record + toRounded, record + FEATURES);
    scanLeaf(record, load<i32>(record, HOME));
  }
  visit(0, lists, count);
  for (let i: usize = 0; i < <usize>count; i++) {
    const record = records + i * recordBytes;
    const entries = record + FEATURES + vectorBytes;
    sortEntries(entries, entries + <usize>load<i32>(record, COUNT) * ENTRY, entries + <usize>wanted * ENTRY);
  }
}

function visit(node: i32, list: usize, count: i32): void {
  const second = load<i32>(nodes + <usize>node * NODE, 8);
  const box = boxes + <usize>node * 2 * vectorBytes;
  const kept = list + 4 * <usize>count;
  let keptCount = 0;
  for (let at = list; at < kept; at += 4) {
    const record = load<usize>(at);
    if (load<i32>(record, HOME) === node) continue;
    if (boundToBox(record + FEATURES, box, vectorBytes) > load<f64>(record)) continue;
    if (second === 0) {
      scanLeaf(record, node);
    } else {
      store<usize>(kept + 4 * <usize>keptCount, record);
      keptCount++;
    }
  }
  if (keptCount === 0) return;
  const secondIsNearer = load<i32>(load<usize>(kept + 4 * <usize>(keptCount >> 1)), HOME) >= second;
  visit(secondIsNearer ? second : node + 1, kept, keptCount);
  visit(secondIsNearer ? node + 1 : second, kept, keptCount);
}

/** Writes from `end` on an entry for each of these positions that is within the query's limit. Returns the new end. */
function collect(record: usize, from: i32, to: i32, end: usize): usize {
  measureTiles(distances, record + FEATURES, tiles, from >> 3, (to + 7) >> 3);
  const limit = load<f64>(record);
  let next = distances + ((<usize>(from & 7)) << 3);
  for (let position = from; position < to; position++, next += 8) {
    const distance = load<f64>(next);
    if (distance > limit) continue;
    store<f64>(end, distance);
    store<i32>(end, load<i32>(rows + 4 * <usize>position), 8);
    end += ENTRY;
  }
  return end;
}

function collectNear(record: usize, from: i32, to: i32, end: usize, reach: i32): usize {
  const lastTile = (to + 15) >> 4;
  for (let tile = from >> 4; (tile = nextNearTile(record + toRounded, reach, tile, lastTile)) < lastTile; tile++) {
    end = collect(record, max(from, tile << 4), min(to, (tile + 1) << 4), end);
  }
  return end;
}

function scanLeaf(record: usize, leaf: i32): void {
  const from = load<i32>(nodes + <usize>leaf * NODE);
  const to = load<i32>(nodes + <usize>leaf * NODE, 4);
  const limit = load<f64>(record);
  const reach = isScreening() ? reachOf(limit) : Infinity;
  const entries = record + FEATURES + vectorBytes;
  let end = entries + <usize>load<i32>(record, COUNT) * ENTRY;
  end = reach < i32.MAX_VALUE ? collectNear(record, from, to, end, <i32>reach) : collect(record, from, to, end);
  // Entries pile up to twice the number wanted before the worst are dropped, which keeps the cost of each constant.
  const last = entries + <usize>(wanted - 1) * ENTRY;
  if (leaf !== 0 && end > last + (limit === Infinity ? 0 : <usize>wanted * ENTRY)) {
    selectEntry(entries, end, last);
    store<f64>(record, load<f64>(last));
    end = last + ENTRY;
  }
  store<i32>(record, <i32>((end - entries) / ENTRY), COUNT);
}
