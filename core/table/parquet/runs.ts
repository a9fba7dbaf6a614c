import { readRleBitPackedHybrid } from './library';

/** A value of this many bits, at any bit of a byte, lies within four bytes. */
const WIDEST_AT_ONCE = 25;

/**
 * Decodes Parquet's mix of repeated and bit-packed runs, which holds a page's gaps and its places in a dictionary.
 * Most of a file is this, and reading four bytes at a time is several times quicker than the library's one.
 */
export function decodeRuns(bytes: Uint8Array, width: number, count: number): Int32Array {
  const output = new Int32Array(count);
  // Room to read past the end.
  const padded = new Uint8Array(bytes.length + 4);
  padded.set(bytes);
  const view = new DataView(padded.buffer);
  if (width > WIDEST_AT_ONCE) readRleBitPackedHybrid({ view, offset: 0 }, width, output, bytes.length);
  if (width > WIDEST_AT_ONCE || width === 0) return output;

  const mask = (1 << width) - 1;
  for (let done = 0, at = 0; done < count;) {
    if (at >= bytes.length) throw new Error('a page ends early');
    let header = 0;
    for (let shift = 0, byte = 128; byte >= 128; shift += 7) header |= ((byte = padded[at++]) & 127) << shift;
    const length = header >>> 1;
    const end = Math.min(count, done + (header & 1 ? 8 * length : length));
    if (header & 1) unpackBits(view, at, width, output, done, end);
    else output.fill(view.getUint32(at, true) & mask, done, end);
    at += header & 1 ? length * width : (width + 7) >> 3;
    done = end;
  }
  return output;
}

function unpackBits(view: DataView, start: number, width: number, output: Int32Array, from: number, to: number): void {
  const mask = (1 << width) - 1;
  for (let index = from, bit = 0; index < to; index++, bit += width)
    output[index] = (view.getInt32(start + (bit >>> 3), true) >>> (bit & 7)) & mask;
}
