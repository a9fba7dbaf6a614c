// The index of a table that pandas saved.
import type { PandasNotes, PandasRange } from './annotations';
import type { ParquetField } from './field';

/** What pandas and Dask call a level that has no name, or has that of a column. */
const NAMELESS = /^__(index_level_\d+|null_dask_index)__$/;

export const isNamelessLevel = ({ name }: ParquetField): boolean => NAMELESS.test(name);

/**
 * Names the nameless levels as `reset_index` does, and adds a named range as a last column. One nameless level of whole
 * numbers is what filtering or shuffling leaves of the row numbers, so it gets no type and is left out.
 */
export function withIndexes(
  fields: readonly ParquetField[],
  notes: PandasNotes | undefined,
  rows: number,
): ParquetField[] {
  const levels = notes?.index_columns ?? fields.filter(isNamelessLevel).map(({ name }) => name);
  const taken = new Set(fields.map(({ name }) => name));
  const unique = (title: string): string => {
    while (taken.has(title)) title = `${title}_index`;
    taken.add(title);
    return title;
  };
  const stored = fields.map((field): ParquetField => {
    if (!isNamelessLevel(field)) return field;
    const own = nameOf(notes?.columns.find(({ field_name }) => field_name === field.name)?.name);
    const level = levels.indexOf(field.name);
    if (own === undefined && field.type === 'integer' && !field.period && (levels.length === 1 || level < 0))
      return { ...field, type: undefined };
    return {
      ...field,
      isIndex: true,
      title: unique(own ?? (levels.length > 1 && level >= 0 ? `level_${level}` : 'index')),
    };
  });
  const ranges = levels.flatMap((range): ParquetField[] => {
    if (typeof range === 'string' || !spans(range, rows)) return [];
    const own = nameOf(range.name);
    if (own === undefined) return [];
    const name = unique(own);
    return [{ name, title: name, element: { name, type: 'INT64' }, type: 'integer', isIndex: true, range }];
  });
  return [...stored, ...ranges];
}

function nameOf(name: unknown): string | undefined {
  const isName = typeof name === 'number' || (typeof name === 'string' && name !== '' && !NAMELESS.test(name));
  return isName ? String(name) : undefined;
}

/** Another tool may have changed the rows and kept the notes, and then pandas ignores the range too. */
function spans({ start, stop, step }: PandasRange, rows: number): boolean {
  return [start, stop, step].every(Number.isSafeInteger) && Math.ceil((stop - start) / step) === rows;
}
