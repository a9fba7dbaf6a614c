/* eslint-disable no-loss-of-precision -- these literals are 64-bit integers */
const PLUS: u32 = 43;
const MINUS: u32 = 45;
const POINT: u32 = 46;
const ZERO: u32 = 48;
const LOWER_E: u32 = 101;

/** The powers of ten that a double holds exactly. */
const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const WHOLE_POWERS = memory.data<u64>([1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000]);
/** What a number must be under to take so many more digits and stay under 9e18, which fits a signed integer. */
const ROOM = memory.data<u64>([
  9000000000000000000, 900000000000000000, 90000000000000000, 9000000000000000, 900000000000000, 90000000000000,
  9000000000000, 900000000000, 90000000000,
]);

/** Eight bytes of text, less '0' each. */
function loadWord(at: usize): u64 {
  return load<u64>(at) ^ 0x3030303030303030;
}

/** The top bit of each byte that is not a digit. */
function nonDigits(word: u64): u64 {
  return (word | (word + 0x7676767676767676)) & 0x8080808080808080;
}

function leadingDigits(word: u64): u32 {
  return (<u32>ctz(nonDigits(word))) >> 3;
}

/** Eight digits as a number, by three multiplications that join ever longer neighbours. */
function joinEight(word: u64): u64 {
  word = ((word * 2561) >> 8) & 0x00ff00ff00ff00ff;
  word = ((word * 6553601) >> 16) & 0x0000ffff0000ffff;
  return (word * 42949672960001) >> 32;
}

/** The first `count` digits of `word` as a number. */
function joinDigits(word: u64, count: u32): u64 {
  // Two shifts, since one of 64 would shift by nothing.
  const shift = <u64>(32 - 4 * count);
  return joinEight((word << shift) << shift);
}

/** Most cells are one to eight bytes of digits with at most a mark among them, and need no loop. Others give -1. */
function parseShort(at: usize, length: u32, mark: u32): f64 {
  const unused = <u64>(64 - 8 * length);
  const word = loadWord(at) << unused;
  const flags = nonDigits(word);
  if (flags === 0) return <f64>(<i32>joinEight(word));
  const markBit = ctz(flags) - 7;
  if (popcnt(flags) > 1 || markBit === 56 || ((<u32>(word >> markBit)) & 255) !== (mark ^ ZERO)) return -1;
  const closed = (word & ((<u64>-256) << markBit)) | ((word & (((<u64>1) << markBit) - 1)) << 8);
  return <f64>(<i32>joinEight(closed)) / load<f64>(POWERS + <usize>(56 - markBit));
}

/** The sign is set without a branch, which half of all rows would mispredict. */
function storeSigned(place: usize, value: f64, sign: u32): void {
  store<u64>(place, reinterpret<u64>(value) | ((<u64>(sign === MINUS)) << 63));
}

/**
 * Parses `rows` cells of the form `[sign] digits [mark digits] [e [sign] digits]`, correctly rounded. Empty cells are NaN, and counted.
 * Returns how many rows it lists in `left`: NaN for another form, and Infinity for a number that needs more precision.
 */
export function parseNumbers(
  text: usize,
  starts: usize,
  ends: usize,
  width: i32,
  rows: i32,
  mark: u32,
  values: usize,
  left: usize,
  empty: usize,
): i32 {
  let leftCount = 0;
  let emptyCount = 0;
  for (let row = 0; row < rows; row++, starts += (<usize>width) << 2, ends += (<usize>width) << 2, values += 8) {
    let at = text + <usize>load<i32>(starts);
    const end = text + <usize>load<i32>(ends);
    if (at === end) {
      store<f64>(values, NaN);
      emptyCount++;
      continue;
    }
    const sign = <u32>load<u8>(at);
    at += <usize>((<u32>(sign === MINUS)) | (<u32>(sign === PLUS)));
    const first = at;
    if (<u32>(end - at) - 1 < 8) {
      const short = parseShort(at, <u32>(end - at), mark);
      if (short >= 0) {
        storeSigned(values, short, sign);
        continue;
      }
    }

    let digits: u64 = 0;
    let tooLong: u32 = 0;
    let markAt: usize = 0;
    while (at < end) {
      const word = loadWord(at);
      const count = min(leadingDigits(word), <u32>(end - at));
      tooLong |= <u32>(digits >= load<u64>(ROOM + ((<usize>count) << 3)));
      digits = digits * load<u64>(WHOLE_POWERS + ((<usize>count) << 3)) + joinDigits(word, count);
      at += <usize>count;
      if (count === 8) continue;
      if (at === end || markAt !== 0 || <u32>load<u8>(at) !== mark) break;
      markAt = at++;
    }
    let exponent = markAt === 0 ? 0 : <i32>(markAt + 1 - at);
    let valid = at - first > <usize>(markAt !== 0) && (exponent !== 0 || markAt === 0 || mark === POINT);

    if (valid && at < end) {
      valid = ((<u32>load<u8>(at++)) | 32) === LOWER_E;
      const direction = <u32>load<u8>(at);
      if (direction === MINUS || direction === PLUS) at++;
      valid = valid && at < end;
      let written = 0;
      for (; valid && at < end; at++) {
        const digit = <u32>load<u8>(at) - ZERO;
        valid = digit <= 9;
        written = min(written * 10 + <i32>digit, 1000000);
      }
      exponent += direction === MINUS ? -written : written;
    }

    let value: f64 = NaN;
    if (valid) value = tooLong || abs(exponent) > 22 ? Infinity : scale(<i64>digits, exponent);
    if (!(value < Infinity)) store<i32>(left + <usize>(leftCount++ << 2), row);
    storeSigned(values, value, sign);
  }
  store<i32>(empty, emptyCount);
  return leftCount;
}

/** digits * 10^exponent, or Infinity where it cannot be rounded with certainty. */
function scale(digits: i64, exponent: i32): f64 {
  const upper = <f64>digits;
  const power = load<f64>(POWERS + ((<usize>abs(exponent)) << 3));
  if (exponent > 0) return digits >> 53 === 0 ? upper * power : Infinity;
  const quotient = upper / power;
  // Clinger's case: both operands are exact, so the one rounding is the right one. Columns of long numbers
  // skip it, since they would mispredict which of theirs fit.
  if (exponent > -14 && digits >> 53 === 0) return quotient;

  // Otherwise divide in double-double arithmetic. Ziv's test rounds a little up and a little down, which differ near a tie.
  const lower = <f64>(digits - <i64>upper);
  const back = quotient * power;
  const correction = (upper - back - productError(quotient, power, back) + lower) / power;
  const doubt = quotient * 1e-28;
  const rounded = quotient + (correction + doubt);
  return rounded === quotient + (correction - doubt) ? rounded : Infinity;
}

/** Dekker's product: exactly what rounding `a * b` to `product` lost. */
function productError(a: f64, b: f64, product: f64): f64 {
  const splitA = 134217729 * a;
  const splitB = 134217729 * b;
  const aHigh = splitA - (splitA - a);
  const bHigh = splitB - (splitB - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
