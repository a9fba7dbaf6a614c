import * as vscode from 'vscode';
import { InputError, messageOf } from '../../core/foundation/base/errors';
import { applyJsonEdits, type Fix } from '../../core/foundation/base/json-edits';
import { exists, fileName } from './files';

/**
 * Applies a fix to a pipeline file as one undoable edit, and shows what changed. The file is left unsaved, as after
 * any quick fix; running it saves it. False when the file already said so.
 */
export async function applyFix(pipeline: vscode.Uri, fix: Fix): Promise<boolean> {
  const document = await openPipeline(pipeline);
  let fixed: string;
  try {
    fixed = applyJsonEdits(document.getText(), fix.edits);
  } catch (error) {
    throw new InputError(messageOf(error), { file: pipeline.fsPath });
  }
  return replaceText(document, fixed);
}

export async function openPipeline(pipeline: vscode.Uri): Promise<vscode.TextDocument> {
  if (await exists(pipeline)) return vscode.workspace.openTextDocument(pipeline);
  throw new InputError(
    `${fileName(pipeline)} no longer exists; in the Runs view, choose Locate… on it, or Restore Pipeline on one of its runs.`,
  );
}

/** The edit that gives a document new text by replacing only the stretch that differs. */
export function smallestEdit(document: vscode.TextDocument, text: string): vscode.TextEdit {
  const before = document.getText();
  const after = text.replace(/\r\n|\n/g, document.eol === vscode.EndOfLine.CRLF ? '\r\n' : '\n');
  const { start, kept } = commonEnds(before, after);
  const range = new vscode.Range(document.positionAt(start), document.positionAt(before.length - kept));
  return new vscode.TextEdit(range, after.slice(start, after.length - kept));
}

/** Gives a document new text as one undoable edit. Returns what is new in it, or undefined when nothing changed. */
export async function setText(document: vscode.TextDocument, text: string): Promise<vscode.Range | undefined> {
  const { range, newText } = smallestEdit(document, text);
  if (range.isEmpty && !newText) return undefined;
  const end = document.offsetAt(range.start) + newText.length;
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, range, newText);
  if (!(await vscode.workspace.applyEdit(edit))) {
    throw new InputError(`${fileName(document.uri)} could not be changed; check that it is not read-only.`);
  }
  return new vscode.Range(range.start, document.positionAt(end));
}

/** The same, and reveals what changed. False when nothing did. */
export async function replaceText(document: vscode.TextDocument, text: string): Promise<boolean> {
  const viewColumn = columnShowing(document);
  const selection = await setText(document, text);
  if (selection) await vscode.window.showTextDocument(document, { viewColumn, selection, preview: false });
  return selection !== undefined;
}

/** How many characters two texts share at the start and at the end, never half of a line break or of a surrogate pair. */
function commonEnds(a: string, b: string): { start: number; kept: number } {
  const most = Math.min(a.length, b.length);
  let start = 0;
  while (start < most && a[start] === b[start]) start++;
  if (start && /[\r\ud800-\udbff]/.test(a[start - 1])) start--;
  let kept = 0;
  while (kept < most - start && a.at(-1 - kept) === b.at(-1 - kept)) kept++;
  if (kept && /[\n\udc00-\udfff]/.test(a[a.length - kept])) kept--;
  return { start, kept };
}

// Beside a panel and not over it, so that the report that offered the change stays in view.
function columnShowing(document: vscode.TextDocument): vscode.ViewColumn {
  const editor = vscode.window.visibleTextEditors.find((visible) => visible.document === document);
  const overPanel = vscode.window.tabGroups.activeTabGroup.activeTab?.input instanceof vscode.TabInputWebview;
  return editor?.viewColumn ?? (overPanel ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active);
}
