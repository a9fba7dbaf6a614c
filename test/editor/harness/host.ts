// What an in-host test imports. These tests run inside the extension host, and so can import 'vscode'.
import * as fs from 'node:fs';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { Suite, type Choices, type TestFile } from './suite';
import { clearWindow, Workspace } from './workspace';

export { until } from './suite';

export interface HostContext {
  readonly workspace: Workspace;
  /** A file of the workspace. */
  uri(name: string): vscode.Uri;
}

const suite = new Suite<HostContext>();
export const { test } = suite;

/** The entry that `extensionTestsPath` calls. Totals go to a file, since neither route carries more than an exit code. */
export async function runInHost(files: TestFile[], choices: Choices, root: string): Promise<void> {
  const workspace = new Workspace(vscode.workspace.workspaceFolders![0].uri.fsPath, root);
  await vscode.extensions.getExtension('mlpipe.mlpipe')!.activate();
  const totals = await suite.run(files, choices, {
    async beforeFile() {
      await clearWindow(vscode);
      workspace.reset();
      return { workspace, uri: (name) => vscode.Uri.file(workspace.path(name)) };
    },
  });
  fs.writeFileSync(path.join(workspace.folder, '..', 'totals.json'), JSON.stringify(totals));
}
