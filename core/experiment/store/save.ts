import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, join, relative, sep } from 'node:path';
import { STORE_FOLDER } from '../../foundation/base/file-names';
import { encodePlainData } from '../../foundation/base/plain-data';
import { allModels } from '../record/record';
import type { Run, RunRef } from '../record/run';
import { RUN_FILES, runFolder, runsFolder, type Origin } from './layout';
import { writeFlushed, writePieces } from './write';

/** No save takes this long, so an older draft belongs to a process that was killed. */
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/** Writes the run in a draft folder and then renames that, so a reader sees all of a run or none of it. */
export async function saveRun(run: Run, store: string): Promise<RunRef> {
  const ref = { store, id: run.record.id };
  const drafts = join(store, '.unfinished-runs');
  const draft = join(drafts, ref.id);
  await mkdir(runsFolder(store), { recursive: true });
  await mkdir(draft, { recursive: true });
  try {
    await writeRunFiles(run, store, draft);
    await rename(draft, runFolder(ref));
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    throw error;
  }
  await Promise.allSettled([keepOutOfGit(store), announce(ref), removeAbandoned(drafts)]);
  return ref;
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
            writeData(RUN_FILES.trained(index), run.trained(name)),
            writeData(RUN_FILES.predictions(index), run.predictions(name)),
          ]
        : [],
    ),
    writeFlushed(join(folder, RUN_FILES.record), JSON.stringify(record)),
    writeFile(join(folder, RUN_FILES.origin), JSON.stringify(origin)),
    writeFile(join(folder, RUN_FILES.snapshot), source.text),
    expandedText !== undefined && writeFile(join(folder, RUN_FILES.expanded), expandedText),
    writeData(RUN_FILES.rows, run.rows()),
  ];
  // Every write must be over before a failure has the folder removed.
  const failure = (await Promise.allSettled(writes)).find((write) => write.status === 'rejected');
  if (failure) throw failure.reason;
}

/** Only in the usual store: one named with `--store` may be a folder that holds other things. */
async function keepOutOfGit(store: string): Promise<void> {
  if (basename(store) === STORE_FOLDER) await writeFile(join(store, '.gitignore'), '*\n', { flag: 'wx' });
}

/** A file watcher on Linux can miss folders that were made in quick succession, but it sees a file at the top. */
async function announce({ store, id }: RunRef): Promise<void> {
  await writeFile(join(store, '.last-saved'), `${id}\n`);
}

async function removeAbandoned(drafts: string): Promise<void> {
  for (const name of await readdir(drafts)) {
    const draft = join(drafts, name);
    if (Date.now() - (await stat(draft)).mtimeMs > ABANDONED_AFTER_MS)
      await rm(draft, { recursive: true, force: true });
  }
}
