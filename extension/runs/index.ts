import * as vscode from 'vscode';
import type { RunRef } from '../../core/experiment/record/run';
import type { Services } from '../services';
import { distinctRuns, type RunChoice } from '../services/run-choice';
import { BestParamsTree } from './best-params-tree';
import { cleanUpRuns } from './clean-up';
import { exportChosenRun } from './export';
import { deleteRuns, renameRun, starRuns } from './manage';
import { followRenames, locatePipeline } from './moved-files';
import type { PipelineNode } from './nodes';
import { applyBestParams, restorePipeline } from './pipeline-edits';
import { RunsTree } from './runs-tree';

export function registerRuns(services: Services): void {
  const bestParams = new BestParamsTree(services.runs);
  const view = vscode.window.createTreeView('mlpipe.runs', {
    treeDataProvider: new RunsTree(services.runs),
    canSelectMany: true,
    showCollapseAll: true,
  });
  services.context.subscriptions.push(
    view,
    bestParams,
    vscode.window.createTreeView('mlpipe.bestParams', { treeDataProvider: bestParams }),
    vscode.workspace.onDidRenameFiles(({ files }) => followRenames(services, files).catch(services.showError)),
    view.onDidChangeSelection(({ selection: [node] }) => node && 'ref' in node && bestParams.select(node.ref)),
  );

  /** The runs that a menu passed, or that are selected when a key is pressed, or that the user then chooses. */
  const runsFrom = async (args: unknown[], title: string): Promise<RunRef[]> => {
    const fromKey = args[0] === 'selection';
    const given = (fromKey ? view.selection : args.flat()) as ({ kind?: string } | undefined)[];
    // A selected model does not stand for its whole run here, least of all for deleting it.
    const refs = distinctRuns(given.filter((node) => node?.kind !== 'model'));
    const chosen = refs.length || fromKey ? refs : distinctRuns([await services.resolveRun(undefined, title)]);
    return chosen.filter((ref) => !services.liveRuns.get(ref));
  };
  const forRuns = (id: string, title: string, action: (refs: RunRef[]) => unknown): void =>
    services.command(id, async (...args: unknown[]) => {
      const refs = await runsFrom(args, title);
      if (refs.length) await action(refs);
    });
  const forRun = (id: string, title: string, action: (run: RunChoice) => unknown): void =>
    services.command(id, async (argument: unknown) => {
      const run = await services.resolveRun(argument, title);
      if (run) await action(run);
    });

  forRuns('mlpipe.renameRun', 'Rename Run', ([ref]) => renameRun(services, ref));
  forRuns('mlpipe.starRun', 'Star Run', (refs) => starRuns(services, refs, true));
  forRuns('mlpipe.unstarRun', 'Unstar Run', (refs) => starRuns(services, refs, false));
  forRuns('mlpipe.deleteRun', 'Delete Run', (refs) => deleteRuns(services, refs));
  forRun('mlpipe.restorePipeline', 'Restore Pipeline', ({ ref }) => restorePipeline(services, ref));
  forRun('mlpipe.applyBestParams', 'Apply to Pipeline', (run) => applyBestParams(services, run));
  forRun('mlpipe.exportRun', 'Export', (run) => exportChosenRun(services, run));
  services.command('mlpipe.locatePipeline', ({ pipeline }: PipelineNode) => locatePipeline(services, pipeline));
  services.command('mlpipe.cleanUpRuns', () => cleanUpRuns(services));
  services.command('mlpipe.refreshRuns', () => services.runs.refresh());
}
