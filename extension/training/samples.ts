import * as vscode from 'vscode';
import type { Services } from '../services';
import { exists } from '../services/files';

const COPY_FOLDER = 'mlpipe-samples';

const SAMPLES = [
  {
    label: 'A first comparison',
    file: 'first-comparison.mlpipe.json',
    detail: 'A baseline, cross-validation and a grid search',
  },
  {
    label: 'A rare class',
    file: 'imbalance.mlpipe.json',
    detail: 'Why accuracy misleads; class weights and thresholds',
  },
  { label: 'Regression', file: 'log-target.mlpipe.json', detail: 'House prices, on a logarithmic scale' },
  { label: 'Leakage', file: 'leakage.mlpipe.json', detail: 'A column that gives the answer away' },
  {
    label: 'Grouped validation',
    file: 'grouped-validation.mlpipe.json',
    detail: 'Testing on people the model has never met',
  },
  { label: 'A Custom step', file: 'custom-step.mlpipe.json', detail: 'Preprocessing written in JavaScript' },
];

/** Opens a sample by its file name, or asks which. */
export async function openSample({ context }: Services, name: unknown): Promise<void> {
  const items = SAMPLES.map((sample) => ({ ...sample, description: sample.file }));
  const options = {
    title: 'Open a Sample',
    placeHolder: 'Each is a small table and a pipeline file that teaches one thing',
  };
  const file = typeof name === 'string' ? name : (await vscode.window.showQuickPick(items, options))?.file;
  if (file === undefined) return;
  const folder = await placeSamples(context);
  await vscode.commands.executeCommand('vscode.open', vscode.Uri.joinPath(folder, file), { preview: false });
}

/** Runs are saved beside their pipeline and an update replaces the extension's folder, so the user works on a copy. */
async function placeSamples(context: vscode.ExtensionContext): Promise<vscode.Uri> {
  const source = vscode.Uri.joinPath(context.extensionUri, 'samples');
  const workspace = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file')?.uri;
  if (workspace && (await exists(vscode.Uri.joinPath(workspace, SAMPLES[0].file)))) return workspace;

  const folder = vscode.Uri.joinPath(workspace ?? vscode.Uri.file(context.globalStorageUri.fsPath), COPY_FOLDER);
  for (const [name, type] of await vscode.workspace.fs.readDirectory(source)) {
    const copy = vscode.Uri.joinPath(folder, name);
    if (type !== vscode.FileType.File || (await exists(copy))) continue;
    // Written, not copied, so that the files are editable even where the extension's own are read-only.
    await vscode.workspace.fs.writeFile(copy, await vscode.workspace.fs.readFile(vscode.Uri.joinPath(source, name)));
  }
  return folder;
}
