import { existsSync, readdirSync } from 'node:fs';
import { build } from 'esbuild';

/** Bundles each webview/NAME/main.ts, and the stylesheets that it imports, to dist/webview/NAME.js and NAME.css. */
export async function buildWebviews() {
  const entries = readdirSync('webview').map((name) => [name, `webview/${name}/main.ts`]);
  return build({
    entryPoints: Object.fromEntries(entries.filter(([, entry]) => existsSync(entry))),
    outdir: 'dist/webview',
    bundle: true,
    format: 'iife',
    target: 'es2022',
    minify: true,
    metafile: true,
    logLevel: 'warning',
  });
}
