import { stripVTControlCharacters } from 'node:util';
import type { Options } from '../config/options';
import type { Capture, HookCapture } from '../config/settings';
import { parseDuration } from '../config/values';
import type { Output } from '../operations/reading/captured';
import type { Inspection, Stretch } from '../operations/scopes/inspect';
import { NO_EDGES, windowEdges } from '../operations/scopes/scope-recorder';
import { lenient } from '../operations/scopes/scope-replay';
import { sleep } from '../operations/settle';
import { uniqueId } from '../operations/start';
import type { Conditions } from '../policy/rules/rule';
import { EVERYTHING, type Scope, type Subject } from '../policy/subject';
import type { Level } from '../records/level';
import type { Position } from '../sources/rotation/position';
import { Block } from './block';
import { onFileWrites } from './capture/file-writes';
import { pendingWrites } from './capture/pending-writes';
import { context, isWithin } from './context';
import { LogcheckError } from './failure';
import { type Allowed, allowancesOf, type Expected, expectationsOf } from './matchers';
import type { ScopeHost } from './scope-host';

const DEFAULT_TIMEOUT = '2s';
const LONGEST_PAUSE_MS = 50;
const MAX_WRITTEN_LINES = 200;

export interface ScopeOptions extends Options {
  /** Findings inside the scope carry this. */
  readonly name?: string | undefined;
  /** What to capture in this process. The default is the config's `tests.capture`, or else the console. */
  readonly capture?: readonly Capture[] | undefined;
  /** Hold captured output, and show it only if the scope fails. */
  readonly mute?: boolean | undefined;
  /** How long `expect` waits for its records: milliseconds, or text such as `5s`. The default is 2 seconds. */
  readonly timeout?: number | string | undefined;
}

/** A record as it was logged, secrets included. */
export interface LoggedRecord {
  source: string;
  line: number;
  level: Level | undefined;
  /** The first line of the message. */
  message: string;
  /** The whole record, with its stack trace. */
  text: string;
  logger: string | undefined;
  timestamp: string | undefined;
  exception: string | undefined;
  /** Its error field, or its root exception. */
  cause: string | undefined;
}

interface OwnOptions extends Omit<ScopeOptions, 'capture'> {
  readonly capture: readonly HookCapture[];
  /** For what a test file does outside its tests: the file's allowances, which outlast this scope. */
  readonly fileAllows?: Conditions[];
  readonly onEnd?: () => void;
}

type Work<Result> = () => Result | Promise<Result>;

const openScopes = () => [...context().open] as LogScope[];

/** What the log files gain, and what this process writes, from when it is opened until it is closed. */
export class LogScope implements AsyncDisposable {
  name: string | undefined;
  /** @internal */
  readonly parent: LogScope | undefined;
  /** @internal */
  readonly isFile: boolean;
  /** Names the test that it is a part of. */
  private readonly test: string;
  private since: Position;
  /** Names the window from `since` in the journal. */
  private id: string;
  private allowed: Conditions[];
  /** Its own, those of the scopes inside it, and those of other scopes that overlap it. */
  private blocks: Block[];
  /** Where the scopes inside it have answered for the logs. */
  private answered: Block[] = [];
  private captured: { output: Output; blocks: Block[] }[] = [];
  private held: (() => void)[] = [];
  private queue: Promise<unknown> | undefined;
  private closing: Promise<void> | undefined;

  /** @internal */
  constructor(
    private readonly host: ScopeHost,
    private readonly options: OwnOptions,
    parent: LogScope | undefined,
  ) {
    this.name = options.name;
    this.parent = parent;
    this.isFile = options.fileAllows !== undefined;
    this.test = parent && !parent.isFile ? parent.test : uniqueId();
    this.allowed = options.fileAllows ?? allowancesOf(options.allow ?? []);
    this.since = host.logs.now();
    this.id = this.openWindow();
    this.blocks = [...new Set(openScopes().flatMap(({ blocks }) => blocks.filter(({ to }) => !to)))];
    context().open.add(this);
  }

