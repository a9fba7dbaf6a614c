import * as path from 'node:path';
import * as vscode from 'vscode';
import { InputError, messageOf } from '../../core/foundation/base/errors';
import { countOf } from '../../core/foundation/base/text';
import type { RunRef } from '../../core/experiment/record/run';
import type { Services } from '../services';
import { exists } from '../services/files';

export async function renameRun({ engine, runs }: Services, ref: RunRef): Promise<void> {
  const name = await vscode.window.showInputBox({
    title: 'Rename Run',
    value: (await runs.get(ref))?.name,
    prompt: 'Leave it empty to show the date instead.',
  });
  if (name === undefined) return;
  await engine.call('labelRun', { ref, name: name.trim() });
  await runs.refresh(ref.store);
}

export async function starRuns(services: Services, refs: readonly RunRef[], starred: boolean): Promise<void> {
  await Promise.all(refs.map((ref) => services.engine.call('labelRun', { ref, starred })));
  await refreshStores(services, refs);
}

/** To the trash. Where there is none, as on most remote machines, only after asking. */
export async function deleteRuns(services: Services, refs: readonly RunRef[]): Promise<void> {
  const folders = refs.map(({ store, id }) => vscode.Uri.file(path.join(store, 'runs', id)));
  const left: vscode.Uri[] = [];
  for (const folder of folders) {
    try {
      await vscode.workspace.fs.delete(folder, { recursive: true, useTrash: true });
    } catch (error) {
      services.log.info(`Could not move ${folder.fsPath} to the trash: ${messageOf(error)}`);
      if (await exists(folder)) left.push(folder);
    }
  }
  try {
    if (!left.length) vscode.window.setStatusBarMessage(`Moved ${countOf(refs.length, 'run')} to the trash`, 5000);
    else if (await confirmPermanent(left.length)) {
      for (const folder of left) await vscode.workspace.fs.delete(folder, { recursive: true });
    }
  } catch (error) {
    throw new InputError(`The run could not be deleted (${messageOf(error)}); check the folder's permissions.`);
  } finally {
    await refreshStores(services, refs);
  }
}

async function confirmPermanent(count: number): Promise<boolean> {
  const choice = await vscode.window.showWarningMessage(
    `Delete ${count === 1 ? 'this run' : countOf(count, 'run')} permanently?`,
    { modal: true, detail: 'The trash is not available here, so the scores and trained models cannot be recovered.' },
    'Delete Permanently',
  );
  return choice !== undefined;
}

async function refreshStores({ runs }: Services, refs: readonly RunRef[]): Promise<void> {
  for (const store of new Set(refs.map((ref) => ref.store))) await runs.refresh(store);
}
