import { TextDecoder } from 'node:util';
import { SaxesParser } from 'saxes';
import { InputError, messageOf, throwIfCancelled } from '../../foundation/base/errors';
import { damagedWorkbook, type Archive } from './archive';

/** No cell comes near this, and the parser would hold a longer run of text whole. */
const LONGEST_SILENCE = 2 ** 24;
/** Far deeper than any workbook nests. The parser holds every tag that is open. */
const DEEPEST = 1000;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their prefix, which some writers add. */
export interface XmlListener {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const localName = (name: string): string => (name.length > 2 ? name.slice(name.indexOf(':') + 1) : name);

/** Parses a part of the workbook, pausing after each piece with the share of it that is done. */
export async function* streamXml(
  archive: Archive,
  part: string,
  listener: XmlListener,
  signal?: AbortSignal,
): AsyncGenerator<number> {
  const parser = new SaxesParser({ position: false, xmlns: false } as const);
  let [silence, depth] = [0, 0];
  parser.on('opentag', ({ name, attributes }) => {
    silence = 0;
    if (++depth > DEEPEST) throw new Error('its tags are nested too deep');
    listener.open(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    listener.close?.(localName(name));
  });
  parser.on('text', (text) => listener.text?.(text));
  parser.on('cdata', (text) => listener.text?.(text));
  const parse = (text: string | null) => {
    try {
      parser.write(text);
    } catch (error) {
      throw error instanceof InputError
        ? error
        : damagedWorkbook(archive.file, `${part}: ${messageOf(error).replace(/\.$/, '')}`);
    }
  };

  let decoder: TextDecoder | undefined;
  let done = 0;
  for await (const chunk of archive.unpack(part)) {
    throwIfCancelled(signal);
    if (silence > LONGEST_SILENCE) throw damagedWorkbook(archive.file, `${part} holds an overlong text`);
    silence += chunk.length;
    decoder ??= new TextDecoder(chunk[0] === 0xff ? 'utf-16le' : 'utf-8');
    parse(decoder.decode(chunk, { stream: true }));
    yield (done += chunk.length) / archive.entry(part)!.size;
  }
  parse(null);
}

export async function readXml(
  archive: Archive,
  part: string,
  listener: XmlListener,
  signal?: AbortSignal,
): Promise<void> {
  const pieces = streamXml(archive, part, listener, signal);
  while (!(await pieces.next()).done);
}

/** A workbook writes a control character as `_x000D_`. */
export function unescapeText(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
