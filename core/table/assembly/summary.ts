import { sumLanes } from '../../foundation/numeric/assembly/lib/product';

/** Stores the count, sum, least and greatest of the values that are not NaN, then 1 if all are whole. `length` is even. */
export function total(values: usize, length: i32, out: usize): void {
  const end = values + ((<usize>length) << 3);
  let count = i64x2.splat(0);
  let sum = f64x2.splat(0);
  let least = f64x2.splat(Infinity);
  let greatest = f64x2.splat(-Infinity);
  let fractional = i64x2.splat(0);
  do {
    const pair = v128.load(values);
    const present = f64x2.eq(pair, pair);
    count = i64x2.sub(count, present);
    sum = f64x2.add(sum, v128.and(pair, present));
    // These keep their first operand when the second is NaN.
    least = f64x2.pmin(least, pair);
    greatest = f64x2.pmax(greatest, pair);
    fractional = v128.or(fractional, f64x2.lt(f64x2.floor(pair), pair));
    values += 16;
  } while (values < end);
  store<f64>(out, <f64>(i64x2.extract_lane(count, 0) + i64x2.extract_lane(count, 1)));
  store<f64>(out, sumLanes(sum), 8);
  store<f64>(out, min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)), 16);
  store<f64>(out, max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1)), 24);
  store<f64>(out, v128.any_true(fractional) ? 0 : 1, 32);
}

/** The sum of squared deviations from `centre`, NaN aside. `length` is even. */
export function squares(values: usize, length: i32, centre: f64): f64 {
  const end = values + ((<usize>length) << 3);
  const centres = f64x2.splat(centre);
  let sum = f64x2.splat(0);
  do {
    const pair = v128.load(values);
    const deviation = v128.and(f64x2.sub(pair, centres), f64x2.eq(pair, pair));
    sum = f64x2.add(sum, f64x2.mul(deviation, deviation));
    values += 16;
  } while (values < end);
  return sumLanes(sum);
}

/** Adds values to a hash set of `2 ** bits` slots, in which NaN is free. Returns how many were new. */
export function insert(values: usize, length: i32, slots: usize, bits: i32): i32 {
  const end = values + ((<usize>length) << 3);
  const mask = ((<usize>1) << bits) - 1;
  const shift = <u64>(64 - bits);
  let added = 0;
  do {
    // Adding zero makes -0 into 0.
    const value = load<f64>(values) + 0;
    values += 8;
    if (value !== value) continue;
    const key = reinterpret<u64>(value);
    // eslint-disable-next-line no-loss-of-precision -- a 64-bit integer
    let slot = <usize>(((key ^ (key >> 29)) * 0x9e3779b97f4a7c15) >> shift);
    let held = load<f64>(slots + (slot << 3));
    while (held !== value) {
      if (held !== held) {
        store<f64>(slots + (slot << 3), value);
        added++;
        break;
      }
      slot = (slot + 1) & mask;
      held = load<f64>(slots + (slot << 3));
    }
  } while (values < end);
  return added;
}
