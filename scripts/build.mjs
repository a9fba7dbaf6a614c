// Builds everything that ships into dist/. `node scripts/build.mjs cli worker` builds only the bundles named.

import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { buildTypes } from './build-types.mjs';
import { buildWebviews } from './build-webviews.mjs';
import { writeSchema } from './write-schema.mjs';

const NODE_BUNDLES = {
  cli: 'core/cli/main.ts',
  worker: 'core/engine/worker.ts',
  engine: 'core/engine/main.ts',
  api: 'core/api/index.ts',
  extension: 'extension/main.ts',
};

const only = process.argv.slice(2);
const wanted = (name) => only.length === 0 || only.includes(name);

await buildKernels();
await Promise.all([
  build({
    entryPoints: Object.fromEntries(Object.entries(NODE_BUNDLES).filter(([name]) => wanted(name))),
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    external: ['vscode'],
    // jsonc-parser's CommonJS entry hides its requires from bundlers.
    mainFields: ['module', 'main'],
    minifyWhitespace: true,
    sourcemap: 'linked',
    logLevel: 'warning',
  }),
  wanted('webview') && buildWebviews(),
  wanted('schema') && writeSchema(),
  wanted('api') && buildTypes(),
]);
