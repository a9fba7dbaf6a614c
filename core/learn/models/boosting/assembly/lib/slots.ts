// A histogram has a stretch of 256 slots for each bundle of features, of which only the first few may be in use.
import { Span, span } from '../../../trees/assembly/lib/span';

export const SLOT_BYTES = 32;
/** The odd cache lines keep the busy first slots of different bundles from looking alike to the processor. */
export const BUNDLE_BYTES = 256 * SLOT_BYTES + 1088;
const BLOCK_ROWS = 2048;
/** Scratch space for a block's pairs and for the codes of sixteen bundles. */
export const BLOCK_BYTES = (8 + 16) * BLOCK_ROWS;

@unmanaged
export class Slot {
  gradient: f64;
  hessian: f64;
  rows: i32;
}

function addToSlot(bundle: usize, code: u8, pair: v128): void {
  const slot = bundle + <usize>code * SLOT_BYTES;
  v128.store(slot, f64x2.add(v128.load(slot), pair));
  store<i32>(slot, load<i32>(slot, 16) + 1, 16);
}

/** Four bundles at a time stay in the nearest cache. */
function addFourBundles(first: usize, codes: usize, pairs: usize, count: i32): void {
  for (const end = codes + ((<usize>count) << 4); codes < end; codes += 16, pairs += 8) {
    const pair = f64x2.promote_low_f32x4(v128.load64_zero(pairs));
    addToSlot(first, load<u8>(codes), pair);
    addToSlot(first + BUNDLE_BYTES, load<u8>(codes, 1), pair);
    addToSlot(first + 2 * BUNDLE_BYTES, load<u8>(codes, 2), pair);
    addToSlot(first + 3 * BUNDLE_BYTES, load<u8>(codes, 3), pair);
  }
}

function addOneBundle(bundle: usize, codes: usize, pairs: usize, count: i32): void {
  for (const end = codes + ((<usize>count) << 4); codes < end; codes += 16, pairs += 8) {
    addToSlot(bundle, load<u8>(codes), f64x2.promote_low_f32x4(v128.load64_zero(pairs)));
  }
}

/** Copies scattered rows together, in a loop tight enough for their cache misses to overlap. */
function gatherPairs(rows: Span<i32>, count: i32, pairs: Span<u64>, gathered: Span<u64>): void {
  let i = 0;
  do gathered[i] = pairs[rows[i]];
  while (++i < count);
}

function gatherCodes(rows: Span<i32>, count: i32, codes: usize, rowBytes: i32, gathered: Span<v128>): void {
  let i = 0;
  do gathered[i] = v128.load(codes + rows[i] * rowBytes);
  while (++i < count);
}

export function addRows(
  histogram: usize,
  rows: Span<i32>,
  total: i32,
  codes: usize,
  bundles: i32,
  pairs: Span<u64>,
  block: usize,
): void {
  for (let first = 0; first < total; first += BLOCK_ROWS) {
    const count = min(BLOCK_ROWS, total - first);
    const group = block + 8 * BLOCK_ROWS;
    gatherPairs(rows.from(first), count, pairs, span<u64>(block));
    for (let bundle = 0; bundle < bundles;) {
      if (bundle % 16 === 0)
        gatherCodes(rows.from(first), count, codes + bundle, (bundles + 3) & ~3, span<v128>(group));
      const stretch = histogram + <usize>bundle * BUNDLE_BYTES;
      const gathered = group + (bundle % 16);
      if (bundle + 4 <= bundles) {
        addFourBundles(stretch, gathered, block, count);
        bundle += 4;
      } else {
        addOneBundle(stretch, gathered, block, count);
        bundle++;
      }
    }
  }
}

export function clearSlots(histogram: usize, used: Span<i32>, bundles: i32): void {
  for (let bundle = 0; bundle < bundles; bundle++, histogram += BUNDLE_BYTES) {
    for (let slot = histogram, end = slot + used[bundle] * SLOT_BYTES; slot < end; slot += SLOT_BYTES) {
      v128.store(slot, i32x4.splat(0));
      store<i32>(slot, 0, 16);
    }
  }
}

/** Adds `sign` times `other`. */
export function combineSlots(histogram: usize, other: usize, sign: i32, used: Span<i32>, bundles: i32): void {
  const signs = f64x2.splat(<f64>sign);
  const distance = other - histogram;
  for (let bundle = 0; bundle < bundles; bundle++, histogram += BUNDLE_BYTES) {
    for (let slot = histogram, end = slot + used[bundle] * SLOT_BYTES; slot < end; slot += SLOT_BYTES) {
      v128.store(slot, f64x2.add(v128.load(slot), f64x2.mul(v128.load(slot + distance), signs)));
      store<i32>(slot, load<i32>(slot, 16) + load<i32>(slot + distance, 16) * sign, 16);
    }
  }
}
