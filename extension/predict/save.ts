import * as path from 'node:path';
import * as vscode from 'vscode';
import { countOf } from '../../core/foundation/base/text';
import type { PredictionRequest } from '../../core/hosts/engine/calls/predict';
import type { Services } from '../services';
import { withoutLinks } from '../services/plain-text';

/** Asks where, then streams the file through the model as `mlpipe predict --out` does. */
export async function savePredictions(services: Services, request: PredictionRequest): Promise<void> {
  const { dir, name } = path.parse(request.file);
  const defaultUri = vscode.Uri.file(path.join(dir, `${name}-predictions.csv`));
  const output = await vscode.window.showSaveDialog({ defaultUri, filters: { Tables: ['csv', 'tsv'] } });
  if (!output) return;

  const options = { location: vscode.ProgressLocation.Notification, title: 'Saving predictions', cancellable: true };
  const { rows } = await vscode.window.withProgress(options, (progress, token) => {
    let reported = 0;
    const onEvent = (share: number): void => {
      progress.report({ increment: 100 * (share - reported) });
      reported = share;
    };
    return services.engine.call(
      'savePredictions',
      { ...request, output: output.fsPath, threads: services.threads() },
      { token, onEvent },
    );
  });
  const message = withoutLinks(`Saved ${countOf(rows, 'row')} to ${path.basename(output.fsPath)}.`);
  void vscode.window
    .showInformationMessage(message, 'Open')
    .then((choice) => choice && services.openPlace({ file: output.fsPath }));
}
