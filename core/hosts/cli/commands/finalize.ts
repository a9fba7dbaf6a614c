import { describeFinal } from '../../../experiment/record/final-fit';
import { finalizeAndSave } from '../../../experiment/store/finalize-and-save';
import { findRun } from '../../../experiment/store/find';
import { InputError } from '../../../foundation/base/errors';
import { threadsOf, type Command } from '../command';
import { print, printJson, tell, wrap } from '../output';

export const finalizeCommand: Command = {
  name: 'finalize',
  operands: 'RUN',
  summary: 'Fit a run’s model again on every labelled row',
  flags: ['model'],
  async run([wanted], flags, signal) {
    if (flags['no-save']) throw new InputError('A final fit is of use only when it is saved; leave out --no-save.');
    const ref = await findRun(wanted, { store: flags.store });
    const note = await finalizeAndSave(ref, { model: flags.model, threads: threadsOf(flags), signal });
    for (const warning of note.warnings) tell(`${note.model}: ${warning}`);
    if (flags.json) printJson({ run: ref.id, ...note });
    else print(...wrap(describeFinal(note)), `Run ${ref.id} now uses it to predict, explain and export to ONNX.`);
  },
};
