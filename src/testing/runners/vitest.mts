import { isMainThread } from 'node:worker_threads';
import * as vitest from 'vitest';
import { type LogScope, runningIn, TestHooks } from '../library.js';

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

// A test's async context tells it from those that run beside it. Before Vitest 4.1 no hook runs around a test.
if (typeof vitest.aroundEach === 'function') {
  vitest.aroundEach((runTest, context) => begin(context).run(runTest));
} else {
  // Later versions have no such module, so its name must not be resolved beforehand.
  const name = 'vitest/suite';
  const { getFn, setFn } = await import(/* @vite-ignore */ name);
  const originals = new WeakMap<object, () => unknown>();
  vitest.beforeEach((context) => {
    const original = originals.get(context.task) ?? getFn(context.task);
    originals.set(context.task, original);
    setFn(context.task, runningIn(begin(context), original));
  });
}

// What beforeAll returns is called after the file's afterAll hooks, in whichever order those are run.
vitest.beforeAll(() => async () => {
  for (const { error } of await hooks.stop()) throw error;
});
