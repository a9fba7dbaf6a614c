import * as vscode from 'vscode';
import { CancelledError } from '../../core/foundation/base/errors';
import { namedFiles } from '../../core/experiment/pipeline/named-files';
import type { CallResult } from '../../core/hosts/engine/protocol';
import type { PastRun } from '../../core/views/language/findings';
import type { Services } from '../services';
import { exists } from '../services/files';
import type { Watch } from '../services/watch';
import { isLivePipeline, sourceOf } from './documents';
import { findLostFiles, type LostFile } from './lost-files';

export interface Review extends CallResult<'reviewPipeline'> {
  readonly document: vscode.TextDocument;
  readonly version: number;
  readonly lost: readonly LostFile[];
}

interface Followed {
  readonly uri: vscode.Uri;
  readonly watch: Watch;
  /** Run in this window, so its advice stays in view though the file is not open. */
  kept?: boolean;
  timer?: NodeJS.Timeout;
  working?: vscode.CancellationTokenSource;
  run?: PastRun & { readonly id: string };
  review?: Review;
}

/** Longer than the gap between keystrokes, so that a word is checked once. */
const PAUSE_MS = 300;

/** Reviews each open pipeline file whenever typing pauses, its data changes or it has been run. */
export class Reviews implements vscode.Disposable {
  private readonly followed = new Map<string, Followed>();
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  private readonly disposables: vscode.Disposable[];
  readonly onDidChange = this.changes.event;

  constructor(private readonly services: Services) {
    const { workspace } = vscode;
    this.disposables = [
      this.changes,
      workspace.onDidOpenTextDocument(({ uri }) => this.schedule(uri, 0)),
      workspace.onDidChangeTextDocument(
        ({ document, contentChanges }) => contentChanges.length && this.schedule(document.uri),
      ),
      workspace.onDidCloseTextDocument(({ uri }) => this.followed.get(uri.toString())?.kept || this.forget(uri)),
      services.runs.onDidChange(() => this.noticeRuns()),
      services.liveRuns.onEvent(({ kind, pipeline }) => {
        if (kind === 'finished' && isLivePipeline(pipeline)) this.follow(pipeline).kept = true;
      }),
    ];
    for (const { uri } of workspace.textDocuments) this.schedule(uri, 0);
  }

  of(uri: vscode.Uri): Review | undefined {
    return this.followed.get(uri.toString())?.review;
  }

  dispose(): void {
    for (const { uri } of this.followed.values()) this.forget(uri);
    vscode.Disposable.from(...this.disposables).dispose();
  }

  private follow(uri: vscode.Uri): Followed {
    if (!this.followed.has(uri.toString()))
      this.followed.set(uri.toString(), { uri, watch: this.services.watch(() => this.schedule(uri, 0)) });
    return this.followed.get(uri.toString())!;
  }

  private forget(uri: vscode.Uri): void {
    const entry = this.followed.get(uri.toString());
    if (!entry) return;
    clearTimeout(entry.timer);
    entry.working?.cancel();
    entry.watch.dispose();
    this.followed.delete(uri.toString());
    this.changes.fire(uri);
  }

  private async noticeRuns(): Promise<void> {
    for (const { uri, run, review } of [...this.followed.values()]) {
      // The runs may have just found a file that the pipeline has lost.
      if (review?.lost.length || (await this.latestRun(uri))?.id !== run?.id) this.schedule(uri, 0);
    }
  }

  private schedule(uri: vscode.Uri, delay = PAUSE_MS): void {
    if (!isLivePipeline(uri)) return;
    const entry = this.follow(uri);
    clearTimeout(entry.timer);
    entry.working?.cancel();
    entry.timer = setTimeout(() => {
      entry.working = new vscode.CancellationTokenSource();
      this.review(entry, entry.working.token).catch(
        (error: Error) => error instanceof CancelledError || this.services.log.error(error),
      );
    }, delay);
  }

  /** None if the data has changed since, as its advice may no longer hold. */
  private async latestRun(uri: vscode.Uri) {
    const run = (await this.services.runs.ofPipeline(uri)).find(
      ({ record }) => record.status === 'done' || record.checked,
    );
    return run?.data === 'same' ? run.ref : undefined;
  }

  private async review(entry: Followed, token: vscode.CancellationToken): Promise<void> {
    const { engine } = this.services;
    const isOpen = vscode.window.visibleTextEditors.some(
      ({ document }) => document.uri.toString() === entry.uri.toString(),
    );
    if (!isOpen && !(await exists(entry.uri))) return this.forget(entry.uri);
    const document = await vscode.workspace.openTextDocument(entry.uri);
    const ref = await this.latestRun(entry.uri);
    if (ref?.id !== entry.run?.id) {
      entry.run = ref && { id: ref.id, ...(await engine.call('pastRun', { ref }, { token })) };
    }
    const { version } = document;
    const source = sourceOf(document);
    const files = namedFiles(source);
    entry.watch.set({ files: [source.path, ...files.map(({ path }) => path)] });
    const review = await engine.call('reviewPipeline', { source, run: entry.run }, { token });
    const lost = await findLostFiles(this.services, entry.uri, files);
    if (token.isCancellationRequested) return;
    entry.review = { ...review, document, version, lost };
    this.changes.fire(entry.uri);
  }
}
