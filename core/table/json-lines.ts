import { InputError, messageOf, throwIfCancelled } from '../foundation/base/errors';
import { LIMITS } from '../foundation/base/limits';
import { formatCount, quote } from '../foundation/base/text';
import { CellKind } from './cells/block';
import { Transcoder } from './csv/encoding';
import { refuseTooWide } from './csv/layout';
import { refuseKnownFormats } from './csv/not-text';
import { LONGEST_ROW, rowTooLong } from './csv/text-window';
import { FileBytes } from './file-bytes';
import { info } from './notes';
import { layoutOfNames } from './rows/named-columns';
import type { RowFile } from './rows/row-file';
import { PIECE_CELLS, TypedFile, type RowSource, type TypedRow } from './rows/typed-file';
import type { ReadNote, ReadOptions } from './source';
import { DAY, formatDate } from './table';

const CHUNK_BYTES = 2 ** 18;
const LF = 10;
const SAMPLE_ROWS = 100;
/** Milliseconds since 1970 that can hardly be anything else lie between 1973 and 2128. */
const EPOCH_SIZES = [1e11, 5e12];
const NAMES_A_DATE = /date|timestamp|_(at|on|time)$|^(modified|created|updated)$/i;

/** Starts a whole number that was quoted so that it keeps its digits. */
const LONG_MARK = '\uffff';
const MAY_BE_LONG = /:\s*-?\d{16,}\s*[,}]/;
const STRING_OR_UNUSUAL = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<=:\s*)-?\d{16,}(?=\s*[,}])|NaN|-?Infinity/g;

type Row = Readonly<Record<string, unknown>>;

/** What a key's values have been so far. */
interface KeyProfile {
  isNested: boolean;
  /** A day if they are all whole days in milliseconds, else 1; 0 once one cannot be a time. */
  step: number;
  largest: number;
}

/** A key may first appear on any line, so the file is read once for its keys and once for its rows. */
export async function openJsonLines(path: string, options: ReadOptions): Promise<RowFile> {
  const { profiles, head, rows } = await profileKeys(path, options);
  const keys = [...profiles.keys()];
  if (keys.length === 0)
    throw new InputError('The file is empty; it needs an object such as {"age": 31} on each line.', { file: path });
  const notes: ReadNote[] = [];
  const nested = new Set([...keys.keys()].filter((position) => profiles.get(keys[position])!.isNested));
  const named = layoutOfNames(keys, nested, options, notes);
  const { names } = named;
  const isEpoch = names.map((name, position) => holdsEpochs(name, profiles.get(keys[position])!, options));
  const epochs = names.filter((_, position) => isEpoch[position]);
  for (const column of epochs)
    notes.push(
      info('notation', `Column ${quote(column)} holds dates, written as milliseconds since 1970.`, { column }),
    );

  const rowOf = ([line, object]: [number, Row]): TypedRow => {
    const kinds: CellKind[] = [];
    const cells = keys.map((key, position) => {
      const [text, kind] = cellOf(Object.hasOwn(object, key) ? object[key] : null, isEpoch[position]);
      kinds.push(kind);
      return text;
    });
    return { line, cells, kinds };
  };
  const format = {
    kind: 'jsonl' as const,
    ...((nested.size > 0 || keys.some((key, position) => key !== names[position])) && { keys }),
    columns: epochs.map((name) => ({ name, notation: 'epoch' as const })),
  };
  // A line of two bytes is a row with a cell for every key, so a chunk's rows are not all made at once.
  async function* piecesOfRows(): AsyncGenerator<TypedRow[]> {
    const most = Math.ceil(PIECE_CELLS / keys.length);
    let done = 0;
    for await (const objects of objectsOf(path, options)) {
      for (let from = 0; from < objects.length; from += most) {
        const piece = objects.slice(from, from + most).map(rowOf);
        source.progress = Math.min(1, (done += piece.length) / rows);
        yield piece;
      }
    }
  }
  const pieces = piecesOfRows();
  const source = {
    layout: { ...named, sample: head.map((object) => rowOf(object).cells as string[]) },
    progress: 0,
    nextRows: async () => (await pieces.next()).value as TypedRow[] | undefined,
    describe: () => ({ format, notes }),
    close: async () => void (await pieces.return(undefined)),
  } satisfies RowSource;
  return TypedFile.open(path, options, source);
}

function cellOf(value: unknown, isEpoch: boolean): [string, CellKind] {
  if (typeof value === 'number') return isEpoch ? [formatDate(value), CellKind.date] : [String(value), CellKind.number];
  if (typeof value === 'string')
    return value[0] === LONG_MARK ? [value.slice(1), CellKind.number] : [value, CellKind.text];
  if (typeof value === 'boolean') return [String(value), CellKind.boolean];
  if (value === null) return ['', CellKind.text];
  return [JSON.stringify(value).replace(/"\uffff(-?\d+)"/g, '$1'), CellKind.nested];
}

