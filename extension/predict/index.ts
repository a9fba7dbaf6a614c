import * as vscode from 'vscode';
import { InputError } from '../../core/foundation/base/errors';
import type { Services } from '../services';
import { isTable, offerToSave, pickFile, resolveFile } from '../services/files';
import { asRunChoice, pickModel } from '../services/run-choice';
import { pickSheet } from '../services/sheets';
import { predictionPanels } from './panel';

const TITLE = 'Predict with Model';

export function registerPredict(services: Services): void {
  const panels = predictionPanels(services);

  // The arguments are a table, a run or a model from a tree, or one of each; the user is asked for the rest.
  services.command('mlpipe.predict', async (...args: unknown[]) => {
    const given = args.map(asRunChoice).find(Boolean);
    const table = args.find((argument) => argument instanceof vscode.Uri && isTable(argument));
    // From a run, the active tab is as likely to be its training file as the new data.
    const file = given && !table ? await pickFile('table', TITLE) : await resolveFile(table, 'table');
    const choice = file && (await services.resolveRun(given, TITLE));
    if (!file || !choice) return;

    const run = await services.runs.get(choice.ref);
    if (!run && choice.model === undefined)
      throw new InputError('That run is no longer saved; run its pipeline again.');
    const model = choice.model ?? (await pickModel(run!, TITLE));
    if (model === undefined || !(await offerToSave(file))) return;

    const part = await pickSheet(services, file, true);
    if (!part) return;

    const target = { ref: choice.ref, model, file: file.fsPath, ...part };
    // An open panel may show the file as it was earlier.
    panels.find(target)?.view.dispose();
    panels.open(target);
  });
}
