import { messageOf } from '../../foundation/base/errors';
import { runPipeline, type RunOptions } from '../training/run';
import type { PipelineSource } from '../pipeline/pipeline';
import type { Run, RunRef } from '../record/run';
import { listRuns } from './list';
import { saveRun } from './save';

export interface SavedOutcome {
  readonly run: Run;
  readonly ref: RunRef;
  /** Why the run is not in the store. Its results are still whole. */
  readonly saveError?: string;
}

export async function runAndSave(
  source: PipelineSource,
  store: string,
  options: RunOptions = {},
): Promise<SavedOutcome> {
  const earlierRuns = async () => (await listRuns(store)).runs.map(({ record }) => record);
  const run = await runPipeline(source, { earlierRuns, ...options });
  const ref = { store, id: run.record.id };
  try {
    await saveRun(run, store);
    return { run, ref };
  } catch (error) {
    return {
      run,
      ref,
      saveError: `The run could not be saved in ${store} (${messageOf(error)}); free some space there or check its permissions, and run it again.`,
    };
  }
}
