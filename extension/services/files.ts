import * as path from 'node:path';
import * as vscode from 'vscode';
import { InputError, type Place } from '../../core/foundation/base/errors';
import { PIPELINE_SUFFIX, STORE_FOLDER, hasLines, isTableName } from '../../core/foundation/base/file-names';
import { isWithin } from '../../core/foundation/base/written-path';
import { rowUri } from './row-view';

// By name, because a CSV's language is `plaintext` or any of several that other extensions bring.
const TABLE_GLOB = '**/*.[cCtT][sS][vV]';
const OTHER_ENDINGS = ['xlsx', 'xlsm', 'parquet', 'jsonl', 'ndjson'];
const PIPELINE_GLOB = `**/*${PIPELINE_SUFFIX}`;
const NOT_SEARCHED = `**/{node_modules,.git,.venv,venv,site-packages,${STORE_FOLDER}}/**`;
/** Keeps the search of a huge workspace short; Browse… reaches the rest. */
const MOST_LISTED = 1000;

export const TABLE_SELECTOR: vscode.DocumentFilter[] = [TABLE_GLOB, '**/*.{jsonl,ndjson}'].map((pattern) => ({
  scheme: 'file',
  pattern,
}));
export const PIPELINE_SELECTOR: vscode.DocumentFilter = { scheme: 'file', pattern: PIPELINE_GLOB };

export const isTable = (uri: vscode.Uri): boolean => isTableName(uri.path);
export const isPipeline = (uri: vscode.Uri): boolean => uri.path.endsWith(PIPELINE_SUFFIX);
export const fileName = (uri: vscode.Uri): string => path.posix.basename(uri.path);

const KINDS = {
  table: {
    matches: isTable,
    glob: `{${TABLE_GLOB},${TABLE_GLOB}.gz,${OTHER_ENDINGS.map((ending) => `**/*.${ending}`).join()}}`,
    noun: 'a table',
    filters: { Tables: ['csv', 'tsv', 'CSV', 'TSV', 'gz', ...OTHER_ENDINGS] },
  },
  module: {
    matches: (uri: vscode.Uri) => /\.[cm]?js$/.test(uri.path),
    glob: '**/*.{js,mjs,cjs}',
    noun: 'a JavaScript file',
    filters: { JavaScript: ['js', 'mjs', 'cjs'] },
  },
  pipeline: { matches: isPipeline, glob: PIPELINE_GLOB, noun: 'a pipeline file', filters: { Pipelines: ['json'] } },
};

export type FileKind = keyof typeof KINDS;

/**
 * The file that a command is meant for: the one its menu passed, else one that is in view, else the user's choice.
 * Undefined when the user backs out.
 */
export async function resolveFile(argument: unknown, kind: FileKind): Promise<vscode.Uri | undefined> {
  const given = argument instanceof vscode.Uri ? argument : filesInView().find(KINDS[kind].matches);
  const uri = given ?? (await pickFile(kind));
  if (uri && uri.scheme !== 'file') {
    throw new InputError(`${fileName(uri)} is not a file on disk, which mlpipe needs; save a copy and use that.`);
  }
  return uri;
}

/** The active one first. */
function filesInView(): vscode.Uri[] {
  const { activeTabGroup, all } = vscode.window.tabGroups;
  return [activeTabGroup, ...all].flatMap(({ activeTab }) => fileIn(activeTab) ?? []);
}

// Tabs, not editors: a file over 50 MB, or one in a custom editor, has no text editor that extensions can see.
function fileIn(tab: vscode.Tab | undefined): vscode.Uri | undefined {
  const input = tab?.input;
  if (input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom) return input.uri;
  return input instanceof vscode.TabInputTextDiff ? input.modified : undefined;
}

export async function workspaceFiles(kind: FileKind): Promise<vscode.Uri[]> {
  const all = await vscode.workspace.findFiles(KINDS[kind].glob, NOT_SEARCHED, MOST_LISTED);
  // Excel marks a workbook that it has open with such a file.
  return all.filter((uri) => !fileName(uri).startsWith('~$'));
}

