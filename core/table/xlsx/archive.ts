import type { FileHandle } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { InputError, messageOf } from '../../foundation/base/errors';
import { crc32 } from '../checksum';
import { openDataFile, readAt, refuseOversized } from '../file-bytes';

const END = 0x06054b50;
const END_64 = 0x06064b50;
const LISTED = 0x02014b50;
/** The end record may be followed by a comment of up to this length. */
const TAIL_BYTES = 2 ** 16 + 128;
const LONGEST_DIRECTORY = 2 ** 26;
const CHUNK_BYTES = 2 ** 16;
/** A field with this value has its real one in the 64-bit extension. */
const OVERFLOWED = 0xffffffff;

export interface Entry {
  readonly size: number;
  readonly packedSize: number;
  readonly checksum: number;
  readonly offset: number;
  readonly method: number;
  readonly isEncrypted: boolean;
}

export function damagedWorkbook(file: string, cause: string): InputError {
  return new InputError(
    `This workbook is damaged or cut short (${cause}); open it in a spreadsheet and save it again.`,
    { file },
  );
}

function encryptedWorkbook(file: string): InputError {
  return new InputError('This workbook is encrypted with a password; save a copy without one.', { file });
}

/** A ZIP archive whose entries are unpacked as streams, in any order. The caller must `close` it. */
export class Archive {
  private constructor(
    readonly file: string,
    private readonly handle: FileHandle,
    /** By name in lower case. */
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  static async open(file: string): Promise<Archive> {
    const { handle, size } = await openDataFile(file);
    try {
      await refuseCompoundFile(file, handle);
      return new Archive(file, handle, await readDirectory(handle, size));
    } catch (error) {
      await handle.close();
      if (error instanceof InputError) throw error;
      throw damagedWorkbook(file, error instanceof RangeError ? 'its list of contents is broken' : messageOf(error));
    }
  }

  entry(name: string): Entry | undefined {
    return this.entries.get(name.toLowerCase());
  }

  /** Refuses by the size that the entry declares, and then holds it to that and to its checksum. */
  async *unpack(name: string): AsyncGenerator<Buffer> {
    const { file } = this;
    const entry = this.entry(name);
    if (!entry) throw damagedWorkbook(file, `it lacks ${name}`);
    if (entry.isEncrypted) throw encryptedWorkbook(file);
    refuseOversized('workbook', entry.size, file);
    let [unpacked, checksum] = [0, 0];
    try {
      const stored = Readable.from(this.stored(entry), { highWaterMark: 1 });
      // A failure reaches whoever reads the last stream, so the pipeline's own callback has nothing to do.
      const chunks =
        entry.method === 0 ? stored : pipeline(stored, createInflateRaw({ chunkSize: 4 * CHUNK_BYTES }), () => {});
      for await (const chunk of chunks as AsyncIterable<Buffer>) {
        if ((unpacked += chunk.length) > entry.size) break;
        checksum = crc32(chunk, checksum);
        // Before the last piece goes out, since a reader that has all it wants need not ask for more.
        if (unpacked === entry.size && checksum !== entry.checksum) throw new Error(`${name} fails its checksum`);
        yield chunk;
      }
    } catch (error) {
      throw damagedWorkbook(file, messageOf(error));
    }
    if (unpacked !== entry.size) throw damagedWorkbook(file, `${name} is not of the size that it declares`);
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private async *stored({ offset, packedSize }: Entry): AsyncGenerator<Buffer> {
    const header = await readAt(this.handle, offset, 30);
    const start = offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
    for (let done = 0; done < packedSize; done += CHUNK_BYTES) {
      const chunk = await readAt(this.handle, start + done, Math.min(CHUNK_BYTES, packedSize - done));
      if (chunk.length === 0) return;
      yield chunk;
    }
  }
}

/** Office's older container holds either a workbook of the old kind or an encrypted one. */
async function refuseCompoundFile(file: string, handle: FileHandle): Promise<void> {
  const header = await readAt(handle, 0, 52);
  if (header.toString('hex', 0, 4) !== 'd0cf11e0') return;
  const sectorBytes = header[30] === 12 ? 4096 : 512;
  const directory =
    header.length < 52 ? header : await readAt(handle, (header.readUInt32LE(48) + 1) * sectorBytes, 4096);
  if (/Encrypt|DataSpaces/.test(directory.toString('utf16le'))) throw encryptedWorkbook(file);
  throw new InputError('This workbook is encrypted, or of the old kind (.xls); save it as .xlsx, without a password.', {
    file,
  });
}

async function readDirectory(handle: FileHandle, size: number): Promise<Map<string, Entry>> {
  const tail = await readAt(handle, Math.max(0, size - TAIL_BYTES), Math.min(size, TAIL_BYTES));
  const find = (signature: number) => tail.lastIndexOf(Buffer.from(Uint32Array.of(signature).buffer));
  const end = find(END);
  if (end < 0) throw new Error('it has no list of contents');
  let [length, start] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  if (length === OVERFLOWED || start === OVERFLOWED)
    [length, start] = [40, 48].map((at) => Number(tail.readBigUInt64LE(find(END_64) + at)));
  if (length > LONGEST_DIRECTORY || start + length > size) throw new RangeError();

  const directory = await readAt(handle, start, length);
  const entries = new Map<string, Entry>();
  for (let at = 0; at < length && directory.readUInt32LE(at) === LISTED;) {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => directory.readUInt16LE(at + field));
    const extraAt = at + 46 + nameLength;
    const wide = wideFields(directory.subarray(extraAt, extraAt + extraLength));
    const [size, packedSize, offset] = [24, 20, 42].map((field) => {
      const value = directory.readUInt32LE(at + field);
      return value === OVERFLOWED ? (wide.shift() ?? value) : value;
    });
    const name = directory.toString('utf8', at + 46, extraAt).replaceAll('\\', '/');
    const [flags, method] = [directory.readUInt16LE(at + 8), directory.readUInt16LE(at + 10)];
    entries.set(name.replace(/^\//, '').toLowerCase(), {
      size,
      packedSize,
      checksum: directory.readUInt32LE(at + 16),
      offset,
      method,
      isEncrypted: (flags & 1) === 1,
    });
    at = extraAt + extraLength + commentLength;
  }
  return entries;
}

/** The numbers in an entry's 64-bit extension, in order. */
function wideFields(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = extra.readUInt16LE(at + 2) >> 3;
    return Array.from({ length }, (_, field) => Number(extra.readBigUInt64LE(at + 4 + 8 * field)));
  }
  return [];
}
