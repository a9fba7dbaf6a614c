import type { Services } from '../services';
import { registerComparePanel } from './compare-panel';
import { registerReportPanel } from './report-panel';

export function registerPanels(services: Services): void {
  registerReportPanel(services);
  registerComparePanel(services);
}
