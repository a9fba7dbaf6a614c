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
import { openPlace } from '../services/files';
import type { Watch } from '../services/watch';

const TARGET = z.object({ path: z.string(), pipeline: z.optional(z.string()), sheet: z.optional(z.string()) });
type Target = z.infer<typeof TARGET>;

export function createDataPanels(services: Services): PanelHost<Target, FromDataPage, ToDataPage> {
  return new PanelHost(services, {
    viewType: 'mlpipe.data',
    bundle: 'data',
    target: TARGET,
    messages: FROM_DATA_PAGE,
    key: ({ path: file, sheet }) => JSON.stringify([file, sheet]),
    title: ({ path: file, sheet }) => `Data: ${path.basename(file)}${sheet === undefined ? '' : ` (${sheet})`}`,
    folder: (target) => vscode.Uri.file(path.dirname(target.path)),
    renamed: (target, rename) => ({
      ...target,
      path: rename(target.path),
      pipeline: target.pipeline && rename(target.pipeline),
    }),
    connect: (panel) => new DataPanel(services, panel),
  });
}

class DataPanel implements PanelController<FromDataPage> {
  private readonly questions: Questions<Question>;
  private readonly watch: Watch;
  private pipeline?: string;
  /** The one that was read, which a pipeline or the reader may have chosen. */
  private sheet?: string;

  constructor(
    private readonly services: Services,
    private readonly panel: Panel<Target, ToDataPage>,
  ) {
    this.sheet = panel.target.sheet;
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
    this.watch = services.watch(() => this.ready());
    panel.own(this.questions, this.watch);
  }

  ready(): void {
    const { path: table, pipeline = table } = this.panel.target;
    const pipelines = [table, pipeline].map((file) => path.join(path.dirname(file), `*${PIPELINE_SUFFIX}`));
    this.watch.set({ files: [table, ...pipelines] });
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

  private async answer({ kind, ...args }: Question, token?: vscode.CancellationToken): Promise<unknown> {
    const value = await this.services.engine.call(kind, { ...args, ...this.panel.target }, { token });
    if (kind === 'exploreTable') {
      const { pipeline, format } = value as TableOverview;
      [this.pipeline, this.sheet] = [pipeline?.path, 'sheet' in format ? format.sheet : undefined];
    }
    return value;
  }
}
