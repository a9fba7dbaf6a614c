import { createHash } from 'node:crypto';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, InputError, messageOf, throwIfCancelled } from '../foundation/base/errors';
import { LIMITS } from '../foundation/base/limits';

const FILE_PROBLEMS = new Map([
  ['ENOENT', 'There is no such file; check the path.'],
  ['ENOTDIR', 'There is no such file; check the path.'],
  ['EACCES', 'The file cannot be read; check its permissions.'],
  ['EPERM', 'The file cannot be read; check its permissions.'],
  ['EBUSY', 'Another program has locked the file; close it there and try again.'],
]);

const OPENING_BYTES = 16;
const HASHED_CHUNK_BYTES = 2 ** 20;
/** Compressed bytes are read in small pieces, so that progress keeps pace with the text that has come out. */
const PACKED_CHUNK_BYTES = 2 ** 13;

/** Refuses, in words, whatever is not a readable file within the limit. The caller closes the handle. */
export async function openDataFile(file: string): Promise<{ handle: FileHandle; size: number }> {
  const refuse = (error: unknown): never => {
    const known = FILE_PROBLEMS.get(codeOf(error));
    throw new InputError(known ?? `The file cannot be read (${messageOf(error)}).`, { file });
  };
  const stats = await stat(file).catch(refuse);
  if (!stats.isFile()) {
    const kind = stats.isDirectory() ? 'a folder' : 'a pipe or a device';
    throw new InputError(`This is ${kind}; give the path of a table.`, { file });
  }
  if (stats.size > LIMITS.fileBytes) {
    const [size, limit] = [stats.size, LIMITS.fileBytes].map((bytes) => Math.ceil((bytes / 2 ** 30) * 10) / 10);
    throw new InputError(`The file is ${size} GB, over the limit of ${limit} GB; use a sample of its rows.`, {
      file,
    });
  }
  return { handle: await open(file).catch(refuse), size: stats.size };
}

/** For compressed content, whose size in `bytes` may be far more than its file's. */
export function refuseOversized(what: string, bytes: number, file: string): void {
  if (bytes <= LIMITS.fileBytes) return;
  const reason = `The ${what} unpacks to more than the limit of ${LIMITS.fileBytes / 2 ** 30} GB; use a sample of its rows.`;
  throw new InputError(reason, { file });
}

/** Shorter than asked where the file ends. The bytes start at 0 in a buffer of their own. */
export async function readAt(handle: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafeSlow(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

const openingOf = (handle: FileHandle): Promise<Buffer> => readAt(handle, 0, OPENING_BYTES);

/** SHA-256 of a file that is not read from front to back. */
export async function hashFile(file: string, signal?: AbortSignal): Promise<string> {
  const { handle } = await openDataFile(file);
  const hasher = createHash('sha256');
  const buffer = Buffer.allocUnsafe(HASHED_CHUNK_BYTES);
  try {
    for (let length; (length = (await handle.read(buffer)).bytesRead) > 0; throwIfCancelled(signal))
      hasher.update(buffer.subarray(0, length));
    return hasher.digest('hex');
  } finally {
    await handle.close();
  }
}

export async function readOpening(file: string): Promise<Buffer> {
  const { handle } = await openDataFile(file);
  return openingOf(handle).finally(() => handle.close());
}

export interface Chunk {
  /** Valid until the chunk after the next is asked for. */
  readonly bytes: Buffer;
  readonly isLast: boolean;
  /** The share of the file that this chunk and those before it come from. */
  readonly share: number;
}

/** A file's content in chunks, unpacked if it is compressed with gzip. */
export class FileBytes {
  private readonly hasher = createHash('sha256');
  private readonly buffers: Buffer[];
  private position = 0;
  private unpacked?: { readonly chunks: AsyncIterator<Buffer>; ahead?: IteratorResult<Buffer>; bytes: number };

  private constructor(
    readonly file: string,
    private readonly handle: FileHandle,
    private readonly size: number,
    readonly compression: 'gzip' | undefined,
    readonly chunkBytes: number,
  ) {
    this.buffers = [0, 1].map(() => Buffer.allocUnsafe(compression ? PACKED_CHUNK_BYTES : chunkBytes));
  }

  static async open(file: string, mostChunkBytes: number): Promise<FileBytes> {
    const { handle, size } = await openDataFile(file);
    const isPacked = (await openingOf(handle)).toString('hex', 0, 2) === '1f8b';
    return new FileBytes(
      file,
      handle,
      size,
      isPacked ? 'gzip' : undefined,
      isPacked ? mostChunkBytes : Math.min(size, mostChunkBytes),
    );
  }

  next(): Promise<Chunk> {
    return this.compression ? this.nextUnpacked() : this.nextStored();
  }

  /** SHA-256 of the stored bytes that have been read. */
  hash(): string {
    return this.hasher.copy().digest('hex');
  }

  async close(): Promise<void> {
    void this.unpacked?.chunks.return?.().catch(() => {});
    await this.handle.close();
  }

  private async nextStored(): Promise<Chunk> {
    const buffer = this.buffers.reverse()[0];
    const bytes = buffer.subarray(0, (await this.handle.read(buffer, 0, buffer.length, this.position)).bytesRead);
    this.hasher.update(bytes);
    this.position += bytes.length;
    const isLast = bytes.length === 0 || this.position >= this.size;
    return { bytes, isLast, share: isLast ? 1 : this.position / this.size };
  }

  private async *stored(): AsyncGenerator<Buffer> {
    for (let chunk; !chunk?.isLast;) yield Buffer.from((chunk = await this.nextStored()).bytes);
  }

  private async nextUnpacked(): Promise<Chunk> {
    // A failure reaches whoever reads the last stream, so the pipeline's own callback has nothing to do.
    const start = () =>
      pipeline(Readable.from(this.stored(), { highWaterMark: 1 }), createGunzip({ chunkSize: 2 ** 16 }), () => {});
    this.unpacked ??= { chunks: start()[Symbol.asyncIterator](), bytes: 0 };
    const state = this.unpacked;
    const pieces: Buffer[] = [];
    try {
      state.ahead ??= await state.chunks.next();
      for (let length = 0; !state.ahead.done && length < this.chunkBytes; state.ahead = await state.chunks.next()) {
        pieces.push(state.ahead.value);
        length += state.ahead.value.length;
      }
    } catch (error) {
      const reason = `This gzip archive is damaged or cut short (${messageOf(error)}); download or compress it again.`;
      throw new InputError(reason, { file: this.file });
    }
    const bytes = Buffer.concat(pieces);
    refuseOversized('archive', (state.bytes += bytes.length), this.file);
    const isLast = state.ahead.done === true;
    // Some tools pad an archive, and the hash must cover that too.
    while (isLast && this.position < this.size && !(await this.nextStored()).isLast);
    return { bytes, isLast, share: isLast ? 1 : Math.min(this.position / this.size, 0.999) };
  }
}
