import type { ReadOptions, SourceTable } from '../../table/source';
import type { Run, RunRef } from '../../experiment/record/run';

/** What a call on a side thread is given. */
export interface TableContext {
  readonly signal: AbortSignal;
  /** Reads through a cache of the most recent tables, which notices a changed file. */
  readTable(path: string, options?: ReadOptions): Promise<SourceTable>;
}

/** What the engine gives a call. Results and events must not hold shared memory, which cannot leave the process. */
export interface CallContext<Event = never> extends TableContext {
  /** Whether the workspace is trusted, so that the user's own code may run. */
  readonly trusted: boolean;
  emit(event: Event): void;
  /** A run under way in this engine, or else a saved one. */
  openRun(ref: RunRef): Promise<Run>;
  /** Makes a run that is under way reachable through `openRun`; undefined withdraws it. */
  publishRun(ref: RunRef, run: Run | undefined): void;
}
