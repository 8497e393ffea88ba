import { isMainThread } from 'node:worker_threads';
import * as vitest from 'vitest';
import type { LogScope } from '../log-scope.js';
import { TestHooks } from '../test-hooks.js';

declare module 'vitest' {
  interface TestContext {
    /** The logcheck scope of this test. */
    logs: LogScope;
  }
}

const { testPath, environment } = vitest.expect.getState();
const hooks = new TestHooks({
  runnerPid: isMainThread ? process.ppid : process.pid,
  file: testPath,
  project: `${process.env.VITEST_PROJECT_NAME} ${environment}`,
});

function begin(context: vitest.TestContext): LogScope {
  const { task } = context;
  const names = [task.name];
  for (let { suite } = task; suite && suite !== task.file; suite = suite.suite) names.unshift(suite.name);
  const scope = hooks.begin(names.join(' > '));
  context.logs = scope;
  // Unlike an afterEach, this runs last, and also when one of the file's own hooks throws.
  context.onTestFinished(async () => {
    const error = await hooks.finish(scope, task, task.result?.state === 'fail');
    if (error) throw error;
  });
  return scope;
}

// Only aroundEach, from Vitest 4.1, can put a test inside an async context, which tells concurrent tests apart.
if (typeof vitest.aroundEach === 'function') {
  vitest.aroundEach((runTest, context) => begin(context).run(runTest));
} else vitest.beforeEach((context) => void begin(context));

vitest.afterAll(async () => {
  for (const { error } of await hooks.stop()) throw error;
});
