import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    globalSetup: 'scripts/build-kernels.mjs',
    include: ['test/unit/**/*.test.ts', 'test/parity/**/*.test.ts'],
    // A guard against hangs only: speed is the benchmark's business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
