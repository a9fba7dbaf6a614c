import * as vscode from 'vscode';
import { InputError } from '../../core/foundation/base/errors';
import type { RunRef } from '../../core/experiment/record/run';
import { runKey } from './live-runs';
import { withoutIcons } from './plain-text';
import type { RunEntry, RunIndex } from './run-index';
import { describeModel, describeRun, runTitle } from './run-text';

/** A run, and perhaps one of its models. Tree items have this shape. */
export interface RunChoice {
  readonly ref: RunRef;
  readonly model?: string;
}

/** Reads a command's argument: a RunRef or a tree item. */
export function asRunChoice(argument: unknown): RunChoice | undefined {
  if (typeof argument !== 'object' || argument === null) return undefined;
  const { store, id, ref, model } = argument as Partial<RunRef & RunChoice>;
  if (typeof store === 'string' && typeof id === 'string') return { ref: { store, id } };
  const inner = asRunChoice(ref);
  return inner && { ref: inner.ref, model: typeof model === 'string' ? model : undefined };
}

/** The run that a command was given, or else the user's choice among the saved ones. */
export async function resolveRun(index: RunIndex, argument: unknown, title: string): Promise<RunChoice | undefined> {
  return asRunChoice(argument) ?? (await vscode.window.showQuickPick(await runItems(index), pickOptions(title)));
}

/** The runs that a tree command was given as (clicked, selected), or as a list. With under two, the user ticks more. */
export async function resolveRuns(index: RunIndex, args: unknown[], title: string): Promise<RunRef[] | undefined> {
  const given = distinctRuns(args);
  if (given.length > 1) return given;
  const items = (await runItems(index)).map((item) => ({ ...item, picked: item.ref.id === given[0]?.id }));
  const picked = await vscode.window.showQuickPick(items, { ...pickOptions(title), canPickMany: true });
  return picked?.map(({ ref }) => ref);
}

export function distinctRuns(args: unknown[]): RunRef[] {
  const refs = args.flat().flatMap((argument) => asRunChoice(argument)?.ref ?? []);
  return [...new Map(refs.map((ref) => [runKey(ref), ref])).values()];
}

/** One of a run's finished models, the winner first. It asks only when there is a choice. */
export async function pickModel({ record }: Pick<RunEntry, 'record'>, title: string): Promise<string | undefined> {
  const items = record.models
    .filter(({ status }) => status === 'ok')
    .sort((a, b) => Number(b.name === record.best) - Number(a.name === record.best))
    .map((model) => ({
      label: withoutIcons(model.name),
      description: describeModel(record, model) + (model.name === record.best ? ' · winner' : ''),
      name: model.name,
    }));
  if (!items.length) throw new InputError('No model of this run finished; run the pipeline again.');
  if (items.length === 1) return items[0].name;
  return (await vscode.window.showQuickPick(items, { title, placeHolder: 'Choose a model' }))?.name;
}

function pickOptions(title: string): vscode.QuickPickOptions {
  return { title, placeHolder: 'Search by name, model or score', matchOnDescription: true, matchOnDetail: true };
}

async function runItems(index: RunIndex): Promise<(vscode.QuickPickItem & RunChoice)[]> {
  const saved = (await index.all()).filter(({ record }) => record.status !== 'running');
  if (!saved.length) throw new InputError('There are no runs yet; right-click a CSV file and choose Train Model….');
  return saved.map((run) => ({
    label: (run.starred ? '$(star-full) ' : '') + withoutIcons(run.record.pipeline),
    description: withoutIcons(runTitle(run)),
    detail: withoutIcons(describeRun(run.record)),
    ref: run.ref,
  }));
}
