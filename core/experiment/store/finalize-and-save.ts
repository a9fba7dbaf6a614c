import { join } from 'node:path';
import { InputError, messageOf } from '../../foundation/base/errors';
import { encodePlainData } from '../../foundation/base/plain-data';
import type { FinalNote, RunRef } from '../record/run';
import { fitOnAllRows, type FinalizeOptions } from '../training/finalize';
import { RUN_FILES, runFolder } from './layout';
import { openRun } from './open';
import { announce } from './save';
import { replaceFile } from './write';

/** Fits a saved run's model, by default its winner, on every labelled row, and keeps that fit beside the tested one. */
export async function finalizeAndSave(ref: RunRef, options: FinalizeOptions = {}): Promise<FinalNote> {
  const run = await openRun(ref);
  const { note, fit } = await fitOnAllRows(run, options);
  const number = run.record.models.findIndex(({ name }) => name === note.model);
  const folder = runFolder(ref);
  try {
    await replaceFile(join(folder, RUN_FILES.finalFit(number)), encodePlainData(fit));
    // The note goes last, since it is what puts the fit in use.
    await replaceFile(join(folder, RUN_FILES.finalNote(number)), JSON.stringify(note));
  } catch (error) {
    const reason = `The final fit could not be saved (${messageOf(error)}); free some space here or check the permissions.`;
    throw new InputError(reason, { file: folder });
  }
  await announce(ref).catch(() => {});
  return note;
}
