// Node 20 runs no TypeScript, so the harness and the chosen tests are bundled first.
import { createRequire } from 'node:module';
import * as path from 'node:path';
import { build } from 'esbuild';

/** Bundles `source`, whose imports are relative to the checkout, into build/editor/NAME.cjs. Returns its path. */
export async function bundle(name, source) {
  const outfile = path.resolve('build/editor', `${name}.cjs`);
  await build({
    stdin: { contents: source, resolveDir: process.cwd(), loader: 'ts' },
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['vscode', 'playwright-core', '@vscode/test-electron'],
    sourcemap: 'inline',
    logLevel: 'warning',
  });
  return outfile;
}

export async function load(name, source) {
  process.setSourceMapsEnabled(true);
  return createRequire(import.meta.url)(await bundle(name, source));
}
