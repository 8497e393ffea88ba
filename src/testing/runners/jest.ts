import { TestEnvironment } from 'jest-environment-node';
import { type LogScope, runningIn, TestHooks } from '../library';

/** The little of jest-circus that is used here. */
interface Test {
  name: string;
  parent?: Pick<Test, 'name' | 'parent'> | undefined;
  fn: (...args: never[]) => unknown;
  errors: unknown[];
}

interface Environment {
  global: object;
  setup(): Promise<void>;
  teardown(): Promise<void>;
}

type EventHandler = (event: { name: string; test?: Test }, state: { unhandledErrors: unknown[] }) => unknown;

/** With one worker, Jest's reporters print in the tests' own process. */
const REPORTERS = /[\\/]node_modules[\\/](?:@jest[\\/](?:reporters|core)|jest-util)[\\/]/;

function fullName({ name, parent }: Pick<Test, 'name' | 'parent'>): string {
  // The outermost block stands for the file.
  return parent?.parent ? `${fullName(parent)} > ${name}` : name;
}

/** Adds logcheck to another Jest environment, such as jsdom's. */
// biome-ignore lint/suspicious/noExplicitAny: TypeScript requires this signature of a mixin's base
export function withLogcheck<Base extends new (...args: any[]) => Environment>(base: Base): Base {
  return class extends base {
    #hooks: TestHooks | undefined;
    readonly #running = new Map<Test, { scope: LogScope; fn: Test['fn'] }>();
    readonly #place: { file: string | undefined; project: string | undefined };

    // biome-ignore lint/suspicious/noExplicitAny: as above
    constructor(...args: any[]) {
      super(...args);
      this.#place = { file: args[1]?.testPath, project: args[0]?.projectConfig?.id };
    }

    override async setup(): Promise<void> {
      await super.setup();
      this.#hooks = new TestHooks({
        ...this.#place,
        runnerPid: process.send && process.argv[1]?.includes('jest-worker') ? process.ppid : process.pid,
        console: (this.global as { console: Console }).console,
        reporters: REPORTERS,
      });
      this.#hooks.shareWith(this.global);
    }

    override async teardown(): Promise<void> {
      // If the file could not be loaded, it has failed already.
      await this.#hooks?.stop();
      // This console dies with the file, and a timer may still write to it.
      this.#hooks?.keepConsole();
      await super.teardown();
    }

    async handleTestEvent(...[event, state]: Parameters<EventHandler>): Promise<void> {
      await (base.prototype as { handleTestEvent?: EventHandler }).handleTestEvent?.call(this, event, state);
      const { name, test } = event;
      if (name === 'run_finish')
        for (const { error } of (await this.#hooks?.stop()) ?? []) state.unhandledErrors.push(error);
      if (!test || !this.#hooks) return;
      const running = this.#running.get(test);
      if (name === 'test_started') {
        const scope = this.#hooks.begin(fullName(test));
        this.#running.set(test, { scope, fn: test.fn });
        test.fn = runningIn(scope, test.fn);
      } else if (name === 'test_done' && running) {
        this.#running.delete(test);
        test.fn = running.fn;
        const error = await this.#hooks.finish(running.scope, test, test.errors.length > 0);
        if (error) test.errors.push(error);
      }
    }
  };
}

const LogcheckEnvironment: typeof TestEnvironment = withLogcheck(TestEnvironment);
export default LogcheckEnvironment;
