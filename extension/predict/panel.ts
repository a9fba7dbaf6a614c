import * as path from 'node:path';
import * as vscode from 'vscode';
import * as z from 'zod/mini';
import { CancelledError, InputError, messageOf } from '../../core/foundation/base/errors';
import type { NewRowQuery } from '../../core/views/explain/new-rows';
import { FROM_PAGE, type FromPage, type ToPredictionsPage } from '../../webview/predictions/messages';
import type { Panel } from '../panels/panel';
import { PanelHost, type PanelController } from '../panels/panel-host';
import { Questions } from '../panels/questions';
import { RUN_REF } from '../panels/report-target';
import type { Services } from '../services';
import { openPlace } from '../services/files';
import { runKey } from '../services/live-runs';
import { savePredictions } from './save';

const PAGE_SIZE = 25;
const TARGET = z.object({
  ref: RUN_REF,
  model: z.string(),
  file: z.string(),
  sheet: z.optional(z.string()),
});

type Target = z.infer<typeof TARGET>;

export function predictionPanels(services: Services): PanelHost<Target, FromPage, ToPredictionsPage> {
  return new PanelHost(services, {
    viewType: 'mlpipe.predictions',
    bundle: 'predictions',
    target: TARGET,
    messages: FROM_PAGE,
    key: ({ ref, model, file, sheet }) => JSON.stringify([runKey(ref), model, file, sheet]),
    title: ({ file }) => `Predictions: ${path.basename(file)}`,
    folder: ({ file }) => vscode.Uri.file(path.dirname(file)),
    renamed: (target, rename) => ({ ...target, file: rename(target.file) }),
    connect: (panel) => control(services, panel),
  });
}

function control(services: Services, panel: Panel<Target, ToPredictionsPage>): PanelController<FromPage> {
  const { model, sheet } = panel.target;
  let latest: vscode.CancellationTokenSource | undefined;
  /** The engine keeps recent predictions for paging. A new panel must not be shown an earlier one's. */
  let predicted = false;

  const show = async ({ view, fresh }: Extract<FromPage, { kind: 'show' }>): Promise<void> => {
    latest?.cancel();
    const request = (latest = new vscode.CancellationTokenSource());
    const args = {
      ...panel.target,
      ...view,
      pageSize: PAGE_SIZE,
      fresh: fresh || !predicted,
      threads: services.threads(),
    };
    const reply = await services.engine.call('predictionPage', args, { token: request.token }).then(
      (results): ToPredictionsPage => ({ kind: 'results', ...results }),
      (error: unknown) => describeFailure(error, panel.target.file),
    );
    if (request !== latest) return;
    predicted = reply.kind === 'results';
    panel.post(reply);
  };

  const questions = new Questions<NewRowQuery>(
    {
      answer: (query, { token }) =>
        services.engine.call('askPrediction', { ...panel.target, query, threads: services.threads() }, { token }),
    },
    (message) => panel.post(message),
    services.log,
  );
  const start = (): void => {
    const { ref, file } = panel.target;
    watch.set({
      files: [file],
      runs: [ref],
      aspectOf: ({ finalFits }) => finalFits?.find((fit) => fit.model === model),
    });
    panel.post({ kind: 'start', file: path.basename(file), model });
  };
  // Save predicts afresh, so the page must too whenever the file or the model changes.
  const watch = services.watch(async () => {
    const run = await services.runs.find(panel.target.ref);
    if (run) panel.retarget({ ...panel.target, ref: run.ref });
    predicted = false;
    start();
  });
  panel.own(questions, watch, { dispose: () => latest?.cancel() });

  return {
    ready() {
      questions.forgetPage();
      start();
    },
    async receive(message) {
      const { ref, file } = panel.target;
      if (message.kind === 'show') await show(message);
      else if (message.kind === 'ask' || message.kind === 'withdraw') questions.receive(message);
      else if (message.kind === 'cancel') latest?.cancel();
      else if (message.kind === 'save') await savePredictions(services, panel.target);
      else if (message.kind === 'openLine')
        await openPlace({ file, sheet, line: message.line }, { viewColumn: vscode.ViewColumn.Beside });
      else await vscode.commands.executeCommand('mlpipe.openReport', ref, model);
    },
  };
}

function describeFailure(error: unknown, file: string): ToPredictionsPage {
  if (error instanceof CancelledError) return { kind: 'stopped', level: 'info', message: 'Cancelled.' };
  const isInFile = error instanceof InputError && error.place?.file === file;
  return {
    kind: 'stopped',
    level: 'error',
    message: isInFile ? error.reason : messageOf(error),
    line: isInFile ? error.place?.line : undefined,
  };
}
