// The benchmark: node test/bench/run.mjs [NAME…] [--repeats N] [--generated] [--write]. See docs/benchmark.md.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { ensurePython } from '../../scripts/python-env.mjs';
import { markdownTable } from './format.mjs';
import { measure } from './measure.mjs';

/**
 * Each names a module here whose default export is `{ name, parts?, run(bench, parts) }`. `run` resolves to
 * `{ columns, rows, holds, notes?, remarks?, unpublished?, repeats? }`, or to `{ skipped }` with the reason. A part can be
 * asked for by name. The page gets the notes, but not the remarks, the columns named in `unpublished`, or the targets.
 */
const SECTIONS = [
  'workloads',
  'breadth',
  'additions',
  'large',
  'growth',
  'formats',
  'threads',
  'asked',
  'saving',
  'rerun',
  'explanations',
  'noise',
  'start-up',
  'activation',
  'quality-quick',
  'quality-thorough',
  'quality-unseen',
];

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PAGES = ['performance.md', 'quality.md'].map((name) => join(ROOT, 'docs', name));
const CLI = join(ROOT, 'dist', 'cli.js');
const SHARED = join(ROOT, '..', 'shared');
const OPTIONS = {
  repeats: { type: 'string', default: '3' },
  generated: { type: 'boolean' },
  write: { type: 'boolean' },
};

function refuse(message) {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({ options: OPTIONS, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

async function chooseSections(names) {
  const files = SECTIONS.map((name) => new URL(`${name}.mjs`, import.meta.url)).filter((file) => existsSync(file));
  const sections = (await Promise.all(files.map((file) => import(file)))).map((module) => module.default);
  const known = sections.flatMap(({ name, parts = [] }) => [name, ...parts]);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) refuse(`There is no benchmark named ${unknown}; choose from ${known.join(', ')}.`);
  return sections.flatMap((section) => {
    const { name, parts: all = [] } = section;
    if (!names.length || names.includes(name)) return [{ section, parts: all, whole: true }];
    const parts = all.filter((part) => names.includes(part));
    return parts.length ? [{ section, parts, whole: parts.length === all.length }] : [];
  });
}

/** Importing the peers also compiles and caches their files, so that their first timed run is not the slowest. */
async function describeSetting({ python }) {
  const script = `import platform, lightgbm, pandas, sklearn.ensemble, sklearn.compose
print(f"Python {platform.python_version()}, scikit-learn {sklearn.__version__}, pandas {pandas.__version__}, LightGBM {lightgbm.__version__}")`;
  const peers = (await measure(python, ['-c', script])).stdout.trim();
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GB, ${type()}`;
  return `${machine}; mlpipe ${version}, Node ${process.versions.node}, ${peers}.`;
}

function publishedTable({ columns, rows, unpublished = [] }) {
  const isShown = (_, index) => !['Target', 'Holds', ...unpublished].includes(columns[index]);
  return markdownTable(
    columns.filter(isShown),
    rows.map((row) => row.filter(isShown)),
  );
}

function writeBetweenMarkers(file, name, text) {
  const [opening, closing] = [`<!-- bench:${name} -->`, `<!-- /bench:${name} -->`];
  const page = readFileSync(file, 'utf8');
  const [from, to] = [page.indexOf(opening), page.indexOf(closing)];
  if (from < 0 || to < from) throw new Error(`${file} needs ${opening} and then ${closing}.`);
  writeFileSync(file, `${page.slice(0, from)}${opening}\n\n${text}\n\n${page.slice(to)}`);
}

/** The manual describes the machine once, so a table names its own only when that is another. */
function writeSection(name, result, { repeats, setting }) {
  const file = PAGES.find((path) => readFileSync(path, 'utf8').includes(`<!-- bench:${name} -->`)) ?? PAGES[0];
  const where = readFileSync(PAGES[0], 'utf8').includes(`\n${setting}\n`) ? '.' : ` on ${setting}`;
  const footer = `<sub>${repeats > 1 ? `Median of ${repeats} runs` : 'One run'}${where}</sub>`;
  const notes = [...(result.notes ?? []), footer].join('\n').replace(/ \(targets?: [^)]*\)/g, '');
  writeBetweenMarkers(file, name, `${publishedTable(result)}\n\n${notes}`);
}

/** Prints each section as it finishes, and returns the names of those that failed or missed a target. */
async function runSections(bench, chosen, { write, isEverything }) {
  const setting = await describeSetting(bench);
  console.log(setting);
  if (write && isEverything) writeBetweenMarkers(PAGES[0], 'machine', setting);
  const missed = [];
  for (const { section, parts, whole } of chosen) {
    console.log(`\n## ${section.name}\n`);
    try {
      const result = await section.run(bench, parts);
      const { skipped, columns, rows, holds, notes = [], remarks = [], repeats = bench.repeats } = result;
      if (skipped) {
        console.log(`Skipped: ${skipped}`);
        continue;
      }
      console.log([markdownTable(columns, rows), ...notes, ...remarks].join('\n'));
      if (!holds) missed.push(section.name);
      if (write && whole) writeSection(section.name, result, { repeats, setting });
      else if (write) bench.log('Not written, because only part of the section ran.');
    } catch (error) {
      console.error(error.message);
      missed.push(section.name);
    }
  }
  return missed;
}

const { values, positionals } = readArguments();
const repeats = Number(values.repeats);
if (!Number.isInteger(repeats) || repeats < 1) refuse('--repeats takes a whole number of 1 or more.');
const chosen = await chooseSections(positionals);
if (!existsSync(CLI)) refuse('There is no build to measure; run npm run build first.');

const python = ensurePython({ latest: true });
const scratch = mkdtempSync(join(tmpdir(), 'mlpipe-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));
process.on('SIGTERM', () => process.exit(143));
const shared = !values.generated && existsSync(join(SHARED, 'bench')) ? SHARED : undefined;
const log = (text) => console.error(`… ${text}`);
const bench = { repeats, python, cli: CLI, root: ROOT, shared, scratch, log, measure };

const missed = await runSections(bench, chosen, { write: values.write, isEverything: !positionals.length });
console.log(missed.length ? `\nNot every target holds: see ${missed.join(', ')}.` : '\nEvery target measured holds.');
process.exitCode = missed.length ? 1 : 0;
