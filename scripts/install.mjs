// Installs the packages in package-lock.json, unless node_modules already holds them. It may import no package.
import { existsSync, readFileSync } from 'node:fs';
import * as path from 'node:path';
import { npmCommand, ROOT, run } from './processes.mjs';

const read = (file) => JSON.parse(readFileSync(path.join(ROOT, file), 'utf8'));

function isCurrent() {
  // npm writes this list last, so an interrupted install has none.
  if (!existsSync(path.join(ROOT, 'node_modules/.package-lock.json'))) return false;
  return Object.entries(read('package-lock.json').packages).every(([folder, { version, optional }]) => {
    if (!folder) return true;
    const manifest = `${folder}/package.json`;
    return existsSync(path.join(ROOT, manifest)) ? read(manifest).version === version : optional;
  });
}

if (Number.parseInt(process.versions.node) < 20) {
  console.error(`mlpipe needs Node 20 or later, and this is ${process.version}.`);
  process.exit(1);
}

if (!isCurrent()) {
  // No package here needs its install script, and ours would build a second time. The other flags undo what
  // `npm install --global GIT_URL` passes down, which would otherwise install this checkout's tools nowhere.
  const flags = ['--ignore-scripts', '--include=dev', '--global=false', '--location=project', '--dry-run=false'];
  run(...npmCommand(['ci', ...flags, '--prefix', ROOT, '--no-audit', '--no-fund']), { stdio: ['ignore', 2, 2] });
}
