import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, join, relative, sep } from 'node:path';
import { STORE_FOLDER } from '../../foundation/base/file-names';
import { encodePlainData } from '../../foundation/base/plain-data';
import { allModels } from '../record/record';
import type { Run, RunRef } from '../record/run';
import { RUN_FILES, runFolder, runsFolder, type Origin } from './layout';
import { writeFlushed, writePieces } from './write';
import { isRefusal, renamePatiently } from './rename';
import { messageOf } from '../../foundation/base/errors';
import { storedModel } from './stored-forms';

/** No save takes this long, so an older draft belongs to a process that was killed. */
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/** In a draft that is complete and could not be moved. */
const WHOLE_MARK = '.whole';

/** Writes the run in a draft folder and then renames that, so a reader sees all of a run or none of it. */
export async function saveRun(run: Run, store: string): Promise<RunRef> {
  const ref = { store, id: run.record.id };
  const drafts = join(store, '.unfinished-runs');
  const draft = join(drafts, ref.id);
  await mkdir(runsFolder(store), { recursive: true });
  await mkdir(draft, { recursive: true });
  try {
    await writeRunFiles(run, store, draft);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    throw error;
  }
  await publish(draft, ref);
  await Promise.allSettled([keepOutOfGit(store), announce(ref), clearDrafts(drafts, store)]);
  return ref;
}

/** The run is whole in `folder`, and the next save moves it into the store. */
export class RunSetAsideError extends Error {
  constructor(
    readonly folder: string,
    cause: unknown,
  ) {
    super(messageOf(cause));
  }
}

/** Windows renames no folder while another program has a file of it open, but such a file can still be copied. */
async function publish(draft: string, ref: RunRef): Promise<void> {
  try {
    await renamePatiently(draft, runFolder(ref)).catch(async (error: unknown) => {
      if (!isRefusal(error)) throw error;
      await copyRun(draft, runFolder(ref));
      await rm(draft, { recursive: true, force: true }).catch(() => {});
    });
  } catch (error) {
    await writeFile(join(draft, WHOLE_MARK), '').catch(() => {});
    throw new RunSetAsideError(draft, error);
  }
}

/** The record goes last, since it is what makes the folder a run. */
async function copyRun(draft: string, folder: string): Promise<void> {
  await mkdir(folder);
  try {
    const others = (await readdir(draft)).filter((name) => name !== RUN_FILES.record);
    for (const name of [...others, RUN_FILES.record])
      await writeFlushed(join(folder, name), await readFile(join(draft, name)));
  } catch (error) {
    await rm(folder, { recursive: true, force: true });
    throw error;
  }
}

async function writeRunFiles(run: Run, store: string, folder: string): Promise<void> {
  const { record, source, expandedText } = run;
  const writeData = async (name: string, value: Promise<unknown>): Promise<void> =>
    writePieces(join(folder, name), encodePlainData(await value));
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
    writeFlushed(join(folder, RUN_FILES.record), JSON.stringify(record)),
    writeFlushed(join(folder, RUN_FILES.origin), JSON.stringify(origin)),
    writeFlushed(join(folder, RUN_FILES.snapshot), source.text),
    ...(expandedText === undefined ? [] : [writeFlushed(join(folder, RUN_FILES.expanded), expandedText)]),
    writeData(RUN_FILES.resolved, Promise.resolve(run.pipeline)),
    writeData(RUN_FILES.rows, run.rows()),
  ];
  // Every write must be over before a failure has the folder removed.
  const failure = (await Promise.allSettled(writes)).find((write) => write.status === 'rejected');
  if (failure) throw failure.reason;
}

/** Only in the usual store: one named with `--store` may be a folder that holds other things. */
export async function keepOutOfGit(store: string): Promise<void> {
  if (basename(store) === STORE_FOLDER) await writeFile(join(store, '.gitignore'), '*\n', { flag: 'wx' });
}

/** A file watcher on Linux can miss folders that were made in quick succession, but it sees a file at the top. */
export async function announce({ store, id }: RunRef): Promise<void> {
  await writeFile(join(store, '.last-saved'), `${id}\n`);
}

async function clearDrafts(drafts: string, store: string): Promise<void> {
  for (const name of await readdir(drafts)) {
    const draft = join(drafts, name);
    if (existsSync(join(draft, WHOLE_MARK))) await rename(draft, runFolder({ store, id: name }));
    else if (Date.now() - (await stat(draft)).mtimeMs > ABANDONED_AFTER_MS)
      await rm(draft, { recursive: true, force: true });
  }
}
