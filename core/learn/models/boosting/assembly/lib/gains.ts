// The split of a histogram with the greatest second-order gain (Chen and Guestrin), by scikit-learn's rules.
import { clear, Span, span } from '../../../trees/assembly/lib/span';
import { BUNDLE_BYTES, countsOf, sumOverDigit, sumsOf } from './slots';

/** scikit-learn's `min_hessian_to_split`. */
const SMALLEST_HESSIAN = 1e-3;
/** Cuts are screened by a formula that rounds differently; those this near the best get the exact one. */
const NEARLY = 1 - 1e-6;

/** Where a feature lies in a histogram. binned-table.ts writes these. */
@unmanaged
class Feature {
  bundle: i32;
  bins: i32;
  /** Missing values have the slot after the last bin. */
  hasMissing: i32;
  kind: i32;
  /** For an exclusive feature, its one slot. For a digit of a bundle's codes, its place value. */
  place: i32;
  /** For a digit, how many codes its bundle has; otherwise 0. */
  codes: i32;
}

/** A two-valued feature that is never high with the others of its bundle has a slot only for its upper bin. */
const EXCLUSIVE = 1;
const CATEGORICAL = 2;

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

// The search is followed by the set of categories that go left, a bit for each bin; room to sort them; a stretch for
// one digit's slots; and a number for each feature.
const SET_BYTES = 32;
const RATIOS: usize = offsetof<Search>() + SET_BYTES;
const SUPPORTED: usize = RATIOS + 8 * 260;
const ORDER: usize = SUPPORTED + 4 * 256;
const DIGIT: usize = (ORDER + 4 * 256 + 15) & ~15;
const PROMISES: usize = DIGIT + BUNDLE_BYTES;

export function searchBytes(features: i32): i32 {
  return <i32>PROMISES + 8 * features;
}

function roomAt<T>(search: Search, offset: usize): Span<T> {
  return span<T>(changetype<usize>(search) + offset);
}

/** A category with fewer rows than this, judged by its hessian, always goes right. The same number smooths its ratio. */
const LEAST_SUPPORT: f64 = 10;

let minLeafRows = 0;
let l2: f64 = 0;
/** 0 where every cut is tried. */
let cutState: u32 = 0;

/** Marsaglia's xorshift, which never reaches 0. */
function randomBelow(bound: i32): i32 {
  cutState ^= cutState << 13;
  cutState ^= cutState >> 17;
  cutState ^= cutState << 5;
  return <i32>((<u64>cutState * <u64>bound) >> 32);
}

/** The gain from giving these sums to the left child, or to the right one, and the rest to the other. */
function gainOf(search: Search, gradient: f64, hessian: f64, isRight: bool): f64 {
  const gradients = f64x2(gradient, search.gradient - gradient);
  const hessians = f64x2.add(f64x2.add(f64x2(hessian, search.hessian - hessian), f64x2.splat(l2)), f64x2.splat(1e-15));
  const falls = f64x2.mul(f64x2.div(gradients, hessians), gradients);
  const own = f64x2.extract_lane(falls, 0);
  const other = f64x2.extract_lane(falls, 1);
  return search.gradient * search.value + (isRight ? other : own) + (isRight ? own : other);
}

