import { createHook } from 'node:async_hooks';
import { beforeEach, type TestContext } from 'node:test';
import type { LogScope } from '../log-scope';
import { runningIn, TestHooks } from '../test-hooks';

/** The runner's own object for a test. It is no public API, so each field may be missing. */
interface Test {
  signal?: AbortSignal;
  parent?: Test | null;
  error?: unknown;
  fn?: (...args: unknown[]) => unknown;
}

const hooks = new TestHooks();
const scopes = new WeakMap<Test, LogScope>();
const tests = new WeakMap<AbortSignal, Test>();
let fresh: Test[] = [];

// No hook of node:test runs around a test, and so none can give it an async context. Each test is an async resource,
// though. Should that change, only concurrent tests are affected: their output is then left to `verify`.
createHook({ init: (_, type, __, resource) => type === 'Test' && fresh.push(resource) }).enable();

function testOf({ signal }: TestContext): Test {
  for (const test of fresh) if (test.signal) tests.set(test.signal, test);
  fresh = [];
  return tests.get(signal) ?? {};
}

beforeEach((hookContext) => {
  const t = hookContext as TestContext & { logs?: LogScope };
  const test = testOf(t);
  const scope = hooks.begin(t.fullName ?? t.name, test.parent ? scopes.get(test.parent) : undefined);
  scopes.set(test, scope);
  t.logs = scope;
  if (test.fn) test.fn = runningIn(scope, test.fn);

  // A hook that throws skips those after it, so the check stays behind the test's own clean-up.
  const after = t.after.bind(t);
  let latest = 0;
  const checkLast = () => {
    const turn = ++latest;
    after(() => (turn === latest ? hooks.finish(scope, test, Boolean(test.error)) : undefined));
  };
  t.after = (...args) => {
    after(...args);
    checkLast();
  };
  checkLast();
  // If the test's own hook threw, it has failed already, and the scope must still end.
  t.signal.addEventListener('abort', () => scope.end(true).catch(() => {}));
});
