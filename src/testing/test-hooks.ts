import { resolveSettings, type Settings } from '../config/settings';
import { enclosingRun } from '../operations/mark';
import { inspectOutput } from '../operations/scopes/inspect';
import { Workspace } from '../operations/workspace';
import { capture } from './capture';
import { context } from './context';
import { LogcheckError } from './failure';
import { LogScope } from './log-scope';

/** What every runner's adapter does, for one file of tests or one worker. */
export class TestHooks {
  private readonly settings: Settings = resolveSettings({});
  private readonly workspace = Workspace.enclosed({}, this.settings);
  private readonly failures = new WeakMap<object, unknown>();
  private readonly release: () => void;

  /** `target` is the console that the tests see. */
  constructor(private readonly target: Console = console) {
    const { workspace } = this;
    const { journal } = workspace;
    this.release = capture(this.settings.capture, target);
    if (!journal) return;
    // No file holds what is printed between tests, so it is journalled at once for `verify`.
    context().between = (output) => {
      const entry = inspectOutput(workspace, output);
      if (entry) journal.append({ ...entry, run: enclosingRun({}) });
    };
  }

  begin(name: string, parent?: LogScope): LogScope {
    return new LogScope(this.workspace, { name }, parent, this.target);
  }

  /** Rejects if the test must fail. What one attempt at `test` logged fails its retries too, as it stays in the logs. */
  async finish(scope: LogScope, test: object, failed: boolean): Promise<void> {
    try {
      await scope.end(failed);
    } catch (error) {
      // Its frames are all logcheck's own.
      if (error instanceof LogcheckError) error.stack = `${error.name}: ${error.message}`;
      this.failures.set(test, error);
    }
    if (this.failures.has(test)) throw this.failures.get(test);
  }

  stop(): void {
    this.release();
    context().between = undefined;
  }
}
