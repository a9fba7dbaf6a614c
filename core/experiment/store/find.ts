import { existsSync, realpathSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../foundation/base/errors';
import { STORE_FOLDER } from '../../foundation/base/file-names';
import { quote, quoteList } from '../../foundation/base/text';
import type { RunRef } from '../record/run';
import { RUN_FILES, STORE_ENTRIES } from './layout';
import { runRefs, runsOfStores } from './list';
import { isLink } from './store-folder';

/** Of an id. Fewer characters would match some run by chance. */
const SHORTEST_PART = 4;

/** Every store in or below a folder, outside hidden folders and installed packages. */
async function findStores(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const stores: string[] = [];
  for (const entry of entries.filter((candidate) => candidate.isDirectory())) {
    const path = join(folder, entry.name);
    if (entry.name === STORE_FOLDER) stores.push(path);
    else if (!entry.name.startsWith('.') && entry.name !== 'node_modules') stores.push(...(await findStores(path)));
  }
  return stores;
}

export interface StoreSearch {
  /** The one store to look in. */
  readonly store?: string;
  /** Otherwise, every store in or below this folder. Default: the current one. */
  readonly cwd?: string;
}

export async function storesFor({ store, cwd = process.cwd() }: StoreSearch): Promise<string[]> {
  return store === undefined ? findStores(cwd) : [resolve(cwd, store)];
}

function runAt(folder: string): RunRef {
  const [parent, id] = [dirname(folder), basename(folder)];
  const isInStore = basename(parent) === STORE_ENTRIES.runs && !isLink(parent);
  return isInStore ? { store: dirname(parent), id } : { store: parent, id, isLoose: true };
}

/** Takes a run's id, the start or end of one, its name, its folder, or `latest`. */
export async function findRun(wanted: string, search: StoreSearch = {}): Promise<RunRef> {
  const folder = resolve(search.cwd ?? '', wanted);
  if (existsSync(join(folder, RUN_FILES.record))) return runAt(isLink(folder) ? realpathSync(folder) : folder);

  const stores = await storesFor(search);
  // An exact id is found even beside a store that cannot be read, which the listing below reports.
  const refs = (await Promise.all(stores.map((store) => runRefs(store).catch(() => [])))).flat();
  const exact = refs.find(({ id }) => id === wanted);
  if (exact) return exact;

  const runs = await runsOfStores(stores);
  if (wanted === 'latest' && runs.length) return runs[0].ref;
  const isPart = (id: string): boolean =>
    wanted.length >= SHORTEST_PART && (id.startsWith(wanted) || id.endsWith(wanted));
  const matches = runs.filter(({ name, ref }) => name === wanted || isPart(ref.id)).map(({ ref }) => ref);
  if (matches.length === 1) return matches[0];
  const ids = matches.map(({ id }) => id);
  if (ids.length) throw new InputError(`${quote(wanted)} fits the runs ${quoteList(ids, 3)}; give a whole id.`);
  const where = search.store === undefined ? 'in or below this folder' : `in ${search.store}`;
  throw new InputError(
    `There is no run ${quote(wanted)} ${where}; "mlpipe runs" lists the saved ones, and --store names another store.`,
  );
}
