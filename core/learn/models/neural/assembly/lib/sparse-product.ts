// Matrix products that skip the zeros of A, which ReLU makes of half its outputs and errors, and one-hot columns of
// nearly all their rows. The other terms are added in the order of `addProduct`, so the sums are the same to the bit.
import { addProduct } from '../../../../../foundation/numeric/assembly/lib/product';

/** Rows of B taken at a time, so that a strip of them stays in the cache, and rows of A listed at a time. */
const DEPTH = 128;
const HEIGHT = 52;
/** A term is a number of A and the offset of its row of B. */
const TERM: usize = 16;
const ENDS_BYTES: usize = 256;
/** With fewer columns, listing costs more than it saves. */
const FEWEST_COLUMNS = 24;

export function listBytes(): i32 {
  return <i32>(ENDS_BYTES + (HEIGHT * DEPTH + 1) * TERM);
}

/** Lists the terms of each row, after the addresses at which the rows' lists end. Returns their number. */
function listTerms(lists: usize, a: usize, aStride: usize, aStep: usize, bStride: usize, rows: i32, inner: i32): i32 {
  const end = <usize>inner * bStride;
  let term = lists + ENDS_BYTES;
  for (let row = 0; row < rows; row++, a += aStride) {
    let from = a;
    let offset: usize = 0;
    do {
      const bits = load<i64>(from);
      store<i64>(term, bits);
      store<usize>(term, offset, 8);
      term += <usize>(bits << 1 !== 0) * TERM;
      from += aStep;
    } while ((offset += bStride) < end);
    store<usize>(lists + (row << 2), term);
  }
  return <i32>((term - lists - ENDS_BYTES) / TERM);
}

function loadPair(c: usize, step: usize): v128 {
  return v128.load64_lane(c + step, v128.load64_zero(c), 1);
}

function storePair(c: usize, step: usize, pair: v128): void {
  v128.store64_lane(c, pair, 0);
  v128.store64_lane(c + step, pair, 1);
}

function addTwelveColumns(c: usize, cStep: usize, term: usize, end: usize, b: usize): void {
  let s0 = loadPair(c, cStep);
  let s1 = loadPair(c + 2 * cStep, cStep);
  let s2 = loadPair(c + 4 * cStep, cStep);
  let s3 = loadPair(c + 6 * cStep, cStep);
  let s4 = loadPair(c + 8 * cStep, cStep);
  let s5 = loadPair(c + 10 * cStep, cStep);
  do {
    const x = v128.load64_splat(term);
    const row = b + load<usize>(term, 8);
    s0 = f64x2.add(s0, f64x2.mul(x, v128.load(row)));
    s1 = f64x2.add(s1, f64x2.mul(x, v128.load(row, 16)));
    s2 = f64x2.add(s2, f64x2.mul(x, v128.load(row, 32)));
    s3 = f64x2.add(s3, f64x2.mul(x, v128.load(row, 48)));
    s4 = f64x2.add(s4, f64x2.mul(x, v128.load(row, 64)));
    s5 = f64x2.add(s5, f64x2.mul(x, v128.load(row, 80)));
  } while ((term += TERM) < end);
  storePair(c, cStep, s0);
  storePair(c + 2 * cStep, cStep, s1);
  storePair(c + 4 * cStep, cStep, s2);
  storePair(c + 6 * cStep, cStep, s3);
  storePair(c + 8 * cStep, cStep, s4);
  storePair(c + 10 * cStep, cStep, s5);
}

function addFourColumns(c: usize, cStep: usize, term: usize, end: usize, b: usize): void {
  let s0 = loadPair(c, cStep);
  let s1 = loadPair(c + 2 * cStep, cStep);
  do {
    const x = v128.load64_splat(term);
    const row = b + load<usize>(term, 8);
    s0 = f64x2.add(s0, f64x2.mul(x, v128.load(row)));
    s1 = f64x2.add(s1, f64x2.mul(x, v128.load(row, 16)));
  } while ((term += TERM) < end);
  storePair(c, cStep, s0);
  storePair(c + 2 * cStep, cStep, s1);
}

function addListed(c: usize, cStride: usize, cStep: usize, lists: usize, b: usize, rows: i32, columns: i32): void {
  for (let column = 0; column < columns; column += columns - column >= 12 ? 12 : 4) {
    let term = lists + ENDS_BYTES;
    for (let row = 0, to = c + <usize>column * cStep; row < rows; row++, to += cStride) {
      const end = load<usize>(lists + (row << 2));
      if (end === term) continue;
      if (columns - column >= 12) addTwelveColumns(to, cStep, term, end, b + (column << 3));
      else addFourColumns(to, cStep, term, end, b + (column << 3));
      term = end;
    }
  }
}

/** As `addProduct`, but C too may be stored either way round. `lists` is scratch space of `listBytes`. */
export function addSparseProduct(
  c: usize,
  cStride: usize,
  cStep: usize,
  a: usize,
  aStride: usize,
  aStep: usize,
  b: usize,
  bStride: usize,
  rows: i32,
  inner: i32,
  columns: i32,
  lists: usize,
): void {
  for (; inner > 0; inner -= DEPTH, a += DEPTH * aStep, b += DEPTH * bStride) {
    const depth = min(inner, DEPTH);
    for (let first = 0; first < rows; first += HEIGHT) {
      const height = min(rows - first, HEIGHT);
      const to = c + <usize>first * cStride;
      const from = a + <usize>first * aStride;
      const mayList = cStep !== 8 || (columns >= FEWEST_COLUMNS && depth >= 8);
      const terms = mayList ? listTerms(lists, from, aStride, aStep, bStride, height, depth) : height * depth;
      if (cStep !== 8 || 4 * terms < 3 * height * depth) addListed(to, cStride, cStep, lists, b, height, columns);
      else addProduct(to, cStride, from, aStride, aStep, b, bStride, height, depth, columns);
    }
  }
}
