// Entries of 16 bytes, a distance and then a row, ordered by distance and then row. No two are equal.

export const ENTRY: usize = 16;

let pivotSeed: u32 = 1;

/** The bits of a distance sort as a whole number does, which lets the row settle a tie without a branch. */
function precedes(entry: usize, distance: i64, row: i32): bool {
  return load<i64>(entry) < distance + <i64>(load<i32>(entry, 8) < row);
}

function before(first: usize, second: usize): bool {
  return precedes(first, load<i64>(second), load<i32>(second, 8));
}

function exchange(first: usize, second: usize): void {
  const held = v128.load(first);
  v128.store(first, v128.load(second));
  v128.store(second, held);
}

function anyEntry(from: usize, to: usize): usize {
  pivotSeed = pivotSeed * 1664525 + 1013904223;
  return from + <usize>((<u64>pivotSeed * <u64>((to - from) / ENTRY)) >> 32) * ENTRY;
}

/** Lomuto's partition about the median of three, without branches, which distances would defeat. Returns the pivot. */
function partition(from: usize, to: usize): usize {
  const a = anyEntry(from, to);
  const b = anyEntry(from, to);
  const c = anyEntry(from, to);
  const ab = before(a, b);
  const last = to - ENTRY;
  exchange(select<usize>(b, select<usize>(c, a, ab === before(a, c)), ab === before(b, c)), last);
  const distance = load<i64>(last);
  const row = load<i32>(last, 8);
  let boundary = from;
  for (let entry = from; entry < last; entry += ENTRY) {
    const step = <usize>precedes(entry, distance, row) * ENTRY;
    exchange(entry, boundary);
    boundary += step;
  }
  exchange(boundary, last);
  return boundary;
}

/** Quickselect: puts the right entry at `place`, with all smaller ones before it. */
export function selectEntry(from: usize, to: usize, place: usize): void {
  while (to - from > ENTRY) {
    const pivot = partition(from, to);
    if (pivot === place) return;
    if (pivot < place) from = pivot + ENTRY;
    else to = pivot;
  }
}

/** Quicksort that leaves whatever belongs at `needed` or later unsorted. */
export function sortEntries(from: usize, to: usize, needed: usize): void {
  while (from < needed && to - from > 8 * ENTRY) {
    const pivot = partition(from, to);
    sortEntries(from, pivot, needed);
    from = pivot + ENTRY;
  }
  if (from >= needed) return;
  for (let next = from + ENTRY; next < to; next += ENTRY) {
    for (let at = next; at > from && before(at, at - ENTRY); at -= ENTRY) exchange(at, at - ENTRY);
  }
}