/** Asks for one of the workspace's files, or any other. Those with the `sameContents` as one that was lost come first. */
export async function pickFile(
  kind: FileKind,
  title?: string,
  sameContents: readonly string[] = [],
): Promise<vscode.Uri | undefined> {
  const { noun, filters } = KINDS[kind];
  const found = await workspaceFiles(kind);
  if (found.length) {
    const detailOf = ({ fsPath }: vscode.Uri) => (sameContents.includes(fsPath) ? 'Has the same contents' : undefined);
    const items: (vscode.QuickPickItem & { uri?: vscode.Uri })[] = found
      .map((uri) => ({ label: fileName(uri), description: folderLabel(uri), detail: detailOf(uri), uri }))
      .sort(
        (a, b) =>
          Number(!a.detail) - Number(!b.detail) ||
          a.description.localeCompare(b.description) ||
          a.label.localeCompare(b.label),
      );
    items.push({ label: '', kind: vscode.QuickPickItemKind.Separator }, { label: 'Browse…', alwaysShow: true });
    const picked = await vscode.window.showQuickPick(items, {
      title,
      placeHolder: `Choose ${noun}`,
      matchOnDescription: true,
    });
    if (!picked || picked.uri) return picked?.uri;
  }
  return (await vscode.window.showOpenDialog({ title: title ?? `Choose ${noun}`, filters }))?.[0];
}

/** The file's folder within the workspace; empty at its root. */
export function folderLabel(uri: vscode.Uri): string {
  const folder = path.dirname(vscode.workspace.asRelativePath(uri));
  return folder === '.' ? '' : folder;
}

export function isDirty(uri: vscode.Uri): boolean {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  return tabs.some((tab) => tab.isDirty && fileIn(tab)?.toString() === uri.toString());
}

/** The engine reads from disk, so unsaved changes need a decision. False when the user backs out. */
export async function offerToSave(uri: vscode.Uri): Promise<boolean> {
  if (!isDirty(uri)) return true;
  const [save, useSaved] = ['Save and Continue', 'Use the Saved File'];
  const choice = await vscode.window.showWarningMessage(
    `${fileName(uri)} has unsaved changes.`,
    { modal: true, detail: 'mlpipe reads the file as it is on disk.' },
    save,
    useSaved,
  );
  return choice === save ? (await vscode.workspace.save(uri)) !== undefined : choice === useSaved;
}

/** Shows a line of a file, or the row of one that has none. */
export async function openPlace(
  place: Place & { sheet?: string },
  options: vscode.TextDocumentShowOptions = {},
): Promise<void> {
  const { file, sheet, line } = place;
  if (!hasLines(file)) {
    if (line === undefined) await vscode.commands.executeCommand('revealInExplorer', vscode.Uri.file(file));
    else await vscode.window.showTextDocument(rowUri({ path: file, sheet, line }), { preview: true, ...options });
    return;
  }
  const position = place.line === undefined ? undefined : new vscode.Position(place.line - 1, (place.column ?? 1) - 1);
  const selection = position && new vscode.Range(position, position);
  // Unlike `showTextDocument`, this command also opens files over 50 MB.
  await vscode.commands.executeCommand('vscode.open', vscode.Uri.file(place.file), { selection, ...options });
}

/** Gives a path as it is after some renames. */
export type Renaming = (file: string) => string;

export function renamingOf(renames: vscode.FileRenameEvent['files']): Renaming {
  return (file) => {
    const rename = renames.find(({ oldUri }) => isWithin(file, oldUri.fsPath));
    return rename ? path.join(rename.newUri.fsPath, path.relative(rename.oldUri.fsPath, file)) : file;
  };
}

/** Hears of each file that matches and is made, changed or deleted. */
export function watchFiles(
  pattern: vscode.GlobPattern,
  listener: (file: vscode.Uri, cameOrWent: boolean) => void,
): vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher(pattern);
  watcher.onDidCreate((file) => listener(file, true));
  watcher.onDidDelete((file) => listener(file, true));
  watcher.onDidChange((file) => listener(file, false));
  return watcher;
}

export async function exists(uri: vscode.Uri): Promise<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}
