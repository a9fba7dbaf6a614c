import type * as vscode from 'vscode';
import { registerAgents } from './agents';
import { registerExplore } from './explore';
import { registerLanguage } from './language';
import { registerPredict } from './predict';
import { registerRuns } from './runs';
import { createServices } from './services';
import { registerTraining } from './training';
import { registerReportPanel } from './panels/report-panel';
import { registerComparePanel } from './panels/compare-panel';

export function activate(context: vscode.ExtensionContext): void {
  const services = createServices(context);
  registerTraining(services);
  registerRuns(services);
  registerReportPanel(services);
  registerComparePanel(services);
  registerLanguage(services);
  registerExplore(services);
  registerPredict(services);
  registerAgents(services);
}
