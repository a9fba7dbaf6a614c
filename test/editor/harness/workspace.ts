import * as fs from 'node:fs';
import * as path from 'node:path';
import type * as vscode from 'vscode';

/** The throw-away folder that the editor has open. It starts each test file as a copy of samples/. */
export class Workspace {
  constructor(
    readonly folder: string,
    /** The checkout. */
    readonly root: string,
  ) {}

  path(name: string): string {
    return path.join(this.folder, name);
  }

  read(name: string): string {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  /** Writes text or bytes as they are, and anything else as JSON. Returns the absolute path. */
  write(name: string, content: unknown): string {
    const raw = typeof content === 'string' || content instanceof Uint8Array;
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), raw ? content : JSON.stringify(content, null, 2));
    return this.path(name);
  }

  /** The saved runs of the store in `folder`, oldest first. */
  runs(folder = '.'): { store: string; id: string }[] {
    const store = this.path(path.join(folder, '.mlpipe'));
    const record = (id: string) => path.join(store, 'runs', id, 'run.json');
    const ids = fs.existsSync(path.join(store, 'runs')) ? fs.readdirSync(path.join(store, 'runs')) : [];
    return ids
      .filter((id) => !id.startsWith('.') && fs.existsSync(record(id)))
      .sort((a, b) => fs.statSync(record(a)).mtimeMs - fs.statSync(record(b)).mtimeMs)
      .map((id) => ({ store, id }));
  }

  empty(): void {
    fs.mkdirSync(this.folder, { recursive: true });
    for (const name of fs.readdirSync(this.folder)) fs.rmSync(this.path(name), { recursive: true, maxRetries: 5 });
  }

  reset(): void {
    this.empty();
    const filter = (file: string) => path.basename(file) !== '.mlpipe';
    fs.cpSync(path.join(this.root, 'samples'), this.folder, { recursive: true, filter });
  }
}

/** Closes whatever a test left open. It is also sent to the extension host as text, so it uses nothing outside itself. */
export async function clearWindow(api: typeof vscode): Promise<void> {
  const run = api.commands.executeCommand;
  await run('workbench.action.closeQuickOpen');
  // The editor's own settings file is dirty for a moment after a change of theme, and saves itself.
  for (const document of api.workspace.textDocuments.filter(
    ({ isDirty, uri }) => isDirty && !uri.path.endsWith('/User/settings.json'),
  )) {
    await api.window.showTextDocument(document);
    await run('workbench.action.revertAndCloseActiveEditor');
  }
  await run('workbench.action.closeAllGroups');
  await run('workbench.action.closePanel');
  await run('notifications.clearAll');
  await run('workbench.view.explorer');
}
