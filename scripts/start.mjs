// The end of `npm start`: trains a sample, then opens the samples in VS Code with the extension loaded.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import * as path from 'node:path';
import { node, ROOT } from './processes.mjs';

const isWindows = process.platform === 'win32';

function findDesktopCode() {
  const code = (process.env.PATH ?? '')
    .split(path.delimiter)
    .map((folder) => path.join(folder, isWindows ? 'code.cmd' : 'code'))
    .find((file) => existsSync(file));
  // In a remote window's terminal, `code` is a relay that cannot load an extension from source.
  return code && !realpathSync(code).includes('remote-cli') ? code : undefined;
}

function openSamples(code) {
  const args = [`--extensionDevelopmentPath=${ROOT}`, path.join(ROOT, 'samples')];
  const { status } = isWindows
    ? spawnSync([code, ...args].map((word) => `"${word}"`).join(' '), { shell: true, stdio: 'inherit' })
    : spawnSync(code, args, { stdio: 'inherit' });
  return status === 0;
}

node('dist/cli.js', 'run', 'samples/first-comparison.mlpipe.json');

const code = findDesktopCode();
if (code && openSamples(code)) {
  console.log('\nVS Code is opening the samples. Right-click customers.csv and choose "Train Model…".');
} else {
  console.log(`
${code ? 'VS Code did not start' : 'Desktop VS Code (`code`) is not on the PATH'}. To go on:

  In VS Code      npm run package, then "Extensions: Install from VSIX…" and choose the .vsix in this folder.
                  Open samples/, right-click customers.csv and choose "Train Model…".
  In a terminal   node dist/cli.js train samples/houses.csv --target price
                  node dist/cli.js --help`);
}
