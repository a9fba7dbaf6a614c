// The passes of sequential minimal optimisation over its active variables, whose count is padded to a multiple of 16.
// Hot loops test at the bottom, because only then does V8 keep their constants outside.
// A tie goes to the last variable, as in scikit-learn.
import { widen } from './single-rows';

/** Stands in for a curvature that is not positive. */
export const TINY: f64 = 1e-12;
/** Four times the rounding error of single precision. */
const ROUNDING: f64 = 2.0 ** -22;

let scores: usize = 0;
/** Infinity where a variable may rise and minus infinity where it may not, as in the padding. */
let riseCaps: usize = 0;
let diagonal: usize = 0;
/** In single precision, like the next three: 0 where a variable may fall and infinity where it may not. */
let fallGates: usize = 0;
/** A little under half the diagonal. */
let halfDiagonal: usize = 0;
let roughScores: usize = 0;
let roughGains: usize = 0;
/** How many choices to make without the single-precision pass, after it has failed to settle one. */
let patience: i32 = 0;
let failures: i32 = 0;

export function useVariables(
  newScores: usize,
  newRiseCaps: usize,
  newDiagonal: usize,
  newFallGates: usize,
  newHalfDiagonal: usize,
  newRoughScores: usize,
  newRoughGains: usize,
): void {
  scores = newScores;
  riseCaps = newRiseCaps;
  diagonal = newDiagonal;
  fallGates = newFallGates;
  halfDiagonal = newHalfDiagonal;
  roughScores = newRoughScores;
  roughGains = newRoughGains;
  patience = failures = 0;
}

function larger(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(pair, v128.shuffle<f64>(pair, pair, 1, 0)), 0);
}

/** The largest of four lanes, in every lane. */
function largest(lanes: v128): v128 {
  const halves = f32x4.pmax(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.pmax(halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2));
}

function lower(singles: v128): v128 {
  return f64x2.promote_low_f32x4(singles);
}

function upper(singles: v128): v128 {
  return lower(v128.shuffle<f32>(singles, singles, 2, 3, 2, 3));
}

/** Updates four scores and their rough copies, and returns the best that may rise in each lane. */
function move(score: usize, cap: usize, rough: usize, u: v128, a: v128, v: v128, b: v128): v128 {
  const low = f64x2.sub(v128.load(score), f64x2.add(f64x2.mul(lower(u), a), f64x2.mul(lower(v), b)));
  const high = f64x2.sub(v128.load(score, 16), f64x2.add(f64x2.mul(upper(u), a), f64x2.mul(upper(v), b)));
  v128.store(score, low);
  v128.store(score, high, 16);
  v128.store(rough, v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2));
  return f64x2.pmax(f64x2.pmin(low, v128.load(cap)), f64x2.pmin(high, v128.load(cap, 16)));
}

/** Subtracts two scaled kernel rows from the scores. Returns the highest-scoring variable that may rise, or -1. */
export function moveAndChoose(first: usize, firstStep: f64, second: usize, secondStep: f64, count: i32): i32 {
  const a = f64x2.splat(firstStep);
  const b = f64x2.splat(secondStep);
  const allScores = scores;
  const caps = riseCaps;
  const allRough = roughScores;
  let best = f64x2.splat(-Infinity);
  let bestBlocks = i64x2.splat(0);
  let at: usize = 0;
  do {
    const score = allScores + 2 * at;
    const cap = caps + 2 * at;
    const rough = allRough + at;
    const u = first + at;
    const v = second + at;
    const highest = f64x2.pmax(
      move(score, cap, rough, v128.load(u), a, v128.load(v), b),
      move(score + 32, cap + 32, rough + 16, v128.load(u, 16), a, v128.load(v, 16), b),
    );
    bestBlocks = v128.bitselect(i32x4.splat(<i32>at), bestBlocks, f64x2.ge(highest, best));
    best = f64x2.pmax(best, highest);
    at += 32;
  } while (at < (<usize>count) << 2);
  if (larger(best) === -Infinity) return -1;
  const top = f64x2.splat(larger(best));
  const blocks = v128.and(bestBlocks, f64x2.eq(best, top));
  const block = <usize>max(i32x4.extract_lane(blocks, 0), i32x4.extract_lane(blocks, 2));
  const score = allScores + 2 * block;
  const cap = caps + 2 * block;
  const hits = i16x8.bitmask(i16x8.narrow_i32x4_s(equalling(score, cap, top), equalling(score + 32, cap + 32, top)));
  return hits ? <i32>(block >> 2) + 31 - clz(hits) : -1;
}

