import * as path from 'node:path';
import * as vscode from 'vscode';
import * as z from 'zod/mini';
import { InputError, messageOf } from '../../core/foundation/base/errors';
import { PIPELINE_SUFFIX } from '../../core/foundation/base/file-names';
import {
  FROM_DATA_PAGE,
  type FromDataPage,
  type TableOverview,
  type Question,
  type ToDataPage,
} from '../../webview/data/messages';
import type { Panel } from '../panels/panel';
import { PanelHost, type PanelController } from '../panels/panel-host';
import { Questions } from '../panels/questions';
import type { Services } from '../services';
import { openPlace, watchFiles } from '../services/files';

const TARGET = z.object({ path: z.string(), pipeline: z.optional(z.string()), sheet: z.optional(z.string()) });
type Target = z.infer<typeof TARGET>;

/** A program that saves a large table reports several changes, and only the last leaves it whole. */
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

class DataPanel implements PanelController<FromDataPage> {
  private readonly questions: Questions<Question>;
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
    this.questions = new Questions<Question>(
      {
        answer: (question, { token }) => this.answer(question, token),
        // One at a time, so that a large table neither is read twice nor holds up other calls.
        takesTurns: () => true,
        describe: (error) =>
          error instanceof InputError
            ? { message: error.reason, line: error.place?.line }
            : { message: messageOf(error) },
      },
      (message) => panel.post(message),
      services.log,
    );
    for (const folder of new Set([table, pipeline ?? table].map((file) => path.dirname(file))))
      panel.own(watchFiles(new vscode.RelativePattern(vscode.Uri.file(folder), '*'), (uri) => this.notice(uri)));
    panel.own(this.questions, { dispose: () => clearTimeout(this.settling) });
  }

  ready(): void {
    clearTimeout(this.settling);
    this.questions.dispose();
    this.panel.post({ kind: 'file', name: path.basename(this.panel.target.path) });
  }

  async receive(message: FromDataPage): Promise<void> {
    const file = this.panel.target.path;
    const beside = { viewColumn: vscode.ViewColumn.Beside };
    switch (message.kind) {
      case 'ask':
      case 'withdraw':
        return this.questions.receive(message);
      case 'open':
        return openPlace({ file, sheet: this.sheet, line: message.line }, beside);
      case 'openPipeline':
        return this.pipeline ? openPlace({ file: this.pipeline }, beside) : undefined;
      case 'train':
        return void (await vscode.commands.executeCommand('mlpipe.trainModel', vscode.Uri.file(file)));
    }
  }

  private notice({ fsPath }: vscode.Uri): void {
    if (fsPath !== this.panel.target.path && !fsPath.endsWith(PIPELINE_SUFFIX)) return;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.ready(), SETTLE_MS);
  }

  private async answer({ kind, ...args }: Question, token?: vscode.CancellationToken): Promise<unknown> {
    const value = await this.services.engine.call(kind, { ...args, ...this.panel.target }, { token });
    if (kind === 'exploreTable') {
      const { pipeline, format } = value as TableOverview;
      [this.pipeline, this.sheet] = [pipeline?.path, 'sheet' in format ? format.sheet : undefined];
    }
    return value;
  }
}
