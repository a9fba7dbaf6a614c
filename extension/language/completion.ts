import * as vscode from 'vscode';
import type { Choice } from '../../core/views/language/choice';
import type { Cursor } from '../../core/views/language/cursor';
import type { Services } from '../services';
import { PIPELINE_SELECTOR } from '../services/files';
import { escapeMarkdown, withoutIcons } from '../services/plain-text';
import { isLivePipeline, rangeOf, sourceOf, unlessCancelled } from './documents';

const KINDS: Record<Choice['kind'], vscode.CompletionItemKind> = {
  column: vscode.CompletionItemKind.Field,
  label: vscode.CompletionItemKind.EnumMember,
  file: vscode.CompletionItemKind.File,
  folder: vscode.CompletionItemKind.Folder,
  parameter: vscode.CompletionItemKind.Property,
  function: vscode.CompletionItemKind.Function,
};

const SUGGEST_AGAIN = { title: 'Suggest', command: 'editor.action.triggerSuggest' };

/** Completion and hover for what depends on the data. The JSON Schema covers the rest. */
export function registerCompletion({ engine }: Services): vscode.Disposable[] {
  const at = (document: vscode.TextDocument, position: vscode.Position) => ({
    source: sourceOf(document),
    offset: document.offsetAt(position),
  });
  const completion: vscode.CompletionItemProvider = {
    async provideCompletionItems(document, position, token, { triggerCharacter }) {
      if (!isLivePipeline(document.uri)) return undefined;
      const found = await engine.call('completePipeline', at(document, position), { token }).catch(unlessCancelled);
      if (!found) return undefined;
      const range = rangeOf(document, found.cursor.start, found.cursor.end);
      const { cursor, choices } = found;
      // In a formula, a slash divides.
      if (cursor.inFormula && triggerCharacter === '/') return undefined;
      const typed = document.getText(range);
      // Replacing the quotes too would swallow the tab stop of a snippet that the string is part of.
      const isWholeString =
        !cursor.inFormula && !cursor.inKey && cursor.next !== '"' && /^"(?:[^"\\]|\\.)*"$/.test(typed);
      const inside = rangeOf(document, cursor.start + 1, cursor.end - 1);
      const itemFor = (choice: Choice): vscode.CompletionItem => {
        if (cursor.inFormula) return { ...formulaItemOf(choice, cursor, typed), range };
        const item = itemOf(choice, cursor);
        if (!isWholeString || typeof choice.value !== 'string' || !inside.contains(position)) return { ...item, range };
        const text = JSON.stringify(choice.value).slice(1, -1);
        return { ...item, insertText: text, filterText: text, range: inside };
      };
      return choices.map((choice, order) => ({
        ...itemFor(choice),
        // After the schema's own proposals, whose sort texts begin with a digit.
        sortText: `z${String(order).padStart(6, '0')}`,
        documentation: choice.about && markdownOf(choice),
      }));
    },
  };
  const hover: vscode.HoverProvider = {
    async provideHover(document, position, token) {
      if (!isLivePipeline(document.uri)) return undefined;
      const found = await engine.call('hoverPipeline', at(document, position), { token }).catch(unlessCancelled);
      if (!found) return undefined;
      const { choice, cursor } = found;
      const heading = `**${escapeMarkdown(String(choice.value).trim())}** · ${escapeMarkdown(choice.detail ?? '')}`;
      return new vscode.Hover(markdownOf(choice, heading), rangeOf(document, cursor.start, cursor.end));
    },
  };
  return [
    vscode.languages.registerCompletionItemProvider(PIPELINE_SELECTOR, completion, '"', '/', '`'),
    vscode.languages.registerHoverProvider(PIPELINE_SELECTOR, hover),
  ];
}

function markdownOf({ about = [] }: Choice, ...heading: string[]): vscode.MarkdownString {
  return new vscode.MarkdownString([...heading, ...about.map(escapeMarkdown)].join('\n\n'));
}

function formulaItemOf(
  { kind, value, detail, inFormula }: Choice,
  { next }: Cursor,
  typed: string,
): vscode.CompletionItem {
  const name = String(value);
  const item = new vscode.CompletionItem({ label: withoutIcons(name), description: detail }, KINDS[kind]);
  item.filterText = typed.startsWith('`') && kind === 'column' ? `\`${name}\`` : name;
  const snippet = new vscode.SnippetString().appendText(JSON.stringify(inFormula ?? name).slice(1, -1));
  item.insertText =
    kind === 'function' && next !== '(' ? snippet.appendText('(').appendTabstop(0).appendText(')') : snippet;
  return item;
}

function itemOf(choice: Choice, cursor: Cursor): vscode.CompletionItem {
  const { kind, value, detail } = choice;
  const json = JSON.stringify(value);
  const isPath = kind === 'file' || kind === 'folder';
  const label = isPath ? /[^/]*\/?$/.exec(String(value))![0] : kind === 'parameter' ? String(value) : json;
  const item = new vscode.CompletionItem({ label: withoutIcons(label), description: detail }, KINDS[kind]);
  item.filterText = cursor.quoted ? json : String(value);

  const snippet = new vscode.SnippetString();
  const needsValue = cursor.inKey && cursor.next !== ':';
  if (kind === 'folder') snippet.appendText(json.slice(0, -1)).appendTabstop(0).appendText('"');
  else if (!needsValue) snippet.appendText(json);
  else if (kind === 'parameter') snippet.appendText(`${json}: [`).appendTabstop(0).appendText(']');
  else snippet.appendText(`${json}: `).appendTabstop(0);
  item.insertText = cursor.next === '"' ? snippet.appendText(',') : snippet;
  if (kind === 'folder' || needsValue) item.command = SUGGEST_AGAIN;
  return item;
}
