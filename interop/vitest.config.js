import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['*.test.ts'],
    execArgv: ['--require', fileURLToPath(new URL('guard.cjs', import.meta.url))],
    setupFiles: ['../test/support/seed.ts'],
    // The published SDK takes seconds to load on a busy machine, and 3 s more to apply each push.
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 100 } },
  },
});
