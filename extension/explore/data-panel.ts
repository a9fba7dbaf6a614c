import * as path from 'node:path';
import * as vscode from 'vscode';
import * as z from 'zod/mini';
import { CancelledError, InputError, messageOf } from '../../core/foundation/base/errors';
import { PIPELINE_SUFFIX } from '../../core/foundation/base/file-names';
import {
  FROM_DATA_PAGE,
  type FromDataPage,
  type Overview,
  type Question,
  type ToDataPage,
} from '../../webview/data/messages';
import type { Panel } from '../panels/panel';
import { PanelHost, type PanelController } from '../panels/panel-host';
import type { Services } from '../services';

const TARGET = z.object({ path: z.string(), pipeline: z.optional(z.string()), sheet: z.optional(z.string()) });
type Target = z.infer<typeof TARGET>;

const SETTLE_MS = 400;

export function createDataPanels(services: Services): PanelHost<Target, FromDataPage, ToDataPage> {
  return new PanelHost(services, {
    viewType: 'mlpipe.data',
    bundle: 'data',
    target: TARGET,
    messages: FROM_DATA_PAGE,
    key: ({ path: file, sheet }) => JSON.stringify([file, sheet]),
    title: ({ path: file, sheet }) => `Data: ${path.basename(file)}${sheet === undefined ? '' : ` (${sheet})`}`,
    folder: (target) => vscode.Uri.file(path.dirname(target.path)),
    connect: (panel) => new DataPanel(services, panel),
  });
}

/** Answers the page's questions one at a time, so that a large table neither is read twice nor holds up other calls. */
class DataPanel implements PanelController<FromDataPage> {
  private readonly queue = new Map<number, Question>();
  private working?: vscode.CancellationTokenSource;
  private settling?: NodeJS.Timeout;
  private pipeline?: string;
  /** The one that was read, which a pipeline or the reader may have chosen. */
  private sheet?: string;

  constructor(
    private readonly services: Services,
    private readonly panel: Panel<Target, ToDataPage>,
  ) {
    const { path: table, pipeline, sheet } = panel.target;
    this.sheet = sheet;
    const folders = new Set([table, pipeline ?? table].map((file) => path.dirname(file)));
    for (const folder of folders) {
      const watcher = vscode.workspace.createFileSystemWatcher(
        new vscode.RelativePattern(vscode.Uri.file(folder), '*'),
      );
      for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete])
        event((uri) => this.notice(uri));
      panel.own(watcher);
    }
    panel.own({ dispose: () => this.stop() });
  }

  ready(): void {
    this.stop();
    this.panel.post({ kind: 'file', name: path.basename(this.panel.target.path) });
  }

  async receive(message: FromDataPage): Promise<void> {
    const file = this.panel.target.path;
    switch (message.kind) {
      case 'ask':
        this.queue.set(message.id, message.question);
        return this.work();
      case 'forget':
        return void this.queue.delete(message.id);
      case 'open':
        return this.services.openPlace(
          { file, sheet: this.sheet, line: message.line },
          { viewColumn: vscode.ViewColumn.Beside },
        );
      case 'openPipeline':
        return this.pipeline
          ? this.services.openPlace({ file: this.pipeline }, { viewColumn: vscode.ViewColumn.Beside })
          : undefined;
      case 'train':
        return void (await vscode.commands.executeCommand('mlpipe.trainModel', vscode.Uri.file(file)));
    }
  }

  private notice({ fsPath }: vscode.Uri): void {
    if (fsPath !== this.panel.target.path && !fsPath.endsWith(PIPELINE_SUFFIX)) return;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.ready(), SETTLE_MS);
  }

  private stop(): void {
    clearTimeout(this.settling);
    this.queue.clear();
    this.working?.cancel();
    this.working = undefined;
  }

  private async work(): Promise<void> {
    if (this.working) return;
    const { token } = (this.working = new vscode.CancellationTokenSource());
    for (const [id, question] of this.queue) {
      this.queue.delete(id);
      const reply = await this.answer(id, question, token);
      if (token.isCancellationRequested) return;
      this.panel.post(reply);
    }
    this.working = undefined;
  }

  private async answer(id: number, { call, ...args }: Question, token: vscode.CancellationToken): Promise<ToDataPage> {
    try {
      const value = await this.services.engine.call(call, { ...args, ...this.panel.target }, { token });
      if (call === 'exploreTable') {
        const { pipeline, format } = value as Overview;
        [this.pipeline, this.sheet] = [pipeline?.path, 'sheet' in format ? format.sheet : undefined];
      }
      return { kind: 'answer', id, value };
    } catch (error) {
      if (error instanceof InputError) return { kind: 'refusal', id, reason: error.reason, line: error.place?.line };
      if (!(error instanceof CancelledError)) this.services.log.error(error as Error);
      return { kind: 'refusal', id, reason: messageOf(error) };
    }
  }
}
