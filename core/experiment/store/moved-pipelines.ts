// Runs belong to a pipeline file, and follow it when it is renamed or moved.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf, unlessItFails } from '../../foundation/base/errors';
import { PIPELINE_SUFFIX } from '../../foundation/base/file-names';
import { applyJsonEdits } from '../../foundation/base/json-edits';
import { writeError } from '../../foundation/files/write-errors';
import { namedFiles } from '../pipeline/named-files';
import { readPipelineSource } from '../pipeline/source';
import type { RunRef } from '../record/run';
import { defaultStore, makeStore, originOf, RUN_FILES, runFolder, runsFolder } from './layout';
import { openRun, type RunHeading } from './open';
import { announce, copyRun } from './save';

/** Gives runs to the pipeline file at `path`, and moves them to the store beside it. */
export async function moveRuns(refs: readonly RunRef[], path: string): Promise<void> {
  const store = defaultStore(path);
  const setOrigin = (ref: RunRef) =>
    runFolder(ref).replace(RUN_FILES.origin, JSON.stringify(originOf(ref.store, path)));
  try {
    for (const ref of refs) {
      await setOrigin(ref);
      if (ref.store === store) continue;
      await makeStore(store);
      await runsFolder(store).make();
      await runsFolder(ref.store)
        .move(ref.id, runsFolder(store))
        .catch(async (error: unknown) => {
          // No folder can be renamed onto another disk.
          if (codeOf(error) !== 'EXDEV') throw error;
          await copyRun(runFolder(ref), { store, id: ref.id });
          await runsFolder(ref.store).remove(ref.id);
        });
      await setOrigin({ store, id: ref.id });
      await announce({ store, id: ref.id });
    }
  } catch (error) {
    throw writeError(error, store, 'check its permissions, and then choose Locate… in the Runs view');
  }
}

/** Those of `paths` whose text is that of this run's pipeline, but for its line ends and the paths that a move broke. */
export async function copiesOfPipeline(ref: RunRef, paths: readonly string[]): Promise<string[]> {
  const { source } = await openRun(ref);
  const broken = namedFiles(source).filter(({ path }) => !existsSync(path));
  const blanks = broken.map(({ setting }) => ({ op: 'set', path: setting, value: '' }) as const);
  const essenceOf = (text: string): string => applyJsonEdits(text, blanks).replaceAll('\r\n', '\n').trim();
  const snapshot = essenceOf(source.text);
  return paths.filter((path) => unlessItFails(() => essenceOf(readPipelineSource(path).text)) === snapshot);
}

/**
 * Where a pipeline file has gone and one other in its folder, with no runs, has the text of its latest run, it has been renamed.
 * `runs` are newest first. Returns whether any followed their file.
 */
export async function adoptOrphans(runs: readonly RunHeading[]): Promise<boolean> {
  let hasFollowed = false;
  const known = new Set(runs.map(({ pipelinePath }) => pipelinePath));
  for (const lost of known) {
    const refs = runs.filter(({ pipelinePath }) => pipelinePath === lost).map(({ ref }) => ref);
    if (existsSync(lost) || defaultStore(lost) !== refs[0].store) continue;
    const names = (await readdir(dirname(lost))).filter((name) => name.endsWith(PIPELINE_SUFFIX));
    const newcomers = names.map((name) => join(dirname(lost), name)).filter((path) => !known.has(path));
    const copies = await copiesOfPipeline(refs[0], newcomers);
    if (copies.length !== 1) continue;
    await moveRuns(refs, copies[0]);
    hasFollowed = true;
  }
  return hasFollowed;
}
