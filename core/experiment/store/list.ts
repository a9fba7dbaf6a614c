import { messageOf, InputError } from '../../foundation/base/errors';
import { compareByCodePoint } from '../../foundation/base/text';
import type { RunRef } from '../record/run';
import { runsFolder } from './layout';
import { readHeading, type RunHeading } from './open';

/** Keeps well under the limit on open files. */
const READ_AT_ONCE = 32;

export interface RunList {
  /** Newest first. */
  readonly runs: RunHeading[];
  readonly damaged: { readonly ref: RunRef; readonly reason: string }[];
}

export async function runRefs(store: string): Promise<RunRef[]> {
  try {
    const entries = await runsFolder(store).list();
    return entries
      .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
      .map(({ name: id }) => ({ store, id }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `The saved runs cannot be read (${messageOf(error)}); check that this is a folder, and its permissions.`,
      { file: store },
    );
  }
}

/** A store that does not exist is empty; one that cannot be read is an error. */
export async function listRuns(store: string): Promise<RunList> {
  const list: RunList = { runs: [], damaged: [] };
  const refs = await runRefs(store);
  for (let start = 0; start < refs.length; start += READ_AT_ONCE) {
    await Promise.all(
      refs.slice(start, start + READ_AT_ONCE).map((ref) =>
        readHeading(ref).then(
          (heading) => list.runs.push(heading),
          (error: unknown) => list.damaged.push({ ref, reason: messageOf(error) }),
        ),
      ),
    );
  }
  list.runs.sort(newestFirst);
  list.damaged.sort((a, b) => compareByCodePoint(a.ref.id, b.ref.id));
  return list;
}

/** The readable runs of several stores, newest first. */
export async function runsOfStores(stores: readonly string[]): Promise<RunHeading[]> {
  return (await Promise.all(stores.map(listRuns))).flatMap(({ runs }) => runs).sort(newestFirst);
}

export function newestFirst(a: RunHeading, b: RunHeading): number {
  return Date.parse(b.record.created) - Date.parse(a.record.created) || compareByCodePoint(b.ref.id, a.ref.id);
}
