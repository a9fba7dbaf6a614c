const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_E = 101;
/** Below this, one more digit keeps a whole number under 2^53, where doubles are exact. */
const EXACT_BELOW = 9e14;
/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * Parses `[sign] digits [mark digits] [e [sign] digits]` into `values[row]`, correctly rounded, and says whether the
 * bytes were such a number. The result is stored, not returned, since a returned double would be boxed.
 */
export function parseNumberBytes(
  bytes: Buffer,
  start: number,
  end: number,
  mark: number,
  values: Float64Array,
  row: number,
): boolean {
  let at = start;
  const negative = bytes[at] === MINUS;
  if (negative || bytes[at] === PLUS) at++;
  const first = at;
  let markAt = -1;

  // Nine digits fit an integer register, which is several times quicker than a chain of doubles.
  let small = 0;
  for (const stop = Math.min(end, at + 9); at < stop; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) small = (small * 10 + digit) | 0;
    else if (digit + ZERO === mark && markAt < 0) markAt = at;
    else break;
  }
  // The digits make the whole number high * 10^lowDigits + low.
  let high = small;
  let low = 0;
  let lowDigits = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) {
      if (digit + ZERO !== mark || markAt >= 0) break;
      markAt = at;
    } else if (high < EXACT_BELOW) high = high * 10 + digit;
    else {
      low = (low * 10 + digit) | 0;
      lowDigits++;
    }
  }
  if (at - first === (markAt < 0 ? 0 : 1)) return false;
  let exponent = markAt < 0 ? 0 : markAt + 1 - at;
  if (exponent === 0 && markAt >= 0 && mark !== POINT) return false;

  if (at < end) {
    if ((bytes[at++] | 32) !== LOWER_E || at === end) return false;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if ((sign < 0 || bytes[at] === PLUS) && ++at === end) return false;
    let written = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) return false;
      written = Math.min(written * 10 + digit, 1e6);
    }
    exponent += sign * written;
  }

  let value = NaN;
  if (exponent >= -22 && exponent <= 22) {
    // Clinger's case: both operands are exact, so the one rounding is the right one.
    if (lowDigits === 0) value = exponent < 0 ? high / POWERS[-exponent] : high * POWERS[exponent];
    else if (lowDigits <= 9 && exponent <= 0) value = divideLong(high, POWERS[lowDigits], low, POWERS[-exponent]);
  }
  if (Number.isNaN(value)) {
    value = Number(bytes.toString('latin1', first, end).replace(',', '.'));
    if (value === Infinity) return false;
  }
  values[row] = negative ? -value : value;
  return true;
}

/**
 * (high * scale + low) / divisor in double-double arithmetic. Ziv's test then rounds it both a little up and a little
 * down: if they differ the value is too near a tie to call, and the answer is NaN.
 */
function divideLong(high: number, scale: number, low: number, divisor: number): number {
  const upper = high * scale;
  const lower = productError(high, scale, upper) + low;
  const quotient = upper / divisor;
  const back = quotient * divisor;
  const correction = (upper - back - productError(quotient, divisor, back) + lower) / divisor;
  const doubt = quotient * 1e-28;
  const rounded = quotient + (correction + doubt);
  return rounded === quotient + (correction - doubt) ? rounded : NaN;
}

/** Dekker's product: exactly what rounding `a * b` to `product` lost. */
function productError(a: number, b: number, product: number): number {
  const splitA = 134217729 * a;
  const splitB = 134217729 * b;
  const aHigh = splitA - (splitA - a);
  const bHigh = splitB - (splitB - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
