import * as path from 'node:path';
import * as vscode from 'vscode';
import { FROM_REPORT, type FromReport, type ToReport } from '../../webview/report/messages';
import type { Services } from '../services';
import { runKey } from '../services/live-runs';
import { onLaunchChange, type Launch } from './launch';
import { columnBeside } from './panel';
import { PanelHost } from './panel-host';
import { ReportController, type ReportPanel } from './report-controller';
import { REPORT_TARGET, type ReportTarget } from './report-target';

export function registerReportPanel(services: Services): void {
  const controllers = new WeakMap<ReportPanel, ReportController>();
  const followers = new WeakMap<Launch, ReportController>();
  const host = new PanelHost<ReportTarget, FromReport, ToReport>(services, {
    viewType: 'mlpipe.report',
    bundle: 'report',
    target: REPORT_TARGET,
    messages: FROM_REPORT,
    key: ({ ref, launch }) => (ref ? runKey(ref) : JSON.stringify(launch)),
    title: () => 'Report',
    folder: ({ ref }) => vscode.Uri.file(path.dirname(ref?.store ?? '')),
    connect(panel) {
      const controller = new ReportController(services, panel);
      controllers.set(panel, controller);
      return controller;
    },
  });

  /** Running a pipeline again takes over the panel of its last run, so that tabs do not pile up. */
  const panelFor = ({ pipeline }: Launch): ReportPanel => {
    const target = { launch: { pipeline: pipeline.fsPath, since: Date.now() } };
    const isFromItsEditor = vscode.window.activeTextEditor?.document.uri.fsPath === pipeline.fsPath;
    const reusable = host.panels.filter((panel) => controllers.get(panel)!.canShowNextRunOf(pipeline));
    const previous =
      reusable.find(({ view }) => view.active) ??
      reusable.find(({ view }) => view.visible) ??
      reusable.findLast((panel) => panel.target.launch);
    if (!previous)
      return host.open(
        target,
        isFromItsEditor ? columnBeside(vscode.window.activeTextEditor?.viewColumn) : undefined,
        isFromItsEditor,
      );
    const coversEditor = isFromItsEditor && previous.view.viewColumn === vscode.window.activeTextEditor?.viewColumn;
    previous.retarget(target);
    previous.view.reveal(coversEditor ? columnBeside(previous.view.viewColumn) : undefined, isFromItsEditor);
    return previous;
  };

  services.context.subscriptions.push(
    onLaunchChange((launch) => {
      if (!followers.has(launch)) followers.set(launch, controllers.get(panelFor(launch))!);
      followers.get(launch)!.follow(launch);
    }),
  );
  services.command(
    'mlpipe.openReport',
    async (argument?: unknown, model?: unknown, options?: { preserveFocus?: true }) => {
      const choice = await services.resolveRun(argument, 'Open Report');
      if (!choice) return;
      const wanted = typeof model === 'string' ? model : choice.model;
      const panel = host.open({ ref: choice.ref }, undefined, options?.preserveFocus);
      if (wanted !== undefined) controllers.get(panel)!.select(wanted);
    },
  );
}
