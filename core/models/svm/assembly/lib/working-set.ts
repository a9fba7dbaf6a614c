// The passes of sequential minimal optimisation over its active variables, whose count is padded to a multiple of 8.
// A gate is 0 where a variable may move that way and infinite where it may not, as in the padding.
// Each search runs backwards and so gives a tie to the last variable, as scikit-learn does. It checks a block against
// the best so far, which seldom changes, and only then looks inside.

/** Stands in for a curvature that is not positive. */
const TINY: f64 = 1e-12;

let scores: usize = 0;
let riseGates: usize = 0;
let fallGates: usize = 0;
let diagonal: usize = 0;
let found: usize = 0;

/** `result` receives the greatest violation that `choosePartner` met. */
export function useVariables(newScores: usize, rises: usize, falls: usize, newDiagonal: usize, result: usize): void {
  scores = newScores;
  riseGates = rises;
  fallGates = falls;
  diagonal = newDiagonal;
  found = result;
}

function widen(singles: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(singles));
}

function larger(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(pair, v128.shuffle<f64>(pair, pair, 1, 0)), 0);
}

/** Updates two scores, and returns them gated. */
function move(score: usize, gate: usize, first: usize, firstStep: v128, second: usize, secondStep: v128): v128 {
  const change = f64x2.add(f64x2.mul(widen(first), firstStep), f64x2.mul(widen(second), secondStep));
  const moved = f64x2.sub(v128.load(score), change);
  v128.store(score, moved);
  return f64x2.sub(moved, v128.load(gate));
}

/** Subtracts two scaled kernel rows from the scores. Returns the highest-scoring variable that may rise, or -1. */
export function moveAndChoose(first: usize, firstStep: f64, second: usize, secondStep: f64, count: i32): i32 {
  const a = f64x2.splat(firstStep);
  const b = f64x2.splat(secondStep);
  const allScores = scores;
  const gates = riseGates;
  let best = f64x2.splat(-Infinity);
  let bestBlocks = i64x2.splat(-1);
  for (let block = count - 8; block >= 0; block -= 8) {
    const score = allScores + ((<usize>block) << 3);
    const gate = gates + ((<usize>block) << 3);
    const u = first + ((<usize>block) << 2);
    const v = second + ((<usize>block) << 2);
    const highest = f64x2.pmax(
      f64x2.pmax(move(score, gate, u, a, v, b), move(score + 16, gate + 16, u + 8, a, v + 8, b)),
      f64x2.pmax(move(score + 32, gate + 32, u + 16, a, v + 16, b), move(score + 48, gate + 48, u + 24, a, v + 24, b)),
    );
    bestBlocks = v128.bitselect(i32x4.splat(block), bestBlocks, f64x2.gt(highest, best));
    best = f64x2.pmax(best, highest);
  }
  const top = larger(best);
  if (top === -Infinity) return -1;
  const even = f64x2.extract_lane(best, 0) === top ? i32x4.extract_lane(bestBlocks, 0) : -1;
  const odd = f64x2.extract_lane(best, 1) === top ? i32x4.extract_lane(bestBlocks, 2) : -1;
  const block = max(even, odd);
  let hits = 0;
  for (let pair = 0; pair < 8; pair += 2) {
    const at = (<usize>(block + pair)) << 3;
    hits |=
      i64x2.bitmask(f64x2.eq(f64x2.sub(v128.load(allScores + at), v128.load(gates + at)), f64x2.splat(top))) << pair;
  }
  return block + 31 - clz(hits);
}

function violations(score: usize, gate: usize, top: v128): v128 {
  return f64x2.pmax(f64x2.splat(0), f64x2.sub(top, f64x2.add(v128.load(score), v128.load(gate))));
}

function curvatures(own: v128, other: usize, row: usize, tiny: v128): v128 {
  const kernel = widen(row);
  return f64x2.pmax(f64x2.sub(f64x2.add(own, v128.load(other)), f64x2.add(kernel, kernel)), tiny);
}

