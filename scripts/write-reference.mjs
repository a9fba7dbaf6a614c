// Writes docs/reference.md from the declarations of steps, models and metrics.
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { referencePage } from './reference-page.mjs';

const DECLARATIONS = [
  'core/learn/steps/registry',
  'core/learn/models/registry',
  'core/learn/evaluation/metrics/registry',
];

await buildKernels();
await build({
  stdin: { contents: DECLARATIONS.map((path) => `export * from './${path}';`).join('\n'), resolveDir: '.' },
  outfile: 'build/declarations.mjs',
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
});
writeFileSync('docs/reference.md', referencePage(await import('../build/declarations.mjs')));
