import { ABANDONED_AFTER_MS, isAlive, thisProcess } from '../../foundation/files/drafts';
import { isRefusal } from '../../foundation/files/rename';
import { causeOf } from '../../foundation/files/write-errors';
import type { Run, RunRef } from '../record/run';
import { RunDraft } from './draft';
import { draftsFolder, RUN_FILES, runFolder, runsFolder, STORE_ENTRIES, storeFolder } from './layout';
import type { StoreFolder } from './store-folder';

/** A writer may be on another machine, or its id may have passed to another process. After a day it counts as gone. */
const LONGEST_FIT_MS = 24 * 60 * 60 * 1000;

/** `draft` may already hold some of its models. */
export async function saveRun(run: Run, store: string, draft = new RunDraft(store)): Promise<RunRef> {
  const ref = { store, id: run.record.id };
  await draft.finish(run);
  await publish(ref);
  await Promise.allSettled([runFolder(ref).remove(RUN_FILES.writer), announce(ref), clearDrafts(store)]);
  return ref;
}

/** The run is whole in `folder`, and the next save moves it into the store. */
export class RunSetAsideError extends Error {
  constructor(
    readonly folder: string,
    cause: unknown,
  ) {
    super(causeOf(cause));
  }
}

/** Windows renames no folder while another program has a file of it open, but such a file can still be copied. */
async function publish(ref: RunRef): Promise<void> {
  const drafts = draftsFolder(ref.store);
  const draft = drafts.folder(ref.id);
  try {
    await drafts.move(ref.id, runsFolder(ref.store)).catch(async (error: unknown) => {
      if (!isRefusal(error)) throw error;
      await copyRun(draft, ref);
      await drafts.remove(ref.id).catch(() => {});
    });
  } catch (error) {
    await draft.create(RUN_FILES.wholeMark, '').catch(() => {});
    throw new RunSetAsideError(draft.path, error);
  }
}

/** The record goes last, since it is what makes the folder a run. */
export async function copyRun(from: StoreFolder, ref: RunRef): Promise<void> {
  const folder = runFolder(ref);
  if (folder.exists()) throw new Error('a run has that id already');
  await folder.make();
  try {
    const others = (await from.list()).map(({ name }) => name).filter((name) => name !== RUN_FILES.record);
    for (const name of [...others, RUN_FILES.record]) await folder.create(name, [await from.read(name)]);
  } catch (error) {
    await runsFolder(ref.store).remove(ref.id);
    throw error;
  }
}

/** A file watcher on Linux can miss folders that were made in quick succession, but it sees a file at the top. */
export async function announce({ store, id }: RunRef): Promise<void> {
  await storeFolder(store).replaceHastily(STORE_ENTRIES.lastSaved, `${id}\n`);
}

/**
 * Moves the runs that were interrupted into the store, as far as they got. Returns the ids of those that another
 * process is still at work on.
 */
export async function recoverRuns(store: string): Promise<string[]> {
  const drafts = draftsFolder(store);
  const underWay: string[] = [];
  const recover = async (id: string): Promise<void> => {
    const writer = String(await drafts.folder(id).read(RUN_FILES.writer));
    if (writer === thisProcess()) return;
    if (isAlive(writer) !== false && idleFor(drafts, id) < LONGEST_FIT_MS) return void underWay.push(id);
    await drafts.move(id, runsFolder(store));
    await runFolder({ store, id }).remove(RUN_FILES.writer);
  };
  await Promise.allSettled((await drafts.list()).map(({ name }) => recover(name)));
  return underWay;
}

const idleFor = (drafts: StoreFolder, name: string): number => Date.now() - Number(drafts.look(name)?.mtimeMs);

/** Moves runs that were set aside or interrupted into the store, and deletes what else killed processes left. */
export async function clearDrafts(store: string): Promise<void> {
  const drafts = draftsFolder(store);
  await storeFolder(store).sweepDrafts();
  await recoverRuns(store);
  const clear = async (name: string): Promise<void> => {
    if (!drafts.look(name)?.isDirectory()) return;
    const draft = drafts.folder(name);
    if (draft.look(RUN_FILES.wholeMark)) await drafts.move(name, runsFolder(store), { patiently: false });
    else if (idleFor(drafts, name) > ABANDONED_AFTER_MS && !draft.look(RUN_FILES.writer)) await drafts.remove(name);
  };
  await Promise.allSettled((await drafts.list()).map(({ name }) => clear(name)));
}
