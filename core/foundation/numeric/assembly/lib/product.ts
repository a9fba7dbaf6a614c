// Matrix products in register tiles. Sizes count numbers; strides and steps count bytes.

/** Rows of B taken at a time, so that they stay in the cache. */
const DEPTH = 128;

/**
 * C += A B for `rows` and `columns` that are multiples of 4. A may be stored either way round: (i, k) is at
 * `a + i * aStride + k * aStep`. Every entry is summed in order of k, so it does not depend on where its tile lies.
 */
export function addProduct(
  c: usize,
  cStride: usize,
  a: usize,
  aStride: usize,
  aStep: usize,
  b: usize,
  bStride: usize,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  for (; inner > 0; inner -= DEPTH, a += DEPTH * aStep, b += DEPTH * bStride) {
    for (let i: usize = 0; i < <usize>rows; i += 4) {
      addFourRows(c + i * cStride, cStride, a + i * aStride, aStride, aStep, b, bStride, min(inner, DEPTH), columns);
    }
  }
}

function addFourRows(
  c: usize,
  cStride: usize,
  a: usize,
  aStride: usize,
  aStep: usize,
  b: usize,
  bStride: usize,
  inner: i32,
  columns: i32,
): void {
  for (let j: usize = 0; j < (<usize>columns) << 3; j += 32) {
    const c0 = c + j;
    const c1 = c0 + cStride;
    const c2 = c1 + cStride;
    const c3 = c2 + cStride;
    let s00 = v128.load(c0);
    let s01 = v128.load(c0, 16);
    let s10 = v128.load(c1);
    let s11 = v128.load(c1, 16);
    let s20 = v128.load(c2);
    let s21 = v128.load(c2, 16);
    let s30 = v128.load(c3);
    let s31 = v128.load(c3, 16);
    let pa = a;
    let pb = b + j;
    let k = inner;
    do {
      const b0 = v128.load(pb);
      const b1 = v128.load(pb, 16);
      let x = v128.load64_splat(pa);
      s00 = f64x2.add(s00, f64x2.mul(x, b0));
      s01 = f64x2.add(s01, f64x2.mul(x, b1));
      x = v128.load64_splat(pa + aStride);
      s10 = f64x2.add(s10, f64x2.mul(x, b0));
      s11 = f64x2.add(s11, f64x2.mul(x, b1));
      x = v128.load64_splat(pa + 2 * aStride);
      s20 = f64x2.add(s20, f64x2.mul(x, b0));
      s21 = f64x2.add(s21, f64x2.mul(x, b1));
      x = v128.load64_splat(pa + 3 * aStride);
      s30 = f64x2.add(s30, f64x2.mul(x, b0));
      s31 = f64x2.add(s31, f64x2.mul(x, b1));
      pa += aStep;
      pb += bStride;
    } while (--k > 0);
    v128.store(c0, s00);
    v128.store(c0, s01, 16);
    v128.store(c1, s10);
    v128.store(c1, s11, 16);
    v128.store(c2, s20);
    v128.store(c2, s21, 16);
    v128.store(c3, s30);
    v128.store(c3, s31, 16);
  }
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/**
 * C += A Bᵀ, the dot products of `rows` vectors (a multiple of 2) with `columns` vectors (a multiple of 4), all of an
 * even `length` and `stride` apart. With `lower`, tiles wholly above the diagonal are skipped.
 */
export function addDots(
  c: usize,
  cStride: usize,
  a: usize,
  b: usize,
  stride: usize,
  rows: i32,
  columns: i32,
  length: i32,
  lower: bool,
): void {
  if (length === 0) return;
  for (let j: usize = 0; j < <usize>columns; j += 4) {
    for (let i: usize = lower ? j : 0; i < <usize>rows; i += 2) {
      addDotTile(c + i * cStride + (j << 3), cStride, a + i * stride, b + j * stride, stride, length);
    }
  }
}

function addDotTile(c: usize, cStride: usize, a: usize, b: usize, stride: usize, length: i32): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s02 = s00;
  let s03 = s00;
  let s10 = s00;
  let s11 = s00;
  let s12 = s00;
  let s13 = s00;
  const end = a + ((<usize>length) << 3);
  do {
    const a0 = v128.load(a);
    const a1 = v128.load(a + stride);
    let x = v128.load(b);
    s00 = f64x2.add(s00, f64x2.mul(a0, x));
    s10 = f64x2.add(s10, f64x2.mul(a1, x));
    x = v128.load(b + stride);
    s01 = f64x2.add(s01, f64x2.mul(a0, x));
    s11 = f64x2.add(s11, f64x2.mul(a1, x));
    x = v128.load(b + 2 * stride);
    s02 = f64x2.add(s02, f64x2.mul(a0, x));
    s12 = f64x2.add(s12, f64x2.mul(a1, x));
    x = v128.load(b + 3 * stride);
    s03 = f64x2.add(s03, f64x2.mul(a0, x));
    s13 = f64x2.add(s13, f64x2.mul(a1, x));
    a += 16;
    b += 16;
  } while (a < end);
  addSums(c, s00, s01);
  addSums(c + 16, s02, s03);
  addSums(c + cStride, s10, s11);
  addSums(c + cStride + 16, s12, s13);
}

function addSums(to: usize, first: v128, second: v128): void {
  v128.store(to, f64x2.add(v128.load(to), f64x2(sumLanes(first), sumLanes(second))));
}
