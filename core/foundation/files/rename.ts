import { rename } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { codeOf } from '../base/errors';

/** What Windows answers while a virus scanner or the indexer has a new file open. */
const BRIEF_REFUSALS = ['EPERM', 'EACCES', 'EBUSY'];
/** Two and a half seconds in all, which is also how long a lasting refusal takes to be reported. */
const WAITS_MS = [10, 20, 40, 80, 160, 320, 640, 1280];

export function isRefusal(error: unknown): boolean {
  return BRIEF_REFUSALS.includes(codeOf(error));
}

export async function renamePatiently(from: string, to: string): Promise<void> {
  for (const wait of WAITS_MS) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      await setTimeout(wait);
    }
  }
  await rename(from, to);
}
