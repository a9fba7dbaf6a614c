import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as path from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { marketplacePage } from './marketplace-page.mjs';
import { ROOT } from './processes.mjs';

const PACKED_README = 'build/vsix/README.md';

/** Packs what is already built. */
export async function writeVsix(file) {
  const packagePath = path.resolve(ROOT, file);
  const readme = path.join(ROOT, PACKED_README);
  for (const output of [packagePath, readme]) mkdirSync(path.dirname(output), { recursive: true });
  writeFileSync(
    readme,
    marketplacePage(readFileSync(path.join(ROOT, 'docs/marketplace.md'), 'utf8'), process.env.MLPIPE_PUBLIC_URL),
  );
  await createVSIX({
    cwd: ROOT,
    packagePath,
    readmePath: PACKED_README,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
}
