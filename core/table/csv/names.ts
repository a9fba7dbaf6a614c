import { quote, quoteList } from '../../foundation/base/text';
import { info, warning } from '../notes';
import type { Precedent, ReadNote } from '../source';

export const positionalName = (column: number) => `column_${column + 1}`;

/** Gives every column its own name: an empty one is named by position, and a repeat becomes `name_2`. */
export function nameColumns(cells: readonly string[], notes: ReadNote[]): string[] {
  // NumPy writes its header as a comment.
  const written = cells.map((cell, column) => (column === 0 && /^# \S+$/.test(cell) ? cell.slice(2) : cell));
  const taken = new Set(written);
  const lastCopy = new Map<string, number>();
  const repeated: string[] = [];
  const renamed: string[] = [];
  const names = written.map((cell, column) => {
    if (cell !== '' && !lastCopy.has(cell)) {
      lastCopy.set(cell, 1);
      return cell;
    }
    const stem = cell || positionalName(column);
    let copy = lastCopy.get(stem) ?? 1;
    let name = stem;
    while (taken.has(name)) name = `${stem}_${++copy}`;
    taken.add(name);
    if (cell !== '') {
      lastCopy.set(cell, copy);
      repeated.push(cell);
      renamed.push(name);
    }
    return name;
  });
  if (renamed.length > 0) {
    const message = `The header repeats ${quoteList([...new Set(repeated)])}; the later ${renamed.length === 1 ? 'column is' : 'columns are'} named ${quoteList(renamed)}.`;
    notes.push(warning('repeated-name', message));
  }
  return names;
}

/** The training file's names for a file with no header, if it has as many columns, or all but the target. */
export function inheritNames(width: number, like: Precedent | undefined, notes: ReadNote[]): string[] | undefined {
  const names = [like?.names, like?.names.filter((name) => name !== like.target)].find(
    (list) => list?.length === width,
  );
  if (!like || !names) return undefined;
  const without = names.length < like.names.length ? `, without ${quote(like.target!)}` : '';
  const message = `The file has no header, so its columns were taken to be the training file's, in the same order${without}.`;
  notes.push((like.format.header ? warning : info)('no-header', message));
  return [...names];
}

/** Respells names that differ from the training file's only in case or punctuation, where one match is possible. */
export function matchNames(names: readonly string[], known: readonly string[], notes: ReadNote[]): string[] {
  const fold = (name: string) => name.toLowerCase().replace(/[\s_]+/g, '_');
  const present = new Set(names);
  const expected = new Set(known);
  const soleByFold = (list: string[]) => {
    const sole = new Map<string, string | undefined>();
    for (const name of list) sole.set(fold(name), sole.has(fold(name)) ? undefined : name);
    return sole;
  };
  const absent = soleByFold(known.filter((name) => !present.has(name)));
  const spare = soleByFold(names.filter((name) => !expected.has(name)));
  const matched = names.map((name) => (spare.get(fold(name)) === name && absent.get(fold(name))) || name);
  const changed = (list: readonly string[]) => quoteList(list.filter((_, column) => names[column] !== matched[column]));
  if (changed(names))
    notes.push(info('respelt-name', `Took ${changed(names)} for the training file's ${changed(matched)}.`));
  return matched;
}
