// Installs VS Code's server build (code-server), and the Node that it needs, from the npm registry alone.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';

const CODE_SERVER_VERSION = '4.139.1';
// Its major version must match code-server's `engines.node`.
const NODE_VERSION = '24.21.0';
const STAMP = `code-server@${CODE_SERVER_VERSION} node@${NODE_VERSION}`;

export const CACHE = process.env.MLPIPE_CACHE ?? path.join(os.homedir(), '.cache', 'mlpipe');
const EDITOR = path.join(CACHE, 'editor');

export const EDITOR_NODE = path.join(EDITOR, 'node/bin/node');
export const EDITOR_ENTRY = path.join(EDITOR, 'code-server/out/node/entry.js');

export function findChromium(): string | undefined {
  if (process.env.CHROMIUM_PATH) return process.env.CHROMIUM_PATH;
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => folders.map((folder) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));
}

/** Why this machine cannot run the server build, if it cannot. */
export function serverObstacle(): string | undefined {
  if (process.platform !== 'linux') return 'the server build of VS Code is set up on Linux only';
  return findChromium() ? undefined : 'there is no Chromium on the PATH (install it, or set CHROMIUM_PATH)';
}

export function installServer(): void {
  const stampFile = path.join(EDITOR, '.installed');
  if (fs.existsSync(stampFile) && fs.readFileSync(stampFile, 'utf8').trim() === STAMP) return;
  if (/\s/.test(CACHE)) throw new Error(`node-gyp cannot build in a path with spaces; set MLPIPE_CACHE (${CACHE}).`);
  console.log(`Installing ${STAMP} in ${EDITOR} (about 800 MB, once; needs tar, python3, make and g++)…`);

  // Built aside and then renamed, so that an interrupted or concurrent install is never taken for a whole one.
  fs.mkdirSync(CACHE, { recursive: true });
  const staging = fs.mkdtempSync(`${EDITOR}-`);
  try {
    build(staging);
    fs.writeFileSync(path.join(staging, '.installed'), `${STAMP}\n`);
    fs.rmSync(EDITOR, { recursive: true, force: true });
    fs.renameSync(staging, EDITOR);
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}

function build(folder: string): void {
  const [node, server] = [path.join(folder, 'node'), path.join(folder, 'code-server')];
  const vscode = path.join(server, 'lib/vscode');
  unpack(`node-linux-${process.arch}@${NODE_VERSION}`, node);
  unpack(`code-server@${CODE_SERVER_VERSION}`, server);

  // From here npm runs on the editor's Node, and node-gyp builds against that Node's headers.
  const env = { ...process.env, PATH: `${node}/bin:${process.env.PATH}`, npm_config_nodedir: node, JOBS: 'max' };
  const npm = (cwd: string, ...args: string[]) =>
    execFileSync('npm', [...args, '--prefix', cwd, '--loglevel=error'], { cwd, env, stdio: 'inherit' });
  // Not `npm ci`: the shrinkwrap in lib/vscode is out of step with its package.json.
  for (const cwd of [server, vscode, path.join(vscode, 'extensions')]) {
    npm(cwd, 'install', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund');
  }
  // spdlog writes output channels, and the watchdog ends an orphaned extension host.
  npm(vscode, 'rebuild', '@vscode/spdlog', '@vscode/native-watchdog');
  fs.rmSync(path.join(vscode, 'extensions/copilot'), { recursive: true, force: true });
}

function unpack(spec: string, cwd: string): void {
  fs.mkdirSync(cwd, { recursive: true });
  const archive = execFileSync('npm', ['pack', '--loglevel=error', spec], { cwd, encoding: 'utf8' }).trim();
  execFileSync('tar', ['xzf', archive, '--strip-components=1'], { cwd });
  fs.rmSync(path.join(cwd, archive));
}
