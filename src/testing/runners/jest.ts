import { TestEnvironment } from 'jest-environment-node';
import { type LogScope, runningIn, TestHooks } from '../library';

/** The little of jest-circus that is used here. */
interface Test {
  name: string;
  parent?: Pick<Test, 'name' | 'parent'> | undefined;
  fn: (...args: never[]) => unknown;
  errors: unknown[];
}

interface Block {
  children: (Test | Block)[];
}

interface Environment {
  global: object;
  teardown(): Promise<void>;
}

type EventHandler = (
  event: { name: string; test?: Test },
  state: { unhandledErrors: unknown[]; rootDescribeBlock: Block },
) => unknown;

/** With one worker, Jest's reporters print in the tests' own process. */
const REPORTERS = /[\\/]node_modules[\\/](?:@jest[\\/](?:reporters|core)|jest-util)[\\/]/;

function fullName({ name, parent }: Pick<Test, 'name' | 'parent'>): string {
  // The outermost block stands for the file.
  return parent?.parent ? `${fullName(parent)} > ${name}` : name;
}

const testsIn = ({ children }: Block): Test[] =>
  children.flatMap((child) => ('children' in child ? testsIn(child) : child));

/** Adds logcheck to another Jest environment. */
// biome-ignore lint/suspicious/noExplicitAny: TypeScript requires this signature of a mixin's base
export function withLogcheck<Base extends new (...args: any[]) => Environment>(base: Base): Base {
  return class extends base {
    readonly #hooks: TestHooks;
    readonly #inherited: EventHandler | undefined;
    readonly #running = new Map<Test, LogScope>();

    // biome-ignore lint/suspicious/noExplicitAny: as above
    constructor(...args: any[]) {
      super(...args);
      // A handler that is a field of the base would hide the method below.
      const field = Object.getOwnPropertyDescriptor(this, 'handleTestEvent')?.value;
      this.#inherited = field ?? (base.prototype as { handleTestEvent?: EventHandler }).handleTestEvent;
      Reflect.deleteProperty(this, 'handleTestEvent');
      // Jest runs `setupFiles` before it calls `setup`.
      this.#hooks = new TestHooks({
        file: args[1]?.testPath,
        project: args[0]?.projectConfig?.id,
        runnerPid: process.send && process.argv[1]?.includes('jest-worker') ? process.ppid : process.pid,
        console: args[1]?.console,
        reporters: REPORTERS,
      });
      this.#hooks.shareWith(this.global);
    }

    override async teardown(): Promise<void> {
      // If the file could not be loaded, it has failed already.
      await this.#hooks.stop();
      // This console dies with the file, and a timer may still write to it.
      this.#hooks.keepConsole();
      await super.teardown();
    }

    async handleTestEvent(...[event, state]: Parameters<EventHandler>): Promise<void> {
      await this.#inherited?.call(this, event, state);
      const { name, test } = event;
      const hooks = this.#hooks;
      if (name === 'run_start')
        for (const each of testsIn(state.rootDescribeBlock))
          each.fn = runningIn({ run: (work) => this.#run(hooks, each, work) }, each.fn);
      if (name === 'run_finish') for (const { error } of await hooks.stop()) state.unhandledErrors.push(error);
      if (!test) return;
      if (name === 'test_started') this.#running.set(test, hooks.begin(fullName(test)));
      const scope = this.#running.get(test);
      if (name !== 'test_done' || !scope) return;
      this.#running.delete(test);
      const error = await hooks.finish(scope, test, test.errors.length > 0);
      if (error) test.errors.push(error);
    }

    #run(hooks: TestHooks, test: Test, work: () => unknown): unknown {
      const running = this.#running.get(test);
      if (running) return running.run(work);
      // Jest 29 calls concurrent tests before it tells of their start. A failure here is kept for their end.
      const scope = hooks.begin(fullName(test));
      return (async () => scope.run(work))().finally(() => hooks.finish(scope, test, false));
    }
  };
}

const LogcheckEnvironment: typeof TestEnvironment = withLogcheck(TestEnvironment);
export default LogcheckEnvironment;
