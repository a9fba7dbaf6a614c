// Makes a clean dist/ with all that is released. npm runs it for `npm ci`, `npm pack` and an install from a git URL.
import { lstatSync, mkdirSync, readFileSync, realpathSync, rmSync, unlinkSync } from 'node:fs';
import * as path from 'node:path';
import { node, ROOT } from './processes.mjs';

/**
 * `npm install --global GIT_URL` prepares its temporary clone with a second npm that inherits `--global`. That one
 * replaces the package's folder with a link to the clone, which is then deleted. This puts the folder back.
 */
function undoLinkToClone() {
  const { npm_config_global: isGlobal, npm_config_global_prefix: prefix } = process.env;
  if (isGlobal !== 'true' || !prefix || !path.basename(ROOT).startsWith('git-clone')) return;
  const { name } = JSON.parse(readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
  const folder = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink() || realpathSync(folder) !== ROOT) return;
  unlinkSync(folder);
  mkdirSync(folder);
}

node('scripts/install.mjs');
rmSync(path.join(ROOT, 'dist'), { recursive: true, force: true });
node('scripts/build.mjs');
node('scripts/write-notices.mjs');
undoLinkToClone();