/** A mask of which of four variables may rise and have the score `top`. */
function equalling(score: usize, cap: usize, top: v128): v128 {
  const low = f64x2.eq(f64x2.pmin(v128.load(score), v128.load(cap)), top);
  return i16x8.narrow_i32x4_s(low, f64x2.eq(f64x2.pmin(v128.load(score, 16), v128.load(cap, 16)), top));
}

/**
 * The variable that may fall and gains most as `chosen` rises: violation² / curvature (Fan, Chen and Lin, 2005), or
 * -1 if no violation reaches the tolerance. `moved` says that the rough scores are up to date.
 */
export function choosePartner(chosen: i32, row: usize, count: i32, tolerance: f64, moved: bool): i32 {
  if (patience > 0) {
    patience--;
  } else if (moved) {
    const partner = provePartner(chosen, row, count, tolerance);
    failures = partner < 0 ? min(failures + 1, 8) : 0;
    if (partner >= 0) return partner;
    patience = (1 << failures) >> 2;
  }
  return searchPartner(chosen, row, count, tolerance);
}

function roughViolations(score: usize, gate: usize, top: v128): v128 {
  return f32x4.pmax(f32x4.sub(top, f32x4.add(v128.load(score), v128.load(gate))), f32x4.splat(0));
}

/** Twice the gains or a little more. */
function gainBounds(to: usize, violation: v128, own: v128, other: usize, row: usize, tiny: v128): v128 {
  const curvature = f32x4.pmax(f32x4.sub(f32x4.add(own, v128.load(other)), v128.load(row)), tiny);
  const bound = f32x4.div(f32x4.mul(violation, violation), curvature);
  v128.store(to, bound);
  return bound;
}

/**
 * Bounds every gain from above in single precision, four at a time and with no branch on the data. If one variable's
 * exact gain beats all the other bounds, it is the one that `searchPartner` would find. Otherwise returns -1.
 */
