import type { Threads } from '../../foundation/threads/job';

/** Where the user's own steps lie, and whether they may run. Plain data, so it crosses threads. */
export interface CodeAccess {
  /** The pipeline file's folder. */
  readonly folder: string;
  readonly trusted: boolean;
}

/** All that applying a built-in step needs. */
export interface ApplyContext {
  readonly threads: Threads;
  warn(message: string): void;
  /** Runs `work`, or gives undefined if it takes too long. Without it, a user's pattern may run for ever. */
  readonly timeLimit?: <Result>(milliseconds: number, work: () => Result) => Result | undefined;
}

export type StepContext = ApplyContext & CodeAccess;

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
