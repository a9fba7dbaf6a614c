// Keeps runs and paths true when pipeline files and tables are renamed or moved.
import * as vscode from 'vscode';
import { applyJsonEdits } from '../../core/foundation/base/json-edits';
import { countOf } from '../../core/foundation/base/text';
import { namedFiles, pointAt } from '../../core/experiment/pipeline/named-files';
import type { Services } from '../services';
import { setText } from '../services/edits';
import { exists, fileName, isPipeline, pickFile, renamingOf, type Renaming, workspaceFiles } from '../services/files';
import { withoutLinks } from '../services/plain-text';

type Renames = vscode.FileRenameEvent['files'];

/** For renames that are made in the editor, which knows what became what. */
export async function followRenames(services: Services, renames: Renames): Promise<void> {
  // A folder takes its store along, so only a file's own move leaves runs behind.
  const pipelines = renames.filter(({ oldUri, newUri }) => isPipeline(oldUri) && isPipeline(newUri));
  for (const { oldUri, newUri } of pipelines) await giveRuns(services, oldUri, newUri).catch(services.showError);

  const undone = renames.map(({ oldUri, newUri }) => ({ oldUri: newUri, newUri: oldUri }));
  const mend = (pipeline: vscode.Uri) => withPathsMended(pipeline, renamingOf(renames), renamingOf(undone));
  const broken: vscode.Uri[] = [];
  for (const pipeline of await workspaceFiles('pipeline'))
    if ((await mend(pipeline)) !== undefined) broken.push(pipeline);
  if (!broken.length) return;
  const which = broken.length === 1 ? fileName(broken[0]) : countOf(broken.length, 'pipeline file');
  const question = withoutLinks(`Update the paths in ${which}, which the move has broken?`);
  if (!(await vscode.window.showInformationMessage(question, 'Update Paths'))) return;

  for (const pipeline of broken) {
    const document = await vscode.workspace.openTextDocument(pipeline);
    const [text, wasSaved] = [await mend(pipeline), !document.isDirty];
    if (text !== undefined && (await setText(document, text)) && wasSaved) await document.save();
  }
}

/** Undefined when its paths still lead where they did. */
async function withPathsMended(pipeline: vscode.Uri, after: Renaming, before: Renaming): Promise<string | undefined> {
  const open = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === pipeline.toString());
  const text = open?.getText() ?? new TextDecoder().decode(await vscode.workspace.fs.readFile(pipeline));
  const meant = namedFiles({ path: before(pipeline.fsPath), text }).map(({ path }) => after(path));
  const edits = [];
  for (const [at, file] of namedFiles({ path: pipeline.fsPath, text }).entries()) {
    if (file.path !== meant[at] && (await exists(vscode.Uri.file(meant[at]))))
      edits.push(pointAt(file, pipeline.fsPath, meant[at]));
  }
  return edits.length ? applyJsonEdits(text, edits) : undefined;
}

/** For a pipeline file that was moved outside the editor. */
export async function locatePipeline(services: Services, lost: vscode.Uri): Promise<void> {
  const [latest] = await services.runs.ofPipeline(lost);
  const paths = (await workspaceFiles('pipeline')).map(({ fsPath }) => fsPath);
  const copies = latest ? await services.engine.call('copiesOfPipeline', { ref: latest.ref, paths }) : [];
  const found = await pickFile('pipeline', `Where is ${fileName(lost)} now?`, copies);
  if (found) await giveRuns(services, lost, found);
}

async function giveRuns(services: Services, from: vscode.Uri, to: vscode.Uri): Promise<void> {
  const { engine, runs, liveRuns } = services;
  const own = await runs.ofPipeline(from);
  // A run under way is saved where it began, and follows once it has ended.
  for (const { ref } of own.filter(({ ref }) => liveRuns.get(ref))) {
    const listener = liveRuns.onEvent((event) => {
      if (event.ref.id !== ref.id || liveRuns.get(ref)) return;
      listener.dispose();
      void runs
        .refresh(ref.store)
        .then(() => giveRuns(services, from, to))
        .catch(services.showError);
    });
  }
  const refs = own.filter(({ isSaved }) => isSaved).map(({ ref }) => ref);
  if (!refs.length) return;
  await engine.call('moveRuns', { refs, path: to.fsPath });
  await runs.refresh();
}
