import Mocha, { Hook, Runner, Suite, type Test } from 'mocha';
import { type LogScope, passOn, TestHooks } from '../library';

declare module 'mocha' {
  interface Context {
    /** The logcheck scope of this test. */
    logs: LogScope;
  }
}

/** The runner's methods that are no public API. */
interface Internals {
  suite: Suite;
  emit(event: string, ...args: unknown[]): boolean;
  fail(runnable: Test | Hook, error: Error, force: boolean): void;
  hookUp(name: string, done: (...args: unknown[]) => void): void;
  runSuite(suite: Suite, done: (...args: unknown[]) => void): void;
}

interface Attempt {
  readonly test: Test & { retriedTest?(): Test | undefined };
  readonly scope: LogScope;
  /** Mocha calls a test passed before its afterEach hooks have run, so that news waits for the check. */
  passed?: boolean;
  retried?: boolean;
  ownError?: Error;
}

let current: TestHooks | undefined;
const loaded: string[] = [];
const scopes = new WeakSet<LogScope>();

/** Each run has its own. In parallel mode a worker makes a run of each file. */
function hooksNow(file?: string): TestHooks {
  const isWorker = process.env.MOCHA_WORKER_ID !== undefined;
  current ??= new TestHooks(isWorker ? { runnerPid: process.ppid, file } : { runnerPid: process.pid });
  return current;
}

/** A hook that throws ends its whole suite, so the runner itself is told to fail the test. */
function follow(runner: Internals, hooks: TestHooks, files: readonly string[]): void {
  const { emit, hookUp, runSuite } = runner;
  const report = (event: string, ...args: unknown[]) => passOn(() => emit.call(runner, event, ...args));
  // A hook at the top level does not know its file.
  const onlyFile = files.length === 1 ? files[0] : undefined;
  let attempt: Attempt | undefined;

  runner.emit = (event, ...args) => {
    const [test, error] = args as [Test, Error];
    if (event === 'test' || (event === 'hook' && !attempt)) hooks.enter(test.file ?? onlyFile);
    if (event === 'test' && !attempt) {
      attempt = { test, scope: hooks.begin(test.titlePath().join(' > ')) };
      // A suite may have a property of this name itself.
      if (test.ctx && (test.ctx.logs === undefined || scopes.has(test.ctx.logs))) test.ctx.logs = attempt.scope;
      scopes.add(attempt.scope);
    } else if (attempt && test === attempt.test) {
      if (event === 'retry') attempt.retried = true;
      if (event === 'fail') attempt.ownError = error;
      if (event === 'pass') attempt.passed = true;
      if (attempt.passed && (event === 'pass' || event === 'test end')) return true;
    }
    return report(event, ...args);
  };

  const finish = async ({ test, scope, passed, retried, ownError }: Attempt) => {
    const error = await hooks.finish(scope, test.retriedTest?.() ?? test, !passed && !test.isPending());
    attempt = undefined;
    if (error && ownError instanceof Error) addTo(ownError, error);
    else if (error && !retried) runner.fail(test, error, true);
    else if (passed && !ownError) report('pass', test);
    if (passed) report('test end', test);
  };
  runner.hookUp = (name, done) =>
    hookUp.call(runner, name, (...args) => (attempt ? after(finish(attempt), done, args) : done(...args)));

  const endRun = async (root: Suite) => {
    current = undefined;
    for (const { file, error } of await hooks.stop()) {
      const hook = new Hook(`logs outside the tests${file ? ` of ${file}` : ''}`, () => {});
      runner.fail(Object.assign(hook, { parent: root, ctx: root.ctx, file }), error, true);
    }
  };
  runner.runSuite = (suite, done) =>
    runSuite.call(runner, suite, suite.root ? (...args) => after(endRun(suite), done, args) : done);
}

/** Goes on outside the promise, which would swallow what Mocha throws. */
function after(work: Promise<void>, done: (...args: unknown[]) => void, args: unknown[]): void {
  work.finally(() => (Runner as unknown as { immediately(work: () => void): void }).immediately(() => done(...args)));
}

/** A test fails only once. */
function addTo(own: Error, { name, message }: Error): void {
  Reflect.set(own, 'stack', `${own.stack}\n\n${name}: ${message}`);
}

const { emit } = Suite.prototype;
Suite.prototype.emit = function (this: Suite, event: string, ...args: unknown[]) {
  if (event === 'pre-require' && typeof args[1] === 'string') {
    hooksNow(args[1]).enter(args[1]);
    loaded.push(args[1]);
  }
  return emit.call(this, event, ...args);
};

// The main process of a parallel run has no tests, and its workers require the same modules.
const { run: runAll } = Mocha.prototype;
Mocha.prototype.run = function (this: Mocha, ...args) {
  if (this.options.parallel && process.env.MOCHA_WORKER_ID === undefined) {
    current?.stop();
    current = undefined;
  }
  return runAll.apply(this, args);
};

// Modules that are required after this one may log as they load.
hooksNow();

const { run } = Runner.prototype;
Runner.prototype.run = function (this: Runner, ...args) {
  follow(this as unknown as Internals, hooksNow(), loaded.splice(0));
  return run.apply(this, args);
};
