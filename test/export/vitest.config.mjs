import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// These tests run exported files in the Python that MLPIPE_PYTHON names, so they are no part of `npm test`.
export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: { include: ['test/export/**/*.test.ts'], testTimeout: 900_000, hookTimeout: 300_000, fileParallelism: false },
});