/**
 * The variable that may fall and gains most as `chosen` rises: violation² / curvature (Fan, Chen and Lin, 2005).
 * Comparing by multiplication leaves the slow divisions to the few blocks that hold a new best. Returns -1 for none.
 */
export function choosePartner(chosen: i32, row: usize, count: i32): i32 {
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
  for (let block = count - 4; block >= 0; block -= 4) {
    const at = (<usize>block) << 3;
    const low = violations(allScores + at, gates + at, top);
    const high = violations(allScores + at + 16, gates + at + 16, top);
    worst = f64x2.pmax(worst, f64x2.pmax(low, high));
    const lowCurvature = curvatures(own, diagonals + at, row + (at >> 1), tiny);
    const highCurvature = curvatures(own, diagonals + at + 16, row + (at >> 1) + 8, tiny);
    const lowSquare = f64x2.mul(low, low);
    const highSquare = f64x2.mul(high, high);
    const promising = v128.or(
      f64x2.gt(lowSquare, f64x2.mul(bar, lowCurvature)),
      f64x2.gt(highSquare, f64x2.mul(bar, highCurvature)),
    );
    if (!v128.any_true(promising)) continue;
    const lowGain = f64x2.div(lowSquare, lowCurvature);
    const highGain = f64x2.div(highSquare, highCurvature);
    const gain = larger(f64x2.pmax(lowGain, highGain));
    if (gain > best) {
      const gains = f64x2.splat(gain);
      const hits = i64x2.bitmask(f64x2.eq(lowGain, gains)) | (i64x2.bitmask(f64x2.eq(highGain, gains)) << 2);
      partner = block + 31 - clz(hits);
      best = gain;
      bar = f64x2.splat(gain * (1 - 1e-15));
    }
  }
  store<f64>(found, larger(worst));
  return partner;
}

/** to[t] = row[indexes[t]] in single precision, for a `count` that is a multiple of 4. */
export function gather(to: usize, row: usize, indexes: usize, count: i32): void {
  for (const end = to + ((<usize>count) << 2); to < end; to += 16, indexes += 16) {
    store<u32>(to, load<u32>(row + (load<usize>(indexes) << 2)));
    store<u32>(to, load<u32>(row + (load<usize>(indexes, 4) << 2)), 4);
    store<u32>(to, load<u32>(row + (load<usize>(indexes, 8) << 2)), 8);
    store<u32>(to, load<u32>(row + (load<usize>(indexes, 12) << 2)), 12);
  }
}

/** sums[t] += scale × row[indexes[t]] for `from ≤ t < to`, with a single-precision row. */
export function addGathered(sums: usize, row: usize, indexes: usize, scale: f64, from: i32, to: i32): void {
  const factor = f64x2.splat(scale);
  let t = <usize>from;
  for (; t + 1 < <usize>to; t += 2) {
    const first = v128.load32_zero(row + (load<usize>(indexes + (t << 2)) << 2));
    const pair = f64x2.promote_low_f32x4(v128.load32_lane(row + (load<usize>(indexes + (t << 2), 4) << 2), first, 1));
    v128.store(sums + (t << 3), f64x2.add(v128.load(sums + (t << 3)), f64x2.mul(factor, pair)));
  }
  if (t < <usize>to) {
    const value = <f64>load<f32>(row + (load<usize>(indexes + (t << 2)) << 2));
    store<f64>(sums + (t << 3), load<f64>(sums + (t << 3)) + scale * value);
  }
}

/** row[to] = row[from] for each pair of whole numbers (to, from) in `moves`. */
export function applyMoves(row: usize, moves: usize, count: i32): void {
  for (; count > 0; count--, moves += 8) {
    store<u32>(row + (load<usize>(moves) << 2), load<u32>(row + (load<usize>(moves, 4) << 2)));
  }
}
