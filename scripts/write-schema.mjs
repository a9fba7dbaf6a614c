import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { build } from 'esbuild';

/** Writes the pipeline file's JSON Schema, and its form for VS Code, from the declarations of steps and models. */
export async function writeSchema() {
  const outfile = resolve('build/json-schema.cjs');
  await build({
    entryPoints: ['core/views/language/json-schema.ts'],
    outfile,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    logLevel: 'warning',
  });
  const { portableSchema, editorSchema } = createRequire(import.meta.url)(outfile);
  mkdirSync('dist', { recursive: true });
  writeFileSync('dist/schema.json', JSON.stringify(portableSchema()));
  writeFileSync('dist/editor-schema.json', JSON.stringify(editorSchema()));
}
