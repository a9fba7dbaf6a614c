// Makes a clean dist/ with all that is released. npm runs it for `npm ci`, `npm pack` and an install from a git URL.
import { rmSync } from 'node:fs';
import * as path from 'node:path';
import { node, ROOT } from './processes.mjs';

node('scripts/install.mjs');
rmSync(path.join(ROOT, 'dist'), { recursive: true, force: true });
node('scripts/build.mjs');
node('scripts/write-notices.mjs');
