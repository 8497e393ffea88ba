import type { Writable } from 'node:stream';
import { keptFlags, type VerifyOptions } from '../config/options';
import type { Scope } from '../policy/subject';
import { exitCodeOf, type Report } from '../report/report';
import type { Position } from '../sources/rotation/position';
import { type Notice, Trouble } from '../trouble';
import { Command } from './command/command';
import { RunCheck } from './command/run-check';
import { RunContext } from './command/run-context';
import { Spool } from './command/spool';
import { findsBefore } from './live/fail-fast';
import { Follower } from './reading/follower';
import { StreamFeed } from './reading/stream-feed';
import { LastRun } from './scopes/last-run';
import { ScopeRecorder, windowEdges } from './scopes/scope-recorder';
import { ScopeReplay } from './scopes/scope-replay';
import { ScopeWriter } from './scopes/scope-writer';
import { settle } from './settle';
import { uniqueId } from './start';
import { Workspace } from './workspace';

const STREAMS = ['stdout', 'stderr'] as const;
const STOPPED: Notice = { code: 'stopped', message: 'The command was stopped at the first finding.' };
const NOT_STOPPED: Notice = {
  code: 'not-stopped',
  message: 'There was a finding, but not all the processes of the command could be stopped. End those that are left.',
};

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
  private readonly check: RunCheck;
  private readonly recorder: ScopeRecorder;
  private readonly writer: ScopeWriter;
  private readonly id: string;
  private readonly spool: Spool | undefined;
  private readonly runContext: RunContext;
  private feeds: StreamFeed[] = [];
  /** Lines that the `run` around this one is yet to be told of. */
  private readonly unannounced: string[] = [];
  private stopped = false;

  constructor(private readonly options: RunOptions) {
    const { scope } = options;
    this.workspace = Workspace.enclosed(options);
    this.since = this.workspace.now();
    this.check = new RunCheck(this.workspace.settings, options.failFast);
    this.recorder = new ScopeRecorder(this.check, scope, LastRun.isNeeded(this.workspace, options));
    this.writer = new ScopeWriter(this.workspace, options);
    this.id = this.writer.open(scope.name, this.since, scope);
    if (this.writer.run !== undefined) this.check.onFailing = (line) => this.unannounced.push(line);
    this.spool = options.mute ? new Spool(Object.values(options.outputs)) : undefined;
    this.runContext = new RunContext(this.workspace, this.since, options);
  }

  async complete(): Promise<{ report: Report; code: number }> {
    const { check, options, workspace } = this;
    const commandCode = await this.execute();
    await check.attempt(() => this.feed((feed) => feed.end()));
    await check.attempt(async () => this.journal(await this.readLogs()));
    if (!this.stopped && commandCode !== 0) {
      check.notice({
        code: 'command-failed',
        message: `The command exited with ${commandCode}, so logcheck does too.`,
      });
    }
    // A named run inside a snapshot is one part of a suite, whose `verify` judges the whole.
    const partial = this.stopped || (workspace.snapshot !== undefined && options.scope.name !== undefined);
    const report = await check.report({ partial, shard: workspace.settings.shard });
    this.keepFindings(report);
    const code = (this.stopped && exitCodeOf(report)) || commandCode || exitCodeOf(report);
    if (code !== 0 && this.spool) {
      this.announce();
      await this.spool.replay();
    }
    return { report, code };
  }

  cleanUp(): void {
    this.spool?.discard();
    this.runContext.remove();
  }

  /** Gives the command's exit code, once the logs and its streams have settled. */
  private async execute(): Promise<number> {
    const { check, options, since, runContext } = this;
    const { scope, capture, failFast } = options;
    const { request, settings } = this.workspace;
    const command = new Command(options.argv, { cwd: settings.cwd, env: runContext.env, capture, stoppable: failFast });
    try {
      if (capture) for (const name of STREAMS) this.connect(command, name);
      const finished = command.finished();
      const pendingInStreams = () => this.feeds.flatMap((feed) => feed.pending).filter(check.isOwn);
      this.stopped =
        failFast && (await findsBefore(finished, { check, since, scope, request, runContext, pendingInStreams }));
      if (this.stopped) check.notice((await command.stop()) ? STOPPED : NOT_STOPPED);
      const code = await finished;
      const restless = await settle(request, settings.settle, () => command.chunks);
      if (restless) check.notice(restless);
      return code;
    } finally {
      command.close();
    }
  }

  private connect(command: Command, name: (typeof STREAMS)[number]): void {
    const { check, options, spool } = this;
    const [source, output] = [`<${name}>`, options.outputs[name]];
    const own = new StreamFeed(check, name, [options.scope]);
    this.feeds.push(own);
    this.recorder.addStream(source, name);
    command.pipe(name, spool ? undefined : output, {
      take: (bytes) => {
        spool?.hold(output, bytes);
        try {
          this.feed((feed) => feed === own && feed.push(bytes));
        } catch (error) {
          if (!(error instanceof Trouble)) throw error;
          // After trouble the output still passes through, but is no longer judged.
          check.fail(error);
          this.feeds = [];
        }
      },
      onCutOff: () => {
        const message = `The reader of ${source} had left, so the command's pipe was closed and the rest is not checked. To keep a part of the output, write it to a file first.`;
        check.fail({ code: 'output-closed', source, message });
      },
    });
  }

  /** Inner scopes announce their lines before they print them, and this run does the same for the one around it. */
  private feed(work: (feed: StreamFeed) => void): void {
    const { check, feeds } = this;
    if (feeds.length === 0) return;
    for (const entry of this.runContext.newEntries()) check.learn(entry);
    for (const feed of feeds) work(feed);
    if (check.onFailing) for (const record of feeds.flatMap((feed) => feed.pending)) check.isOwn(record);
    if (!this.spool) this.announce();
  }

  private announce(): void {
    this.writer.echo(this.id, this.unannounced.splice(0));
  }

  /** Gives where the logs end now. */
  private async readLogs(): Promise<Position> {
    const { check, runContext } = this;
    const { scope, capture } = this.options;
    const scopes = new ScopeReplay(check, runContext.journal, runContext.holds);
    const follower = new Follower(check, this.workspace.request, this.since, {
      mayBeMissing: (glob) => glob.implied && capture,
      freshTimeline: (final) => scopes.freshTimeline(final, scope),
    });
    await check.attempt(() => follower.poll(true));
    check.guard(() => check.release(this.stopped));
    scopes.replay(scope);
    return follower.position;
  }

  /** Tells the `start` or the `run` around this one what was judged here. */
  private journal(end: Position): void {
    const inner = this.runContext.journal?.entries.filter(({ kind }) => kind === 'window') ?? [];
    for (const entry of inner) this.workspace.finishedJournal?.append(entry);
    this.writer.write({ ...windowEdges(this.since, end), id: this.id, ...this.recorder.contents() });
  }

  private keepFindings({ errors }: Report): void {
    const { workspace, options } = this;
    const findings = this.recorder.findings();
    if (!findings) return;
    // The config is found where the state is, and what `--allow` excused is no finding.
    const flags = JSON.stringify({ ...keptFlags(options, workspace.settings), config: undefined, allow: undefined });
    LastRun.begin(workspace, options, uniqueId())?.add({ ...findings, errors, flags });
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
