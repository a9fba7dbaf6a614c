import { mkdirSync } from 'node:fs';
import * as path from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { ROOT } from './processes.mjs';

/** Packs what is already built. */
export async function writeVsix(file) {
  const packagePath = path.resolve(ROOT, file);
  mkdirSync(path.dirname(packagePath), { recursive: true });
  await createVSIX({
    cwd: ROOT,
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
}
