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

function begin(task: vitest.TestContext['task']): LogScope {
  const { context } = task;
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

// Where a test has fixtures, Vitest reads each hook's parameters to see which it needs, and refuses a plain name.
// A test's async context tells it from those that run beside it. Before Vitest 4.1 no hook runs around a test.
if (typeof vitest.aroundEach === 'function') {
  vitest.aroundEach((runTest, { task }) => begin(task).run(runTest));
} else {
  // Later versions have no such module, so its name must not be resolved beforehand.
  const name = 'vitest/suite';
  const { getFn, setFn } = await import(/* @vite-ignore */ name);
  const originals = new WeakMap<object, () => unknown>();
  vitest.beforeEach(({ task }) => {
    const original = originals.get(task) ?? getFn(task);
    originals.set(task, original);
    setFn(task, runningIn(begin(task), original));
  });
}

async function endFile(): Promise<void> {
  for (const { error } of await hooks.stop()) throw error;
}

// The first aroundAll is the outermost. What beforeAll returns is called after all afterAll hooks, whatever their order.
if (typeof vitest.aroundAll === 'function') vitest.aroundAll((runFile) => runFile().finally(endFile));
else vitest.beforeAll(() => endFile);
