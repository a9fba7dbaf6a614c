import { createHash } from 'node:crypto';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { InputError, messageOf, throwIfCancelled } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import type { ReadOptions } from '../source';
import { Transcoder } from './encoding';
import { refuseKnownFormats, refuseOtherContent } from './not-text';
import { Scanner } from './scanner';

const LF = 10;
const CR = 13;
/** Small enough that a chunk stays in the processor's cache while each column is taken from it. */
const CHUNK_BYTES = 2 ** 19;

const FILE_PROBLEMS = new Map([
  ['ENOENT', 'There is no such file; check the path.'],
  ['ENOTDIR', 'There is no such file; check the path.'],
  ['EACCES', 'The file cannot be read; check its permissions.'],
  ['EPERM', 'The file cannot be read; check its permissions.'],
  ['EBUSY', 'Another program has locked the file; close it there and try again.'],
]);

/** A window of UTF-8 that slides over a file. The next chunk is read while this one is in use. */
export class TextWindow {
  scanner: Scanner;
  /** The text not yet used is `bytes[start … end)`. At the end of the file it ends in a line break. */
  start = 0;
  end = 0;
  atEnd = false;
  readonly transcoder: Transcoder;
  private readonly hasher = createHash('sha256');
  private readonly buffers: Buffer[];
  private bytesRead = 0;
  private bytesDecoded = 0;
  private reading: Promise<Buffer>;

  private constructor(
    readonly file: string,
    private readonly handle: FileHandle,
    private readonly size: number,
    private readonly options: ReadOptions,
    chunkBytes: number,
  ) {
    this.transcoder = new Transcoder(file, options.csv?.encoding, options.like?.format.encoding);
    this.buffers = [0, 1].map(() => Buffer.allocUnsafe(Math.min(size, chunkBytes)));
    this.scanner = new Scanner(4 * this.buffers[0].length + 1);
    this.reading = this.readAhead();
  }

  static async open(file: string, options: ReadOptions, chunkBytes = CHUNK_BYTES): Promise<TextWindow> {
    const refuse = (error: unknown): never => {
      const known = FILE_PROBLEMS.get((error as NodeJS.ErrnoException).code ?? '');
      throw new InputError(known ?? `The file cannot be read (${messageOf(error)}).`, { file });
    };
    const stats = await stat(file).catch(refuse);
    if (!stats.isFile()) {
      const kind = stats.isDirectory() ? 'a folder' : 'a pipe or a device';
      throw new InputError(`This is ${kind}; give the path of a CSV file.`, { file });
    }
    if (stats.size > LIMITS.fileBytes) {
      const [size, limit] = [stats.size, LIMITS.fileBytes].map((bytes) => Math.ceil((bytes / 2 ** 30) * 10) / 10);
      throw new InputError(`The file is ${size} GB, over the limit of ${limit} GB; use a sample of its rows.`, {
        file,
      });
    }
    return new TextWindow(file, await open(file).catch(refuse), stats.size, options, chunkBytes);
  }

  get bytes(): Buffer {
    return this.scanner.bytes;
  }

  /** The share of the file that has been used, from 0 to 1. */
  get progress(): number {
    const used = 1 - (this.end - this.start) / Math.max(1, this.bytesDecoded);
    return this.size ? Math.max(0, (used * this.bytesRead) / this.size) : 1;
  }

  /** Where the last whole line ends. A final CR does not count, since an LF may follow it. */
  get endOfLines(): number {
    let at = this.end;
    if (!this.atEnd && this.bytes[at - 1] === CR) at--;
    while (at > this.start && this.bytes[at - 1] !== LF && this.bytes[at - 1] !== CR) at--;
    return Math.max(at, this.start);
  }

  /** Reads on until the unused text has at least doubled, so that a very long row is not scanned over and over. */
  async extend(): Promise<void> {
    const wanted = 2 * (this.end - this.start);
    do {
      const chunk = await this.reading;
      throwIfCancelled(this.options.signal);
      const first = this.bytesRead === 0;
      this.bytesRead += chunk.length;
      this.atEnd = chunk.length === 0 || this.bytesRead >= this.size;
      if (!this.atEnd) this.reading = this.readAhead();
      this.hasher.update(chunk);
      if (first) refuseKnownFormats(chunk, this.file);
      const text = await this.transcoder.convert(chunk, this.atEnd);
      if (first) refuseOtherContent(text, this.file);
      this.append(text);
    } while (!this.atEnd && this.end <= wanted);
    if (this.atEnd && this.bytes[this.end - 1] !== LF) this.bytes[this.end++] = LF;
  }

  async skipLines(count: number): Promise<void> {
    for (;;) {
      const limit = this.endOfLines;
      for (; count > 0 && this.start < limit; count--) this.start = nextLine(this.bytes, this.start, limit);
      if (count === 0 || this.atEnd) return;
      await this.extend();
    }
  }

  hash(): string {
    return this.hasher.copy().digest('hex');
  }

  async close(): Promise<void> {
    await this.handle.close();
  }

  private readAhead(): Promise<Buffer> {
    const buffer = this.buffers.reverse()[0];
    const reading = this.handle
      .read(buffer, 0, buffer.length, this.bytesRead)
      .then(({ bytesRead }) => buffer.subarray(0, bytesRead));
    // A failure is reported when the chunk is asked for, which may be never.
    reading.catch(() => {});
    return reading;
  }

  private append(text: Buffer): void {
    const kept = this.end - this.start;
    const needed = kept + text.length + 1;
    const old = this.bytes;
    if (needed > old.length) this.scanner = new Scanner(2 * needed);
    old.copy(this.bytes, 0, this.start, this.end);
    text.copy(this.bytes, kept);
    this.start = 0;
    this.end = kept + text.length;
    this.bytesDecoded += text.length;
  }
}

/** Where the line after the one at `at` starts. `limit` is the end of a line. */
export function nextLine(bytes: Buffer, at: number, limit: number): number {
  while (bytes[at] !== LF && bytes[at] !== CR) at++;
  return bytes[at] === CR && at + 1 < limit && bytes[at + 1] === LF ? at + 2 : at + 1;
}
