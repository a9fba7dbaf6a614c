import * as vscode from 'vscode';
import { inlineJson } from '../../core/foundation/base/json-text';
import { countOf, clipped } from '../../core/foundation/base/text';
import type { Outline } from '../../core/views/language/outline';
import type { ModelResult } from '../../core/experiment/record/record';
import type { Services } from '../services';
import { withoutIcons } from '../services/plain-text';
import type { RunEntry } from '../services/run-index';
import { describeRun, describeScore, runTitle } from '../services/run-text';
import { isLivePipeline, sourceOf, unlessCancelled } from './documents';
import { LastResults, type LastResult } from './last-results';

export const WRITE_DEFAULTS = 'mlpipe.writeDefaults';

const LONGEST_PARAMS = 70;

type Action = Omit<vscode.Command, 'command'> & { command?: string };

export function lensProvider(services: Services): vscode.CodeLensProvider {
  const { engine, runs } = services;
  const lastResults = new LastResults(services);
  return {
    onDidChangeCodeLenses: runs.onDidChange,
    async provideCodeLenses(document, token) {
      const { uri } = document;
      if (!isLivePipeline(uri)) return undefined;
      const [outline, past] = await Promise.all([
        engine.call('outlinePipeline', sourceOf(document), { token }).catch(unlessCancelled),
        runs.ofPipeline(uri),
      ]);
      if (!outline) return undefined;
      const last = await lastResults.of(document.getText(), outline.models, past);
      const lensesAt = (offset: number, actions: Action[]) => {
        const position = document.positionAt(offset);
        return actions.map(
          (action) => new vscode.CodeLens(new vscode.Range(position, position), { command: '', ...action }),
        );
      };
      const lineOf = ({ offset }: { offset: number }) => document.positionAt(offset).line;
      // Several models on one line each need their name, to tell the lenses apart.
      const sharesLine = (model: { offset: number }) =>
        [{ offset: 0 }, ...outline.models].some((other) => other !== model && lineOf(other) === lineOf(model));
      return [
        ...lensesAt(0, fileActions(uri, outline, past[0])),
        ...(outline.data ? lensesAt(outline.data.offset, dataActions(uri, outline.data.path)) : []),
        ...outline.models.flatMap((model) =>
          lensesAt(model.offset, modelActions(uri, model, sharesLine(model), last.get(model.name))),
        ),
      ];
    },
  };
}

function fileActions(uri: vscode.Uri, { fits, writeDefaults }: Outline, latest: RunEntry | undefined): Action[] {
  const isRunning = latest?.record.status === 'running';
  const actions: (Action | false | undefined)[] = [
    isRunning
      ? { title: '$(debug-stop)\u00a0Cancel Run', command: 'mlpipe.cancelRun', arguments: [latest.ref] }
      : {
          title: '$(play)\u00a0Run All',
          tooltip: 'Train and compare every model',
          command: 'mlpipe.runPipeline',
          arguments: [uri],
        },
    fits !== undefined && { title: countOf(fits, 'fit') },
    { title: 'Show Diagram', command: 'mlpipe.showDiagram', arguments: [uri] },
    writeDefaults && {
      title: 'Write Out Defaults',
      tooltip: 'Put the steps and models that mlpipe would choose into this file, ready to edit',
      command: WRITE_DEFAULTS,
      arguments: [uri, writeDefaults],
    },
    latest && {
      title: `${isRunning ? '$(loading~spin)\u00a0Running' : 'Last run'}: ${withoutIcons(describeRun(latest.record))}`,
      tooltip: `Open the report of ${runTitle(latest)}`,
      command: 'mlpipe.openReport',
      arguments: [latest.ref],
    },
  ];
  return actions.filter((action): action is Action => Boolean(action));
}

function dataActions(uri: vscode.Uri, table: string): Action[] {
  return [
    { title: 'Open Data', command: 'mlpipe.openData', arguments: [uri] },
    { title: 'Explore Data', command: 'mlpipe.exploreData', arguments: [vscode.Uri.file(table), uri.fsPath] },
  ];
}

function modelActions(
  uri: vscode.Uri,
  { name, effort }: Outline['models'][number],
  named: boolean,
  last: LastResult | undefined,
): Action[] {
  const title = `$(play)\u00a0Run ${named ? withoutIcons(name) : 'Model'}`;
  const actions: Action[] = [
    { title, tooltip: `Train only ${name}`, command: 'mlpipe.runPipeline', arguments: [uri, name] },
  ];
  if (effort) actions.push({ title: countOf(effort.fits, 'fit') });

  if (!last) return actions;
  const { run, result } = last;
  const outcome = result.status === 'ok' ? [describeScore(run.record, result), describeBest(result)] : ['failed'];
  actions.push({
    title: `Last: ${withoutIcons(outcome.filter(Boolean).join(' · '))}`,
    tooltip: result.error ?? `Open the report of ${runTitle(run)}`,
    command: 'mlpipe.openReport',
    arguments: [run.ref, result.name],
  });
  return actions;
}

function describeBest({ best_params }: ModelResult): string {
  const shown = (value: unknown) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(3)) : value;
  const settings = Object.entries(best_params).map(([key, value]) => `${key} = ${inlineJson(shown(value))}`);
  return clipped(settings.join(', '), LONGEST_PARAMS);
}
