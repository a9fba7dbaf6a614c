import * as vscode from 'vscode';
import type { ToPage } from '../../webview/shared/envelope';

/** One open panel, as its feature sees it. */
export class Panel<Target, Outgoing> {
  private readonly lifetime = new AbortController();
  /** Aborts when the panel is closed. */
  readonly signal = this.lifetime.signal;

  constructor(
    readonly view: vscode.WebviewPanel,
    private shown: Target,
  ) {
    view.onDidDispose(() => this.lifetime.abort());
  }

  get target(): Target {
    return this.shown;
  }

  /** Changes what the panel stands for, and so what it shows after a reload. */
  retarget(target: Target): void {
    this.shown = target;
    this.send({ kind: 'target', target });
  }

  /** Sends plain JSON. A hidden page misses it, and is brought up to date by `ready` when it returns. */
  post(message: Outgoing): void {
    this.send({ kind: 'message', message });
  }

  setTitle(title: string): void {
    if (!this.signal.aborted) this.view.title = title;
  }

  /** Disposes of these when the panel is closed. */
  own(...disposables: vscode.Disposable[]): void {
    this.signal.addEventListener('abort', () => void vscode.Disposable.from(...disposables).dispose());
  }

  private send(envelope: ToPage<Outgoing>): void {
    if (!this.signal.aborted) void this.view.webview.postMessage(envelope);
  }
}

/** Another column than this one, and one that is already there if possible. */
export function columnBeside(column: vscode.ViewColumn | undefined): vscode.ViewColumn {
  return (
    vscode.window.tabGroups.all.find(({ viewColumn }) => viewColumn !== column)?.viewColumn ?? vscode.ViewColumn.Beside
  );
}

/** Opens a file so that the panel stays in view. */
export function besidePanel({ view }: Pick<Panel<unknown, never>, 'view'>): vscode.TextDocumentShowOptions {
  return { viewColumn: columnBeside(view.viewColumn) };
}
