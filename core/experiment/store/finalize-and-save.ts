import { encodePlainData } from '../../foundation/base/plain-data';
import { writeError } from '../../foundation/files/write-errors';
import type { FinalNote, RunRef } from '../record/run';
import { fitOnAllRows, type FinalizeOptions } from '../training/finalize';
import { RUN_FILES, runFolder } from './layout';
import { openRun } from './open';
import { announce } from './save';

/** Fits a saved run's model, by default its winner, on every labelled row, and keeps that fit beside the tested one. */
export async function finalizeAndSave(ref: RunRef, options: FinalizeOptions = {}): Promise<FinalNote> {
  const run = await openRun(ref);
  const { note, fit } = await fitOnAllRows(run, options);
  const number = run.record.models.findIndex(({ name }) => name === note.model);
  const folder = runFolder(ref);
  try {
    await folder.sweepDrafts();
    await folder.replace(RUN_FILES.finalFit(number), encodePlainData(fit));
    // The note goes last, since it is what puts the fit in use.
    await folder.replace(RUN_FILES.finalNote(number), JSON.stringify(note));
  } catch (error) {
    throw writeError(error, folder.pathOf(RUN_FILES.finalFit(number)), 'check the folder’s permissions');
  }
  if (!ref.isLoose) await announce(ref).catch(() => {});
  return note;
}
