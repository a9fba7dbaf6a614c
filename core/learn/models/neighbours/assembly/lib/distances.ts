// Minkowski distances before the root is taken. A power of 0 counts unequal features and infinity takes the largest gap.

let power: f64 = 2;
let tileBytes: usize = 0;

export function setMetric(newPower: f64, features: i32): void {
  power = newPower;
  tileBytes = (<usize>features) << 6;
}

/** Writes the distances from `query` to the rows of tiles `first … last - 1`. */
export function measureTiles(to: usize, query: usize, tiles: usize, first: i32, last: i32): void {
  const from = tiles + <usize>first * tileBytes;
  if (power === 2) sumSquares(to, query, from, last - first);
  else if (isSmallWhole(power)) sumPowers(to, query, from, last - first, <i32>power);
  else combineTerms(to, query, from, last - first);
}

function isSmallWhole(value: f64): bool {
  return value >= 1 && value <= 32 && value === Math.floor(value);
}

function sumSquares(to: usize, query: usize, tile: usize, tiles: i32): void {
  for (; tiles > 0; tiles--, to += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let feature = query, end = tile + tileBytes; tile < end; tile += 64, feature += 8) {
      const x = v128.load64_splat(feature);
      const d0 = f64x2.sub(v128.load(tile), x);
      const d1 = f64x2.sub(v128.load(tile, 16), x);
      const d2 = f64x2.sub(v128.load(tile, 32), x);
      const d3 = f64x2.sub(v128.load(tile, 48), x);
      s0 = f64x2.add(s0, f64x2.mul(d0, d0));
      s1 = f64x2.add(s1, f64x2.mul(d1, d1));
      s2 = f64x2.add(s2, f64x2.mul(d2, d2));
      s3 = f64x2.add(s3, f64x2.mul(d3, d3));
    }
    storeTile(to, s0, s1, s2, s3);
  }
}

function sumPowers(to: usize, query: usize, tile: usize, tiles: i32, exponent: i32): void {
  for (; tiles > 0; tiles--, to += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let feature = query, end = tile + tileBytes; tile < end; tile += 64, feature += 8) {
      const x = v128.load64_splat(feature);
      const d0 = f64x2.abs(f64x2.sub(v128.load(tile), x));
      const d1 = f64x2.abs(f64x2.sub(v128.load(tile, 16), x));
      const d2 = f64x2.abs(f64x2.sub(v128.load(tile, 32), x));
      const d3 = f64x2.abs(f64x2.sub(v128.load(tile, 48), x));
      let t0 = d0;
      let t1 = d1;
      let t2 = d2;
      let t3 = d3;
      for (let left = exponent; left > 1; left--) {
        t0 = f64x2.mul(t0, d0);
        t1 = f64x2.mul(t1, d1);
        t2 = f64x2.mul(t2, d2);
        t3 = f64x2.mul(t3, d3);
      }
      s0 = f64x2.add(s0, t0);
      s1 = f64x2.add(s1, t1);
      s2 = f64x2.add(s2, t2);
      s3 = f64x2.add(s3, t3);
    }
    storeTile(to, s0, s1, s2, s3);
  }
}

function storeTile(to: usize, s0: v128, s1: v128, s2: v128, s3: v128): void {
  v128.store(to, s0);
  v128.store(to, s1, 16);
  v128.store(to, s2, 32);
  v128.store(to, s3, 48);
}

function combineTerms(to: usize, query: usize, tile: usize, tiles: i32): void {
  for (; tiles > 0; tiles--, to += 64, tile += tileBytes) {
    for (let pair: usize = 0; pair < 64; pair += 16) {
      let total = f64x2.splat(0);
      for (let at: usize = 0; at < tileBytes; at += 64) {
        total = combine(total, f64x2.sub(v128.load(tile + at + pair), v128.load64_splat(query + (at >> 3))));
      }
      v128.store(to + pair, total);
    }
  }
}

function combine(total: v128, difference: v128): v128 {
  const gap = f64x2.abs(difference);
  if (power === Infinity) return f64x2.pmax(total, gap);
  if (power === 0) return f64x2.add(total, v128.and(f64x2.gt(gap, f64x2.splat(0)), f64x2.splat(1)));
  if (isSmallWhole(power)) {
    let term = gap;
    for (let left = <i32>power; left > 1; left--) term = f64x2.mul(term, gap);
    return f64x2.add(total, term);
  }
  return f64x2.add(total, f64x2(raise(f64x2.extract_lane(gap, 0)), raise(f64x2.extract_lane(gap, 1))));
}

function raise(gap: f64): f64 {
  return gap === 0 || gap === 1 ? gap : Math.pow(gap, power);
}

/** A little under the distance from `query` to a box: `bytes` of lower corner, then as many of upper corner. */
export function boundToBox(query: usize, box: usize, bytes: usize): f64 {
  let total = f64x2.splat(0);
  if (power === 2) {
    for (let at: usize = 0; at < bytes; at += 16) {
      const gap = gapToRange(v128.load(query + at), box + at, bytes);
      total = f64x2.add(total, f64x2.mul(gap, gap));
    }
  } else {
    for (let at: usize = 0; at < bytes; at += 16) {
      total = combine(total, gapToRange(v128.load(query + at), box + at, bytes));
    }
  }
  const even = f64x2.extract_lane(total, 0);
  const odd = f64x2.extract_lane(total, 1);
  // The margin covers summing in another order than the rows do.
  return (power === Infinity ? Math.max(even, odd) : even + odd) * (1 - 1e-10);
}

function gapToRange(x: v128, low: usize, toHigh: usize): v128 {
  return f64x2.sub(x, f64x2.pmin(f64x2.pmax(x, v128.load(low)), v128.load(low + toHigh)));
}
