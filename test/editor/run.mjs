// Usage: node test/editor/run.mjs [--scenes] [--no-build] [--bail] [-t TEXT] [PART_OF_A_PATH…]
// Runs host/*.test.ts in the extension host and ui/*.test.ts through the installed .vsix; with --scenes, scenes/*.ts.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { node, ROOT } from '../../scripts/processes.mjs';
import { writeVsix } from '../../scripts/vsix.mjs';
import { bundle, load } from './bundle.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    bail: { type: 'boolean', default: false },
    scenes: { type: 'boolean' },
    'no-build': { type: 'boolean' },
    test: { type: 'string', short: 't', default: '' },
  },
});
process.chdir(ROOT);

function chosen(folder, ending) {
  const names = existsSync(`test/editor/${folder}`) ? readdirSync(`test/editor/${folder}`).sort() : [];
  return names
    .map((name) => `test/editor/${folder}/${name}`)
    .filter((file) => file.endsWith(ending))
    .filter((file) => !positionals.length || positionals.some((part) => file.includes(part.replaceAll('\\', '/'))));
}

const listOf = (files) => `[${files.map((file) => `{ name: '${file}', load: () => import('./${file}') }`)}]`;

const hostFiles = values.scenes ? [] : chosen('host', '.test.ts');
const browserFiles = values.scenes ? chosen('scenes', '.ts') : chosen('ui', '.test.ts');
if (!hostFiles.length && !browserFiles.length) {
  console.error(`No file under test/editor matches ${positionals.join(' or ')}.`);
  process.exit(2);
}

if (!values['no-build']) node('scripts/build.mjs');
if (browserFiles.length) await writeVsix('build/editor/mlpipe.vsix');
rmSync('build/editor/failures', { recursive: true, force: true });

const choices = { filter: values.test, bail: values.bail };
const hostSource = `import { runInHost } from './test/editor/harness/host';
  export const run = () => runInHost(${listOf(hostFiles)}, ${JSON.stringify(choices)}, ${JSON.stringify(ROOT)});`;
const hostSuite = hostFiles.length ? await bundle('host', hostSource) : undefined;
const { runPlan, files } = await load(
  'browser',
  `export { runPlan } from './test/editor/harness/main'; export const files = ${listOf(browserFiles)};`,
);

const { passed, failed } = await runPlan({ hostSuite, browserFiles: files, choices });
console.log(`${passed} passed, ${failed} failed`);
process.exit(failed || !passed ? 1 : 0);
