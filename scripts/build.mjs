// Builds everything that ships into dist/. `node scripts/build.mjs cli worker` builds only the bundles named.
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { buildTypes } from './build-types.mjs';
import { buildWebviews } from './build-webviews.mjs';
import { writeSchema } from './write-schema.mjs';

const NODE_BUNDLES = {
  cli: 'core/hosts/cli/main.ts',
  worker: 'core/hosts/engine/worker.ts',
  engine: 'core/hosts/engine/main.ts',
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
  logLevel: 'warning',
};

// iconv-lite's tables would be a third of each bundle, parsed at every start, and few files need them.
const ICONV = 'vendor/iconv-lite';
const iconvApart = {
  name: 'iconv-apart',
  setup: (builder) => builder.onResolve({ filter: /^iconv-lite$/ }, () => ({ path: `./${ICONV}.js`, external: true })),
};

// Workers are given parameters that are already checked, so the schemas in the declarations are never built there.
const withoutZod = {
  name: 'without-zod',
  setup(builder) {
    builder.onResolve({ filter: /^zod$/ }, () => ({ path: 'zod', namespace: 'absent' }));
    builder.onLoad({ filter: /^zod$/, namespace: 'absent' }, () => ({ contents: 'module.exports = {};' }));
    builder.onLoad({ filter: /core[\\/]pipeline[\\/](params|schema)\.ts$/ }, ({ path }) => ({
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
await Promise.all([
  ...Object.entries(NODE_BUNDLES)
    .filter(([name]) => wanted(name))
    .map(([name, entry]) =>
      build({
        ...FOR_NODE,
        entryPoints: { [name]: entry },
        plugins: [iconvApart, ...(OWN_PLUGINS[name] ?? [])],
      }),
    ),
  build({ ...FOR_NODE, entryPoints: { [ICONV]: 'iconv-lite' } }),
  wanted('webview') && buildWebviews(),
  wanted('schema') && writeSchema(),
  wanted('api') && buildTypes(),
]);
