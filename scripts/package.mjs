// The end of `npm run package`: leaves one .vsix in the root.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import * as path from 'node:path';
import { ROOT } from './processes.mjs';
import { writeVsix } from './vsix.mjs';

const { name, version } = JSON.parse(readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
for (const file of readdirSync(ROOT)) {
  if (file.startsWith(`${name}-`) && file.endsWith('.vsix')) rmSync(path.join(ROOT, file));
}
await writeVsix(`${name}-${version}.vsix`);
if (!process.env.MLPIPE_PUBLIC_URL) {
  console.log(
    'Its page has no pictures or links; set MLPIPE_PUBLIC_URL to where this project is public to give it them.',
  );
}
