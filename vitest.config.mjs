import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const files = ['test/unit', 'test/parity']
  .flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
  )
  .filter((file) => file.endsWith('.test.ts'));

/** Loading core takes longer than most files' tests, so files share it, unless they mock a module or use one that holds a folder. */
const needsOwnModules = (file) => /vi\.mock\(|\/(files|runs)';/.test(readFileSync(file, 'utf8'));

const project = (name, isolate) => ({
  test: {
    name,
    isolate,
    include: files.filter((file) => needsOwnModules(file) === isolate),
    // A guard against hangs only: speed is the benchmark's business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

export default defineConfig({
  test: {
    globalSetup: 'scripts/build-kernels.mjs',
    maxWorkers: '100%',
    projects: [project('shared', false), project('apart', true)],
  },
});
