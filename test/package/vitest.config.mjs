import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/package/*.test.ts'],
    // Each install fetches and builds everything.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    reporters: 'verbose',
  },
});
