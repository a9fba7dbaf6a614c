import * as path from 'node:path';
import * as vscode from 'vscode';
import { CancelledError, InputError, messageOf, type Place } from '../../core/foundation/base/errors';
import { PIPELINE_SUFFIX } from '../../core/foundation/base/file-names';
import type { FromReport, Interlude, ToReport } from '../../webview/report/messages';
import type { Services } from '../services';
import { openPlace } from '../services/files';
import type { Launch } from './launch';
import { besidePanel, type Panel } from './panel';
import type { PanelController } from './panel-host';
import type { ReportTarget } from './report-target';
import { ShownRun } from './shown-run';

export type ReportPanel = Panel<ReportTarget, ToReport>;

/** Steers one report panel through a launch, the run that it becomes, and whatever goes wrong on the way. */
export class ReportController implements PanelController<FromReport> {
  private launch?: Launch;
  private run?: ShownRun;
  private failure?: { readonly error: unknown };
  private wantedModel?: string;

  constructor(
    private readonly services: Services,
    private readonly panel: ReportPanel,
  ) {
    panel.own({ dispose: () => this.run?.dispose() });
  }

  private get pipeline(): vscode.Uri | undefined {
    const launched = this.panel.target.launch?.pipeline;
    return this.run?.pipeline ?? (launched === undefined ? undefined : vscode.Uri.file(launched));
  }

  canShowNextRunOf(pipeline: vscode.Uri): boolean {
    const isBusy = this.launch?.state.kind === 'phase' || this.run?.isLive;
    return !isBusy && this.pipeline?.fsPath === pipeline.fsPath;
  }

  follow(launch: Launch): void {
    if (this.panel.signal.aborted) return;
    const { state } = (this.launch = launch);
    if (state.kind === 'started') {
      this.panel.retarget({ ...this.panel.target, ref: state.ref });
      return void this.showRun();
    }
    this.leaveRun(state.kind === 'failed' ? state : undefined);
  }

  select(model: string): void {
    // A page that is hidden misses the message, and is told again when it is ready.
    this.wantedModel = model;
    this.panel.post({ kind: 'select', model });
  }

  async ready(): Promise<void> {
    this.run?.questions.forgetPage();
    if (!this.panel.target.ref && !this.launch && !this.failure) await this.recoverLaunch();
    if (this.panel.target.ref && !this.failure) await this.showRun();
    else this.postInterlude();
    if (this.wantedModel !== undefined) this.panel.post({ kind: 'select', model: this.wantedModel });
  }

  async receive(message: FromReport): Promise<void> {
    const { pipeline } = this;
    switch (message.kind) {
      case 'selected':
        return void (this.wantedModel = undefined);
      case 'cancel':
        return this.run ? vscode.commands.executeCommand('mlpipe.cancelRun', this.run.ref) : this.launch?.cancel();
      case 'runAgain':
        // Not awaited, since the command ends only when the run does.
        return void (pipeline && vscode.commands.executeCommand('mlpipe.runPipeline', pipeline));
      case 'openPipeline':
        return pipeline && openPlace({ file: pipeline.fsPath }, besidePanel(this.panel));
      case 'openMistake': {
        const place = this.placeOfFailure();
        return place && openPlace(place, besidePanel(this.panel));
      }
      default:
        return this.run?.receive(message);
    }
  }

  /** The window was reloaded before the page heard of its run's id. */
  private async recoverLaunch(): Promise<void> {
    const { pipeline, panel } = this;
    const runs = pipeline ? await this.services.runs.ofPipeline(pipeline) : [];
    const run = runs.findLast(({ record }) => Date.parse(record.created) >= panel.target.launch!.since);
    if (this.launch) return;
    if (run) panel.retarget({ ...panel.target, ref: run.ref });
    else this.failure = { error: new CancelledError() };
  }

  private async showRun(): Promise<void> {
    const { services, panel } = this;
    const run = (this.run ??= new ShownRun(services, panel, panel.target.ref!, (error) => this.leaveRun({ error })));
    try {
      await run.show();
    } catch (error) {
      const wasUnderWay = panel.target.launch && !this.launch && !(await services.runs.get(run.ref));
      if (this.run === run) this.leaveRun({ error: wasUnderWay ? new CancelledError() : error });
    }
  }

  private leaveRun(failure: { error: unknown } | undefined): void {
    this.run?.dispose();
    this.run = undefined;
    this.failure = failure;
    this.wantedModel = undefined;
    this.postInterlude();
  }

  private placeOfFailure(): Place | undefined {
    return this.failure?.error instanceof InputError ? this.failure.error.place : undefined;
  }

  private postInterlude(): void {
    const name = this.pipeline && path.basename(this.pipeline.fsPath, PIPELINE_SUFFIX);
    if (name) this.panel.setTitle(`Report: ${name}`);
    this.panel.post({ kind: 'interlude', interlude: this.interlude(name ?? 'the pipeline') });
  }

  private interlude(name: string): Interlude {
    const { launch, failure } = this;
    if (!failure) {
      const message = launch?.state.kind === 'phase' ? launch.state.message : '';
      return { state: 'working', title: `Running ${launch?.model ?? name}`, message };
    }
    const { error } = failure;
    const canRun = this.pipeline !== undefined;
    if (error instanceof CancelledError) {
      const title = `The run was ${launch ? 'stopped' : 'interrupted'}`;
      return { state: 'cancelled', title, message: 'No model had been saved.', canRun };
    }
    const place = this.placeOfFailure();
    return {
      state: 'failed',
      title: launch ? `Could not run ${name}` : 'Could not open this run',
      message: error instanceof InputError ? error.reason : messageOf(error),
      place: place && path.basename(place.file) + (place.line === undefined ? '' : `, line ${place.line}`),
      canRun,
    };
  }
}
