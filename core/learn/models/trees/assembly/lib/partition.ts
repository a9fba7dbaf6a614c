// Stable partitions of a list of rows, four at a time and with no branch on the side that a row takes. Those that go
// right gather backwards from the end of `spare`, so that one shuffle serves both sides, and are then copied back.
import { Span } from './span';

// The bytes of each of four lanes.
const A = 0x03020100;
const B = 0x07060504;
const C = 0x0b0a0908;
const D = 0x0f0e0d0c;
/** For each mask of four bits: the lanes that it does not mark, and then those that it does, in reverse. */
// prettier-ignore
const SHUFFLES = memory.data<i32>([
  A, B, C, D,  B, C, D, A,  A, C, D, B,  C, D, B, A,
  A, B, D, C,  B, D, C, A,  A, D, C, B,  D, C, B, A,
  A, B, C, D,  B, C, D, A,  A, C, D, B,  C, D, B, A,
  A, B, D, C,  B, D, C, A,  A, D, C, B,  D, C, B, A,
], 16);

/** The codes of the four rows at `at`, each in the low bytes of a lane. */
export function fourCodes<Code>(codes: Span<Code>, at: usize): v128 {
  let four = i32x4.splat(0);
  four = v128.load_lane<Code>(codes.from(load<i32>(at)).address, four, 0);
  four = v128.load_lane<Code>(codes.from(load<i32>(at, 4)).address, four, <u8>(4 / sizeof<Code>()));
  four = v128.load_lane<Code>(codes.from(load<i32>(at, 8)).address, four, <u8>(8 / sizeof<Code>()));
  return v128.load_lane<Code>(codes.from(load<i32>(at, 12)).address, four, <u8>(12 / sizeof<Code>()));
}

/** Writes the four rows at `at` from `left` on, or just below `right`. Returns the bytes of those that go right. */
export function partFour(at: usize, goesRight: v128, left: usize, right: usize): usize {
  const mask = i32x4.bitmask(goesRight) << 4;
  const parted = i8x16.swizzle(v128.load(at), v128.load(SHUFFLES + mask));
  v128.store(left, parted);
  v128.store(right - 16, parted);
  return popcnt(mask) << 2;
}

export function partOne(row: i32, goesRight: bool, left: usize, right: usize): usize {
  store<i32>(left, row);
  store<i32>(right - 4, row);
  return (<usize>goesRight) << 2;
}

/** Fills `left … end` with the rows that lie below `top`, downwards. */
export function bringBack(left: usize, end: usize, top: usize): void {
  for (; left + 16 <= end; left += 16) {
    const four = v128.load((top -= 16));
    v128.store(left, v128.shuffle<i32>(four, four, 3, 2, 1, 0));
  }
  for (; left < end; left += 4) store<i32>(left, load<i32>((top -= 4)));
}

function above<Code>(codes: v128, lasts: v128, turns: v128): v128 {
  if (!isFloat<Code>()) return i32x4.gt_s(v128.add<Code>(codes, turns), lasts);
  return v128.or(f32x4.gt(codes, lasts), v128.and(f32x4.ne(codes, codes), i32x4.eq(turns, i32x4.splat(0))));
}

/**
 * Keeps, in order, the rows whose code is at most `last` at the front of `rows`, and returns their number. `turn` is
 * first added to each code, wrapping round. For single-precision values, `last` is a threshold's bits, and a `turn`
 * of 1 sends NaN to the front.
 */
export function partition<Code>(
  rows: Span<i32>,
  count: i32,
  codes: Span<Code>,
  last: i32,
  spare: Span<i32>,
  turn: i32 = 0,
): i32 {
  const end = rows.from(count).address;
  const top = spare.from(count).address;
  let at = rows.address;
  let left = at;
  let right = top;
  const turns = i32x4.splat(turn);
  const lasts = i32x4.splat(last);
  if (count >= 4) {
    const lastFour = end - 16;
    do {
      const moved = partFour(at, above<Code>(fourCodes(codes, at), lasts, turns), left, right);
      left += 16 - moved;
      right -= moved;
    } while ((at += 16) <= lastFour);
  }
  for (; at < end; at += 4) {
    const code = v128.load_lane<Code>(codes.from(load<i32>(at)).address, i32x4.splat(0), 0);
    const moved = partOne(load<i32>(at), i32x4.extract_lane(above<Code>(code, lasts, turns), 0) !== 0, left, right);
    left += 4 - moved;
    right -= moved;
  }
  bringBack(left, end, top);
  return <i32>((left - rows.address) >> 2);
}
