import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as path from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { ROOT } from './processes.mjs';

const PACKED_README = 'build/vsix/README.md';

/** Packs what is already built. */
export async function writeVsix(file) {
  const packagePath = path.resolve(ROOT, file);
  const readme = path.join(ROOT, PACKED_README);
  for (const output of [packagePath, readme]) mkdirSync(path.dirname(output), { recursive: true });
  writeFileSync(readme, selfContained(readFileSync(path.join(ROOT, 'README.md'), 'utf8')));
  await createVSIX({
    cwd: ROOT,
    packagePath,
    readmePath: PACKED_README,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
}

/** An extension's page loads only what has a web address, so local pictures are left out and links become their text. */
function selfContained(markdown) {
  return markdown.replace(/(!?)\[([^\]]*)\]\((?!\w+:|#)[^)\s]+\)/g, (_, isImage, text) => (isImage ? '' : text));
}
