// Moves in a pipeline file, for tests and scenes.
import type { Locator } from 'playwright-core';
import { until, type Editor } from '../harness/ui';

export const HOSTILE = ['<img src=x onerror=alert(1)>', '=1+1', '__proto__', '${1:tab}$(bug)', '[a](command:x) **b**'];

/** A table whose names and labels would be markup, a formula or a snippet if they were not kept as text. */
export function hostileTable(): string {
  const rows = Array.from({ length: 80 }, (_, i) => [
    HOSTILE[i % 3],
    i / 4,
    i % 5,
    (i * i) % 11,
    i % 3,
    HOSTILE[i % 2],
  ]);
  return [[...HOSTILE, 'label'], ...rows].map((cells) => cells.join()).join('\n');
}

/** Shows a file with new, unsaved text, and the cursor where the text has a `|`. */
export async function edit(editor: Editor, file: string, marked: string): Promise<void> {
  await editor.page.keyboard.press('Escape');
  await editor.inHost(
    async (api, path, text, offset) => {
      const view = await api.window.showTextDocument(api.Uri.file(path), { viewColumn: 1, preview: false });
      await view.edit((change) => change.replace(new api.Range(0, 0, view.document.lineCount, 0), text));
      const position = view.document.positionAt(offset);
      view.selection = new api.Selection(position, position);
      view.revealRange(view.selection);
      // The window answers in order, so after this a keystroke lands at the new cursor.
      await api.commands.executeCommand('workbench.action.focusActiveEditorGroup');
    },
    editor.workspace.path(file),
    marked.replace('|', ''),
    Math.max(0, marked.indexOf('|')),
  );
}

/** What every provider, the JSON service included, offers at the cursor. */
export function completions(editor: Editor): Promise<string[]> {
  return editor.inHost(async (api) => {
    const { document, selection } = api.window.activeTextEditor!;
    const { items } = await api.commands.executeCommand<import('vscode').CompletionList>(
      'vscode.executeCompletionItemProvider',
      document.uri,
      selection.active,
    );
    return items.map(({ label }) => (typeof label === 'string' ? label : label.label));
  });
}

export const suggestion = (editor: Editor, text: string | RegExp): Locator =>
  editor.page.locator('.suggest-widget .monaco-list-row:visible', { hasText: text }).first();

export async function suggest(editor: Editor, text: string | RegExp): Promise<Locator> {
  await editor.page.keyboard.press('Control+Space');
  await suggestion(editor, text).waitFor();
  return suggestion(editor, text);
}

export async function hover(editor: Editor, text: string | RegExp): Promise<Locator> {
  await editor.execute('editor.action.showHover');
  const shown = editor.page.locator('.monaco-hover:visible', { hasText: text }).first();
  await shown.waitFor();
  return shown;
}

/** A file's diagnostics from every source, each with the text that it marks. */
export function problems(editor: Editor, file: string) {
  return editor.inHost(async (api, path) => {
    const document = await api.workspace.openTextDocument(path);
    return api.languages
      .getDiagnostics(document.uri)
      .map(({ source, code, message, range }) => ({ source, code, message, marked: document.getText(range) }));
  }, editor.workspace.path(file));
}

/** Opens the quick fixes at the cursor. */
export function quickFix(editor: Editor, title: string): Promise<Locator> {
  const row = editor.page.locator('.action-widget .monaco-list-row', { hasText: title }).first();
  return until(async () => {
    await editor.page.keyboard.press('Escape');
    await editor.execute('editor.action.quickFix');
    await row.waitFor({ timeout: 3000 });
    return row;
  });
}

/** The menu ignores the pointer until it has moved. */
export async function applyQuickFix(editor: Editor, title: string): Promise<void> {
  const { x, y } = (await (await quickFix(editor, title)).boundingBox())!;
  await editor.page.mouse.move(x + 40, y + 10, { steps: 3 });
  await editor.page.mouse.click(x + 42, y + 10);
}
