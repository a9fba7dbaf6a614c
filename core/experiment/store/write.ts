import { randomBytes } from 'node:crypto';
import { open, rm } from 'node:fs/promises';
import { renamePatiently } from './rename';

/** Returns once the bytes are on the disk. */
export async function writePieces(path: string, pieces: readonly Uint8Array[]): Promise<void> {
  const file = await open(path, 'wx');
  try {
    // A write that fills the disk part-way reports fewer bytes, not an error.
    const { bytesWritten } = await file.writev(pieces);
    if (bytesWritten < pieces.reduce((total, piece) => total + piece.length, 0)) throw new Error('the disk is full');
    await file.sync();
  } finally {
    await file.close();
  }
}

export function writeFlushed(path: string, content: string | Uint8Array): Promise<void> {
  return writePieces(path, [typeof content === 'string' ? Buffer.from(content) : content]);
}

/** The file has its old content or its new content, whatever happens meanwhile. */
export async function replaceFile(path: string, content: string | readonly Uint8Array[]): Promise<void> {
  const draft = `${path}.${randomBytes(4).toString('hex')}.tmp`;
  try {
    await writePieces(draft, typeof content === 'string' ? [Buffer.from(content)] : content);
    await renamePatiently(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
