// Rules rows out in whole numbers, eight products at a time. Features are rounded to a grid, which moves a row by at
// most half a step along each, so a row that is far enough on the grid is too far in truth. The rest are measured exactly.

/** A screen tile is sixteen rows: their squared lengths, then for each pair of features, each row's two numbers. */
const LINE: usize = 64;

let screen: usize = 0;
let centre: usize = 0;
let stepsPerUnit: f64 = 0;
let features = 0;
/** Of one row's numbers, padded to a multiple of four. */
let rowBytes: usize = 0;

/** An address of 0 turns screening off. No row may lie over 23,000 steps from the centre, or squares would overflow. */
export function useScreen(address: usize, newCentre: usize, steps: f64, count: i32): void {
  screen = address;
  centre = newCentre;
  stepsPerUnit = steps;
  features = count;
  rowBytes = (<usize>((count + 3) & ~3)) << 1;
}

export function isScreening(): bool {
  return screen !== 0;
}

function tileAt(tile: i32): usize {
  return screen + <usize>tile * (LINE + (rowBytes << 4));
}

/** Writes a row's squared length at `to`, and its numbers in pairs from `gap` bytes on, `pairStep` apart. */
function roundRow(to: usize, gap: usize, pairStep: usize, values: usize, valueStep: usize): void {
  let square = 0;
  for (let j: usize = 0; j < rowBytes >> 1; j++, values += valueStep) {
    const whole =
      j < <usize>features ? <i32>nearest((load<f64>(values) - load<f64>(centre + (j << 3))) * stepsPerUnit) : 0;
    store<i16>(to + gap + (j >> 1) * pairStep + ((j & 1) << 1), whole);
    square += whole * whole;
  }
  store<i32>(to, square);
}

/** From the exact tiles of eight rows. */
export function fillScreen(tiles: usize, rows: i32): void {
  for (let row = 0; row < ((rows + 15) & ~15); row++) {
    const source = <usize>min(row, rows - 1);
    const values = tiles + (source >> 3) * <usize>features * LINE + ((source & 7) << 3);
    roundRow(tileAt(row >> 4) + ((row & 15) << 2), LINE, LINE, values, LINE);
  }
}

/** The room that `roundQuery` fills. */
export function roundedBytes(): usize {
  return rowBytes + 16;
}

export function roundQuery(to: usize, query: usize): void {
  roundRow(to, 16, 4, query, 8);
}

/** The squared distance on the grid that a row within this true squared distance cannot exceed. */
export function reachOf(limit: f64): f64 {
  const reach = sqrt(limit) * stepsPerUnit + sqrt(<f64>features) + 1;
  return reach * reach;
}

function addProducts(sums: v128, rows: usize, first: v128, second: v128): v128 {
  const both = i32x4.add(i32x4.dot_i16x8_s(v128.load(rows), first), i32x4.dot_i16x8_s(v128.load(rows, 64), second));
  return i32x4.add(sums, both);
}

function lessTwice(squares: usize, dots: v128): v128 {
  return i32x4.sub(v128.load(squares), i32x4.add(dots, dots));
}

/** The first screen tile in `tile … end - 1` with a row within `reach` of the rounded query, or else `end`. */
export function nextNearTile(query: usize, reach: i32, tile: i32, end: i32): i32 {
  const bar = i32x4.splat(reach - load<i32>(query));
  const last = query + rowBytes;
  for (let at = tileAt(tile); tile < end; tile++) {
    const squares = at;
    let s0 = i32x4.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let pair = query;
    at += LINE;
    do {
      const first = v128.load32_splat(pair, 16);
      const second = v128.load32_splat(pair, 20);
      s0 = addProducts(s0, at, first, second);
      s1 = addProducts(s1, at + 16, first, second);
      s2 = addProducts(s2, at + 32, first, second);
      s3 = addProducts(s3, at + 48, first, second);
      at += 2 * LINE;
    } while ((pair += 8) < last);
    const low = i32x4.min_s(lessTwice(squares, s0), lessTwice(squares + 16, s1));
    const high = i32x4.min_s(lessTwice(squares + 32, s2), lessTwice(squares + 48, s3));
    if (v128.any_true(i32x4.ge_s(bar, i32x4.min_s(low, high)))) break;
  }
  return tile;
}
