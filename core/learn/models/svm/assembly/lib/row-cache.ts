import { Span, span } from '../../../trees/assembly/lib/span';

/** Rows in slots of equal size. When all are taken, the least recently used gives way. */
@unmanaged
export class RowCache {
  clock: f64;
  rows: i32;
  /** Slots `0 … used - 1` hold a row. */
  used: i32;
  capacity: i32;
  start: usize;
  slotBytes: usize;
  lastUse: Span<f64>;
  slotOfRow: Span<i32>;
  rowOfSlot: Span<i32>;

  addressOf(slot: i32): usize {
    return this.start + <usize>slot * this.slotBytes;
  }
}

const HEADER_BYTES = 64;

/** Without the slots themselves, which begin at `start`. */
export function cacheBytes(rows: i32): f64 {
  return HEADER_BYTES + 16 * <f64>rows;
}

export function placeCache(address: usize, rows: i32, start: usize): void {
  const cache = changetype<RowCache>(address);
  cache.clock = 0;
  cache.rows = rows;
  cache.used = 0;
  cache.start = start;
  cache.lastUse = span<f64>(address + HEADER_BYTES);
  cache.slotOfRow = span<i32>(cache.lastUse.from(rows).address);
  cache.rowOfSlot = cache.slotOfRow.from(rows);
}

/** Returns how many rows it held. */
export function clearCache(address: usize, capacity: i32, slotBytes: usize): i32 {
  const cache = changetype<RowCache>(address);
  const used = cache.used;
  memory.fill(cache.slotOfRow.address, 0xff, cache.rows << 2);
  cache.used = 0;
  cache.capacity = capacity;
  cache.slotBytes = slotBytes;
  return used;
}

/** The row's address, or 0. */
export function findRow(address: usize, row: i32): usize {
  const cache = changetype<RowCache>(address);
  const slot = cache.slotOfRow[row];
  if (slot < 0) return 0;
  cache.lastUse[slot] = ++cache.clock;
  return cache.addressOf(slot);
}

/** The address at which to write a row that is not there. */
export function claimRow(address: usize, row: i32): usize {
  const cache = changetype<RowCache>(address);
  const lastUse = cache.lastUse;
  let slot = 0;
  if (cache.used < cache.capacity) {
    slot = cache.used++;
  } else {
    for (let other = 1; other < cache.used; other++) if (lastUse[other] < lastUse[slot]) slot = other;
    cache.slotOfRow[cache.rowOfSlot[slot]] = -1;
  }
  cache.rowOfSlot[slot] = row;
  cache.slotOfRow[row] = slot;
  lastUse[slot] = ++cache.clock;
  return cache.addressOf(slot);
}
