// Orders small whole keys without comparing them in branches, which a processor would guess wrong half the time.
import { clear, Span } from './span';
import { keyOf, Lane } from './state';

/** Up to this many, a position fits in six bits beside its key, and counting smaller keys needs no passes. */
const FEW = 64;
/** Three such digits cover any key, and the counts of one take 8 kB of cache. */
export const WIDEST_DIGIT = 11;

/** Fills `Lane.sorted` from `Lane.keys`, keeping equal keys in order. The keys are spoilt. */
export function sortKeys(count: i32, lowest: i32, highest: i32): void {
  if (count <= FEW) sortByCounting(count);
  else sortByDigits(count, lowest, highest);
}

/** An item's place is the number of smaller items, counted for eight items at a time. */
function sortByCounting(count: i32): void {
  const keys = Lane.keys;
  const sorted = Lane.sorted;
  const places = Lane.digitCounts;
  for (let i = 0; i < count; i++) keys[i] = (keys[i] << 6) | i;
  for (let i = 0; i < count; i += 8) {
    const first = v128.load(keys.from(i).address);
    const second = v128.load(keys.from(i).address, 16);
    let firstPlaces = i32x4.splat(0);
    let secondPlaces = firstPlaces;
    for (let j = 0; j < count; j++) {
      const other = v128.load32_splat(keys.from(j).address);
      firstPlaces = i32x4.sub(firstPlaces, i32x4.gt_s(first, other));
      secondPlaces = i32x4.sub(secondPlaces, i32x4.gt_s(second, other));
    }
    v128.store(places.from(i).address, firstPlaces);
    v128.store(places.from(i).address, secondPlaces, 16);
  }
  for (let i = 0; i < count; i++) sorted[places[i]] = ((<u64>(keys[i] >> 6)) << 32) | (<u64>i);
}

/** Least-significant-digit radix sort, with digits no wider than the items can fill. Keys count as unsigned. */
export function sortByDigits(count: i32, lowest: i32, highest: i32): void {
  const keys = Lane.keys;
  const bits = max(1, 32 - clz(highest - lowest));
  const widest = min(WIDEST_DIGIT, 33 - clz(count));
  const passes = (bits + widest - 1) / widest;
  const width = (bits + passes - 1) / passes;
  let from = passes & 1 ? Lane.spare : Lane.sorted;
  let to = passes & 1 ? Lane.sorted : Lane.spare;
  for (let i = 0; i < count; i++) from[i] = ((<u64>(<u32>keys[i])) << 32) | (<u64>i);
  for (let pass = 0; pass < passes; pass++) {
    placeByDigit(from, to, count, lowest, pass * width, 1 << width);
    const emptied = from;
    from = to;
    to = emptied;
  }
}

function placeByDigit(from: Span<u64>, to: Span<u64>, count: i32, lowest: i32, shift: i32, digits: i32): void {
  const next = Lane.digitCounts;
  const mask = digits - 1;
  clear(next.address, digits << 2);
  for (let i = 0; i < count; i++) {
    const digit = ((keyOf(from[i]) - lowest) >>> shift) & mask;
    next[digit] = next[digit] + 1;
  }
  for (let digit = 0, place = 0; digit < digits; digit++) {
    const size = next[digit];
    next[digit] = place;
    place += size;
  }
  for (let i = 0; i < count; i++) {
    const item = from[i];
    const digit = ((keyOf(item) - lowest) >>> shift) & mask;
    const place = next[digit];
    next[digit] = place + 1;
    to[place] = item;
  }
}
