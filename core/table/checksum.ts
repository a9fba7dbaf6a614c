import * as zlib from 'node:zlib';

const POLYNOMIAL = 0xedb88320;

const REMAINDERS = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIAL : 0);
  return remainder;
});

/** For Node before 20.15, which lacks `zlib.crc32`. */
export function portableCrc32(bytes: Uint8Array, soFar = 0): number {
  let crc = ~soFar;
  for (let at = 0; at < bytes.length; at++) crc = REMAINDERS[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** The checksum of ZIP and Parquet. `soFar` is that of the bytes before these. */
export const crc32: (bytes: Uint8Array, soFar?: number) => number = zlib.crc32 ?? portableCrc32;
