import * as vscode from 'vscode';
import { CancelledError, messageOf } from '../../core/foundation/base/errors';
import type { RunRecord } from '../../core/experiment/record/record';
import type { RunRef } from '../../core/experiment/record/run';
import type { EditRequest } from '../../core/views/report/pipeline-edits';
import type { Query } from '../../core/views/report/queries';
import type { FromReport, ToReport } from '../../webview/report/messages';
import type { Services } from '../services';
import { openPlace } from '../services/files';
import { applyFix, openPipeline } from '../services/edits';
import { runKey, type LiveRunEvent } from '../services/live-runs';
import type { RunEntry } from '../services/run-index';
import { runTitle } from '../services/run-text';
import type { Watch } from '../services/watch';
import { besidePanel, type Panel } from './panel';
import { Questions } from './questions';
import type { ReportTarget } from './report-target';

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
  private readonly watch: Watch;
  private entry?: RunEntry;
  /** Each edit is worked out from the text that the one before it left. */
  private editing: Promise<unknown> = Promise.resolve();
  private typing?: NodeJS.Timeout;
  private isDisposed = false;

  constructor(
    private readonly services: Services,
    private readonly panel: Panel<ReportTarget, ToReport>,
    public ref: RunRef,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.questions = new Questions<Query>(
      {
        answer: (query, options) =>
          services.engine.call('askReport', { ref: this.ref, query, threads: services.threads() }, options),
        isKept: ({ kind }) => !NOT_KEPT.includes(kind),
        // Curves are asked for every model at once, and each holds all of a model's predictions in memory.
        takesTurns: ({ kind }) => kind === 'curves',
      },
      (message) => this.post(message),
      services.log,
    );
    this.listeners = [
      this.questions,
      services.liveRuns.onEvent((event) => runKey(event.ref) === runKey(this.ref) && this.follow(event)),
      (this.watch = services.watch(() => this.postLabel())),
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
    const { services } = this;
    const live = services.liveRuns.get(this.ref);
    if (live) [this.record, this.pipeline] = [live.record, live.pipeline];
    else if (!this.record) {
      await services.engine.call('recoverRun', this.ref);
      const { record, source } = await services.engine.call('getRun', { ref: this.ref });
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
        return void (await (this.editing = this.editing.catch(() => {}).then(() => this.edit(message))));
      case 'predict':
      case 'export':
      case 'applyBestParams':
        return vscode.commands.executeCommand(COMMANDS[message.kind], { ref: this.ref, model: message.model });
      case 'finalize':
        return vscode.commands.executeCommand('mlpipe.finalizeModel', this.ref, message.model);
      case 'openLine': {
        const { data } = this.record!;
        const testPath = message.part === 'test' ? this.entry?.testPath : undefined;
        const file = testPath ?? this.entry?.dataPath ?? data.path;
        const sheet = testPath === undefined && 'sheet' in data.format ? data.format.sheet : undefined;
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

  /** The report goes where its run goes, and closes when that is deleted. */
  private async postLabel(): Promise<void> {
    const { record, panel, entry: before } = this;
    if (!record) return;
    if (!before?.isSaved) panel.setTitle(`Report: ${record.pipeline}`);
    const entry = await this.services.runs.find(this.ref);
    if (this.isDisposed) return;
    if (!entry) return void (before?.isSaved && panel.view.dispose());
    const hasMoved = entry.pipeline.fsPath !== this.pipeline?.fsPath;
    [this.entry, this.ref, this.pipeline] = [entry, entry.ref, entry.pipeline];
    this.watch.set({ runs: [entry.ref], aspectOf: labelOf });
    panel.setTitle(`Report: ${entry.record.pipeline} (${runTitle(entry)})`);
    const { name, data, finalFits } = entry;
    this.post({ kind: 'label', label: { pipeline: entry.record.pipeline, name, data, finalFits } });
    if (!hasMoved) return;
    panel.retarget({ ...panel.target, ref: entry.ref });
    await this.postPipelineState();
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

function labelOf({ name, isSaved, pipeline, data, dataPath, testPath, finalFits }: RunEntry): unknown {
  return [name, isSaved, pipeline.fsPath, data, dataPath, testPath, finalFits];
}
