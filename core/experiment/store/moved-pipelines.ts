// Runs belong to a pipeline file, and follow it when it is renamed or moved.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { PIPELINE_SUFFIX } from '../../foundation/base/file-names';
import { applyJsonEdits } from '../../foundation/base/json-edits';
import { writeError } from '../../foundation/files/write-errors';
import { namedFiles } from '../pipeline/named-files';
import { readPipelineSource } from '../pipeline/source';
import type { RunRef } from '../record/run';
import { defaultStore, makeStore, originOf, RUN_FILES, runFolder, runsFolder } from './layout';
import type { RunHeading } from './open';
import { announce } from './save';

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
      await runsFolder(ref.store).move(ref.id, runsFolder(store));
      await setOrigin({ store, id: ref.id });
      await announce({ store, id: ref.id });
    }
  } catch (error) {
    throw writeError(error, store, 'move the runs there by hand');
  }
}

/** A move changes the folders in a pipeline's paths, and git may change its line ends. */
function essenceOf(text: string): string {
  const edits = namedFiles({ path: '', text }).map(
    ({ setting, path }) => ({ op: 'set', path: setting, value: basename(path) }) as const,
  );
  return applyJsonEdits(text, edits).replaceAll('\r\n', '\n').trim();
}

/** Those of `paths` whose text is that of this run's pipeline. */
export async function copiesOfPipeline(ref: RunRef, paths: readonly string[]): Promise<string[]> {
  const snapshot = essenceOf(String(await runFolder(ref).read(RUN_FILES.snapshot)));
  return paths.filter((path) => {
    try {
      return essenceOf(readPipelineSource(path).text) === snapshot;
    } catch {
      return false;
    }
  });
}

/**
 * Where a pipeline file has gone and one other in its folder has the text of its latest run, it has been renamed.
 * `runs` are newest first. Returns whether any followed their file.
 */
export async function followRenames(runs: readonly RunHeading[]): Promise<boolean> {
  let hasFollowed = false;
  for (const lost of new Set(runs.map(({ pipelinePath }) => pipelinePath))) {
    const refs = runs.filter(({ pipelinePath }) => pipelinePath === lost).map(({ ref }) => ref);
    if (existsSync(lost) || defaultStore(lost) !== refs[0].store) continue;
    const names = (await readdir(dirname(lost))).filter((name) => name.endsWith(PIPELINE_SUFFIX));
    const copies = await copiesOfPipeline(
      refs[0],
      names.map((name) => join(dirname(lost), name)),
    );
    if (copies.length !== 1) continue;
    await moveRuns(refs, copies[0]);
    hasFollowed = true;
  }
  return hasFollowed;
}
