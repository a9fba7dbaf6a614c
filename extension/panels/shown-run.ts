import * as path from 'node:path';
import * as vscode from 'vscode';
import { CancelledError, messageOf } from '../../core/foundation/base/errors';
import { resolveWritten } from '../../core/foundation/base/written-path';
import type { RunRecord } from '../../core/experiment/record/record';
import type { RunRef } from '../../core/experiment/record/run';
import type { EditRequest } from '../../core/views/report/pipeline-edits';
import type { Query } from '../../core/views/report/queries';
import type { FromReport, ToReport } from '../../webview/report/messages';
import type { Services } from '../services';
import { openPlace } from '../services/files';
import { applyFix, openPipeline } from '../services/edits';
import { runKey, type LiveRunEvent } from '../services/live-runs';
import { runTitle } from '../services/run-text';
import { besidePanel, type Panel } from './panel';
import { Questions } from './questions';

const COMMANDS = { predict: 'mlpipe.predict', export: 'mlpipe.exportRun', applyBestParams: 'mlpipe.applyBestParams' };
/** Their answers are many and can be large, or depend on the data file as it is at the time. */
const NOT_KEPT: readonly Query['kind'][] = ['rows', 'cells', 'row', 'whatIf', 'contributions'];
/** Longer than the gap between keystrokes, so that a word is checked once. */
const TYPING_PAUSE_MS = 250;

/** Keeps a report's page up to date with one run and its pipeline file, and does what the page asks about them. */
export class ShownRun implements vscode.Disposable {
  readonly questions: Questions<Query>;
  pipeline?: vscode.Uri;
  private record?: RunRecord;
  private readonly listeners: vscode.Disposable[];
  private typing?: NodeJS.Timeout;
  private wasSaved = false;
  private isDisposed = false;

  constructor(
    private readonly services: Services,
    private readonly panel: Panel<unknown, ToReport>,
    readonly ref: RunRef,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.questions = new Questions<Query>(
      {
        answer: (query, options) =>
          services.engine.call('askReport', { ref, query, threads: services.threads() }, options),
        isKept: ({ kind }) => !NOT_KEPT.includes(kind),
        // Curves are asked for every model at once, and each holds all of a model's predictions in memory.
        takesTurns: ({ kind }) => kind === 'curves',
      },
      (message) => this.post(message),
      services.log,
    );
    this.listeners = [
      this.questions,
      services.liveRuns.onEvent((event) => runKey(event.ref) === runKey(ref) && this.follow(event)),
      services.runs.onDidChange(() => this.postLabel()),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.toString() !== this.pipeline?.toString()) return;
        clearTimeout(this.typing);
        this.typing = setTimeout(() => void this.postPipelineState(), TYPING_PAUSE_MS);
      }),
    ];
  }

  get isLive(): boolean {
    return this.services.liveRuns.get(this.ref) !== undefined;
  }

  async show(): Promise<void> {
    const { services, ref } = this;
    const live = services.liveRuns.get(ref);
    if (live) [this.record, this.pipeline] = [live.record, live.pipeline];
    else if (!this.record) {
      const { record, source } = await services.engine.call('getRun', { ref });
      [this.record, this.pipeline] = [record, vscode.Uri.file(source.path)];
    }
    this.post({ kind: 'record', record: this.record });
    void this.postLabel();
    void this.postPipelineState();
  }

  async receive(message: FromReport): Promise<void> {
    switch (message.kind) {
      case 'ask':
      case 'withdraw':
        return this.questions.receive(message);
      case 'fix':
      case 'mute':
      case 'useThreshold':
        return this.edit(message);
      case 'predict':
      case 'export':
      case 'applyBestParams':
        return vscode.commands.executeCommand(COMMANDS[message.kind], { ref: this.ref, model: message.model });
      case 'finalize':
        return vscode.commands.executeCommand('mlpipe.finalizeModel', this.ref, message.model);
      case 'openLine': {
        const { data } = this.record!;
        const stamp = (message.part === 'test' && data.test_file) || data;
        const file = resolveWritten(path.dirname(this.pipeline!.fsPath), stamp.path);
        const sheet = stamp === data && 'sheet' in data.format ? data.format.sheet : undefined;
        return openPlace({ file, sheet, line: message.line }, besidePanel(this.panel));
      }
    }
  }

  dispose(): void {
    this.isDisposed = true;
    clearTimeout(this.typing);
    vscode.Disposable.from(...this.listeners).dispose();
  }

  private post(message: ToReport): void {
    if (!this.isDisposed) this.panel.post(message);
  }

  private follow(event: LiveRunEvent): void {
    if (event.kind === 'progress')
      return this.post({ kind: 'progress', done: event.done, total: event.total, secondsLeft: event.secondsLeft });
    if (event.kind === 'failed')
      return this.onFailure(event.error === undefined ? new CancelledError() : new Error(event.error));
    this.record = event.record;
    this.post({ kind: 'record', record: event.record });
    if (event.kind === 'finished') void this.postPipelineState();
  }

  private async edit(request: EditRequest): Promise<void> {
    const { services, ref } = this;
    const document = await openPipeline(this.pipeline!);
    await applyFix(document.uri, await services.engine.call('reportEdit', { ref, request, text: document.getText() }));
    await this.postPipelineState();
  }

  /** A run that is deleted takes its report with it. */
  private async postLabel(): Promise<void> {
    const { record, panel } = this;
    if (!record) return;
    if (!this.wasSaved) panel.setTitle(`Report: ${record.pipeline}`);
    const entry = await this.services.runs.get(this.ref);
    if (this.isDisposed) return;
    if (!entry) return void (this.wasSaved && panel.view.dispose());
    this.wasSaved = entry.isSaved;
    panel.setTitle(`Report: ${record.pipeline} (${runTitle(entry)})`);
    this.post({ kind: 'label', label: { name: entry.name, data: entry.data } });
    this.post({ kind: 'finalFits', finalFits: entry.finalFits ?? [] });
  }

  private async postPipelineState(): Promise<void> {
    const { services, ref, pipeline } = this;
    if (!pipeline || this.isLive) return;
    try {
      const text = (await openPipeline(pipeline)).getText();
      this.post({ kind: 'pipeline', pipeline: await services.engine.call('pipelineState', { ref, text }) });
    } catch (error) {
      // A report is worth reading without its pipeline file, and a fix says what is wrong when it is tried.
      services.log.debug(`Could not hold run ${ref.id} against its pipeline file: ${messageOf(error)}`);
    }
  }
}