function offer(search: Search, feature: i32, bin: i32, rows: i32, sums: v128, isRight: bool): void {
  const gradient = f64x2.extract_lane(sums, 0);
  const hessian = f64x2.extract_lane(sums, 1);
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

function totalsOf(search: Search): v128 {
  return v128.load(changetype<usize>(search), offsetof<Search>('gradient'));
}

/**
 * The most that the children's G² / H reach over `count` cuts, which add up slots from `first` on, `step` apart. It
 * takes two cuts at a time, with no branch on their gains.
 */
function bestPromise(search: Search, stretch: usize, first: i32, count: i32, step: i32): f64 {
  const counts = countsOf(stretch);
  const slots = sumsOf(stretch);
  const most = <i32>search.rows - minLeafRows;
  const end = first + count * step;
  let slot = first;
  let rows = 0;
  let sums = f64x2.splat(0);
  for (const fewest = minLeafRows; slot !== end && rows + counts[slot] < fewest; slot += step) {
    rows += counts[slot];
    sums = f64x2.add(sums, slots[slot]);
  }
  const totalGradient = f64x2.splat(search.gradient);
  const totalHessian = f64x2.splat(search.hessian);
  const extra = f64x2.splat(l2 + 1e-15);
  const smallest = v128.load64_splat(memory.data<f64>([SMALLEST_HESSIAN]));
  let best = f64x2.splat(0);
  if (slot === end || (rows += counts[slot]) > most) return 0;
  let goesOn = true;
  do {
    const earlier = (sums = f64x2.add(sums, slots[slot]));
    goesOn = (slot += step) !== end && (rows += counts[slot]) <= most;
    if (goesOn) {
      sums = f64x2.add(sums, slots[slot]);
      goesOn = (slot += step) !== end && (rows += counts[slot]) <= most;
    }
    const gradients = v128.shuffle<f64>(earlier, sums, 0, 2);
    const hessians = v128.shuffle<f64>(earlier, sums, 1, 3);
    const rests = f64x2.sub(totalGradient, gradients);
    const restHessians = f64x2.sub(totalHessian, hessians);
    const near = f64x2.add(hessians, extra);
    const far = f64x2.add(restHessians, extra);
    const falls = f64x2.add(f64x2.mul(f64x2.mul(gradients, gradients), far), f64x2.mul(f64x2.mul(rests, rests), near));
    const isAllowed = f64x2.ge(f64x2.pmin(hessians, restHessians), smallest);
    best = f64x2.pmax(best, v128.and(f64x2.div(falls, f64x2.mul(near, far)), isAllowed));
  } while (goesOn);
  return max(f64x2.extract_lane(best, 0), f64x2.extract_lane(best, 1));
}

/** Offers those of the same cuts whose children's G² / H passes the bar. Adding downwards sends missing values left. */
function scan(search: Search, feature: i32, stretch: usize, first: i32, count: i32, step: i32, bar: f64): void {
  const totalGradient = search.gradient;
  const extra = l2 + 1e-15;
  const totalHessian = search.hessian + 2 * extra;
  let rows = 0;
  let sums = f64x2.splat(0);
  for (let slot = first; count > 0; count--, slot += step) {
    rows += countsOf(stretch)[slot];
    sums = f64x2.add(sums, sumsOf(stretch)[slot]);
    const gradient = f64x2.extract_lane(sums, 0);
    const rest = totalGradient - gradient;
    const near = f64x2.extract_lane(sums, 1) + extra;
    const far = totalHessian - near;
    if (gradient * gradient * far + rest * rest * near > bar * (near * far) && countsOf(stretch)[slot] !== 0) {
      offer(search, feature, step < 0 ? slot - 1 : slot, rows, sums, step < 0);
    }
  }
}

/** Offers the cut after one bin drawn at random, with missing values on either side. */
function offerRandomCut(search: Search, index: i32, feature: Feature, stretch: usize): void {
  const cuts = feature.bins - 1 + <i32>(feature.bins === 1 && feature.hasMissing);
  if (cuts < 1) return;
  const bin = randomBelow(cuts);
  let rows = 0;
  let sums = f64x2.splat(0);
  for (let slot = 0; slot <= bin; slot++) {
    rows += countsOf(stretch)[slot];
    sums = f64x2.add(sums, sumsOf(stretch)[slot]);
  }
  offer(search, index, bin, rows, sums, false);
  const missing = feature.hasMissing ? countsOf(stretch)[feature.bins] : 0;
  if (missing === 0) return;
  const right = f64x2.sub(f64x2.sub(totalsOf(search), sums), sumsOf(stretch)[feature.bins]);
  offer(search, index, bin, <i32>search.rows - rows - missing, right, true);
}

/**
 * Lists the slots of the well-supported categories by rising ratio of gradient to hessian, and returns how many. Each
 * is placed by counting the smaller ratios, which needs no branch on them.
 */
function sortCategories(search: Search, stretch: usize, count: i32, order: Span<i32>): i32 {
  const ratios = roomAt<f64>(search, RATIOS);
  const supported = roomAt<i32>(search, SUPPORTED);
  const rowsPerHessian = search.rows / search.hessian;
  let used = 0;
  for (let slot = 0; slot < count; slot++) {
    const sums = span<f64>(sumsOf(stretch).from(slot).address);
    ratios[used] = sums[0] / (sums[1] + LEAST_SUPPORT);
    supported[used] = slot;
    order[used] = -1;
    used += <i32>(sums[1] * rowsPerHessian >= LEAST_SUPPORT);
  }
  const end = ratios.from(used).address;
  v128.store(end, f64x2.splat(Infinity));
  v128.store(end, f64x2.splat(Infinity), 16);
  for (let i = 0; i < used; i++) {
    const own = f64x2.splat(ratios[i]);
    let below = i64x2.splat(0);
    let at = ratios.address;
    do below = i64x2.sub(below, i64x2.add(f64x2.lt(v128.load(at), own), f64x2.lt(v128.load(at, 16), own)));
    while ((at += 32) < end);
    let place = i32x4.extract_lane(below, 0) + i32x4.extract_lane(below, 2);
    while (order[place] >= 0) place++;
    order[place] = supported[i];
  }
  return used;
}

/** Fisher's (1958) result: the best set is a run of the sorted categories. Runs grow from either end to the middle. */
function scanCategories(search: Search, index: i32, feature: Feature, stretch: usize): void {
  const set = roomAt<u32>(search, offsetof<Search>());
  const order = roomAt<i32>(search, ORDER);
  const used = sortCategories(search, stretch, feature.bins + feature.hasMissing, order);
  const drawn = cutState ? randomBelow((used + 1) >> 1) : -1;
  for (let fromTop = 0; used > 1 && fromTop < 2; fromTop++) {
    let rows = 0;
    let sums = f64x2.splat(0);
    let taken = 0;
    for (let i = 0; i < ((used + 1) >> 1) - fromTop; i++) {
      const slot = order[fromTop ? used - 1 - i : i];
      const before = search.gain;
      rows += countsOf(stretch)[slot];
      sums = f64x2.add(sums, sumsOf(stretch)[slot]);
      if (drawn < 0 || drawn === i) offer(search, index, -1, rows, sums, false);
      if (search.gain > before) taken = i + 1;
    }
    if (taken > 0) clear(set.address, SET_BYTES);
    for (let i = 0; i < taken; i++) {
      const slot = order[fromTop ? used - 1 - i : i];
      const bin = slot === feature.bins ? 255 : slot;
      set[bin >> 5] = set[bin >> 5] | (1 << (bin & 31));
      if (bin === 255) search.missingGoesLeft = 1;
    }
  }
}

function featureAt(features: usize, index: i32): Feature {
  return changetype<Feature>(features + index * offsetof<Feature>());
}

/** The feature's own slots. Those of a digit last until the next call. */
function stretchOf(search: Search, histogram: usize, feature: Feature): usize {
  const stretch = histogram + feature.bundle * BUNDLE_BYTES;
  if (feature.codes === 0) return stretch;
  const digit = changetype<usize>(search) + DIGIT;
  sumOverDigit(digit, stretch, feature.codes, feature.place, feature.bins + feature.hasMissing);
  return digit;
}

/**
 * `allowed` has a byte for each feature. The first of equal gains wins, and categories come first. A split on
 * them has the bin -1. With a `cutSeed` other than 0, each feature offers one cut, drawn at random.
 */
export function searchHistogram(
  search: Search,
  histogram: usize,
  features: usize,
  featureCount: i32,
  allowed: Span<u8>,
  leafRows: i32,
  regularisation: f64,
  cutSeed: u32,
): void {
  cutState = cutSeed;
  minLeafRows = leafRows;
  l2 = regularisation;
  search.gain = 0;
  const promises = roomAt<f64>(search, PROMISES);
  let bar: f64 = 0;
  for (let index = 0; index < featureCount; index++) {
    const feature = featureAt(features, index);
    if (!allowed[index] || feature.kind === EXCLUSIVE) continue;
    if (feature.kind === CATEGORICAL) {
      scanCategories(search, index, feature, stretchOf(search, histogram, feature));
    } else if (cutSeed === 0) {
      const stretch = stretchOf(search, histogram, feature);
      const last = feature.bins - 1;
      const downwards = feature.hasMissing ? bestPromise(search, stretch, last, last, -1) : 0;
      promises[index] = max(downwards, bestPromise(search, stretch, 0, last + feature.hasMissing, 1));
      if (promises[index] > bar) bar = promises[index];
    }
  }
  bar = max(bar, search.gain - search.gradient * search.value) * NEARLY;
  for (let index = 0; index < featureCount; index++) {
    const feature = featureAt(features, index);
    if (!allowed[index] || feature.kind === CATEGORICAL) continue;
    if (feature.kind === EXCLUSIVE) {
      const stretch = stretchOf(search, histogram, feature);
      const rows = <i32>search.rows - countsOf(stretch)[feature.place];
      offer(search, index, 0, rows, f64x2.sub(totalsOf(search), sumsOf(stretch)[feature.place]), false);
    } else if (cutSeed) {
      offerRandomCut(search, index, feature, stretchOf(search, histogram, feature));
    } else if (promises[index] > bar) {
      const stretch = stretchOf(search, histogram, feature);
      const last = feature.bins - 1;
      scan(search, index, stretch, 0, last + feature.hasMissing, 1, bar);
      if (feature.hasMissing) scan(search, index, stretch, last, last, -1, bar);
    }
  }
}
