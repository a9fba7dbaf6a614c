import * as vscode from 'vscode';
import type { RunRef } from '../../core/experiment/record/run';
import type { Services } from '../services';
import { fileName, isDirty, offerToSave, resolveFile } from '../services/files';
import { withoutIcons } from '../services/plain-text';
import { asRunChoice } from '../services/run-choice';
import { finalizeModel } from './finalize';
import { askForSetup } from './flow';
import { Runner } from './runner';
import { openSample } from './samples';
import { registerTableLens } from './table-lens';

export function registerTraining(services: Services): void {
  const runner = new Runner(services);
  services.context.subscriptions.push(registerTableLens());
  services.command('mlpipe.trainModel', (file: unknown) => trainModel(services, runner, file));
  services.command('mlpipe.runPipeline', (file: unknown, model: unknown) => runPipeline(services, runner, file, model));
  services.command('mlpipe.runPipelineFresh', (file: unknown) => runPipeline(services, runner, file, undefined, true));
  services.command('mlpipe.finalizeModel', (run: unknown, model: unknown) => finalizeModel(services, run, model));
  services.command('mlpipe.runAgain', (run: unknown) => runAgain(services, runner, run));
  services.command('mlpipe.cancelRun', (run: unknown) => cancelRun(runner, run));
  services.command('mlpipe.openSample', (name: unknown) => openSample(services, name));
}

async function trainModel(services: Services, runner: Runner, file: unknown): Promise<RunRef | undefined> {
  const table = await resolveFile(file, 'table');
  if (!table || !(await offerToSave(table))) return undefined;
  const setup = await askForSetup(services, table);
  if (!setup) return undefined;
  const { path } = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: 'Writing the pipeline file' },
    () => services.engine.call('createPipeline', setup),
  );
  return runner.run({ pipeline: vscode.Uri.file(path), dataSettled: true });
}

// A menu passes its selection or its editor group second, so only a string there is a model's name.
async function runPipeline(services: Services, runner: Runner, file: unknown, model: unknown, fresh?: true) {
  const treeItem = file as { pipeline?: vscode.Uri } | undefined;
  const pipeline = await resolveFile(treeItem?.pipeline ?? file, 'pipeline');
  return pipeline && runner.run({ pipeline, fresh, model: typeof model === 'string' ? model : undefined });
}

/** With the pipeline as it was then, and the data as it is now. */
async function runAgain(services: Services, runner: Runner, argument: unknown): Promise<RunRef | undefined> {
  const run = await services.resolveRun(argument, 'Run Again');
  if (!run) return undefined;
  const { record } = await services.engine.call('getRun', { ref: run.ref });
  const { path, text } = await services.engine.call('pipelineToRepeat', { ref: run.ref });
  const pipeline = vscode.Uri.file(path);
  const version = isDirty(pipeline) ? await askWhichVersion(pipeline) : 'then';
  if (version === 'now') return runner.run({ pipeline });
  const model = record.models.length === 1 ? record.models[0].name : undefined;
  return version && runner.run({ pipeline, text, model });
}

/** Unsaved edits are most likely a fix that has just been applied, which running the old text would pass over. */
async function askWhichVersion(pipeline: vscode.Uri): Promise<'now' | 'then' | undefined> {
  const items = [
    { label: 'With your edits', description: 'Saves the file', version: 'now' },
    { label: 'As it was for this run', version: 'then' },
  ] as const;
  const placeHolder = withoutIcons(`${fileName(pipeline)} has unsaved edits`);
  return (await vscode.window.showQuickPick(items, { title: 'Run Again', placeHolder }))?.version;
}

async function cancelRun(runner: Runner, argument: unknown): Promise<void> {
  const run = asRunChoice(argument);
  if (run) return runner.cancel(run.ref);
  const items = [...runner.attempts].map(({ request, cancellation }) => ({
    label: withoutIcons(fileName(request.pipeline)),
    description: request.model && withoutIcons(request.model),
    cancellation,
  }));
  const chosen = items.length > 1 ? await vscode.window.showQuickPick(items, { title: 'Cancel Run' }) : items[0];
  chosen?.cancellation.cancel();
}
