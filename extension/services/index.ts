import * as vscode from 'vscode';
import type { RunRef } from '../../core/experiment/record/run';
import { EngineClient } from './engine-client';
import { showError } from './errors';
import { LiveRuns } from './live-runs';
import { registerRowView } from './row-view';
import { resolveRun, resolveRuns, type RunChoice } from './run-choice';
import { RunIndex } from './run-index';
import { Watch } from './watch';

/** What every feature is given. Making it does no work: the engine starts, and runs are read, on first use. */
export interface Services {
  readonly context: vscode.ExtensionContext;
  readonly log: vscode.LogOutputChannel;
  readonly engine: EngineClient;
  readonly liveRuns: LiveRuns;
  readonly runs: RunIndex;
  /** Registers a command for the life of the extension. What it throws is shown to the user. */
  command<Args extends unknown[]>(id: string, handler: (...args: Args) => unknown): void;
  /** Calls back whenever the files or runs that it is then given change. */
  watch(onChange: () => unknown): Watch;
  showError(error: unknown): void;
  resolveRun(argument: unknown, title: string): Promise<RunChoice | undefined>;
  resolveRuns(args: unknown[], title: string): Promise<RunRef[] | undefined>;
  /** The `mlpipe.threads` setting; undefined leaves the choice to the engine. */
  threads(): number | undefined;
}

export function createServices(context: vscode.ExtensionContext): Services {
  const log = vscode.window.createOutputChannel('mlpipe', { log: true });
  const engine = new EngineClient({
    script: context.asAbsolutePath('dist/engine.js'),
    log,
    isTrusted: () => vscode.workspace.isTrusted,
  });
  const liveRuns = new LiveRuns();
  const runs = new RunIndex(engine, liveRuns, context.workspaceState, log);
  context.subscriptions.push(engine, runs, liveRuns, log, registerRowView(engine));

  return {
    context,
    log,
    engine,
    liveRuns,
    runs,
    command<Args extends unknown[]>(id: string, handler: (...args: Args) => unknown) {
      const guarded = async (...args: Args): Promise<unknown> => {
        try {
          return await handler(...args);
        } catch (error) {
          return showError(error, log);
        }
      };
      context.subscriptions.push(vscode.commands.registerCommand(id, guarded));
    },
    watch: (onChange) => new Watch(runs, onChange),
    showError: (error) => showError(error, log),
    resolveRun: (argument, title) => resolveRun(runs, argument, title),
    resolveRuns: (args, title) => resolveRuns(runs, args, title),
    threads() {
      const threads = Math.floor(vscode.workspace.getConfiguration('mlpipe').get('threads', 0));
      return threads >= 1 ? threads : undefined;
    },
  };
}
