const TAB: u32 = 9;
const LF: u32 = 10;
const CR: u32 = 13;
const SPACE: u32 = 32;
const QUOTE: u32 = 34;

// The outcomes and the fields of `found`, as in scanner.ts.
const WHOLE = 0;
const UNFINISHED = 1;
const IRREGULAR = 2;

function byteAt(at: usize): u32 {
  return <u32>load<u8>(at);
}

/** A bit for each of the sixteen bytes from `at` that is a line break or `wanted`. */
function stops(at: usize, wanted: v128): i32 {
  const bytes = v128.load(at);
  const breaks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
  return i8x16.bitmask(v128.or(breaks, i8x16.eq(bytes, wanted)));
}

/**
 * Finds the cells of the row at `text[from]`, and stores where the first `width` start and end, without quotes or padding.
 * The byte before `to` is a line break, so only the search for a closing quote needs to check its bounds.
 */
export function scanRow(
  text: usize,
  from: i32,
  to: i32,
  delimiter: u32,
  width: i32,
  starts: usize,
  ends: usize,
  found: usize,
): i32 {
  const delimiters = i8x16.splat(<i8>delimiter);
  const quotes = i8x16.splat(<i8>QUOTE);
  const tab = delimiter === TAB ? SPACE : TAB;
  const spaceAfterQuote = delimiter === SPACE ? TAB : SPACE;
  const limit = text + <usize>to;
  let at = text + <usize>from;
  let cells = 0;
  let filled = 0;
  let breaks = 0;
  let escaped = 0;
  let byte: u32;
  do {
    byte = byteAt(at);
    while (byte === SPACE || byte === tab) byte = byteAt(++at);
    let start = at;
    let end: usize;
    let doubled = false;
    if (byte !== QUOTE) {
      let mask = stops(at, delimiters);
      while (mask === 0) mask = stops((at += 16), delimiters);
      end = at += <usize>ctz(mask);
      byte = byteAt(at);
    } else {
      store<i32>(found, breaks, 16);
      start = ++at;
      while (true) {
        if (at >= limit) return UNFINISHED;
        let mask = stops(at, quotes);
        while (mask === 0) mask = stops((at += 16), quotes);
        at += <usize>ctz(mask);
        byte = byteAt(at);
        if (byte === QUOTE) {
          if (byteAt(at + 1) !== QUOTE) break;
          doubled = true;
          at++;
        } else if (byte === CR || byteAt(at - 1) !== CR) breaks++;
        at++;
      }
      end = at;
      do byte = byteAt(++at);
      while (byte === spaceAfterQuote || byte === tab);
      if (byte !== delimiter && byte !== LF && byte !== CR) return IRREGULAR;
      while (start < end && byteAt(start) <= SPACE) start++;
    }
    while (end > start && byteAt(end - 1) <= SPACE) end--;
    if (cells < width) {
      // The text cannot be changed until the row is known to be whole, so a negative end marks the cell for later.
      store<i32>(starts + ((<usize>cells) << 2), <i32>(start - text));
      store<i32>(ends + ((<usize>cells) << 2), doubled ? -(<i32>(end - text)) : <i32>(end - text));
      escaped |= <i32>doubled;
    }
    cells++;
    if (end > start) filled = cells;
    at++;
  } while (byte === delimiter);

  if (escaped) unescape(text, starts, ends, min(cells, width));
  if (byte === CR && at < limit && byteAt(at) === LF) at++;
  store<i32>(found, cells);
  store<i32>(found, filled, 4);
  store<i32>(found, <i32>(at - text), 8);
  store<i32>(found, breaks, 12);
  return WHOLE;
}

/** Turns each "" into " in the marked cells. */
function unescape(text: usize, starts: usize, ends: usize, cells: i32): void {
  for (; cells > 0; cells--, starts += 4, ends += 4) {
    if (load<i32>(ends) >= 0) continue;
    const end = text + <usize>-load<i32>(ends);
    let to = text + <usize>load<i32>(starts);
    for (let from = to; from < end; to++) {
      const byte = byteAt(from);
      store<u8>(to, <u8>byte);
      from += byte === QUOTE ? 2 : 1;
    }
    store<i32>(ends, <i32>(to - text));
  }
}
