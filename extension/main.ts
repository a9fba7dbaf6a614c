import type * as vscode from 'vscode';
import { registerExplore } from './explore';
import { registerLanguage } from './language';
import { registerPanels } from './panels';
import { registerPredict } from './predict';
import { createServices } from './services';

export function activate(context: vscode.ExtensionContext): void {
  const services = createServices(context);
  registerPanels(services);
  registerLanguage(services);
  registerExplore(services);
  registerPredict(services);
}
