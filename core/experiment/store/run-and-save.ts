import { InputError } from '../../foundation/base/errors';
import { causeOf, isOutOfRoom } from '../../foundation/files/write-errors';
import { runPipeline, type RunOptions } from '../training/run';
import type { PipelineSource } from '../pipeline/pipeline';
import type { Run, RunRef } from '../record/run';
import { DiskCache } from './cache';
import { RunDraft } from './draft';
import { listRuns } from './list';
import { saveRun, RunSetAsideError } from './save';

export interface SavedOutcome {
  readonly run: Run;
  readonly ref: RunRef;
  /** Why the run is not in the store. Its results are still whole. */
  readonly saveError?: string;
}

export interface SaveOptions extends RunOptions {
  /** Fits everything again, reusing nothing from earlier runs. */
  readonly fresh?: boolean;
  /** Saves each model as it finishes, for a process that may be ended without warning. */
  readonly keepsProgress?: boolean;
}

export async function runAndSave(
  source: PipelineSource,
  store: string,
  options: SaveOptions = {},
): Promise<SavedOutcome> {
  const cache = new DiskCache(store, { fresh: options.fresh });
  try {
    return await runInto(source, store, { cache, ...options });
  } finally {
    await cache.close();
  }
}

async function runInto(source: PipelineSource, store: string, options: SaveOptions): Promise<SavedOutcome> {
  // An unreadable store must not cost the run: saving will say what is wrong with it.
  const earlierRuns = async () =>
    ((await listRuns(store).catch(() => undefined))?.runs ?? []).map(({ record }) => record);
  const draft = new RunDraft(store);
  const onUpdate = (live: Run): void => {
    options.onUpdate?.(live);
    draft.keepProgress(live);
  };
  const run = await runPipeline(source, { earlierRuns, ...options, ...(options.keepsProgress && { onUpdate }) }).catch(
    async (error: unknown) => {
      await draft.abandon();
      throw error;
    },
  );
  const ref = { store, id: run.record.id };
  try {
    await saveRun(run, store, draft);
    return { run, ref };
  } catch (error) {
    return { run, ref, saveError: describeFailure(error, store) };
  }
}

function describeFailure(error: unknown, store: string): string {
  if (error instanceof RunSetAsideError)
    return `The run could not be moved into ${store} (${error.message}); it is kept in ${error.folder}, and the next save there moves it.`;
  if (error instanceof InputError) return `The run could not be saved. ${error.message}`;
  const remedy = isOutOfRoom(error) ? 'free some space there' : 'check that it is a folder, and its permissions';
  return `The run could not be saved in ${store} (${causeOf(error)}); ${remedy}, and run it again.`;
}