/** pandas writes dates so unless told otherwise. */
function holdsEpochs(name: string, { step, largest }: KeyProfile, { types, like }: ReadOptions): boolean {
  if (step === 0 || largest === 0) return false;
  const told = types?.get(name);
  if (told === 'date' && like?.format.columns?.find((column) => column.name === name)?.notation === 'epoch')
    return true;
  if (largest < EPOCH_SIZES[0]) return false;
  return told ? told === 'date' : !like && (step === DAY || NAMES_A_DATE.test(name));
}

async function profileKeys(path: string, options: ReadOptions) {
  const profiles = new Map<string, KeyProfile>();
  const head: [number, Row][] = [];
  let rows = 0;
  for await (const objects of objectsOf(path, options)) {
    for (const [, object] of objects) {
      for (const key in object) {
        const value = object[key];
        let profile = profiles.get(key);
        if (!profile) profiles.set(key, (profile = { isNested: false, step: DAY, largest: 0 }));
        if (value === null) continue;
        profile.isNested ||= typeof value === 'object';
        if (profile.step === 0) continue;
        if (typeof value !== 'number' || !Number.isInteger(value) || Math.abs(value) > EPOCH_SIZES[1]) profile.step = 0;
        else {
          if (value % profile.step !== 0) profile.step = 1;
          profile.largest = Math.max(profile.largest, Math.abs(value));
        }
      }
    }
    refuseTooWide(profiles.size, path);
    head.push(...objects.slice(0, SAMPLE_ROWS - head.length));
    if ((rows += objects.length) >= (options.maxRows ?? Infinity)) break;
  }
  return { profiles, head, rows };
}

/** Each line's number and object, a chunk of the file at a time. */
async function* objectsOf(file: string, { csv, signal }: ReadOptions): AsyncGenerator<[number, Row][]> {
  const source = await FileBytes.open(file, CHUNK_BYTES);
  const transcoder = new Transcoder(file, csv?.encoding);
  let unfinished: Buffer[] = [];
  let line = 0;
  try {
    for (let chunk; !chunk?.isLast; throwIfCancelled(signal)) {
      const isFirst = !chunk;
      chunk = await source.next();
      if (isFirst) refuseKnownFormats(chunk.bytes, file);
      const text = await transcoder.convert(chunk.bytes, chunk.isLast);
      const held = unfinished.reduce((sum, { length }) => sum + length, 0);
      if (held + (text.indexOf(LF) + 1 || text.length) > LONGEST_ROW) throw rowTooLong(file, line + 1);
      const end = chunk.isLast ? text.length : text.lastIndexOf(LF) + 1;
      const objects: [number, Row][] = [];
      if (end > 0 || chunk.isLast) {
        const lines = Buffer.concat([...unfinished, text.subarray(0, end)])
          .toString()
          .split('\n');
        for (const written of chunk.isLast ? lines : lines.slice(0, -1)) {
          line++;
          if (written.trim() !== '') objects.push([line, parseLine(written, file, line)]);
        }
        unfinished = [];
      }
      unfinished.push(Buffer.from(text.subarray(end)));
      yield objects;
    }
  } finally {
    await source.close();
  }
}

/** Measures a line where it lies, since its objects would take many times its size, and the stack. */
function refuseUnwieldy(text: string, file: string, line: number): void {
  let [depth, keys, isQuoted] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted) at += character === '\\' ? 1 : 0;
    else if (character === ':' && depth === 1) keys++;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > LIMITS.lineDepth) {
      const reason = `This line is nested deeper than the limit of ${formatCount(LIMITS.lineDepth)} levels; flatten it.`;
      throw new InputError(reason, { file, line });
    }
  }
  refuseTooWide(keys, file);
}

/** Also takes Python's `NaN` and `Infinity`, which are not JSON, as gaps. */
function parseLine(text: string, file: string, line: number): Row {
  if (text.length > 2 * LIMITS.lineDepth) refuseUnwieldy(text, file, line);
  const isUnusual = text.includes('NaN') || text.includes('Infinity') || MAY_BE_LONG.test(text);
  const mend = (token: string) => (token[0] === '"' ? token : /\d/.test(token) ? `"${LONG_MARK}${token}"` : 'null');
  const fix = 'JSON Lines needs one whole object, such as {"age": 31}, on each line';
  let value: unknown;
  try {
    value = JSON.parse(isUnusual ? text.replace(STRING_OR_UNUSUAL, mend) : text);
  } catch (error) {
    throw new InputError(`This line is not JSON (${messageOf(error).replace(/, [.]*".*/s, '')}); ${fix}.`, {
      file,
      line,
    });
  }
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Row;
  throw new InputError(`This line holds ${Array.isArray(value) ? 'a list' : 'a lone value'}; ${fix}.`, { file, line });
}
