import { readFileSync } from 'node:fs';
import type { HookCapture } from '../config/settings';
import type { Conditions } from '../policy/rules/rule';
import type { Report } from '../report/report';
import { digest } from '../sources/digest';
import { capture } from './capture/output';
import { pendingWrites } from './capture/pending-writes';
import { CONTEXT_KEY, context } from './context';
import { LogcheckError } from './failure';
import { LogScope } from './log-scope';
import { ScopeHost } from './scope-host';

export interface HookOptions {
  /** The process that runs all the test files: this one, or its parent. */
  readonly runnerPid: number;
  /** The console that the tests see. */
  readonly console?: Console;
  /** The test file, where these hooks serve only one. */
  readonly file?: string | undefined;
  /** Tells apart the runs of one file with several settings. */
  readonly project?: string | undefined;
  /** The files from which the runner itself prints in this process. Node's own have the empty name. */
  readonly reporters?: RegExp | undefined;
}

interface FileFailure {
  readonly file: string | undefined;
  readonly error: Error;
}

/** In a container each run may have the same pid, so the time of its start is added where the system tells it. */
function runId(pid: number): string {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'latin1').replace(/.*\) /s, '').split(' ');
    return `${pid}-${fields[19]}`;
  } catch {
    return String(pid);
  }
}

/** Without reports, which runners would print in full, and with no frames but the application's. */
function plain(errors: readonly Error[]): Error {
  const { name } = errors[0] as Error;
  const message = errors.map((error) => error.message).join('\n');
  const frames = errors.map((error) => (error instanceof LogcheckError ? error.frames : '')).find(Boolean) ?? '';
  return Object.defineProperties(new Error(message), {
    name: { value: name },
    stack: { value: `${name}: ${message}${frames}`, writable: true },
  });
}

/** What every runner's adapter does, for one file of tests or one worker. */
export class TestHooks {
  readonly captures: readonly HookCapture[];
  private readonly host: ScopeHost;
  private readonly console: Console;
  private readonly release: () => void;
  private readonly failures = new WeakMap<object, Error>();
  /** Takes what happens outside the tests. */
  private outside: LogScope;
  private stopped = false;
  private readonly files = new Map<string | undefined, { allowed: Conditions[]; ends: Promise<Error[]>[] }>();

  constructor({ runnerPid, console: target = console, file, project, reporters }: HookOptions) {
    // A file that failed to load has run none of its hooks, and the next may share its process.
    context().stopHooks?.();
    context().stopHooks = () => this.stopNow();
    const part = file && digest(Buffer.from(`${project}\0${file}`));
    this.host = new ScopeHost({}, { id: runId(runnerPid), part: part ?? String(process.pid), reporters });
    this.captures = this.host.settings.hookCapture;
    this.console = target;
    this.release = capture(this.captures, target);
    this.outside = this.openOutside(file && this.host.nameOf(file));
    context().late = (output) => {
      const scope = this.openOutside(this.outside.name);
      scope.receive(output, undefined);
      // No test is left to fail, so it is for `verify` and `run` to report.
      scope.end(false).catch(() => {});
    };
  }

  /** Lets the copy of logcheck that tests load in a sandbox find their scopes. */
  shareWith(sandbox: object): void {
    Object.assign(sandbox, { [CONTEXT_KEY]: context() });
  }

  /** Captures the console for as long as it exists. */
  keepConsole(): void {
    if (this.captures.includes('console')) capture(['console'], this.console);
  }

  /** From now on, what happens outside the tests is this file's. While no file is known, it is the next one's. */
  enter(file: string | undefined): void {
    const name = file && this.host.nameOf(file);
    const last = this.outside;
    if (last.name === name) return;
    if (last.name === undefined) last.rename(name, this.fileNamed(name).allowed);
    else {
      this.outside = this.openOutside(name);
      this.endOutside(last);
    }
  }

  begin(name: string, parent = this.outside): LogScope {
    return new LogScope(this.host, { name, capture: this.captures }, parent);
  }

  /** Gives the error with which the test must fail. What one attempt logged fails its retries too, as it stays in the logs. */
  async finish(scope: LogScope, test: object, failed: boolean): Promise<Error | undefined> {
    await pendingWrites();
    try {
      await scope.end(failed);
    } catch (error) {
      this.failures.set(test, this.withAdvice(error as Error));
    }
    const error = this.failures.get(test);
    return error instanceof LogcheckError ? plain([error]) : error;
  }

  /** The report behind a test's failure. */
  reportOf(test: object): Report | undefined {
    const error = this.failures.get(test);
    return error instanceof LogcheckError ? error.report : undefined;
  }

  /** Ends the capture. Gives an error for each file that logged something unexpected outside its tests. */
  async stop(): Promise<FileFailure[]> {
    if (!this.stopped) await pendingWrites();
    return this.stopNow();
  }

  private async stopNow(): Promise<FileFailure[]> {
    if (this.stopped) return [];
    this.stopped = true;
    this.release();
    this.host.logs.known(true);
    this.endOutside(this.outside);
    const failures = [];
    for (const [file, { ends }] of this.files) {
      const errors = (await Promise.all(ends)).flat();
      if (errors.length === 0) continue;
      this.withAdvice(errors.at(-1) as Error);
      const heading = new Error(`Outside the tests${file ? ` of ${file}` : ''}: on import, or in a hook around them.`);
      failures.push({ file, error: plain([Object.assign(heading, { name: 'LogcheckError' }), ...errors]) });
    }
    return failures;
  }

  private withAdvice(error: Error): Error {
    if (error instanceof LogcheckError && error.report.groups.some(({ suggestion }) => suggestion))
      error.message += 'To accept all that this run found, run "npx logcheck baseline".\n';
    return error;
  }

  private fileNamed(name: string | undefined) {
    const file = this.files.get(name) ?? { allowed: [], ends: [] };
    this.files.set(name, file);
    return file;
  }

  private openOutside(name: string | undefined): LogScope {
    const allowed = name === undefined ? [] : this.fileNamed(name).allowed;
    return new LogScope(this.host, { name, capture: this.captures, mute: false, fileAllows: allowed }, undefined);
  }

  private endOutside(scope: LogScope): void {
    const end = scope.end(false).then(
      () => [],
      (error: Error) => [error],
    );
    this.fileNamed(scope.name).ends.push(end);
  }
}

/** A test's function that runs in `scope`. A proxy keeps the length by which runners know a `done` callback. */
export function runningIn<Test extends (...args: never[]) => unknown>(
  scope: { run(work: () => unknown): unknown },
  test: Test,
): Test {
  return new Proxy(test, { apply: (fn, self, args) => scope.run(() => Reflect.apply(fn, self, args)) });
}
