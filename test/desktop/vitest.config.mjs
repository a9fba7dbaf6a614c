import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/desktop/*.test.ts'], fileParallelism: false, testTimeout: 900_000, hookTimeout: 900_000 },
});