  /** Rejects with a `LogcheckError` if anything unexpected was logged. Either way, the scope then starts afresh. */
  check(): Promise<void> {
    return this.inTurn(() => this.consume(this.rules(), false));
  }

  /** Checks once more, and restores what was patched. */
  close(): Promise<void> {
    return this.end(false);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /**
   * Runs `work`, which must log these records, in this order within a source, and nothing else that would fail.
   * They are excused. Records from another process are waited for until the timeout.
   */
  async expect<Result>(
    expected: Expected | readonly Expected[],
    work: Work<Result>,
    options: Pick<ScopeOptions, 'timeout'> = {},
  ): Promise<Result> {
    const timeout = parseDuration(options.timeout ?? this.options.timeout ?? DEFAULT_TIMEOUT, 'timeout');
    const block = this.openBlock({ ...this.rules(), expect: expectationsOf(expected) }, work, false);
    const result = await this.perform(block, work);
    await pendingWrites();
    let stretch = this.stretch(block.rules, false, block);
    let inspection = await this.host.inspect(stretch);
    // The pauses are added up, as the test may have faked the clocks.
    for (let [waited, pause] = [0, 0]; inspection.unmet && (waited < timeout || pause === 0); ) {
      if (pause > 0) await sleep(pause);
      [waited, pause] = [waited + pause, Math.min(2 * pause + 5, LONGEST_PAUSE_MS)];
      stretch = this.stretch(block.rules, true, block);
      inspection = await this.host.inspect(stretch);
    }
    [block.to, block.judged] = [inspection.until, true];
    this.journal(block.id, inspection);
    this.conclude(inspection, stretch);
    return result;
  }

  /** Excuses all that is logged while `work` runs, in any number and order. */
  allow<Result>(work: Work<Result>): Promise<Result>;
  /** Excuses the matching records that are logged while `work` runs. */
  allow<Result>(allowed: Allowed | readonly Allowed[], work: Work<Result>): Promise<Result>;
  /** Excuses matching records in all of the scope that is not yet checked. */
  allow(allowed: Allowed | readonly Allowed[]): void;
  allow<Result>(first: Work<Result> | Allowed | readonly Allowed[], work?: Work<Result>): Promise<Result> | undefined {
    if (typeof first === 'function') return this.excuse(EVERYTHING, first, false);
    if (work) return this.excuse({ allow: allowancesOf(first) }, work, false);
    this.allowed.push(...allowancesOf(first));
    return undefined;
  }

  /** As `allow`, and captured output is shown only if the scope fails. */
  mute<Result>(work: Work<Result>): Promise<Result> {
    return this.excuse(EVERYTHING, work, true);
  }

  /** The records at every level since the scope was opened, checked or cleared: those of files first, each source's in order. */
  records(): Promise<LoggedRecord[]> {
    return this.inTurn(async () => {
      const subjects: Subject[] = [];
      const { report } = await this.host.inspect(this.stretch(EVERYTHING, true), (subject) => {
        subject.record.origin.lineBase.wanted = true;
        subjects.push(subject);
      });
      if (report.verdict === 'error') throw new LogcheckError(report);
      return subjects.map(({ record, cause }) => {
        const { origin, level, message, text, logger, timestamp, exception } = record;
        const line = record.line + (origin.lineBase.count ?? 0);
        return {
          source: origin.source.name,
          line,
          level,
          message,
          text,
          logger,
          timestamp,
          exception,
          cause,
        };
      });
    });
  }

  /** Forgets the records so far, and excuses them: the test has dealt with them. */
  clear(): Promise<void> {
    return this.inTurn(() => this.consume({ ...EVERYTHING, name: this.name }, false));
  }

  /** Calls `work` so that what it captures, now or later, is this scope's even while other scopes are open. */
  run<Result>(work: () => Result): Result {
    return context().storage.run(this, work);
  }

  /** @internal Gives it to a test file, which has these allowances. */
  rename(name: string | undefined, fileAllows: Conditions[]): void {
    fileAllows.push(...this.allowed);
    [this.name, this.allowed] = [name, fileAllows];
  }

  /** @internal Closes it. If the test has `failed` for a reason of its own, held output is shown. */
  end(failed: boolean): Promise<void> {
    const unfinished = this.blocks.filter(({ owner, to }) => owner === this && !to);
    this.closing ??= this.inTurn(async () => {
      try {
        // Left open, they would go on to excuse the records of later tests.
        for (const block of unfinished) this.closeBlock(block);
        await this.consume(this.rules(), true);
        if (unfinished.length > 0 && !failed)
          throw new Error('The test ended inside logs.expect(), allow() or mute(). Put "await" before the call.');
      } finally {
        if (failed) this.replay();
        this.options.onEnd?.();
      }
    });
    return this.closing;
  }

  /** @internal Takes captured output, and says whether it holds it back. `emit` shows it later. */
  receive(output: Output, emit: (() => void) | undefined): boolean {
    const { host, options } = this;
    if (output.source !== 'logger' && !options.capture.includes(output.source))
      return this.parent?.receive(output, emit) ?? false;
    const blocks = this.blocks.filter(({ to, owner }) => !to && isWithin(this, owner));
    const holds = emit !== undefined && ((options.mute ?? host.settings.mute) || blocks.some(({ mutes }) => mutes));
    const lines = host.examine(output, holds);
    if (!lines) return false;
    this.captured.push({ output, blocks });
    const { id } = this;
    const announce = () => host.writer.echo(id, lines);
    if (holds) this.held.push(announce, emit);
    else if (emit || output.source !== 'logger') announce();
    return holds;
  }

  private rules(): Scope {
    return { name: this.name, allow: [...(this.parent?.rules().allow ?? []), ...this.allowed] };
  }

  /** A file's scope lasts too long for a live reader to wait for it. */
  private openWindow(): string {
    return this.isFile ? uniqueId() : this.host.writer.open(this.name, this.since);
  }

  /** The work begins at once if no other is under way. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.closing) return Promise.reject(this.closedError());
    const result = this.queue ? this.queue.then(work) : work();
    this.queue = result.catch(() => {});
    return result;
  }

  private closedError(): Error {
    return new Error(
      `The logcheck scope${this.name ? ` "${this.name}"` : ''} is closed. Await its calls before the test ends.`,
    );
  }

  /** All of the scope, or one of its blocks. */
  private stretch(scope: Scope, everywhere: boolean, only?: Block): Stretch {
    const others = (blocks: Block[]) => blocks.filter((block) => block !== only);
    const captured = this.captured.filter(({ blocks }) => !only || blocks.includes(only));
    const since = only?.from ?? this.since;
    return {
      scope,
      since,
      unchanged: this.host.logs.known(everywhere) === since,
      windows: others([...this.answered, ...this.blocks]).map((block) => block.windowFor(this)),
      captured: captured.map(({ output, blocks }) => [output, others(blocks).map((block) => block.labelFor(this))]),
      capturing: this.options.capture.length > 0,
    };
  }

  /** Judges and journals all that is not yet checked, and throws if it fails. */
  private async consume(scope: Scope, isLast: boolean): Promise<void> {
    const { host, id, since } = this;
    // A log that is found only after the test would be judged without the test's allowances.
    const stretch = this.stretch(scope, !isLast || (!this.isFile && this.allowed.length > 0));
    [this.captured, this.answered] = [[], []];
    this.blocks = this.blocks.filter(({ to }) => !to);
    if (isLast) context().open.delete(this);
    const isEmpty = stretch.unchanged && stretch.captured.length === 0;
    const inspection = isEmpty ? undefined : await host.inspect(stretch);
    this.since = inspection?.until ?? since;
    for (let outer = this.parent; outer; outer = outer.parent) outer.leaveOut(since, this.since);
    if (inspection) this.journal(id, inspection);
    else host.writer.write({ ...NO_EDGES, id, records: stretch.capturing ? [] : undefined });
    if (!isLast) this.id = this.openWindow();
    if (inspection) this.conclude(inspection, stretch);
  }

  /** What a scope has answered for is not laid at the door of those around it. */
  private leaveOut(from: Position, to: Position): void {
    const last = this.answered.at(-1);
    if (from === to) return;
    if (this.isFile && from === this.since && this.blocks.length === 0 && !last) this.since = to;
    else if (last?.to === from) last.to = to;
    else this.answered.push(Object.assign(new Block(this, {}, from), { to, judged: true }));
  }

  private journal(id: string | undefined, { entry, findings, report }: Inspection): void {
    const { writer, lastRun } = this.host;
    // A file's window lies around its tests. It must not take their records' blame, nor contest what they excused.
    const asFile = this.isFile && id === this.id;
    const edges = asFile && !entry.failed && !entry.allow?.length ? NO_EDGES : undefined;
    writer.write({ ...entry, ...edges, id, writer: this.test, failed: asFile ? undefined : entry.failed });
    lastRun?.add({ ...findings, findings: entry.findings, errors: report.errors });
  }

  private openBlock(rules: Scope, work: unknown, mutes: boolean): Block {
    if (this.closing) throw this.closedError();
    if (typeof work !== 'function')
      throw new TypeError('Pass a function that does the work, as in: logs.expect(["error"], () => pay(card)).');
    const from = this.host.logs.now();
    const block = new Block(this, rules, from, mutes, this.host.writer.open(undefined, from, rules));
    for (const scope of openScopes()) scope.blocks.push(block);
    return block;
  }

  /** When the work throws, that is the failure to show; its records stay excused, and none is missed. */
  private async perform<Result>(block: Block, work: Work<Result>): Promise<Result> {
    try {
      return await this.run(work);
    } catch (error) {
      this.closeBlock(block);
      this.replay();
      throw error;
    }
  }

  private async excuse<Result>(rules: Scope, work: Work<Result>, mutes: boolean): Promise<Result> {
    const block = this.openBlock(rules, work, mutes);
    if (rules === EVERYTHING) block.onEnd = onFileWrites((text) => this.noteWrite(block, text));
    const result = await this.perform(block, () => {
      const outcome = work();
      block.isAsync = typeof (outcome as Partial<Promise<Result>> | undefined)?.then === 'function';
      // What is logged after work that is not async must not be excused, even if nobody awaits this.
      if (!block.isAsync) this.closeBlock(block);
      return outcome;
    });
    if (block.isAsync) await pendingWrites();
    this.closeBlock(block);
    return result;
  }

  private noteWrite({ written }: Block, text: string): void {
    if (written.length >= MAX_WRITTEN_LINES || !isWithin(context().storage.getStore(), this)) return;
    const start = text.slice(0, 10_000);
    if (!this.host.canFail({ source: 'logger', stream: 'logger', bytes: Buffer.from(start) })) return;
    for (const line of stripVTControlCharacters(start).split('\n'))
      if (/^\S.{7}/.test(line)) written.push({ contains: line.trimEnd() });
  }

  private closeBlock(block: Block): void {
    if (block.to) return;
    block.onEnd?.();
    block.to = this.host.logs.now(true);
    const { name, allow = [] } = lenient(block.rules);
    const edges = windowEdges(block.from, block.to);
    const written = edges.to?.length ? block.written : [];
    this.host.writer.write({ ...edges, id: block.id, name, allow: [...allow, ...written], writer: this.test });
  }

  private conclude({ report }: Inspection, { captured }: Stretch): void {
    if (report.verdict === 'pass') return;
    this.replay();
    throw this.host.failure(
      report,
      captured.map(([output]) => output),
    );
  }

  private replay(): void {
    for (const emit of this.held.splice(0)) emit();
  }
}
