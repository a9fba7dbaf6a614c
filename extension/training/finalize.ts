import * as vscode from 'vscode';
import { describeFinal, type FinalNote } from '../../core/experiment/record/final-fit';
import type { Services } from '../services';
import { pickModel } from '../services/run-choice';
import { inform, withCancel } from '../services/notifications';

const TITLE = 'Refit on All Rows';

/** A menu passes its selection second, so only a string there is a model's name. */
export async function finalizeModel(services: Services, run: unknown, name: unknown): Promise<FinalNote | undefined> {
  const { engine, runs, threads } = services;
  const chosen = await services.resolveRun(run, TITLE);
  if (!chosen) return undefined;
  const { ref } = chosen;
  const given = typeof name === 'string' ? name : chosen.model;
  const model = given ?? (await pickModel(await engine.call('getRun', { ref }), TITLE));
  if (model === undefined) return undefined;

  const note = await withCancel(`Fitting ${model} on every labelled row`, (token) =>
    engine.call('finalize', { ref, model, threads: threads() }, { token }),
  );
  await runs.refresh(ref.store);
  void inform([describeFinal(note), ...note.warnings].join(' '), 'Predict…').then((choice) => {
    if (choice) void vscode.commands.executeCommand('mlpipe.predict', { ref, model });
  });
  return note;
}
