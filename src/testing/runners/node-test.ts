import { AsyncResource, createHook } from 'node:async_hooks';
import { after, beforeEach, type TestContext } from 'node:test';
import { isMainThread } from 'node:worker_threads';
import { type LogScope, runningIn, TestHooks } from '../library';

/** The runner's own object for a test. It is no public API, so each field may be missing. */
interface Test {
  signal?: AbortSignal;
  parent?: Test | null;
  error?: unknown;
  fn?: (...args: unknown[]) => unknown;
}

const { env, execArgv } = process;
const scopes = new WeakMap<Test, LogScope>();
const tests = new WeakMap<AbortSignal, Test>();
let fresh: Test[] = [];

function newHooks(): TestHooks {
  const isChild = env.NODE_TEST_CONTEXT !== undefined;
  return new TestHooks({
    runnerPid: isChild ? process.ppid : process.pid,
    file: execArgv.includes('--test') ? undefined : process.argv[1],
    // With no parent to report to, Node pipes its report to this process's own output.
    reporters: isChild ? undefined : /^$/,
  });
}

function testOf({ signal }: TestContext): Test {
  for (const test of fresh) if (test.signal) tests.set(test.signal, test);
  fresh = [];
  return tests.get(signal) ?? {};
}

function beginTest(hooks: TestHooks, t: TestContext & { logs?: LogScope }): void {
  const test = testOf(t);
  const scope = hooks.begin(t.fullName ?? t.name, test.parent ? scopes.get(test.parent) : undefined);
  scopes.set(test, scope);
  t.logs = scope;
  if (test.fn) test.fn = runningIn(scope, test.fn);

  // A hook that throws skips those after it, so the check stays behind the test's own clean-up.
  const addAfter = t.after.bind(t);
  let latest = 0;
  const checkLast = () => {
    const turn = ++latest;
    addAfter(async () => {
      const error = turn === latest && (await hooks.finish(scope, test, Boolean(test.error)));
      if (error) throw error;
    });
  };
  t.after = (...args) => {
    addAfter(...args);
    checkLast();
  };
  checkLast();
  // If the test's own hook threw, it has failed already, and the scope must still end.
  t.signal.addEventListener('abort', () => scope.end(true).catch(() => {}));
}

function addHooks(): void {
  const hooks = newHooks();
  env.LOGCHECK_NODE_TEST = '1';
  beforeEach((t) => beginTest(hooks, t as TestContext));
  // The runner fails a file by its exit code, and shows what it printed.
  const endFile = async () => {
    for (const { error } of await hooks.stop()) {
      process.stderr.write(`${error.stack}\n`);
      process.exitCode = 1;
    }
  };
  process.once('beforeExit', endFile);
  // A hook that is added while the file's own are running comes after them.
  if (execArgv.includes('--test-force-exit')) after(AsyncResource.bind(() => after(endFile)));
}

function install(): void {
  // A process that a test starts may inherit this module. It is left alone, unless it turns out to have tests of its own.
  const isTestFile = !env.LOGCHECK_NODE_TEST && (env.NODE_TEST_CONTEXT || execArgv.join().includes('logcheck'));
  let seen = 0;
  // No hook of node:test runs around a test, and so none can give it an async context. Each test is an async resource,
  // though, and so is the runner's own root, which comes first.
  createHook({
    init(_, type, __, resource) {
      if (type !== 'Test') return;
      fresh.push(resource);
      if (++seen === 2 && !isTestFile) addHooks();
    },
  }).enable();
  if (isTestFile) addHooks();
}

const startsTestFiles = execArgv.includes('--test') && !/-isolation[= ]none/.test(execArgv.join(' '));
if (isMainThread && !startsTestFiles) install();
