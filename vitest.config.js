import { defineConfig } from 'vitest/config';

// It installs from the registry, so it runs only with `npm run test:package`.
const PACKAGE_TEST = 'test/package.test.ts';

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'package' ? [PACKAGE_TEST] : ['src/**/*.test.ts', 'test/**/*.test.ts', `!${PACKAGE_TEST}`],
    setupFiles: ['test/support/seed.ts'],
    // Whole-system tests start real processes, which is slow on a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 15_000, interval: 25 } },
  },
}));
