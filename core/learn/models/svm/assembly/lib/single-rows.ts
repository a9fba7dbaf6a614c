// Reading cached kernel rows, which are in single precision.

export function widen(singles: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(singles));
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

/** sums += scale × row, with a single-precision row and a `count` that is a multiple of 4. */
export function addSingles(sums: usize, row: usize, scale: f64, count: i32): void {
  const factor = f64x2.splat(scale);
  do {
    v128.store(sums, f64x2.add(v128.load(sums), f64x2.mul(factor, widen(row))));
    v128.store(sums, f64x2.add(v128.load(sums, 16), f64x2.mul(factor, widen(row + 8))), 16);
    sums += 32;
    row += 16;
  } while ((count -= 4) > 0);
}

/** row[to] = row[from] for each pair of whole numbers (to, from) in `moves`. */
export function applyMoves(row: usize, moves: usize, count: i32): void {
  for (; count > 0; count--, moves += 8) {
    store<u32>(row + (load<usize>(moves) << 2), load<u32>(row + (load<usize>(moves, 4) << 2)));
  }
}
