import { formatCount, joinWords } from '../foundation/base/text';
import type { ReadNote } from './source';

const LINES_IN_MESSAGE = 5;
/** A note lists no more lines than this, so that a run record stays small. */
export const LINES_IN_NOTE = 20;

type Subject = Pick<ReadNote, 'column' | 'lines'>;

export function info(code: string, message: string, subject?: Subject): ReadNote {
  return { code, level: 'info', message, ...subject };
}

export function warning(code: string, message: string, subject?: Subject): ReadNote {
  return { code, level: 'warning', message, ...subject };
}

/** `line 4`, `lines 4, 9 and 12`, `lines 4, 9, 12, 20, 31 and 70 more` */
export function describeLines(lines: readonly number[], count = lines.length): string {
  const shown = lines.slice(0, LINES_IN_MESSAGE).map(String);
  if (count > shown.length) shown.push(`${formatCount(count - shown.length)} more`);
  return `${count === 1 ? 'line' : 'lines'} ${joinWords(shown)}`;
}

/** Speaks of rows, for what has no lines. The user's own text, which is in quotes, is left alone. */
export function inRows(note: ReadNote): ReadNote {
  const reword = (whole: string, initial?: string, plural?: string) =>
    initial ? `${initial === 'L' ? 'R' : 'r'}ow${plural} ` : whole;
  return { ...note, message: note.message.replace(/"(?:[^"\\]|\\.)*"|\b([Ll])ine(s?) (?=\d)/g, reword) };
}

/** The first few lines whose rows pass `test`. */
export function linesWhere(lines: Int32Array, test: (row: number) => boolean): number[] {
  const found: number[] = [];
  for (let row = 0; row < lines.length && found.length < LINES_IN_NOTE; row++) if (test(row)) found.push(lines[row]);
  return found;
}
