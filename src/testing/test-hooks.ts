import { inspectOutput } from '../operations/scopes/inspect';
import { Workspace } from '../operations/workspace';
import { capture } from './capture';
import { context } from './context';
import { LogcheckError } from './failure';
import { journal } from './journal';
import { LogScope } from './log-scope';

/** Without its report, which runners would print in full, and its frames, which are all logcheck's own. */
function plain({ name, message }: Error): Error {
  return Object.defineProperties(new Error(message), {
    name: { value: name },
    stack: { value: `${name}: ${message}`, writable: true },
  });
}

/** What every runner's adapter does, for one file of tests or one worker. */
export class TestHooks {
  private readonly workspace = Workspace.ofTests({});
  private readonly failures = new WeakMap<object, unknown>();
  private readonly release: () => void;

  /** `target` is the console that the tests see. */
  constructor(private readonly target: Console = console) {
    const { workspace } = this;
    this.release = capture(workspace.settings.capture, target);
    if (!workspace.journal) return;
    // No file holds what is printed between tests, so it is journalled at once for `verify`.
    context().between = (output) => {
      const entry = inspectOutput(workspace, output);
      if (entry) journal(workspace, entry, [output]);
    };
  }

  get capturesConsole(): boolean {
    return this.workspace.settings.capture.includes('console');
  }

  begin(name: string, parent?: LogScope): LogScope {
    return new LogScope(this.workspace, { name }, parent, this.target);
  }

  /** Rejects if the test must fail. What one attempt at `test` logged fails its retries too, as it stays in the logs. */
  async finish(scope: LogScope, test: object, failed: boolean): Promise<void> {
    try {
      await scope.end(failed);
    } catch (error) {
      this.failures.set(test, error instanceof LogcheckError ? plain(error) : error);
    }
    if (this.failures.has(test)) throw this.failures.get(test);
  }

  stop(): void {
    this.release();
  }
}

/** A test's function that runs in `scope`. A proxy keeps the length by which runners know a `done` callback. */
export function runningIn<Test extends (...args: never[]) => unknown>(scope: LogScope, test: Test): Test {
  return new Proxy(test, { apply: (fn, self, args) => scope.run(() => Reflect.apply(fn, self, args)) });
}
