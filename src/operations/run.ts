import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { parseShard } from '../config/values';
import type { Scope, SourcedRecord } from '../policy/subject';
import { exitCodeOf, type Report } from '../report/report';
import type { Entry, Journal } from '../sources/journal';
import type { Position } from '../sources/position';
import { StateFolder } from '../sources/state-folder';
import { Trouble } from '../trouble';
import { Alarm } from './alarm';
import { Check } from './check';
import { Command } from './command';
import { Follower } from './follower';
import { JournalledScopes } from './journalled-scopes';
import { Lookout } from './lookout';
import { enclosingRun } from './mark';
import { ScopeEntry, windowEdges } from './scope-entry';
import { Spool } from './spool';
import { beginSnapshot, uniqueId } from './start';
import { StreamFeed } from './stream-feed';
import { quietWaiter, type VerifyOptions } from './verify';
import { Workspace } from './workspace';

const POLL_MS = 100;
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
  private readonly id: string;
  private readonly since: Position;
  private readonly check: Check;
  private readonly entry: ScopeEntry;
  private readonly spool: Spool | undefined;
  private feeds: StreamFeed[] = [];
  private temporaryState: string | undefined;
  private stoppedEarly = false;

  constructor(private readonly options: RunOptions) {
    this.workspace = Workspace.enclosed(options);
    this.id = `${enclosingRun(options) ?? ''}/${uniqueId()}`;
    this.since = this.workspace.now();
    this.check = new Check(this.workspace.settings);
    this.entry = new ScopeEntry(this.check, options.scope);
    this.spool = options.mute ? new Spool(Object.values(options.outputs)) : undefined;
  }

  async complete(): Promise<{ report: Report; code: number }> {
    const { check, options, workspace, since } = this;
    const shard = parseShard(options.shard);
    const waitForQuiet = quietWaiter(options);
    const journal = workspace.journal ?? this.ownJournal();
    const commandCode = await this.execute(journal);

    await waitForQuiet(check, workspace);
    const scopes = this.scopesFor(check, journal);
    const follower = new Follower(check, workspace.request, since, {
      mayBeMissing: (glob) => glob.implied && options.capture,
    });
    await check.attempt(async () => {
      for (const feed of this.feeds) feed.end();
      follower.timeline = scopes.timeline(true, options.scope);
      await follower.poll(true);
      scopes.replay(options.scope);
      workspace.journal?.append({
        ...windowEdges(since, follower.position),
        run: enclosingRun(options),
        ...this.entry.contents(),
      });
    });
    if (this.stoppedEarly) check.notice({ code: 'stopped', message: 'The command was stopped at the first finding.' });
    // A named run inside a snapshot is one part of a suite, whose `verify` judges the whole.
    const partial = this.stoppedEarly || (workspace.snapshot !== undefined && options.scope.name !== undefined);
    const report = await check.report({ partial, shard });
    const code = (this.stoppedEarly && exitCodeOf(report)) || commandCode || exitCodeOf(report);
    if (code !== 0) await this.spool?.replay();
    return { report, code };
  }

  cleanUp(): void {
    this.spool?.discard();
    if (this.temporaryState) rmSync(this.temporaryState, { recursive: true, force: true });
  }

  /** With no `start` around the run, marks and test hooks inside it still need a snapshot to journal to. */
  private ownJournal(): Journal | undefined {
    try {
      this.temporaryState = mkdtempSync(join(tmpdir(), 'logcheck-'));
      return beginSnapshot(new StateFolder(this.temporaryState, this.temporaryState), {
        ...this.since,
        globs: this.workspace.request.globs.all,
        flags: {},
      });
    } catch {
      // The run itself needs none. A `mark` inside it says that there is no snapshot.
      return undefined;
    }
  }

  private scopesFor(check: Check, journal: Journal | undefined): JournalledScopes {
    return new JournalledScopes(check, journal, (entry: Entry) => entry.run?.startsWith(this.id) === true);
  }

  private async execute(journal: Journal | undefined): Promise<number> {
    const { check, options, spool } = this;
    const { cwd, stateFolder } = check.settings;
    const env = {
      ...(options.env ?? process.env),
      LOGCHECK_STATE: this.temporaryState ?? stateFolder,
      LOGCHECK_RUN: this.id,
    };
    const command = new Command(options.argv, { cwd, env, capture: options.capture, stoppable: options.failFast });
    for (const name of options.capture ? STREAMS : []) {
      const feed = new StreamFeed(check, name, [options.scope]);
      const output = options.outputs[name];
      this.feeds.push(feed);
      this.entry.addStream(`<${name}>`, name);
      command.pipe(name, spool ? undefined : output, (bytes) => {
        spool?.hold(output, bytes);
        this.feed(feed, bytes);
      });
    }
    const finished = command.finished();
    if (options.failFast && (await this.findsBefore(finished, journal))) {
      this.stoppedEarly = true;
      await command.stop();
    }
    return finished;
  }

  /** After trouble the output still passes through, but is no longer judged. */
  private feed(feed: StreamFeed, bytes: Buffer): void {
    try {
      if (this.feeds.length > 0) feed.push(bytes);
    } catch (error) {
      if (!(error instanceof Trouble)) throw error;
      this.check.fail(error);
      this.feeds = [];
    }
  }

  /** The files get a check of their own here, as the verdict must wait for scopes that are journalled only when they close. */
  private async findsBefore(finished: Promise<number>, journal: Journal | undefined): Promise<boolean> {
    const { scope } = this.options;
    const scratch = new Check(this.check.settings);
    const follower = new Follower(scratch, this.workspace.request, this.since);
    const scopes = this.scopesFor(scratch, journal);
    let [found, over] = [false, false];
    const watching: [Check, () => SourcedRecord[]][] = [
      [scratch, () => follower.pending],
      [this.check, () => this.feeds.flatMap((feed) => feed.pending)],
    ];
    const looks = watching.map(([check, pending]) => {
      const lookout = new Lookout(check, () => {
        found = true;
      });
      return () => lookout.look(pending());
    });
    const alarm = new Alarm();
    const end = () => {
      over = true;
      alarm.ring();
    };
    finished.then(end, end);
    scratch.enrol(scope);
    await this.check.attempt(async () => {
      follower.timeline = scopes.timeline(false, scope);
      while (!over && !found) {
        const began = performance.now();
        if (journal?.read(false)) follower.timeline = scopes.timeline(false, scope);
        await follower.poll(false);
        for (const look of looks) look();
        if (!found) await alarm.wait(0, Math.max(POLL_MS, 4 * (performance.now() - began)));
      }
    });
    return found && !over;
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
