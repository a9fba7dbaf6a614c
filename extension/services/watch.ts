// The one way for a panel or a diagnostic to learn that what it shows has changed.
import * as path from 'node:path';
import * as vscode from 'vscode';
import { isWithin } from '../../core/foundation/base/written-path';
import type { RunRef } from '../../core/experiment/record/run';
import { watchFiles } from './files';
import type { RunEntry, RunIndex } from './run-index';

export interface Subjects {
  /** They need not exist. One that ends in `*` and an ending stands for all such files of its folder. */
  readonly files?: readonly string[];
  readonly runs?: readonly RunRef[];
  /** What matters of each run, as plain JSON. A run that is moved or deleted always counts as changed. */
  aspectOf?(run: RunEntry): unknown;
}

/** A program that saves a large table reports several changes, and only the last leaves it whole. */
const SETTLE_MS = 300;

export class Watch implements vscode.Disposable {
  private subjects: Subjects = {};
  private readonly folders = new Map<string, vscode.Disposable>();
  private readonly listeners: vscode.Disposable[];
  private lastSeen = Promise.resolve('');
  private settling?: NodeJS.Timeout;
  private isDisposed = false;

  constructor(
    private readonly index: RunIndex,
    private readonly onChange: () => unknown,
  ) {
    this.listeners = [
      index.onDidChange(() => this.noticeRuns()),
      // A folder that is moved or deleted reports only itself.
      watchFiles('**/*', ({ fsPath }, cameOrWent) => {
        if (cameOrWent && this.subjects.files?.some((file) => isWithin(file, fsPath))) this.settle();
      }),
    ];
  }

  /** From now on, watches these in place of what it did. */
  set(subjects: Subjects): void {
    if (this.isDisposed) return;
    this.subjects = subjects;
    this.lastSeen = this.describeRuns();
    // Each folder has its own watcher, since the workspace's does not reach outside it, or what the user has excluded.
    const wanted = new Set(subjects.files?.map((file) => path.dirname(file)));
    for (const [folder, watcher] of this.folders) {
      if (wanted.delete(folder)) continue;
      watcher.dispose();
      this.folders.delete(folder);
    }
    for (const folder of wanted) {
      const pattern = new vscode.RelativePattern(vscode.Uri.file(folder), '*');
      this.folders.set(
        folder,
        watchFiles(pattern, ({ fsPath }) => this.noticeFile(fsPath)),
      );
    }
  }

  dispose(): void {
    this.isDisposed = true;
    clearTimeout(this.settling);
    vscode.Disposable.from(...this.listeners, ...this.folders.values()).dispose();
  }

  private noticeFile(changed: string): void {
    const matches = (file: string): boolean => {
      const name = path.basename(file);
      if (!name.startsWith('*')) return path.relative(file, changed) === '';
      return path.relative(path.dirname(file), path.dirname(changed)) === '' && changed.endsWith(name.slice(1));
    };
    if (this.subjects.files?.some(matches)) this.settle();
  }

  private settle(): void {
    clearTimeout(this.settling);
    this.settling = setTimeout(this.onChange, SETTLE_MS);
  }

  private async noticeRuns(): Promise<void> {
    const [before, now] = await Promise.all([this.lastSeen, (this.lastSeen = this.describeRuns())]);
    if (before !== now && !this.isDisposed) this.onChange();
  }

  private async describeRuns(): Promise<string> {
    const { runs = [], aspectOf } = this.subjects;
    const entries = await Promise.all(runs.map((ref) => this.index.get(ref)));
    return JSON.stringify(entries.map((run) => (run ? [aspectOf?.(run)] : null)));
  }
}
