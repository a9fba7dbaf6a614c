import * as os from 'node:os';
import { findDesktop, runOnDesktop, runOnServer } from './host-routes';
import { installServer, serverObstacle } from './install';
import type { Choices, TestFile, Totals } from './suite';
import { runInBrowser } from './ui';

export interface Plan {
  /** The bundled in-host suite, if any of its files was chosen. */
  readonly hostSuite?: string;
  readonly browserFiles: TestFile[];
  readonly choices: Choices;
}

// A signal skips 'exit' handlers by default, which would leave the server running.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(signal, () => process.exit(128 + os.constants.signals[signal]));
}

/** MLPIPE_EDITOR picks the route: `server` never tries to download VS Code, and `desktop` never falls back. */
export async function runPlan({ hostSuite, browserFiles, choices }: Plan): Promise<Totals> {
  const route = process.env.MLPIPE_EDITOR;
  if (route && route !== 'server' && route !== 'desktop') throw new Error('MLPIPE_EDITOR is server or desktop.');
  const desktop = hostSuite && route !== 'server' ? await findDesktop() : undefined;
  const obstacle = route === 'desktop' ? 'MLPIPE_EDITOR is desktop' : serverObstacle();
  if (!desktop && obstacle) throw new Error(`There is no editor to run: ${obstacle}.`);
  if (!obstacle) installServer();

  const results: Totals[] = [];
  if (hostSuite) {
    console.log(`In the extension host, on ${desktop ? 'desktop VS Code' : 'the server build'}:`);
    results.push(await (desktop ? runOnDesktop(desktop, hostSuite) : runOnServer(hostSuite)));
  }
  if (browserFiles.length) {
    console.log(obstacle ? `Click-through tests skipped: ${obstacle}.` : 'Through the installed .vsix:');
    if (!obstacle) results.push(await runInBrowser(browserFiles, choices));
  }
  const sum = (key: keyof Totals) => results.reduce((total, result) => total + result[key], 0);
  return { passed: sum('passed'), failed: sum('failed') };
}
