import { defineConfig } from 'vitest/config';

// Each runs only in its own mode, which a script in package.json names.
const APART = {
  endurance: 'test/endurance.test.ts',
  package: 'test/package.test.ts',
  record: 'test/released/record.test.ts',
};
const USUAL = ['src/**/*.test.ts', 'test/**/*.test.ts', ...Object.values(APART).map((file) => `!${file}`)];

export default defineConfig(({ mode }) => ({
  test: {
    include: APART[mode] ? [APART[mode]] : USUAL,
    setupFiles: ['test/support/seed.ts'],
    // Whole-system tests start real processes, which is slow on a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 15_000, interval: 25 } },
  },
}));
