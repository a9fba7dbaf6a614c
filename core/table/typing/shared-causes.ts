import { countOf, quoteList } from '../../foundation/base/text';
import type { ReadNote } from '../source';

/** With fewer columns than this, each keeps its own note. */
const MANY_COLUMNS = 3;
/** Notes whose cause lies in the file as a whole, whichever lines show it. */
const OF_THE_FILE = new Set([
  'ambiguous-date',
  'ambiguous-decimal',
  'mixed-decimal',
  'swapped-dates',
  'ticked-options',
  'two-digit-year',
]);

/**
 * One warning for one cause. Warnings of one kind have the same cause if they are about the same lines, or if `wordsOf`
 * gives the same words for their columns.
 */
export function joinSharedCauses(
  notes: readonly ReadNote[],
  wordsOf: (column: string) => string = () => '',
): ReadNote[] {
  const byWords = joinBy(notes, ({ code, column }) =>
    OF_THE_FILE.has(code) ? 'file' : code === 'stray-words' ? wordsOf(column!) : '',
  );
  return joinBy(byWords, ({ lines = [] }) => lines.join());
}

function joinBy(notes: readonly ReadNote[], causeOf: (note: ReadNote) => string): ReadNote[] {
  const groups = new Map<string, ReadNote[]>();
  const groupOf = notes.map((note) => {
    const cause = note.level === 'warning' && note.column !== undefined && causeOf(note);
    if (!cause) return [note];
    const key = `${note.code} ${cause}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(note);
    return groups.get(key)!;
  });
  return notes.flatMap((note, at) => {
    const group = groupOf[at];
    if (group.length < MANY_COLUMNS) return [note];
    if (group[0] !== note) return [];
    const others = group.slice(1).map(({ column }) => column!);
    const rest = `The same goes for ${countOf(others.length, 'other column')}: ${quoteList(others)}.`;
    return [{ ...note, message: `${note.message} ${rest}` }];
  });
}
