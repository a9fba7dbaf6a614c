import type { ReadOptions, SourceTable } from './source';

type Reader = (path: string, options?: ReadOptions) => Promise<SourceTable>;

/** Equal for options that ask for the same table. */
function readingKey({ signal, types = new Map(), csv = {}, ...others }: ReadOptions): string {
  const stated = (object: object) =>
    Object.entries(object)
      .filter(([, value]) => value !== undefined)
      .sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([[...types], stated(csv), stated(others)]);
}

/** The same options, but free to interpret every column. */
function unrestrained({ asLabels, literal, takesNoDates, periodsAsLabels, ...options }: ReadOptions): ReadOptions {
  return options;
}

/** Whether a table that was read `unrestrained` is also what `options` would give, as most are. */
function alsoServes({ format }: SourceTable, options: ReadOptions): boolean {
  const { asLabels = [], literal, takesNoDates, periodsAsLabels, types } = options;
  if (format.columns?.some(({ period, declared }) => (period && takesNoDates) || (declared && literal))) return false;
  return (format.columns ?? []).every(({ name, notation, local_time, na_label, not_numbers }) => {
    const staysLabels = asLabels === true || asLabels.includes(name);
    if (notation === 'period') return types?.has(name) || !(periodsAsLabels || staysLabels);
    return literal ? !notation && !local_time && !na_label && !not_numbers : !(notation && staysLabels);
  });
}

/** For a reader that outlives one run, and so must notice changed files and forget old tables. */
interface Upkeep {
  /** Changes whenever the file does. */
  versionOf(path: string): string;
  /** Deletes what need not be kept. The table that was used last comes last. */
  trim(tables: Map<string, SourceTable>): void;
}

/** A reader that reads each file once, for callers that load a dataset several times. */
export function readingEachOnce(read: Reader, upkeep?: Upkeep): Reader {
  const tables = new Map<string, SourceTable>();
  return async (path, options = {}) => {
    const file = JSON.stringify([path, upkeep?.versionOf(path)]);
    const freeKey = file + readingKey(unrestrained(options));
    const free = tables.get(freeKey);
    const key = free && alsoServes(free, options) ? freeKey : file + readingKey(options);
    const table = tables.get(key) ?? (await read(path, options));
    tables.delete(key);
    tables.set(key, table);
    upkeep?.trim(tables);
    return table;
  };
}
