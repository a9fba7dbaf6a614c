import * as path from 'node:path';
import * as vscode from 'vscode';
import { CancelledError, InputError, messageOf } from '../../core/foundation/base/errors';
import { PIPELINE_SUFFIX } from '../../core/foundation/base/file-names';
import { countOf, formatCount } from '../../core/foundation/base/text';
import { namedFiles } from '../../core/experiment/pipeline/named-files';
import type { CallEvent } from '../../core/hosts/engine/protocol';
import { allModels, describeReuse, type RunRecord } from '../../core/experiment/record/record';
import { formatTimeLeft } from '../../core/experiment/record/time-left';
import type { RunRef } from '../../core/experiment/record/run';
import { Launch } from '../panels/launch';
import type { Services } from '../services';
import { openPipeline } from '../services/edits';
import { wantsTrust } from '../services/errors';
import { fileName, offerToSave } from '../services/files';
import { runKey, type LiveRun } from '../services/live-runs';
import { withoutLinks } from '../services/plain-text';
import { withCancel, type ProgressBar } from '../services/notifications';

export interface RunRequest {
  readonly pipeline: vscode.Uri;
  readonly model?: string;
  /** Run in place of what the file holds now. */
  readonly text?: string;
  /** Reuses no fit of an earlier run. */
  readonly fresh?: boolean;
  /** The user has just been asked about the table's unsaved changes. */
  readonly dataSettled?: boolean;
}

export interface Attempt {
  readonly request: RunRequest;
  readonly cancellation: vscode.CancellationTokenSource;
  /** Absent until the data has been read and the run has an id. */
  run?: LiveRun;
}

/** Takes a run from the request to the saved record, with progress that can be cancelled. */
export class Runner {
  readonly attempts = new Set<Attempt>();

  constructor(private readonly services: Services) {}

  /** The saved run, if it got that far. */
  async run(request: RunRequest): Promise<RunRef | undefined> {
    if (!request.dataSettled && !(await this.saveInputs(request))) return undefined;
    const same = [...this.attempts].find((other) => isSame(other.request, request));
    if (same) {
      // A second click wants the run that the first one began.
      if (same.run) await vscode.commands.executeCommand('mlpipe.openReport', same.run.ref);
      return undefined;
    }

    const attempt = { request, cancellation: new vscode.CancellationTokenSource() };
    const title = path.basename(fileName(request.pipeline), PIPELINE_SUFFIX);
    this.attempts.add(attempt);
    void vscode.commands.executeCommand('setContext', 'mlpipe.running', true);
    try {
      return await withCancel(title, (token, progress) => {
        token.onCancellationRequested(() => attempt.cancellation.cancel());
        return this.follow(attempt, progress);
      });
    } finally {
      this.attempts.delete(attempt);
      attempt.cancellation.dispose();
      void vscode.commands.executeCommand('setContext', 'mlpipe.running', this.attempts.size > 0);
    }
  }

  cancel(ref: RunRef): void {
    for (const { run, cancellation } of this.attempts)
      if (run && runKey(run.ref) === runKey(ref)) cancellation.cancel();
  }

  /** The pipeline is saved unasked, as a task or the debugger would save it; changes to the data need a decision. */
  private async saveInputs({ pipeline, text }: RunRequest): Promise<boolean> {
    if (text === undefined) {
      const document = await openPipeline(pipeline);
      if (document.isDirty && !(await document.save())) return false;
      text = document.getText();
    }
    for (const file of namedFiles({ path: pipeline.fsPath, text }))
      if (!(await offerToSave(vscode.Uri.file(file.path)))) return false;
    return true;
  }

  private async follow(attempt: Attempt, progress: ProgressBar): Promise<RunRef> {
    const { engine, liveRuns, log, threads } = this.services;
    const { pipeline, model, text, fresh } = attempt.request;
    const launch = new Launch(pipeline, () => attempt.cancellation.cancel(), model);
    let shownPercent = 0;
    let isWindingUp = false;

    const onEvent = (event: CallEvent<'run'>): void => {
      if (event.kind === 'phase') {
        progress.report({ message: withoutLinks(event.message) });
        // Once training has begun, only a run that is being stopped has phases.
        if (attempt.run) isWindingUp = true;
        else launch.report(event);
      } else if (event.kind === 'record') {
        const kind = attempt.run ? 'updated' : 'started';
        attempt.run = { ref: event.ref, record: event.record, pipeline };
        liveRuns.publish({ ...attempt.run, kind });
        launch.report({ kind: 'started', ref: event.ref });
      } else {
        const increment = Math.max(0, (100 * event.done) / event.total - shownPercent);
        shownPercent += increment;
        const left = event.secondsLeft === undefined ? '' : `, ${formatTimeLeft(event.secondsLeft)}`;
        progress.report({ increment, message: `${formatCount(event.done)} of ${countOf(event.total, 'fit')}${left}` });
        if (attempt.run) liveRuns.publish({ ...attempt.run, ...event });
      }
    };

    log.info(`Running ${pipeline.fsPath}`);
    try {
      const { ref, record, saveError } = await engine.call(
        'run',
        { path: pipeline.fsPath, model, text, fresh, threads: threads() },
        {
          token: attempt.cancellation.token,
          killIfStuck: true,
          isSaving: () => isWindingUp || hasEnded(attempt),
          onEvent,
        },
      );
      liveRuns.publish({ kind: 'finished', ref, record, pipeline });
      log.info(`Run ${ref.id}: ${record.status} after ${record.seconds.toFixed(1)} s.`);
      if (record.reused) log.info(`${describeReuse(record.reused)}.`);
      if (saveError !== undefined) void vscode.window.showWarningMessage(withoutLinks(saveError));
      const refusal = record.models.map(({ error }) => error).find(wantsTrust);
      if (refusal) this.services.showError(new InputError(refusal));
      return ref;
    } catch (error) {
      const kept = attempt.run && !(error instanceof InputError) && (await this.recover(attempt.run.ref));
      if (kept) {
        liveRuns.publish({ kind: 'finished', ref: attempt.run!.ref, record: kept, pipeline });
        throw error;
      }
      launch.report({ kind: 'failed', error });
      const reason = error instanceof CancelledError ? undefined : messageOf(error);
      if (attempt.run) liveRuns.publish({ ...attempt.run, kind: 'failed', error: reason });
      throw error;
    }
  }

  /** What had finished of a run whose engine died, if anything. */
  private async recover(ref: RunRef): Promise<RunRecord | undefined> {
    const { engine } = this.services;
    try {
      await engine.call('recoverRun', ref);
      return (await engine.call('getRun', { ref })).record;
    } catch {
      return undefined;
    }
  }
}

function hasEnded({ run }: Attempt): boolean {
  return run !== undefined && allModels(run.record).every(({ status }) => status !== 'waiting' && status !== 'running');
}

function isSame(a: RunRequest, b: RunRequest): boolean {
  return a.pipeline.fsPath === b.pipeline.fsPath && a.model === b.model && a.text === b.text;
}
