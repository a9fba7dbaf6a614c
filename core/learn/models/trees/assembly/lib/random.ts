// A node's random draws.
/* eslint no-loss-of-precision: off -- these literals are 64-bit integers */

let state: u64 = 0;

export function seedDraws(seed: u64): void {
  state = seed;
}

/** Knuth's 64-bit linear congruential generator, of which only the high bits are used. */
export function randomBelow(bound: u32): i32 {
  state = state * 6364136223846793005 + 1442695040888963407;
  return <i32>(((state >> 32) * <u64>bound) >> 32);
}

export function thresholdBetween(smallest: f64, largest: f64): f64 {
  return smallest + (largest - smallest) * <f64>randomBelow(1 << 30) * (1 / <f64>(1 << 30));
}

/** The threshold in single precision that sends every such value the same way. */
export function roundDown(exact: f64): f32 {
  const rounded = <f32>exact;
  const step = select<i32>(-1, 1, exact > 0) & -(<i32>(<f64>rounded > exact));
  return reinterpret<f32>(reinterpret<i32>(rounded) + step);
}
