import type { ReadOptions, SourceTable } from './source';

type Reader = (path: string, options?: ReadOptions) => Promise<SourceTable>;

/** Equal for options that ask for the same table. */
export function readingKey({ signal, types = new Map(), csv = {}, ...others }: ReadOptions): string {
  const stated = (object: object) =>
    Object.entries(object)
      .filter(([, value]) => value !== undefined)
      .sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([[...types], stated(csv), stated(others)]);
}

/** The same options, but free to interpret every column. */
export function unrestrained({ asLabels, literal, takesNoDates, ...options }: ReadOptions): ReadOptions {
  return options;
}

/** Whether a table that was read `unrestrained` is also what `options` would give, as most are. */
export function alsoServes({ format }: SourceTable, { asLabels = [], literal, takesNoDates }: ReadOptions): boolean {
  if (format.columns?.some(({ period, declared }) => (period && takesNoDates) || (declared && literal))) return false;
  return (format.columns ?? []).every(({ name, notation, local_time, na_label, not_numbers }) => {
    const staysLabels = asLabels === true || asLabels.includes(name);
    return literal ? !notation && !local_time && !na_label && !not_numbers : !(notation && staysLabels);
  });
}

/** A reader that reads each file once, for callers that load a dataset several times. */
export function readingEachOnce(read: Reader): Reader {
  const tables = new Map<string, Promise<SourceTable>>();
  return async (path, options = {}) => {
    const keyOf = (settings: ReadOptions) => path + readingKey(settings);
    const free = await tables.get(keyOf(unrestrained(options)))?.catch(() => undefined);
    if (free && alsoServes(free, options)) return free;
    if (!tables.has(keyOf(options))) tables.set(keyOf(options), read(path, options));
    return tables.get(keyOf(options))!;
  };
}
