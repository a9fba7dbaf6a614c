import { writeError } from '../../foundation/files/write-errors';
import type { RunRef } from '../record/run';
import { RUN_FILES, runFolder } from './layout';

export interface RunLabel {
  readonly name?: string;
  readonly starred: boolean;
}

export const NO_LABEL: RunLabel = { starred: false };

/** Throws if the run has a label that cannot be read. */
export async function readLabel(ref: RunRef): Promise<RunLabel> {
  const folder = runFolder(ref);
  if (!folder.look(RUN_FILES.label)) return NO_LABEL;
  const { name, starred } = JSON.parse(String(await folder.read(RUN_FILES.label))) as Record<string, unknown>;
  return { ...(typeof name === 'string' && name && { name }), starred: starred === true };
}

/** An empty name removes the name. */
export async function changeLabel(ref: RunRef, change: Partial<RunLabel>): Promise<void> {
  const current = await readLabel(ref).catch(() => NO_LABEL);
  const label = { name: change.name ?? current.name, starred: change.starred ?? current.starred };
  const folder = runFolder(ref);
  await folder.sweepDrafts();
  await folder.replace(RUN_FILES.label, JSON.stringify(label)).catch((error: unknown) => {
    throw writeError(error, folder.pathOf(RUN_FILES.label), 'check the folder’s permissions');
  });
}
