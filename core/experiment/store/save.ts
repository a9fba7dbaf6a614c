import { relative, sep } from 'node:path';
import { encodePlainData } from '../../foundation/base/plain-data';
import { ABANDONED_AFTER_MS } from '../../foundation/files/drafts';
import { isRefusal } from '../../foundation/files/rename';
import { causeOf } from '../../foundation/files/write-errors';
import { allModels } from '../record/record';
import type { Run, RunRef } from '../record/run';
import {
  draftsFolder,
  makeStore,
  RUN_FILES,
  runFolder,
  runsFolder,
  STORE_ENTRIES,
  storeFolder,
  type Origin,
} from './layout';
import { SharedFiles } from './shared-files';
import type { StoreFolder } from './store-folder';
import { storedModel } from './stored-forms';

/** Writes the run in a draft folder and then renames that, so a reader sees all of a run or none of it. */
export async function saveRun(run: Run, store: string): Promise<RunRef> {
  const ref = { store, id: run.record.id };
  const drafts = draftsFolder(store);
  await makeStore(store);
  await runsFolder(store).make();
  try {
    await writeRunFiles(run, store, drafts.folder(ref.id));
  } catch (error) {
    await drafts.remove(ref.id);
    throw error;
  }
  await publish(ref);
  await Promise.allSettled([announce(ref), clearDrafts(store)]);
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
async function copyRun(draft: StoreFolder, ref: RunRef): Promise<void> {
  const folder = runFolder(ref);
  if (folder.exists()) throw new Error('a run has that id already');
  await folder.make();
  try {
    const others = (await draft.list()).map(({ name }) => name).filter((name) => name !== RUN_FILES.record);
    for (const name of [...others, RUN_FILES.record]) await folder.create(name, [await draft.read(name)]);
  } catch (error) {
    await runsFolder(ref.store).remove(ref.id);
    throw error;
  }
}

async function writeRunFiles(run: Run, store: string, folder: StoreFolder): Promise<void> {
  const { record, source, expandedText } = run;
  await folder.make();
  const shared = await SharedFiles.of(store);
  const checksums: Record<string, string> = {};
  const writeData = async (name: string, value: unknown): Promise<void> => {
    checksums[name] = await shared.write(folder, name, encodePlainData(await value));
  };
  const origin: Origin = { pipeline: relative(store, source.path).replaceAll(sep, '/') };
  const writes = [
    ...allModels(record).flatMap(({ name, status }, index) =>
      status === 'ok'
        ? [
            writeData(RUN_FILES.trained(index), run.trained(name).then(storedModel)),
            writeData(RUN_FILES.predictions(index), run.predictions(name)),
          ]
        : [],
    ),
    folder.create(RUN_FILES.record, JSON.stringify(record)),
    folder.create(RUN_FILES.origin, JSON.stringify(origin)),
    folder.create(RUN_FILES.snapshot, source.text),
    ...(expandedText === undefined ? [] : [folder.create(RUN_FILES.expanded, expandedText)]),
    writeData(RUN_FILES.resolved, run.pipeline),
    writeData(RUN_FILES.rows, run.rows()),
  ];
  // Every write must be over before a failure has the folder removed.
  const failure = (await Promise.allSettled(writes)).find((write) => write.status === 'rejected');
  if (failure) throw failure.reason;
  await folder.create(RUN_FILES.checksums, JSON.stringify(checksums));
}

/** A file watcher on Linux can miss folders that were made in quick succession, but it sees a file at the top. */
export async function announce({ store, id }: RunRef): Promise<void> {
  await storeFolder(store).replaceHastily(STORE_ENTRIES.lastSaved, `${id}\n`);
}

/** Moves runs that were set aside into the store, and deletes what killed processes left. */
export async function clearDrafts(store: string): Promise<void> {
  const drafts = draftsFolder(store);
  await storeFolder(store).sweepDrafts();
  const clear = async (name: string): Promise<void> => {
    const found = drafts.look(name);
    if (!found?.isDirectory()) return;
    if (drafts.folder(name).look(RUN_FILES.wholeMark)) await drafts.move(name, runsFolder(store), { patiently: false });
    else if (Date.now() - Number(found.mtimeMs) > ABANDONED_AFTER_MS) await drafts.remove(name);
  };
  await Promise.allSettled((await drafts.list()).map(({ name }) => clear(name)));
}
