import type { Writable } from 'node:stream';
import { parseShard } from '../config/values';
import type { Scope } from '../policy/subject';
import { exitCodeOf, type Report } from '../report/report';
import type { Position } from '../sources/rotation/position';
import { Trouble } from '../trouble';
import type { Check } from './check';
import { Command } from './command/command';
import { EchoCheck } from './command/echoes';
import { RunContext } from './command/run-context';
import { Spool } from './command/spool';
import { findsBefore } from './live/fail-fast';
import { enclosingRun } from './mark';
import { Follower } from './reading/follower';
import { StreamFeed } from './reading/stream-feed';
import { JournalledScopes } from './scopes/journalled-scopes';
import { ScopeEntry, windowEdges } from './scopes/scope-entry';
import { quietWaiter, type VerifyOptions } from './verify';
import { Workspace } from './workspace';

const STREAMS = ['stdout', 'stderr'] as const;

export interface RunOptions extends VerifyOptions {
  readonly argv: readonly string[];
  readonly scope: Scope;
  readonly capture: boolean;
  readonly mute: boolean;
  readonly failFast: boolean;
  readonly outputs: Readonly<Record<(typeof STREAMS)[number], Writable>>;
}

/** One command, and the logs while it runs. */
class Run {
  private readonly workspace: Workspace;
  private readonly since: Position;
  private readonly check: EchoCheck;
  private readonly entry: ScopeEntry;
  private readonly spool: Spool | undefined;
  private readonly runContext: RunContext;
  private feeds: StreamFeed[] = [];
  private stoppedEarly = false;

  constructor(private readonly options: RunOptions) {
    this.workspace = Workspace.enclosed(options);
    this.since = this.workspace.now();
    this.check = new EchoCheck(this.workspace.settings);
    this.entry = new ScopeEntry(this.check, options.scope);
    this.spool = options.mute ? new Spool(Object.values(options.outputs)) : undefined;
    this.runContext = new RunContext(this.workspace, this.since, options);
  }

  async complete(): Promise<{ report: Report; code: number }> {
    const { check, options, workspace } = this;
    const shard = parseShard(options.shard);
    const waitForQuiet = quietWaiter(options);
    const commandCode = await this.execute();
    await waitForQuiet(check, workspace);
    await check.attempt(() => this.endStreams());
    await check.attempt(async () => this.journal(await this.readLogs(), commandCode));
    if (this.stoppedEarly) check.notice({ code: 'stopped', message: 'The command was stopped at the first finding.' });
    else if (commandCode !== 0) {
      check.notice({
        code: 'command-failed',
        message: `The command exited with ${commandCode}, so logcheck does too.`,
      });
    }
    // A named run inside a snapshot is one part of a suite, whose `verify` judges the whole.
    const partial = this.stoppedEarly || (workspace.snapshot !== undefined && options.scope.name !== undefined);
    const report = await check.report({ partial, shard });
    const code = (this.stoppedEarly && exitCodeOf(report)) || commandCode || exitCodeOf(report);
    if (code !== 0) await this.spool?.replay();
    return { report, code };
  }

  cleanUp(): void {
    this.spool?.discard();
    this.runContext.remove();
  }

  /** Gives the command's exit code. */
  private async execute(): Promise<number> {
    const { check, options, since } = this;
    const { scope, capture, failFast } = options;
    const { env } = this.runContext;
    if (!failFast) check.hold(scope);
    const command = new Command(options.argv, { cwd: check.settings.cwd, env, capture, stoppable: failFast });
    if (capture) for (const name of STREAMS) this.connect(command, name);
    const finished = command.finished();
    if (!failFast) return finished;
    this.stoppedEarly = await findsBefore(finished, {
      check,
      since,
      scope,
      request: this.workspace.request,
      pendingInStreams: () => this.feeds.flatMap((feed) => feed.pending),
      scopesFor: (scratch) => this.scopesFor(scratch),
    });
    if (this.stoppedEarly) await command.stop();
    return finished;
  }

  private connect(command: Command, name: (typeof STREAMS)[number]): void {
    const { check, options, spool } = this;
    const feed = new StreamFeed(check, name, [options.scope]);
    const output = options.outputs[name];
    this.feeds.push(feed);
    this.entry.addStream(`<${name}>`, name);
    command.pipe(name, spool ? undefined : output, (bytes) => {
      spool?.hold(output, bytes);
      try {
        if (this.feeds.length > 0) feed.push(bytes);
      } catch (error) {
        if (!(error instanceof Trouble)) throw error;
        // After trouble the output still passes through, but is no longer judged.
        check.fail(error);
        this.feeds = [];
      }
    });
  }

  private endStreams(): void {
    const { journal, holds } = this.runContext;
    for (const feed of this.feeds) feed.end();
    try {
      journal?.read(false);
    } finally {
      this.check.guard(() => this.check.release(journal?.entries.filter(holds) ?? []));
    }
  }

  /** Gives where the logs end now. */
  private async readLogs(): Promise<Position> {
    const { scope, capture } = this.options;
    const scopes = this.scopesFor(this.check);
    const follower = new Follower(this.check, this.workspace.request, this.since, {
      mayBeMissing: (glob) => glob.implied && capture,
      freshTimeline: (final) => scopes.freshTimeline(final, scope),
    });
    await follower.poll(true);
    scopes.replay(scope);
    return follower.position;
  }

  /** Tells the `start` or the `run` around this one what was judged here. */
  private journal(end: Position, commandCode: number): void {
    const { check, options, workspace } = this;
    if (!workspace.journal) return;
    const contents = this.entry.contents();
    const run = enclosingRun(options);
    const isShown = !options.mute || commandCode !== 0;
    const echoes = run === undefined ? undefined : isShown ? check.echoes : [];
    workspace.journal.append({ ...windowEdges(this.since, end), run, ...contents, echoes });
  }

  private scopesFor(check: Check): JournalledScopes {
    return new JournalledScopes(check, this.runContext.journal, this.runContext.holds);
  }
}

/** Runs a command and judges what it logged. `code` is the command's exit code if that is not 0, else the report's. */
export async function run(options: RunOptions): Promise<{ report: Report; code: number }> {
  const one = new Run(options);
  try {
    return await one.complete();
  } finally {
    one.cleanUp();
  }
}
