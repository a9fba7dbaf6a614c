import { countOf, formatBytes, joinWords } from '../../foundation/base/text';
import type { RunRef } from './run';

/** Why a run stays, in the words that follow a count. */
const SPARED_AS = {
  latest: 'latest',
  starred: 'starred',
  named: 'named',
  refitted: 'refitted on all rows',
  'other-files': 'with files of your own',
  unreadable: 'unreadable',
} as const;

/** What a clean-up would do. */
export interface CleanUpPlan {
  readonly stores: readonly string[];
  /** Those to delete, newest first. */
  readonly runs: readonly { readonly ref: RunRef; readonly pipeline: string; readonly created: string }[];
  readonly spared: readonly { readonly ref: RunRef; readonly reason: keyof typeof SPARED_AS }[];
  /** The room that comes free. Content that a spared run also holds does not count. */
  readonly bytes: {
    readonly runs: number;
    readonly cache: number;
    /** From storing once what several spared runs hold. */
    readonly duplicates: number;
    readonly total: number;
  };
}

export const isWorthCleaning = ({ runs, bytes }: CleanUpPlan): boolean => runs.length > 0 || bytes.total > 0;

/** A line for each thing that goes, and one for what stays. */
export function describeCleanUp({ runs, spared, bytes }: CleanUpPlan): string[] {
  const reasons = Object.entries(SPARED_AS).flatMap(([key, words]) => {
    const count = spared.filter(({ reason }) => reason === key).length;
    return count ? `${count} ${words}` : [];
  });
  return [
    runs.length > 0 && `Deletes ${countOf(runs.length, 'older run')}: ${formatBytes(bytes.runs)}.`,
    bytes.cache > 0 &&
      `Clears the fits kept for reuse, so the next run takes its full time: ${formatBytes(bytes.cache)}.`,
    bytes.duplicates > 0 && `Stores equal files once: ${formatBytes(bytes.duplicates)}.`,
    spared.length > 0 && `Keeps ${countOf(spared.length, 'run')}: ${joinWords(reasons)}.`,
  ].filter((line) => line !== false);
}
