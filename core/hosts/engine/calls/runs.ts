import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../../foundation/base/errors';
import { exportRun, type ExportFormat } from '../../../views/export/export-run';
import { bestParamsFix } from '../../../views/report/pipeline-edits';
import { dataStatus, pipelineToRepeat } from '../../../experiment/dataset/run-files';
import { readPipelineSource } from '../../../experiment/pipeline/source';
import type { ModelResult, RunRecord } from '../../../experiment/record/record';
import type { RunRef } from '../../../experiment/record/run';
import { cleanUp, planCleanUp } from '../../../experiment/store/clean-up';
import { finalizeAndSave } from '../../../experiment/store/finalize-and-save';
import { changeLabel } from '../../../experiment/store/labels';
import { defaultStore } from '../../../experiment/store/layout';
import { listRuns } from '../../../experiment/store/list';
import { adoptOrphans, copiesOfPipeline, moveRuns } from '../../../experiment/store/moved-pipelines';
import { runAndSave } from '../../../experiment/store/run-and-save';
import { recoverRuns } from '../../../experiment/store/save';
import type { CallContext } from '../context';
import type { PastRun } from '../../../views/language/findings';

export type RunEvent =
  | { readonly kind: 'phase'; readonly message: string }
  | { readonly kind: 'record'; readonly ref: RunRef; readonly record: RunRecord }
  | { readonly kind: 'progress'; readonly done: number; readonly total: number; readonly secondsLeft?: number };

/** A search ends thousands of fits a second, and each report crosses to the editor. */
const PROGRESS_INTERVAL_MS = 100;
/** After a reload, the last window's engine may take a few seconds to go. */
const RECOVERY = { tries: 40, pauseMs: 250 };

/** A line of a run's snapshot is no line of the file as it is now. */
function asMistakeOfSnapshot(error: unknown, path: string): unknown {
  const isInSnapshot = error instanceof InputError && error.place?.file === path;
  return isInSnapshot
    ? new InputError(`In the pipeline as it was for this run: ${error.reason}`, { file: path })
    : error;
}

export const RUN_CALLS = {
  /** `text` runs a saved snapshot as if it were at `path`. A cancelled run returns, and saves, what finished. */
  async run(
    args: { path: string; text?: string; model?: string; threads?: number; fresh?: boolean },
    context: CallContext<RunEvent>,
  ) {
    const source = args.text === undefined ? readPipelineSource(args.path) : { path: args.path, text: args.text };
    const store = defaultStore(source.path);
    let lastProgress = 0;
    let published: RunRef | undefined;
    // An engine that keeps silent after a cancellation is killed, and winding up a large search can take a while.
    context.signal.addEventListener('abort', () => context.emit({ kind: 'phase', message: 'Stopping' }));
    const { run, ref, saveError } = await runAndSave(source, store, {
      model: args.model,
      threads: args.threads,
      fresh: args.fresh,
      keepsProgress: true,
      signal: context.signal,
      trusted: context.trusted,
      readTable: context.readTable,
      onPhase: (message) => context.emit({ kind: 'phase', message }),
      onUpdate(live) {
        const ref = (published = { store, id: live.record.id });
        context.publishRun(ref, live);
        context.emit({ kind: 'record', ref, record: live.record });
      },
      onProgress(done, total, secondsLeft) {
        if (Date.now() - lastProgress < PROGRESS_INTERVAL_MS) return;
        lastProgress = Date.now();
        context.emit({ kind: 'progress', done, total, secondsLeft });
      },
    }).catch((error: unknown) => {
      if (published) context.publishRun(published, undefined);
      throw args.text === undefined ? error : asMistakeOfSnapshot(error, source.path);
    });
    // A run that could not be saved stays in memory, so that its report still opens.
    context.publishRun(ref, saveError === undefined ? undefined : run);
    return { ref, record: run.record, saveError };
  },

  /** Fits a saved run's model, by default its winner, on every labelled row. */
  finalize({ ref, model, threads }: { ref: RunRef; model?: string; threads?: number }, context: CallContext) {
    const { signal, trusted, readTable } = context;
    return finalizeAndSave(ref, { model, threads, signal, trusted, readTable });
  },

  /** Records come without their searches, which are most of their size. */
  async listRuns({ store }: { store: string }) {
    // Neither repair is worth losing the list for, as in a store that is read-only.
    const underWay = await recoverRuns(store).catch(() => []);
    const listed = await listRuns(store);
    const { runs, damaged } = (await adoptOrphans(listed.runs).catch(() => false)) ? await listRuns(store) : listed;
    const slim = (model: ModelResult): ModelResult => ({ ...model, search: [] });
    const summaries = runs.map(async (run) => {
      const { state, paths } = await dataStatus(run.pipelinePath, run.record.data);
      const record: RunRecord = { ...run.record, models: run.record.models.map(slim) };
      return {
        ...run,
        record,
        dataPath: paths[0],
        testPath: paths.at(1),
        data: state,
        hasPipeline: existsSync(run.pipelinePath),
      };
    });
    return { runs: await Promise.all(summaries), damaged, isBusyElsewhere: underWay.length > 0 };
  },

  /** Puts an interrupted run in its store, if any of its models had finished. */
  async recoverRun({ store, id }: RunRef) {
    const isUnderWay = async () => (await recoverRuns(store).catch((): string[] => [])).includes(id);
    for (let tries = 0; tries < RECOVERY.tries && (await isUnderWay()); tries++) await setTimeout(RECOVERY.pauseMs);
  },

  moveRuns: ({ refs, path }: { refs: readonly RunRef[]; path: string }) => moveRuns(refs, path),

  copiesOfPipeline: ({ ref, paths }: { ref: RunRef; paths: readonly string[] }) => copiesOfPipeline(ref, paths),

  async pipelineToRepeat({ ref }: { ref: RunRef }, context: CallContext) {
    const run = await context.openRun(ref);
    return { path: run.source.path, text: await pipelineToRepeat(run) };
  },

  async getRun({ ref }: { ref: RunRef }, context: CallContext) {
    const { record, source, finalFits } = await context.openRun(ref);
    return { record, source, finalFits };
  },

  async pastRun({ ref }: { ref: RunRef }, context: CallContext): Promise<PastRun> {
    const { source, expandedText, record } = await context.openRun(ref);
    return { text: source.text, expandedText, advice: record.advice };
  },

  async labelRun({ ref, name, starred }: { ref: RunRef; name?: string; starred?: boolean }) {
    await changeLabel(ref, { name, starred });
  },

  planCleanUp: ({ stores }: { stores: string[] }) => planCleanUp(stores),

  /** Deletes no run: the editor moves those to the trash. */
  tidyStores: ({ stores }: { stores: string[] }) => cleanUp({ stores, runs: [] }),

  async exportRun(args: { ref: RunRef; to: ExportFormat; out: string; model?: string }, context: CallContext) {
    return exportRun(await context.openRun(args.ref), args.to, args.out, args.model);
  },

  /** `text` is the pipeline file as it is now. */
  async bestParamsFix({ ref, model, text }: { ref: RunRef; model: string; text: string }, context: CallContext) {
    return bestParamsFix(await context.openRun(ref), model, text);
  },
};
