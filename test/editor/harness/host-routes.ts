// The two ways to run the in-host suite: desktop VS Code, and the server build.
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { actualExecutable } from './executable';
import { CACHE } from './install';
import { ROOT, SETTINGS, startServer } from './server';
import { withTimeout, type Totals } from './suite';
import { Workspace } from './workspace';

const SUITE_TIMEOUT_MS = 600_000;
// The runner's own lines, among the workbench's chatter on the same channel.
const TEST_OUTPUT = /^( {2}[✓✗] |test\/editor\/|# )/;

/** Desktop VS Code's executable, or undefined where it cannot be downloaded. */
export async function findDesktop(): Promise<string | undefined> {
  try {
    return actualExecutable(await downloadAndUnzipVSCode({ cachePath: path.join(CACHE, 'desktop'), timeout: 10_000 }));
  } catch (error) {
    console.log(`Desktop VS Code could not be downloaded (${(error as Error).message}).`);
    return undefined;
  }
}

export async function runOnDesktop(vscodeExecutablePath: string, extensionTestsPath: string): Promise<Totals> {
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), 'mlpipe-editor-'));
  try {
    const workspace = new Workspace(path.join(profile, 'samples'), ROOT);
    workspace.reset();
    fs.mkdirSync(path.join(profile, 'data/User'), { recursive: true });
    fs.writeFileSync(path.join(profile, 'data/User/settings.json'), JSON.stringify(SETTINGS));
    await runTests({
      vscodeExecutablePath,
      extensionDevelopmentPath: ROOT,
      extensionTestsPath,
      launchArgs: [workspace.folder, '--disable-extensions', `--user-data-dir=${path.join(profile, 'data')}`],
    });
    return readTotals(workspace);
  } finally {
    fs.rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function runOnServer(extensionTestsPath: string): Promise<Totals> {
  let finish!: (code: number) => void;
  const exitCode = new Promise<number>((resolve) => (finish = resolve));
  const chatter: string[] = [];
  const server = await startServer({
    payload: { extensionDevelopmentPath: ROOT, extensionTestsPath },
    // The workbench calls these two hooks when they exist.
    async beforeLoad(page) {
      await page.exposeFunction('codeAutomationExit', finish);
      await page.exposeFunction('codeAutomationLog', (_level: string, args: unknown[]) => {
        const line = args.join(' ');
        if (TEST_OUTPUT.test(line)) console.log(line);
        else chatter.push(line);
      });
    },
  });
  try {
    const code = await withTimeout(exitCode, SUITE_TIMEOUT_MS, 'the in-host suite');
    if (code !== 0) throw new Error(`The in-host suite ended with status ${code}:\n${chatter.join('\n')}`);
    return readTotals(server.workspace);
  } finally {
    await server.close();
  }
}

function readTotals(workspace: Workspace): Totals {
  return JSON.parse(workspace.read('../totals.json'));
}
