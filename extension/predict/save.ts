import * as path from 'node:path';
import * as vscode from 'vscode';
import { hasLines, isWorkbookName, tableStem } from '../../core/foundation/base/file-names';
import { countOf } from '../../core/foundation/base/text';
import type { PredictionRequest } from '../../core/hosts/engine/calls/predict';
import type { Submission } from '../../core/views/predict/output';
import type { Services } from '../services';
import { openPlace } from '../services/files';
import { withoutIcons } from '../services/plain-text';
import { inform, withCancel } from '../services/notifications';

const FILTERS = { CSV: ['csv', 'tsv'], Workbook: ['xlsx'], Parquet: ['parquet'], 'JSON Lines': ['jsonl', 'ndjson'] };

/** Asks what and where, then streams the file through the model as `mlpipe predict --out` does. */
export async function savePredictions(services: Services, request: PredictionRequest): Promise<void> {
  const form = await pickForm(services, request);
  if (!form) return;
  const { submission } = form;
  const ending = submission ? 'csv' : endingLike(request.file);
  const name = `${tableStem(request.file)}-${submission ? 'submission' : 'predictions'}.${ending}`;
  // The first filter is the one that the dialog starts with.
  const own = Object.entries(FILTERS).filter(([, endings]) => endings.includes(ending));
  const output = await vscode.window.showSaveDialog({
    defaultUri: vscode.Uri.file(path.join(path.dirname(request.file), name)),
    filters: { ...Object.fromEntries(own), ...FILTERS },
  });
  if (!output) return;

  const { rows } = await withCancel('Saving predictions', (token, progress) => {
    let reported = 0;
    const onEvent = (share: number): void => {
      progress.report({ increment: 100 * (share - reported) });
      reported = share;
    };
    return services.engine.call(
      'savePredictions',
      { ...request, output: output.fsPath, submission, threads: services.threads() },
      { token, onEvent },
    );
  });
  const message = `Saved ${countOf(rows, 'row')} to ${path.basename(output.fsPath)}.`;
  const button = hasLines(output.fsPath) ? 'Open' : 'Show in Explorer';
  void inform(message, button).then((choice) => (choice ? openPlace({ file: output.fsPath }) : undefined));
}

function endingLike(file: string): string {
  if (isWorkbookName(file)) return 'xlsx';
  const ending = path.extname(file.replace(/\.gz$/i, '')).slice(1).toLowerCase();
  return Object.values(FILTERS).flat().includes(ending) ? ending : 'csv';
}

/** Asks only where the file looks like a competition's: it has the ID and lacks the target. */
async function pickForm(
  services: Services,
  request: PredictionRequest,
): Promise<{ submission?: Submission } | undefined> {
  const offer = await services.engine.call('submissionOffer', request);
  if (!offer) return {};
  const description = withoutIcons(`${offer.id}, ${offer.target}`);
  const items: (vscode.QuickPickItem & { submission?: Submission })[] = [
    { label: 'All columns', description: 'The table with its predictions' },
    { label: 'Submission', description, submission: {} },
    ...(offer.givesProbabilities
      ? [{ label: 'Submission of probabilities', description, submission: { probability: true } }]
      : []),
  ];
  return vscode.window.showQuickPick(items, { title: 'Save Predictions', placeHolder: 'What should the file hold?' });
}
