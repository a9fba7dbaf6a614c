import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RunRef } from '../record/run';
import { RUN_FILES, runFolder } from './layout';
import { replaceFile } from './write';

export interface RunLabel {
  readonly name?: string;
  readonly starred: boolean;
}

/** A label that is absent or unreadable is no reason to hide its run. */
export async function readLabel(ref: RunRef): Promise<RunLabel> {
  try {
    const { name, starred } = JSON.parse(await readFile(join(runFolder(ref), RUN_FILES.label), 'utf8')) as Record<
      string,
      unknown
    >;
    return { ...(typeof name === 'string' && name && { name }), starred: starred === true };
  } catch {
    return { starred: false };
  }
}

/** An empty name removes the name. */
export async function changeLabel(ref: RunRef, change: Partial<RunLabel>): Promise<void> {
  const current = await readLabel(ref);
  const label = { name: change.name ?? current.name, starred: change.starred ?? current.starred };
  await replaceFile(join(runFolder(ref), RUN_FILES.label), JSON.stringify(label));
}
