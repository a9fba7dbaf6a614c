// Starts the server build of VS Code on a free loopback port, and shows it in headless Chromium.
import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';
import { Bridge } from './bridge';
import { EDITOR_ENTRY, EDITOR_NODE, findChromium } from './install';
import { withTimeout } from './suite';
import { Workspace } from './workspace';

export const ROOT = process.cwd();
export const VIEWPORT = { width: 1440, height: 900 };

/** No network, no prompts and nothing that moves by itself. */
export const SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'typescript.disableAutomaticTypeAcquisition': true,
  'workbench.enableExperiments': false,
  'chat.disableAIFeatures': true,
  'remote.autoForwardPorts': false,
  'git.enabled': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.reduceMotion': 'on',
  'workbench.colorTheme': 'Dark Modern',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
};

const CHROMIUM_ARGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-sync',
  '--disable-background-networking',
  '--disable-component-update',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

// These would look for a network, or only slow the start.
const UNUSED_EXTENSIONS = [
  'git',
  'github',
  'github-authentication',
  'microsoft-authentication',
  'npm',
  'emmet',
  'typescript-language-features',
].map((name) => `vscode.${name}`);

export interface ServerOptions {
  readonly vsix?: string;
  /** False opens the workspace in Restricted Mode. */
  readonly trusted?: boolean;
  readonly settings?: Record<string, unknown>;
  /** Paths for the workbench, such as `extensionTestsPath`. */
  readonly payload?: Record<string, string>;
  beforeLoad?(page: Page): Promise<unknown>;
}

export interface Server {
  readonly page: Page;
  readonly workspace: Workspace;
  readonly bridge: Bridge;
  close(): Promise<void>;
}

/** Always call `close()`. */
export async function startServer(options: ServerOptions): Promise<Server> {
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), 'mlpipe-editor-'));
  const workspace = new Workspace(path.join(profile, 'samples'), ROOT);
  const bridge = new Bridge(profile);
  let child: ChildProcess | undefined;
  let browser: Browser | undefined;

  // The server leads its own process group, which holds the extension hosts and their children.
  const kill = () => {
    try {
      if (child?.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // Already gone.
    }
  };
  process.once('exit', kill);
  const close = async () => {
    await browser?.close();
    const exited = child?.exitCode === null && child.signalCode === null && once(child, 'exit');
    kill();
    await exited;
    process.off('exit', kill);
    bridge.close();
    fs.rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  };

  try {
    workspace.reset();
    child = spawnServer(profile, options);
    const host = await withTimeout(listeningAddress(child), 60_000, 'the editor to start');
    browser = await chromium.launch({ executablePath: findChromium(), args: CHROMIUM_ARGS });
    const page = await browser.newPage({ viewport: VIEWPORT });
    await options.beforeLoad?.(page);
    const query = new URLSearchParams({ folder: workspace.folder });
    if (options.payload) {
      const remote = (file: string) => `vscode-remote://${host}${pathToFileURL(file).pathname}`;
      query.set('payload', JSON.stringify(Object.entries(options.payload).map(([key, file]) => [key, remote(file)])));
    }
    await page.goto(`http://${host}/?${query}`, { timeout: 90_000 });
    await page.locator('.monaco-workbench').waitFor({ timeout: 90_000 });
    return { page, workspace, bridge, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function spawnServer(profile: string, { vsix, trusted = true, settings, payload }: ServerOptions): ChildProcess {
  const inProfile = (name: string) => path.join(profile, name);
  fs.mkdirSync(inProfile('data/User'), { recursive: true });
  fs.writeFileSync(inProfile('data/User/settings.json'), JSON.stringify({ ...SETTINGS, ...settings }));
  // No password: this suits a short-lived test on loopback, and never a person's editor.
  fs.writeFileSync(inProfile('config.yaml'), 'auth: none\n');
  const args = [
    EDITOR_ENTRY,
    ...['--config', inProfile('config.yaml')],
    ...['--user-data-dir', inProfile('data')],
    ...['--extensions-dir', inProfile('extensions')],
    ...['--disable-telemetry', '--disable-update-check'],
  ];
  // A clean environment: PORT would override the port, and VSCODE_* would reach a running editor.
  const env = {
    PATH: process.env.PATH,
    HOME: profile,
    TMPDIR: profile,
    EXTENSIONS_GALLERY: '{}',
    VSCODE_SKIP_BUILTIN_EXTENSIONS: UNUSED_EXTENSIONS.join(','),
  };
  if (vsix) execFileSync(EDITOR_NODE, [...args, '--install-extension', vsix], { env, stdio: 'pipe' });

  args.push('--bind-addr', '127.0.0.1:0', '--disable-proxy');
  if (trusted) args.push('--disable-workspace-trust');
  // The payload is ignored without this flag. It also hides notifications, so click-through tests go without.
  if (payload) args.push('--vscode-option', 'enable-smoke-test-driver');
  return spawn(EDITOR_NODE, args, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
}

function listeningAddress(child: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let log = '';
    const read = (chunk: Buffer) => {
      log += chunk;
      const found = /listening on http:\/\/(127\.0\.0\.1:\d+)\//.exec(log);
      if (found) resolve(found[1]);
    };
    child.stdout!.on('data', read);
    child.stderr!.on('data', read);
    child.on('error', reject).on('exit', () => reject(new Error(`The editor exited:\n${log}`)));
  });
}
