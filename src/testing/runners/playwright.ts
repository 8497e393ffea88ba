import { writeFile } from 'node:fs/promises';
import { test as base } from '@playwright/test';
import { captureBrowser, flushBrowser, type LogScope, TestHooks } from '../library';

export { expect } from '@playwright/test';

/** How Playwright's own fixtures learn of every context, however it was made. It is no public API. */
interface Instrumented {
  _instrumentation?: Record<'addListener' | 'removeListener', (listener: object) => void>;
}

const newHooks = () => new TestHooks({ runnerPid: process.ppid });
// The main process loads the test files too, to list their tests. In a worker, the capture begins with their imports.
const early = process.env.TEST_WORKER_INDEX === undefined ? undefined : newHooks();

/** Playwright prints the message by itself, and would take the frames that it quotes for the error's own. */
function withFramesOnly(error: Error): Error {
  return Object.assign(error, { stack: error.stack?.match(/^ {4}at .*/gm)?.join('\n') ?? '' });
}

/** Playwright's `test`, with the fixture `logs`, which checks each test whether or not the test asks for it. */
export const test = base.extend<{ logs: LogScope; logcheckFile: TestHooks }, { logcheckHooks: TestHooks }>({
  logcheckHooks: [
    async ({ playwright }, use) => {
      const hooks = early ?? newHooks();
      const listener = { runAfterCreateBrowserContext: captureBrowser, onDidCreateBrowserContext: captureBrowser };
      const { _instrumentation: instrumentation } = playwright as Instrumented;
      if (hooks.captures.includes('browser')) instrumentation?.addListener(listener);
      await use(hooks);
      instrumentation?.removeListener(listener);
      const errors = (await hooks.stop()).map(({ error }) => error);
      const message = errors.map((error) => error.message).join('\n');
      if (errors[0]) throw withFramesOnly(Object.assign(errors[0], { message }));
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
      await flushBrowser();
      const error = await hooks.finish(scope, info, info.status !== info.expectedStatus);
      if (!error) return;
      // From a file, as text that is attached directly is printed below the error once more.
      const path = info.outputPath('logcheck.txt');
      await writeFile(path, error.message);
      await info.attach('logcheck', { path, contentType: 'text/plain' });
      const report = hooks.reportOf(info);
      if (report) await info.attach('logcheck.json', { body: JSON.stringify(report), contentType: 'application/json' });
      throw withFramesOnly(error);
    },
    { auto: true },
  ],
  context: async ({ context, logcheckHooks }, use) => {
    if (logcheckHooks.captures.includes('browser')) await captureBrowser(context);
    await use(context);
    await flushBrowser(context);
  },
});
