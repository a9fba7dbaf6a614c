import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { info, warning } from '../notes';
import type { ReadNote } from '../source';

const BYTE_ORDER_MARKS = [
  ['utf-8', '\xef\xbb\xbf'],
  ['utf-32le', '\xff\xfe\0\0'],
  ['utf-16le', '\xff\xfe'],
  ['utf-16be', '\xfe\xff'],
] as const;

const NOTHING = Buffer.alloc(0);
const WESTERN = 'windows-1252';
/** One well-formed character of two to four bytes, in text that holds a byte per character. */
const UTF8_SEQUENCE =
  /([\xc2-\xdf][\x80-\xbf]|\xe0[\xa0-\xbf][\x80-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]{2}|\xed[\x80-\x9f][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{3})/;

// Its tables take longer to load than a small file takes to read.
const loadIconv = async () => (await import('iconv-lite')).default;

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/**
 * Turns a file's bytes into UTF-8, chunk by chunk. A byte-order mark decides, then the user; otherwise the text is
 * UTF-8 until a byte proves that it is not, which may be anywhere in the file.
 */
export class Transcoder {
  encoding = 'utf-8';
  note: ReadNote | undefined;
  private decoder: Decoder | undefined;
  private started = false;
  private declaredUtf8 = false;
  private sawUtf8 = false;
  /** The start of a character that the last chunk cut in two. */
  private held = NOTHING;
  private heldSurrogate = '';

  constructor(
    private readonly file: string,
    private readonly told?: string,
    private readonly precedent?: string,
  ) {}

  async convert(chunk: Buffer, last: boolean): Promise<Buffer> {
    if (!this.started) chunk = await this.start(chunk);
    if (this.decoder) {
      const text = this.heldSurrogate + this.decoder.write(chunk) + ((last && this.decoder.end()) || '');
      this.heldSurrogate = !last && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      return Buffer.from(this.heldSurrogate ? text.slice(0, -1) : text);
    }

    const bytes = this.held.length ? Buffer.concat([this.held, chunk]) : chunk;
    this.held = NOTHING;
    if (isAscii(bytes)) return bytes;
    const whole = last ? bytes : bytes.subarray(0, lastCharacterStart(bytes));
    this.held = Buffer.from(bytes.subarray(whole.length));
    if (isUtf8(whole)) {
      this.sawUtf8 ||= !isAscii(whole);
      return whole;
    }

    // Odd pieces are UTF-8 characters; even ones are ASCII and stray bytes.
    const pieces = whole.toString('latin1').split(UTF8_SEQUENCE);
    const strayBytes = pieces.reduce(
      (sum, piece, at) => sum + (at % 2 ? 0 : piece.replace(/[^\x80-\xff]/g, '').length),
      0,
    );
    if (this.declaredUtf8 || this.sawUtf8 || (pieces.length - 1) / 2 >= strayBytes) return this.repair(pieces);
    await this.useCodePage(whole);
    return this.convert(bytes, last);
  }

  private async start(chunk: Buffer): Promise<Buffer> {
    this.started = true;
    const opening = chunk.toString('latin1', 0, 4);
    const [marked, mark = ''] = BYTE_ORDER_MARKS.find(([, bytes]) => opening.startsWith(bytes)) ?? [];
    const encoding = marked ?? this.told ?? unmarkedUtf16(chunk);
    this.declaredUtf8 = /^utf[-_]?8([-_]sig)?$/i.test(encoding ?? '');
    if (encoding !== undefined && !this.declaredUtf8) await this.use(encoding);
    return chunk.subarray(mark.length);
  }

  private async use(encoding: string): Promise<void> {
    const iconv = await loadIconv();
    if (!iconv.encodingExists(encoding) || /^(hex|base64)$/i.test(encoding)) {
      const reason = `The encoding ${quote(encoding)} is not known; set data.csv.encoding to a name such as "utf-8", "windows-1252" or "shift_jis".`;
      throw new InputError(reason, { file: this.file });
    }
    this.decoder = iconv.getDecoder(encoding);
    this.encoding = encoding;
  }

  private async useCodePage(bytes: Buffer): Promise<void> {
    const encoding = this.precedent && !/^utf/i.test(this.precedent) ? this.precedent : WESTERN;
    await this.use(encoding);
    const message = `The file is not UTF-8 and was read as ${encoding}; if letters look wrong, set data.csv.encoding.`;
    // Western text has accents among plain letters. Whole words of high bytes are another script.
    const foreign = encoding === WESTERN && /[\x80-\xff]{4}/.test(bytes.toString('latin1'));
    this.note = (foreign ? warning : info)('encoding', message);
  }

  private async repair(pieces: string[]): Promise<Buffer> {
    const iconv = await loadIconv();
    this.sawUtf8 = true;
    this.note = warning(
      'mixed-encoding',
      `Some bytes are not UTF-8 and were read as ${WESTERN}; if letters look wrong, save the file again as UTF-8 or set data.csv.encoding.`,
    );
    const decode = (piece: string, at: number) =>
      iconv.decode(Buffer.from(piece, 'latin1'), at % 2 ? 'utf-8' : WESTERN);
    return Buffer.from(pieces.map(decode).join(''));
  }
}

function lastCharacterStart(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) if (bytes[at] >= 0xc0) return at;
  return bytes.length;
}

/** Digits and separators in UTF-16 leave a zero in every other byte. */
function unmarkedUtf16(chunk: Buffer): string | undefined {
  const length = Math.min(chunk.length, 2048);
  const zeros = [0, 0];
  for (let at = 0; at < length; at++) if (chunk[at] === 0) zeros[at % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) < Math.max(2, length / 5) || Math.min(even, odd) > length / 50) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
