import * as vscode from 'vscode';
import { InputError } from '../../core/foundation/base/errors';
import { quote } from '../../core/foundation/base/text';
import type { Services } from '../services';
import { applyFix, openPipeline } from '../services/edits';
import { exists, fileName, openPlace, PIPELINE_SELECTOR, resolveFile } from '../services/files';
import { registerCompletion } from './completion';
import { createDiagramPanels } from './diagram-panel';
import { sourceOf } from './documents';
import { lensProvider, WRITE_DEFAULTS } from './lenses';
import { LOCATE_FILE, locateFile } from './lost-files';
import { registerProblems } from './problems';
import { Reviews } from './reviews';

export function registerLanguage(services: Services): void {
  const reviews = new Reviews(services);
  const diagrams = createDiagramPanels(services, reviews);
  services.context.subscriptions.push(
    reviews,
    ...registerProblems(reviews),
    ...registerCompletion(services),
    vscode.languages.registerCodeLensProvider(PIPELINE_SELECTOR, lensProvider(services)),
  );

  services.command(WRITE_DEFAULTS, applyFix);
  services.command(LOCATE_FILE, locateFile);
  services.command('mlpipe.showDiagram', async (argument?: unknown) => {
    const pipeline = await resolveFile(argument, 'pipeline');
    if (pipeline) diagrams.open({ path: pipeline.fsPath }, vscode.ViewColumn.Beside, true);
  });
  services.command('mlpipe.openData', async (argument?: unknown) => {
    const pipeline = await resolveFile(argument, 'pipeline');
    if (!pipeline) return;
    const file = (await services.engine.call('outlinePipeline', sourceOf(await openPipeline(pipeline))))?.data?.path;
    if (file === undefined) throw new InputError(`${fileName(pipeline)} names no table; give one in "data.path".`);
    const table = vscode.Uri.file(file);
    if (!(await exists(table)))
      throw new InputError(`There is no file ${quote(fileName(table))}; correct "data.path".`);
    await openPlace({ file });
  });
}
