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
          ...timeouts,
        },
      },
      { test: { name: 'integration', include: ['test/integration/**/*.test.mjs'], ...timeouts } },
      { test: { name: 'browser', include: ['test/browser/**/*.test.mjs'], ...timeouts } },
    ],
  },
});
