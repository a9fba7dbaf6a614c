// Compiles each AssemblyScript entry core/**/assembly/NAME.ts to build/kernels/NAME.ts, a typed module that holds the
// WebAssembly as text so that bundles and tests import it like any other file. Shared code goes in assembly/lib/.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const SCRIPT = fileURLToPath(import.meta.url);
const ROOT = join(dirname(SCRIPT), '..');
const OUTPUT = join(ROOT, 'build', 'kernels');

/** Kernels share a thread's memory, so each has its own room for constants in the first megabyte. */
const CONSTANTS_BYTES = 2 ** 14;
const MOST_KERNELS = 2 ** 20 / CONSTANTS_BYTES - 1;

export async function buildKernels() {
  const entries = findEntries();
  if (entries.size > MOST_KERNELS) throw new Error(`There is room for ${MOST_KERNELS} kernels.`);
  mkdirSync(OUTPUT, { recursive: true });
  for (const stale of readdirSync(OUTPUT)) {
    if (stale.endsWith('.ts') && !entries.has(stale)) rmSync(join(OUTPUT, stale));
  }
  const slots = slotsOf([...entries.keys()]);
  for (const [name, entry] of entries) {
    const output = join(OUTPUT, name);
    const base = CONSTANTS_BYTES * (slots.indexOf(name) + 1);
    const stamp = `// Generated from ${relative(ROOT, entry).replaceAll('\\', '/')} (${fingerprint(entry)} at ${base}).\n`;
    if (existsSync(output) && readFileSync(output, 'utf8').startsWith(stamp)) continue;
    const { binary, declarations } = await compile(entry, base);
    const draft = `${output}.${process.pid}`;
    writeFileSync(draft, stamp + moduleText(await optimise(binary), declarations));
    renameSync(draft, output);
  }
}

/** The name by which vitest's `globalSetup` calls it. */
export const setup = buildKernels;

function findEntries() {
  const entries = new Map();
  for (const path of readdirSync(join(ROOT, 'core'), { recursive: true }).sort()) {
    if (!path.endsWith('.ts') || basename(dirname(path)) !== 'assembly') continue;
    if (entries.has(basename(path))) throw new Error(`Two kernels are named ${basename(path)}; rename core/${path}.`);
    entries.set(basename(path), join(ROOT, 'core', path));
  }
  return entries;
}

/** Placed by a hash of the name, so that a new kernel seldom moves another and has it compiled again. */
function slotsOf(names) {
  const slots = new Array(MOST_KERNELS);
  for (const name of names) {
    let slot = createHash('sha256').update(name).digest().readUInt32LE() % MOST_KERNELS;
    while (slots[slot]) slot = (slot + 1) % MOST_KERNELS;
    slots[slot] = name;
  }
  return slots;
}

/** A hash of everything that shapes the output: the entry, what it imports, this script and the compiler's version. */
function fingerprint(entry) {
  const hash = createHash('sha256');
  hash.update(readFileSync(SCRIPT)).update(readFileSync(join(ROOT, 'node_modules/assemblyscript/package.json')));
  const sources = new Set([entry]);
  for (const source of sources) {
    const text = readFileSync(source, 'utf8');
    hash.update(text);
    for (const [, path] of text.matchAll(/from '(\.[^']+)'/g)) sources.add(join(dirname(source), `${path}.ts`));
  }
  return hash.digest('hex').slice(0, 16);
}

async function compile(entry, base) {
  const { default: asc } = await import('assemblyscript/asc');
  const files = new Map();
  const options = `--enable simd --runtime stub --noAssert --use abort= --importMemory --memoryBase ${base} --maximumMemory 65536 --debug`;
  const { error, stderr } = await asc.main(
    [
      relative(ROOT, entry),
      '--baseDir',
      ROOT,
      '--outFile',
      'kernel.wasm',
      '--textFile',
      'kernel.wat',
      '--bindings',
      'raw',
      ...options.split(' '),
    ],
    { writeFile: (name, contents) => void files.set(basename(name), contents) },
  );
  if (error) throw new Error(`${entry} did not compile.\n${stderr}`);
  const segments = files.get('kernel.wat').matchAll(/\(data \S+ \(i32\.const (\d+)\) "(.*)"\)/g);
  for (const [, offset, text] of segments) {
    const end = Number(offset) + text.replace(/\\([\da-f]{2}|.)/g, '.').length;
    if (end > base + CONSTANTS_BYTES) throw new Error(`${entry} has over ${CONSTANTS_BYTES} bytes of constants.`);
  }
  return { binary: files.get('kernel.wasm'), declarations: files.get('kernel.d.ts') };
}

// V8 swaps in optimised WebAssembly only when a function is next called, so a function with a loop must stay a function
// of its own. The compiler's -O3 would merge them all; this inlines only those without loops.
async function optimise(binary) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } = binaryen.Features;
  const module = binaryen.readBinary(binary);
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setOneCallerInlineMaxSize(0);
  binaryen.setFlexibleInlineMaxSize(400);
  binaryen.setAllowInliningFunctionsWithLoops(false);
  // Folds `pointer + 16` into a load's own offset, which is sound because no array starts near address 0.
  binaryen.setLowMemoryUnused(true);
  // Names let a profile show which kernel is hot.
  binaryen.setDebugInfo(true);
  module.optimize();
  module.optimize();
  const bytes = Buffer.from(module.emitBinary());
  module.dispose();
  return bytes;
}

function moduleText(bytes, declarations) {
  const memoryImport = '\x03env\x06memory\x02';
  const importAt = bytes.indexOf(memoryImport, 0, 'latin1');
  if (importAt < 0) throw new Error('A kernel must use memory.');
  // Marks the imported memory as shared. The compiler's own switch for that would bring in atomics.
  bytes[importAt + memoryImport.length] = 3;
  const functions = [...declarations.matchAll(/^\s+export function (\w+\(.*)$/gm)].map(([, text]) => `  ${text}\n`);
  return `import { Kernel } from '../../core/foundation/numeric/kernel';

export interface Exports {
${functions.join('')}}

export default new Kernel<Exports>('${bytes.toString('base64')}');
`;
}

if (process.argv[1] === SCRIPT) await buildKernels();
