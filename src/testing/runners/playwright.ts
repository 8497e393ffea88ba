import { type BrowserContext, test as base } from '@playwright/test';
import { sleep } from '../../operations/settle';
import { captureBrowser } from '../capture/browser';
import type { LogScope } from '../log-scope';
import { TestHooks } from '../test-hooks';

export { expect } from '@playwright/test';

/** A page that is busy, or that shows a dialog, does not answer. */
const LONGEST_FLUSH_MS = 250;

/** How Playwright's own fixtures learn of every context, however it was made. It is no public API. */
interface Instrumented {
  _instrumentation?: Record<'addListener' | 'removeListener', (listener: object) => void>;
}

const newHooks = () => new TestHooks({ runnerPid: process.ppid });
// The main process loads the test files too, to list their tests. In a worker, the capture begins with their imports.
const early = process.env.TEST_WORKER_INDEX === undefined ? undefined : newHooks();

/** What a page logged before it answers arrives before its answer. */
async function flush(context: BrowserContext): Promise<void> {
  const answers = context.pages().map((page) => page.evaluate('0'));
  if (answers.length > 0) await Promise.race([Promise.allSettled(answers), sleep(LONGEST_FLUSH_MS)]);
}

/** Playwright's `test`, with the fixture `logs`, which checks each test whether or not the test asks for it. */
export const test = base.extend<{ logs: LogScope; logcheckFile: TestHooks }, { logcheckHooks: TestHooks }>({
  logcheckHooks: [
    async ({ playwright }, use) => {
      const hooks = early ?? newHooks();
      const onContext = async (context: BrowserContext) => captureBrowser(context);
      const listener = { runAfterCreateBrowserContext: onContext, onDidCreateBrowserContext: onContext };
      const { _instrumentation: instrumentation } = playwright as Instrumented;
      if (hooks.captures.includes('browser')) instrumentation?.addListener(listener);
      await use(hooks);
      instrumentation?.removeListener(listener);
      const [first, ...others] = (await hooks.stop()).map(({ error }) => error);
      if (!first) return;
      const more = others.map(({ stack }) => `\n\n${stack}`).join('');
      throw Object.assign(first, { stack: first.stack + more });
    },
    { scope: 'worker', auto: true, box: true },
  ],
  logcheckFile: [
    async ({ logcheckHooks }, use, info) => {
      logcheckHooks.enter(info.file);
      await use(logcheckHooks);
      logcheckHooks.enter(undefined);
    },
    // Around beforeAll and afterAll too.
    { auto: 'all-hooks-included' as unknown as true, box: true },
  ],
  logs: [
    async ({ logcheckFile: hooks }, use, info) => {
      const scope = hooks.begin(info.titlePath.slice(1).join(' > '));
      await use(scope);
      const error = await hooks.finish(scope, info, info.status !== info.expectedStatus);
      if (!error) return;
      await info.attach('logcheck', { body: error.message, contentType: 'text/plain' });
      const report = hooks.reportOf(info);
      if (report) await info.attach('logcheck.json', { body: JSON.stringify(report), contentType: 'application/json' });
      throw error;
    },
    { auto: true },
  ],
  context: async ({ context, logcheckHooks }, use) => {
    const captures = logcheckHooks.captures.includes('browser');
    if (captures) captureBrowser(context);
    await use(context);
    if (captures) await flush(context);
  },
});
