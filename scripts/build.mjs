// Builds everything that ships into dist/. `node scripts/build.mjs cli worker` builds only the bundles named.
import { writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { buildTypes } from './build-types.mjs';
import { buildWebviews } from './build-webviews.mjs';
import { writeSchema } from './write-schema.mjs';

const NODE_BUNDLES = {
  cli: 'core/hosts/cli/main.ts',
  worker: 'core/hosts/engine/worker.ts',
  engine: 'core/hosts/engine/main.ts',
  'side-worker': 'core/hosts/engine/side-worker.ts',
  api: 'core/hosts/api/index.ts',
  extension: 'extension/main.ts',
};

const FOR_NODE = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // jsonc-parser's CommonJS entry hides its requires from bundlers.
  mainFields: ['module', 'main'],

  minifyWhitespace: true,
  sourcemap: 'linked',
  metafile: true,
  logLevel: 'warning',
};

// Libraries that few commands need. Each is a bundle of its own in dist/vendor, so that the others need not parse it.
const VENDOR = {
  'iconv-lite': 'iconv-lite',
  fflate: 'fflate',
  saxes: 'saxes',
  'hyparquet-writer': 'hyparquet-writer',
  parquet: './core/table/parquet/library.ts',
  mcp: './core/hosts/mcp/sdk.ts',
};
const vendorApart = {
  name: 'vendor-apart',
  setup(builder) {
    for (const [name, entry] of Object.entries(VENDOR)) {
      const isOurs = entry.startsWith('.');
      builder.onResolve(
        { filter: new RegExp(isOurs ? `/${basename(entry, '.ts')}$` : `^${entry}$`) },
        ({ path, resolveDir }) =>
          !isOurs || resolve(resolveDir, `${path}.ts`) === resolve(entry)
            ? { path: `./vendor/${name}.js`, external: true }
            : undefined,
      );
    }
  },
};

// Workers are given parameters that are already checked, so the schemas in the declarations are never built there.
const withoutZod = {
  name: 'without-zod',
  setup(builder) {
    builder.onResolve({ filter: /^zod$/ }, () => ({ path: 'zod', namespace: 'absent' }));
    builder.onLoad({ filter: /^zod$/, namespace: 'absent' }, () => ({ contents: 'module.exports = {};' }));
    builder.onLoad({ filter: /experiment[\\/]pipeline[\\/](params|[\w-]*schema)\.ts$/ }, ({ path }) => ({
      errors: [{ text: `${path} builds schemas, so the worker's entry point must not reach it.` }],
    }));
  },
};

// Each `import * as vscode` would copy the editor's hundreds of exports, which is half the cost of activation.
const vscodeOnce = {
  name: 'vscode-once',
  setup(builder) {
    builder.onResolve({ filter: /^vscode$/ }, ({ path, namespace }) =>
      namespace === 'once' ? { path, external: true } : { path, namespace: 'once' },
    );
    builder.onLoad({ filter: /^vscode$/, namespace: 'once' }, () => ({ contents: "export * from 'vscode';" }));
  },
};

const OWN_PLUGINS = { worker: [withoutZod], extension: [vscodeOnce] };

const only = process.argv.slice(2);
const wanted = (name) => only.length === 0 || only.includes(name);

await buildKernels();
const results = await Promise.all([
  ...Object.entries(NODE_BUNDLES)
    .filter(([name]) => wanted(name))
    .map(([name, entry]) =>
      build({
        ...FOR_NODE,
        entryPoints: { [name]: entry },
        plugins: [vendorApart, ...(OWN_PLUGINS[name] ?? [])],
      }),
    ),
  build({
    ...FOR_NODE,
    outdir: 'dist/vendor',
    entryPoints: VENDOR,
  }),
  wanted('webview') && buildWebviews(),
  wanted('schema') && writeSchema(),
  wanted('api') && buildTypes(),
]);

// What really went into the bundles, for the licence notices.
const outputs = results.flatMap((result) => Object.values(result?.metafile?.outputs ?? {}));
writeFileSync('build/bundled.json', JSON.stringify(outputs.flatMap(({ inputs }) => Object.keys(inputs))));
