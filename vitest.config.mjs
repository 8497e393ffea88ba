import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'node',
          include: ['test/**/*.test.mjs'],
          exclude: ['test/browser/**', 'test/integration/**'],
          // Loading the source anew for each file would take longer than its tests, so a test undoes what it patches.
          isolate: false,
          maxWorkers: '100%',
          sequence: { groupOrder: 1 },
          ...timeouts,
        },
      },
      { test: { name: 'integration', include: ['test/integration/**/*.test.mjs'], ...timeouts } },
      { test: { name: 'browser', include: ['test/browser/**/*.test.mjs'], ...timeouts } },
    ],
  },
});
