import * as vscode from 'vscode';
import type { SaveFormat } from '../../webview/shared/envelope';

const FILTERS = { png: { 'PNG image': ['png'] }, csv: { 'CSV table': ['csv'] } };

/** Writes only where the user says, in the Save dialog. */
export async function offerFile(
  { name, format, content }: { name: string; format: SaveFormat; content: string },
  folder = vscode.workspace.workspaceFolders?.[0]?.uri,
): Promise<void> {
  const defaultUri = folder && vscode.Uri.joinPath(folder, `${name}.${format}`);
  const file = await vscode.window.showSaveDialog({ defaultUri, filters: FILTERS[format] });
  if (file) await vscode.workspace.fs.writeFile(file, Buffer.from(content, format === 'png' ? 'base64' : 'utf8'));
}
