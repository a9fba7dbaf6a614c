import { createHash } from 'node:crypto';

/** The SHA-256 of the pieces end to end, in hexadecimal. */
export function checksumOf(pieces: readonly (string | NodeJS.ArrayBufferView)[]): string {
  const hash = createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('hex');
}
