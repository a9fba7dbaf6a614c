import * as path from 'node:path';
import * as vscode from 'vscode';
import type { Services } from '../services';
import { fileName } from '../services/files';
import { withoutLinks } from '../services/plain-text';
import { pickModel, type RunChoice } from '../services/run-choice';
import { openOnWindows } from '../services/windows-open';
import { inform, withCancel } from '../services/notifications';

const FORMATS = [
  {
    to: 'python',
    ending: 'py',
    label: 'Python script',
    detail: 'Rebuilds the experiment in scikit-learn and prints its test scores',
  },
  { to: 'html', ending: 'html', label: 'HTML report', detail: 'The whole report in one file that opens offline' },
  { to: 'onnx', ending: 'onnx', label: 'ONNX model', detail: 'A trained model with its steps, for any ONNX runtime' },
] as const;

export async function exportChosenRun({ engine, showError }: Services, choice: RunChoice): Promise<void> {
  const { ref } = choice;
  const format = await vscode.window.showQuickPick(
    FORMATS.map((format) => ({ ...format, description: `.${format.ending}` })),
    { title: 'Export', placeHolder: 'Choose a format' },
  );
  if (!format) return;
  const { to, ending, label } = format;
  const { record, source } = await engine.call('getRun', { ref });
  let model = to === 'html' ? undefined : choice.model;
  if (to === 'onnx') {
    model ??= await pickModel({ record }, 'Export');
    if (model === undefined) return;
  }

  const name = [record.pipeline, model?.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-')].filter(Boolean).join('-');
  const out = await vscode.window.showSaveDialog({
    title: `Export ${label}`,
    defaultUri: vscode.Uri.file(path.join(path.dirname(source.path), `${name}.${ending}`)),
    filters: { [label]: [ending] },
  });
  if (!out) return;
  const warnings = await withCancel(`Exporting ${fileName(out)}`, (token) =>
    engine.call('exportRun', { ref, to, model, out: out.fsPath }, { token }),
  );
  for (const warning of warnings) void vscode.window.showWarningMessage(withoutLinks(warning));
  if (to === 'python') await vscode.window.showTextDocument(out, { preview: false });
  // A browser on this computer cannot open a file on a remote one.
  else void announce(out, to === 'html' && vscode.env.remoteName === undefined).catch(showError);
}

async function announce(file: vscode.Uri, canBrowse: boolean): Promise<void> {
  const button = canBrowse ? 'Open in Browser' : 'Reveal in Explorer';
  if (!(await inform(`Exported ${fileName(file)}.`, button))) return;
  if (!canBrowse) await vscode.commands.executeCommand('revealInExplorer', file);
  else if (process.platform === 'win32') await openOnWindows(file.fsPath);
  else await vscode.env.openExternal(file);
}
