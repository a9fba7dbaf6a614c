import * as vscode from 'vscode';
import { isWorkbookName } from '../../core/foundation/base/file-names';
import type { EngineClient } from './engine-client';
import { fileName } from './files';
import { withoutIcons } from './plain-text';

export interface SheetItem extends vscode.QuickPickItem {
  readonly value: string;
}

/** A workbook's sheets, the likeliest first. Empty unless there is a choice. */
export async function sheetItems({ engine }: { engine: EngineClient }, table: vscode.Uri): Promise<SheetItem[]> {
  const sheets = isWorkbookName(table.path) ? await engine.call('listSheets', { path: table.fsPath }) : [];
  if (sheets.length < 2) return [];
  return sheets.map(({ name, range }) => ({ label: withoutIcons(name), description: range, value: name }));
}

/** Asks which sheet to use, if there is a choice. Undefined when the user backs out. */
export async function pickSheet(
  services: { engine: EngineClient },
  table: vscode.Uri,
  toPredict = false,
): Promise<{ sheet?: string } | undefined> {
  const items = await sheetItems(services, table);
  if (items.length === 0) return {};
  const placeHolder = toPredict ? 'Which sheet holds the rows to predict?' : 'Which sheet holds the table?';
  const picked = await vscode.window.showQuickPick(items, { title: withoutIcons(fileName(table)), placeHolder });
  return picked && { sheet: picked.value };
}
