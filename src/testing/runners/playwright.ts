// biome-ignore-all lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
import { test as base } from '@playwright/test';
import type { LogScope } from '../log-scope';
import { TestHooks } from '../test-hooks';

export { expect } from '@playwright/test';

/** Playwright's `test`, with the fixture `logs`, which checks each test whether or not the test asks for it. */
export const test = base.extend<{ logs: LogScope }, { logcheckHooks: TestHooks }>({
  logcheckHooks: [
    async ({}, use) => {
      const hooks = new TestHooks();
      await use(hooks);
      hooks.stop();
    },
    { scope: 'worker', auto: true, box: true },
  ],
  logs: [
    async ({ logcheckHooks }, use, info) => {
      const scope = logcheckHooks.begin(info.titlePath.slice(1).join(' > '));
      await use(scope);
      await logcheckHooks.finish(scope, info, info.status !== info.expectedStatus);
    },
    { auto: true },
  ],
});
