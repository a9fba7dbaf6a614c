import { InputError, throwIfCancelled } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import type { ReadOptions } from '../source';
import { Transcoder } from './encoding';
import { refuseKnownFormats, refuseOtherContent } from './not-text';
import { Scanner } from './scanner';
import { FileBytes, type Chunk } from '../file-bytes';

const LF = 10;
const CR = 13;
/** Small enough that a chunk stays in the processor's cache while each column is taken from it. */
const CHUNK_BYTES = 2 ** 19;
/** With its line break. */
export const LONGEST_ROW = LIMITS.lineBytes + 2;

/** A window of UTF-8 that slides over a file. The next chunk is read while this one is in use. */
export class TextWindow {
  scanner: Scanner;
  /** The text not yet used is `bytes[start … end)`. At the end of the file it ends in a line break. */
  start = 0;
  end = 0;
  atEnd = false;
  readonly transcoder: Transcoder;
  private started = false;
  /** Taken between reads, so that it does not depend on how far the next one has got. */
  private hashSoFar = '';
  private shareRead = 0;
  private bytesDecoded = 0;
  private linesSkipped = 0;
  private reading: Promise<Chunk>;

  private constructor(
    readonly source: FileBytes,
    private readonly options: ReadOptions,
  ) {
    this.transcoder = new Transcoder(source.file, options.csv?.encoding, options.like?.format.encoding);
    this.scanner = new Scanner(4 * source.chunkBytes + 1);
    this.reading = this.readAhead();
  }

  static async open(file: string, options: ReadOptions, chunkBytes = CHUNK_BYTES): Promise<TextWindow> {
    return new TextWindow(await FileBytes.open(file, chunkBytes), options);
  }

  get file(): string {
    return this.source.file;
  }

  get bytes(): Buffer {
    return this.scanner.bytes;
  }

  /** The share of the file that has been used, from 0 to 1. */
  get progress(): number {
    const used = 1 - (this.end - this.start) / Math.max(1, this.bytesDecoded);
    return Math.max(0, used * this.shareRead);
  }

  /** The unused text is more than one row may be. */
  get isFull(): boolean {
    return this.end - this.start > LONGEST_ROW;
  }

  /** Where the last whole line ends. A final CR does not count, since an LF may follow it. */
  get endOfLines(): number {
    let at = this.end;
    if (!this.atEnd && this.bytes[at - 1] === CR) at--;
    while (at > this.start && this.bytes[at - 1] !== LF && this.bytes[at - 1] !== CR) at--;
    return Math.max(at, this.start);
  }

  /** Reads on until the unused text has doubled or fills the window, so that a long row is not scanned over and over. */
  async extend(): Promise<void> {
    const wanted = Math.min(2 * (this.end - this.start), LONGEST_ROW);
    do {
      const { bytes: chunk, isLast, share } = await this.reading;
      throwIfCancelled(this.options.signal);
      const first = !this.started;
      this.started = true;
      this.shareRead = share;
      this.atEnd = isLast;
      this.hashSoFar = this.source.hash();
      if (!this.atEnd) this.reading = this.readAhead();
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
      for (; count > 0 && this.start < limit; count--, this.linesSkipped++)
        this.start = nextLine(this.bytes, this.start, limit);
      if (count === 0 || this.atEnd) return;
      if (this.isFull) throw rowTooLong(this.file, this.linesSkipped + 1);
      await this.extend();
    }
  }

  hash(): string {
    return this.hashSoFar;
  }

  async close(): Promise<void> {
    this.scanner.close();
    await this.source.close();
  }

  private readAhead(): Promise<Chunk> {
    const reading = this.source.next();
    // A failure is reported when the chunk is asked for, which may be never.
    reading.catch(() => {});
    return reading;
  }

  private append(text: Buffer): void {
    const kept = this.end - this.start;
    const needed = kept + text.length + 1;
    const old = this.scanner;
    if (needed > old.bytes.length) this.scanner = new Scanner(2 * needed);
    old.bytes.copy(this.bytes, 0, this.start, this.end);
    if (old !== this.scanner) old.close();
    // The scanner's memory is shared, where `copy` goes a byte at a time unless both sides are aligned alike.
    if (text.length) this.bytes.fill(text, kept, kept + text.length);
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

export function rowTooLong(file: string, line: number): InputError {
  const reason = `This line is over the limit of ${LIMITS.lineBytes / 2 ** 20} MB; check that the file is a table with one row on each line.`;
  return new InputError(reason, { file, line });
}
