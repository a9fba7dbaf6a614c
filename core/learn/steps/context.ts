import type { Threads } from '../../foundation/threads/job';

/** Where the user's own steps lie, and whether they may run. Plain data, so it crosses threads. */
export interface CodeAccess {
  /** The pipeline file's folder. */
  readonly folder: string;
  readonly trusted: boolean;
}

export interface StepContext extends CodeAccess {
  readonly threads: Threads;
  warn(message: string): void;
}

/** For previews, which never run the user's code. */
export const NO_CODE: CodeAccess = { folder: '', trusted: false };

/** Warnings are dropped unless `warn` is given. */
export function stepContext(
  { folder, trusted }: CodeAccess,
  threads: Threads,
  warn: StepContext['warn'] = () => {},
): StepContext {
  return { folder, trusted, threads, warn };
}
