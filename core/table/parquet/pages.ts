// hyparquet's own loop over pages builds a JavaScript array of every value. This one drives its decoders into typed arrays.
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { ColumnMetaData, Compressors, DecodedArray, PageHeader, SchemaElement } from 'hyparquet';
import { crc32 } from '../checksum';
import {
  decompressLz4,
  decompressLz4Raw,
  decompressPage,
  decompressZstd,
  parquetHeader,
  readDataPage,
  readPlain,
} from './library';
import { decodeRuns } from './runs';

const CODECS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
  ZSTD: (input) => decompressZstd(input),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};

/** Consecutive rows of one column. */
export interface Page<Values> {
  readonly rows: number;
  /** 1 for each row that has a value. Absent when all do. */
  readonly present?: Int32Array;
  /** Those of the rows that have one, or else the dictionary that `indexes` point into. */
  readonly values: Values;
  readonly indexes?: Int32Array;
}

const readerOf = (bytes: Uint8Array, offset = 0) => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength),
  offset,
});

/**
 * The pages of a column that is in no list. `path` ends with its element, after any struct that holds it. `decode` gives
 * meaning to stored values, and sees a dictionary only once.
 */
export function* pagesOf<Values>(
  chunk: Uint8Array,
  { codec, type, num_values, total_uncompressed_size }: ColumnMetaData,
  path: readonly SchemaElement[],
  decode: (stored: DecodedArray) => Values,
): Generator<Page<Values>> {
  const reader = readerOf(chunk);
  const element = path.at(-1)!;
  const depth = path.filter(({ repetition_type }) => repetition_type !== 'REQUIRED').length;
  const unpack = (bytes: Uint8Array, size: number) => (size ? decompressPage(bytes, size, codec, CODECS) : bytes);
  let dictionary: Values | undefined;
  for (let left = Number(num_values); left > 0;) {
    const header = parquetHeader(reader);
    const { compressed_page_size: packedSize, uncompressed_page_size: size, data_page_header_v2: second } = header;
    if (!(packedSize >= 0) || size > total_uncompressed_size) throw new Error('a page is larger than its column');
    const stored = chunk.subarray(reader.offset, (reader.offset += packedSize));
    if (header.crc !== undefined && crc32(stored) !== header.crc >>> 0) throw new Error('a page fails its checksum');
    if (header.dictionary_page_header) {
      const count = header.dictionary_page_header.num_values;
      if (count > 8 * size) throw new Error('a dictionary is larger than its page');
      dictionary = decode(readPlain(readerOf(unpack(stored, size)), type, count, element.type_length));
      continue;
    }
    const { num_values: rows, encoding } = header.data_page_header ?? second ?? {};
    if (rows === undefined || encoding === undefined) continue;
    if (!(rows >= 0 && rows <= left)) throw new Error('a page has more rows than its column');
    left -= rows;

    const { levels, body } = second
      ? splitSecond(stored, size, second, unpack)
      : splitFirst(unpack(stored, size), depth > 0);
    const flags = flagsOf(levels, depth, rows);
    const count = flags ? countOnes(flags) : rows;
    const present = count < rows ? flags : undefined;

    if (count > 0 && encoding.endsWith('_DICTIONARY')) {
      if (!dictionary) throw new Error('a dictionary is missing');
      yield { rows, present, values: dictionary, indexes: decodeRuns(body.subarray(1), body[0], count) };
    } else {
      // With no path in the schema, the library expects no levels.
      const asPage = { num_values: count, encoding } as Parameters<typeof readDataPage>[1];
      const decoder = { type, element, schemaPath: [] } as unknown as Parameters<typeof readDataPage>[2];
      const values = decode(count > 0 ? readDataPage(body, asPage, decoder).dataPage : []);
      yield { rows, present, values, indexes: undefined };
    }
  }
}

/** A page's levels say which rows have a value. In its first version they follow their length. */
function splitFirst(page: Uint8Array, hasLevels: boolean): { levels: Uint8Array; body: Uint8Array } {
  const end = hasLevels ? 4 + readerOf(page).view.getUint32(0, true) : 0;
  return { levels: page.subarray(4, end), body: page.subarray(end) };
}

/** In the second they stand before the compressed part. */
function splitSecond(
  stored: Uint8Array,
  size: number,
  header: NonNullable<PageHeader['data_page_header_v2']>,
  unpack: (bytes: Uint8Array, size: number) => Uint8Array,
) {
  const start = header.repetition_levels_byte_length;
  const end = start + header.definition_levels_byte_length;
  const rest = stored.subarray(end);
  return {
    levels: stored.subarray(start, end),
    body: header.is_compressed === false ? rest : unpack(rest, size - end),
  };
}

/** 1 for each row whose level reaches `depth`, which is at most 2. Undefined where all plainly do. */
function flagsOf(levels: Uint8Array, depth: number, rows: number): Int32Array | undefined {
  if (depth === 2) return decodeRuns(levels, 2, rows).map((level) => level >> 1);
  return depth === 1 && !isOneRunOfOnes(levels, rows) ? decodeRuns(levels, 1, rows) : undefined;
}

/** As a column without gaps is written: a run's length, doubled, in groups of seven bits, and then its value. */
function isOneRunOfOnes(levels: Uint8Array, rows: number): boolean {
  let [at, header] = [0, 2 * rows];
  for (; header >= 128; header >>>= 7) if (levels[at++] !== (header & 127) + 128) return false;
  return levels[at] === header && levels[at + 1] === 1;
}

function countOnes(flags: Int32Array): number {
  let count = 0;
  for (let row = 0; row < flags.length; row++) count += flags[row];
  return count;
}

/** Writes a page's numbers to `output`, with `gap` for a row that has none. */
export function spreadPage(
  { rows, present, values, indexes }: Page<Float64Array>,
  output: Float64Array,
  gap: number,
): void {
  if (indexes) lookUp(values, indexes, output);
  else output.set(values);
  if (present) openGaps(output, present, rows, (indexes ?? values).length, gap);
}

function lookUp(dictionary: Float64Array, indexes: Int32Array, output: Float64Array): void {
  for (let at = 0; at < indexes.length; at++) output[at] = dictionary[indexes[at]];
}

/** Moves the first `count` values back to their rows, from the last, so that none is overwritten. */
function openGaps(output: Float64Array, present: Int32Array, rows: number, count: number, gap: number): void {
  for (let row = rows - 1; row >= count; row--) output[row] = present[row] === 1 ? output[--count] : gap;
}

/** Each row's text, which is empty for a gap. */
export function* cellsOf(pages: Iterable<Page<string[]>>): Generator<string, void> {
  for (const { rows, present, values, indexes } of pages) {
    for (let row = 0, at = 0; row < rows; row++)
      yield present?.[row] === 0 ? '' : values[indexes ? indexes[at++] : at++];
  }
}
