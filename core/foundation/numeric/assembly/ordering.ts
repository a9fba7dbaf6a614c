// A stable radix sort of positions by their numbers. An item is a position below a prefix of its number's key; three
// passes order the prefixes, and the runs that they leave tied are sorted in the same way.

const DIGIT_BITS = 11;
const PREFIX_BITS = 3 * DIGIT_BITS;
const POSITION_BITS = 64 - PREFIX_BITS;
const COUNTS_BYTES: usize = 4 << DIGIT_BITS;
/** Up to this many items, insertion beats clearing and summing the counts. */
const FEW = 48;

let values: usize = 0;
let counts: usize = 0;

function positionOf(item: usize): u32 {
  return load<u32>(item) & ((1 << POSITION_BITS) - 1);
}

/** Whole numbers in the order of the values, with -0 as 0 and NaN last. */
function keyOf(item: usize): u64 {
  const value = load<f64>(values + (positionOf(item) << 3)) + 0;
  const bits = reinterpret<i64>(value);
  return select<u64>(bits ^ ((bits >> 63) | i64.MIN_VALUE), u64.MAX_VALUE, value === value);
}

function sortFew(items: usize, end: usize): void {
  for (let next = items + 8; next < end; next += 8) {
    const item = load<u64>(next);
    const key = keyOf(next);
    let at = next;
    for (; at > items && keyOf(at - 8) > key; at -= 8) store<u64>(at, load<u64>(at - 8));
    store<u64>(at, item);
  }
}

function countAt(item: u64, pass: i32): usize {
  const digit = (<usize>(item >> (POSITION_BITS + pass * DIGIT_BITS))) & ((1 << DIGIT_BITS) - 1);
  return counts + pass * COUNTS_BYTES + (digit << 2);
}

function bump(address: usize): u32 {
  const before = load<u32>(address);
  store<u32>(address, before + 8);
  return before;
}

function distribute(from: usize, to: usize, bytes: usize, pass: i32): void {
  for (let at = countAt(0, pass), end = at + COUNTS_BYTES, start: u32 = 0; at < end; at += 4) {
    const count = load<u32>(at);
    store<u32>(at, start);
    start += count;
  }
  const end = from + bytes;
  do {
    const item = load<u64>(from);
    store<u64>(to + bump(countAt(item, pass)), item);
  } while ((from += 8) < end);
}

/** Writes the items with their prefixes to `spare` and counts their digits. Returns the bits left out, or -1 if all tie. */
function takePrefixes(items: usize, spare: usize, bytes: usize): i32 {
  let lowest = u64.MAX_VALUE;
  let highest: u64 = 0;
  for (let at: usize = 0; at < bytes; at += 8) {
    const key = keyOf(items + at);
    store<u64>(spare + at, key);
    lowest = min(lowest, key);
    highest = max(highest, key);
  }
  if (lowest === highest) return -1;
  const dropped = max(0, 64 - <i32>clz(highest - lowest) - PREFIX_BITS);
  memory.fill(counts, 0, 3 * COUNTS_BYTES);
  for (let at: usize = 0; at < bytes; at += 8) {
    const item = (((load<u64>(spare + at) - lowest) >> dropped) << POSITION_BITS) | positionOf(items + at);
    store<u64>(spare + at, item);
    bump(countAt(item, 0));
    bump(countAt(item, 1));
    bump(countAt(item, 2));
  }
  return dropped;
}

function sortItems(items: usize, spare: usize, bytes: usize): void {
  if (bytes <= 8 * FEW) {
    sortFew(items, items + bytes);
    return;
  }
  const dropped = takePrefixes(items, spare, bytes);
  if (dropped < 0) return;
  distribute(spare, items, bytes, 0);
  distribute(items, spare, bytes, 1);
  distribute(spare, items, bytes, 2);
  if (dropped > 0) sortRuns(items, spare, items + bytes);
}

function sortRuns(run: usize, spare: usize, end: usize): void {
  while (run < end) {
    const prefix = load<u64>(run) >> POSITION_BITS;
    let next = run + 8;
    while (next < end && load<u64>(next) >> POSITION_BITS === prefix) next += 8;
    if (next > run + 8) sortItems(run, spare, next - run);
    run = next;
  }
}

function listPositions(items: usize, count: usize): void {
  for (let at: usize = 0; at < count; at++) store<u64>(items + (at << 3), at);
}

export function roomFor(count: i32): f64 {
  return <f64>(3 * COUNTS_BYTES) + 8 * <f64>count;
}

/** Leaves in `result` (8 bytes for each number) the positions in rising order, or else the numbers themselves. */
export function sortNumbers(numbers: usize, count: i32, result: usize, room: usize, wantsPositions: bool): void {
  values = numbers;
  counts = room;
  listPositions(result, count);
  sortItems(result, room + 3 * COUNTS_BYTES, (<usize>count) << 3);
  writeResult(result, count, wantsPositions);
}

function writeResult(items: usize, count: usize, wantsPositions: bool): void {
  for (let at: usize = 0; at < count; at++) {
    const position = positionOf(items + (at << 3));
    if (wantsPositions) store<u32>(items + (at << 2), position);
    else store<f64>(items + (at << 3), load<f64>(values + (position << 3)));
  }
}