function provePartner(chosen: i32, row: usize, count: i32, tolerance: f64): i32 {
  const s = roughScores;
  const g = fallGates;
  const h = halfDiagonal;
  const m = roughGains;
  const score = load<f64>(scores + ((<usize>chosen) << 3));
  const margin = Math.abs(score) * ROUNDING;
  const top = f32x4.splat(<f32>(score + margin));
  const own = v128.load32_splat(h + ((<usize>chosen) << 2));
  const tiny = v128.load32_splat(memory.data<f32>([<f32>(TINY / 2)]));
  // With the margin, the chosen variable would seem a fine partner for itself.
  store<f32>(s + ((<usize>chosen) << 2), Infinity);
  let worst = f32x4.splat(0);
  let best = worst;
  let runnersUp = worst;
  let blocks = worst;
  let at: usize = 0;
  do {
    const v0 = roughViolations(s + at, g + at, top);
    const v1 = roughViolations(s + at + 16, g + at + 16, top);
    const low = f32x4.pmax(
      gainBounds(m + at, v0, own, h + at, row + at, tiny),
      gainBounds(m + at + 16, v1, own, h + at + 16, row + at + 16, tiny),
    );
    worst = f32x4.pmax(worst, f32x4.pmax(v0, v1));
    const v2 = roughViolations(s + at + 32, g + at + 32, top);
    const v3 = roughViolations(s + at + 48, g + at + 48, top);
    const high = f32x4.pmax(
      gainBounds(m + at + 32, v2, own, h + at + 32, row + at + 32, tiny),
      gainBounds(m + at + 48, v3, own, h + at + 48, row + at + 48, tiny),
    );
    worst = f32x4.pmax(worst, f32x4.pmax(v2, v3));
    const highest = f32x4.pmax(low, high);
    blocks = v128.bitselect(i32x4.splat(<i32>at), blocks, f32x4.gt(highest, best));
    runnersUp = f32x4.pmax(runnersUp, f32x4.pmin(best, highest));
    best = f32x4.pmax(best, highest);
    at += 64;
  } while (at < (<usize>count) << 2);
  if (!(<f64>f32x4.extract_lane(largest(worst), 0) * (1 - 2 * ROUNDING) - 2 * margin > tolerance)) return -1;

  const peak = largest(best);
  blocks = v128.and(blocks, f32x4.eq(best, peak));
  blocks = i32x4.max_u(blocks, v128.shuffle<i32>(blocks, blocks, 2, 3, 0, 1));
  const block = <usize>max(i32x4.extract_lane(blocks, 0), i32x4.extract_lane(blocks, 1));
  const partner = (block >> 2) + <usize>(ctz(reaching(m + block, peak)) & 15);
  const violation = score - load<f64>(scores + (partner << 3));
  const sum = load<f64>(diagonal + ((<usize>chosen) << 3)) + load<f64>(diagonal + (partner << 3));
  const curvature = sum - 2 * <f64>load<f32>(row + (partner << 2));
  const twiceGain = (2 * violation * violation) / curvature;
  const bar = f32x4.splat(<f32>(twiceGain * (1 - 8 * ROUNDING)));
  const contenders =
    popcnt(reaching(m + block, bar)) +
    popcnt(i32x4.bitmask(f32x4.ge(best, bar))) +
    popcnt(i32x4.bitmask(f32x4.ge(runnersUp, bar)));
  // The partner itself counts once in its block and once in its lane.
  const isSound = violation > 1e-15 && curvature > TINY && twiceGain > 1e-30 && twiceGain < 1e30;
  return isSound && contenders === 2 ? <i32>partner : -1;
}

/** One bit for each of 16 single-precision numbers that is at least `bar`. */
function reaching(at: usize, bar: v128): i32 {
  const low = i16x8.narrow_i32x4_s(f32x4.ge(v128.load(at), bar), f32x4.ge(v128.load(at, 16), bar));
  const high = i16x8.narrow_i32x4_s(f32x4.ge(v128.load(at, 32), bar), f32x4.ge(v128.load(at, 48), bar));
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

/** Comparing by multiplication leaves the slow divisions to the few pairs that may hold a new best. */
function searchPartner(chosen: i32, row: usize, count: i32, tolerance: f64): i32 {
  const allScores = scores;
  const gates = fallGates;
  const diagonals = diagonal;
  const top = v128.load64_splat(allScores + ((<usize>chosen) << 3));
  const own = v128.load64_splat(diagonals + ((<usize>chosen) << 3));
  const tiny = v128.load64_splat(memory.data<f64>([TINY]));
  let worst = f64x2.splat(0);
  let bar = worst;
  let best: f64 = 0;
  let partner = -1;
  for (let pair = count - 2; pair >= 0; pair -= 2) {
    const at = (<usize>pair) << 2;
    const gated = f64x2.add(v128.load(allScores + 2 * at), widen(gates + at));
    const violation = f64x2.pmax(f64x2.splat(0), f64x2.sub(top, gated));
    const kernel = widen(row + at);
    const sum = f64x2.add(own, v128.load(diagonals + 2 * at));
    const curvature = f64x2.pmax(f64x2.sub(sum, f64x2.add(kernel, kernel)), tiny);
    const square = f64x2.mul(violation, violation);
    worst = f64x2.pmax(worst, violation);
    if (!v128.any_true(f64x2.gt(square, f64x2.mul(bar, curvature)))) continue;
    const gains = f64x2.div(square, curvature);
    const gain = larger(gains);
    if (gain > best) {
      partner = pair + <i32>(f64x2.extract_lane(gains, 1) === gain);
      best = gain;
      bar = f64x2.splat(gain * (1 - 1e-15));
    }
  }
  return larger(worst) < tolerance ? -1 : partner;
}
