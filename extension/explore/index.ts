import type { Services } from '../services';
import { offerToSave, resolveFile } from '../services/files';
import { pickSheet } from '../services/sheets';
import { createDataPanels } from './data-panel';

export function registerExplore(services: Services): void {
  const panels = createDataPanels(services);
  // The explorer's menu passes the selected files as a second argument; a pipeline's CodeLens passes its own path.
  services.command('mlpipe.exploreData', async (argument?: unknown, pipeline?: unknown) => {
    const table = await resolveFile(argument, 'table');
    if (!table || !(await offerToSave(table))) return;
    const part = typeof pipeline === 'string' ? { pipeline } : await pickSheet(services, table);
    if (!part) return;
    const target = { path: table.fsPath, pipeline: undefined, ...part };
    const existing = panels.find(target);
    if (target.pipeline && existing?.target.pipeline !== target.pipeline) existing?.view.dispose();
    panels.open(target);
  });
}
