import * as vscode from 'vscode';
import type { RunRecord } from '../../core/experiment/record/record';
import type { RunRef } from '../../core/experiment/record/run';

export interface LiveRun {
  readonly ref: RunRef;
  readonly record: RunRecord;
  readonly pipeline: vscode.Uri;
}

/**
 * `started`, then `updated` after each model, then `finished` (saved, even if cancelled part of the way) or `failed`
 * (nothing saved; `record` is the last one seen, and `error` is absent when the user cancelled).
 */
export type LiveRunEvent = LiveRun &
  (
    | { readonly kind: 'started' | 'updated' | 'finished' }
    | { readonly kind: 'progress'; readonly done: number; readonly total: number; readonly secondsLeft?: number }
    | { readonly kind: 'failed'; readonly error?: string }
  );

export const runKey = (ref: RunRef): string => `${vscode.Uri.file(ref.store).fsPath}/${ref.id}`;

/** The runs that this window has under way. */
export class LiveRuns implements vscode.Disposable {
  private readonly runs = new Map<string, LiveRun>();
  private readonly events = new vscode.EventEmitter<LiveRunEvent>();
  readonly onEvent = this.events.event;

  all(): LiveRun[] {
    return [...this.runs.values()];
  }

  get(ref: RunRef): LiveRun | undefined {
    return this.runs.get(runKey(ref));
  }

  publish(event: LiveRunEvent): void {
    const { ref, record, pipeline } = event;
    if (event.kind === 'finished' || event.kind === 'failed') this.runs.delete(runKey(ref));
    else this.runs.set(runKey(ref), { ref, record, pipeline });
    this.events.fire(event);
  }

  dispose(): void {
    this.events.dispose();
  }
}
