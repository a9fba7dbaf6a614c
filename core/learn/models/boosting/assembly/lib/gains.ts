// The split of a histogram with the greatest second-order gain (Chen and Guestrin), by scikit-learn's rules.
import { Span, span } from '../../../trees/assembly/lib/span';
import { Slot, SLOT_BYTES } from './slots';

const SMALLEST_HESSIAN = 1e-3;

/** Where a feature lies in a histogram. binned-table.ts writes these. */
@unmanaged
class Feature {
  firstSlot: i32;
  bins: i32;
  /** Missing values have the slot after the last bin. */
  hasMissing: i32;
  /** A two-valued feature that shares a bundle has a slot only for its upper bin. */
  isBundled: i32;
}

/** All numbers, so that leaf-grower.ts can read and write it as an array. */
@unmanaged
export class Search {
  rows: f64;
  gradient: f64;
  hessian: f64;
  value: f64;
  gain: f64;
  feature: f64;
  bin: f64;
  missingGoesLeft: f64;
  leftRows: f64;
  leftGradient: f64;
  leftHessian: f64;
}

let minLeafRows = 0;
let l2: f64 = 0;

/** The gain from giving these sums to the left child, or to the right one, and the rest to the other. */
function gainOf(search: Search, gradient: f64, hessian: f64, isRight: bool): f64 {
  const gradients = f64x2(gradient, search.gradient - gradient);
  const hessians = f64x2.add(f64x2.add(f64x2(hessian, search.hessian - hessian), f64x2.splat(l2)), f64x2.splat(1e-15));
  const falls = f64x2.mul(f64x2.div(gradients, hessians), gradients);
  const own = f64x2.extract_lane(falls, 0);
  const other = f64x2.extract_lane(falls, 1);
  return search.gradient * search.value + (isRight ? other : own) + (isRight ? own : other);
}

function offer(search: Search, feature: i32, bin: i32, rows: i32, gradient: f64, hessian: f64, isRight: bool): void {
  if (min(rows, <i32>search.rows - rows) < minLeafRows) return;
  if (hessian < SMALLEST_HESSIAN || search.hessian - hessian < SMALLEST_HESSIAN) return;
  const gain = gainOf(search, gradient, hessian, isRight);
  if (!(gain > search.gain)) return;
  search.gain = gain;
  search.feature = feature;
  search.bin = bin;
  search.missingGoesLeft = <i32>isRight;
  search.leftRows = isRight ? search.rows - rows : rows;
  search.leftGradient = isRight ? search.gradient - gradient : gradient;
  search.leftHessian = isRight ? search.hessian - hessian : hessian;
}

/** What the children's G² / H must pass to be worth an exact look, less a margin for rounding. */
function barOf(search: Search): f64 {
  return (search.gain - search.gradient * search.value) * (1 - 1e-9);
}

/**
 * Adds up `count` slots, upwards from bin 0 or, to send missing values left, downwards from the last bin. Most cuts are
 * dismissed by a test without divisions.
 */
function scan(search: Search, feature: i32, first: usize, count: i32, downwards: bool): void {
  const stride = downwards ? -SLOT_BYTES : SLOT_BYTES;
  const fewest = minLeafRows;
  const most = <i32>search.rows - fewest;
  const totalGradient = search.gradient;
  const extra = l2 + 1e-15;
  const totalHessian = search.hessian + 2 * extra;
  let bar = barOf(search);
  let rows = 0;
  let gradient: f64 = 0;
  let hessian: f64 = 0;
  for (let i = 0, at = first; i < count; i++, at += stride) {
    const slot = changetype<Slot>(at);
    rows += slot.rows;
    gradient += slot.gradient;
    hessian += slot.hessian;
    if (rows < fewest) continue;
    if (rows > most) return;
    const rest = totalGradient - gradient;
    const near = hessian + extra;
    const far = totalHessian - near;
    if (gradient * gradient * far + rest * rest * near > bar * (near * far) && slot.rows !== 0) {
      offer(search, feature, downwards ? count - 1 - i : i, rows, gradient, hessian, downwards);
      bar = barOf(search);
    }
  }
}

/** `allowed` has a byte for each feature. The first of equal gains wins. */
export function searchHistogram(
  search: Search,
  histogram: usize,
  features: usize,
  featureCount: i32,
  allowed: Span<u8>,
  leafRows: i32,
  regularisation: f64,
): void {
  minLeafRows = leafRows;
  l2 = regularisation;
  search.gain = 0;
  for (let index = 0; index < featureCount; index++) {
    if (!allowed[index]) continue;
    const feature = changetype<Feature>(span<v128>(features).from(index).address);
    const first = histogram + feature.firstSlot;
    if (feature.isBundled) {
      const upper = changetype<Slot>(first);
      const rows = <i32>search.rows - upper.rows;
      offer(search, index, 0, rows, search.gradient - upper.gradient, search.hessian - upper.hessian, false);
      continue;
    }
    const last = feature.bins - 1;
    scan(search, index, first, last + feature.hasMissing, false);
    if (feature.hasMissing) scan(search, index, first + last * SLOT_BYTES, last, true);
  }
}
