import { quoteList } from '../../foundation/base/text';
import { cleanText, missingWords } from '../cells/words';
import { matchNames, nameColumns } from '../csv/names';
import { warning } from '../notes';
import type { ReadNote, ReadOptions } from '../source';
import type { ColumnLayout } from './row-file';

/** The layout of a file that names its columns apart from its rows. `nested` are the positions of those that hold no single value. */
export function layoutOfNames(
  keys: readonly string[],
  nested: ReadonlySet<number>,
  options: ReadOptions,
  notes: ReadNote[],
): ColumnLayout {
  const own = nameColumns(keys.map(cleanText), notes);
  const names = options.like ? matchNames(own, options.like.names, notes) : own;
  if (nested.size > 0) {
    const [listed, verb] = [[...nested].map((position) => names[position]), nested.size === 1 ? 'was' : 'were'];
    const message = `${quoteList(listed, 10)} ${verb} left out, since a cell must hold one value and not a list, an object or raw bytes; flatten what you need into columns.`;
    // New data's spare columns are no news.
    if (!options.like) notes.push(warning('nested-column', message, listed.length === 1 ? { column: listed[0] } : {}));
  }
  const missing = missingWords(options);
  return { width: names.length, names, written: keys, nameless: new Set(), leftOut: nested, sample: [], missing };
}
