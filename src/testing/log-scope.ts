import type { Capture, Options } from '../config/settings';
import { checkOptions, parseDuration } from '../config/values';
import type { Output } from '../operations/reading/captured';
import { type Inspection, inspect, type Stretch } from '../operations/scopes/inspect';
import { lenient } from '../operations/scopes/journalled-scopes';
import { windowEdges } from '../operations/scopes/scope-entry';
import { sleep } from '../operations/settle';
import { Workspace } from '../operations/workspace';
import type { Conditions } from '../policy/rules/rule';
import { EVERYTHING, type Scope, type SourcedRecord } from '../policy/subject';
import type { Level } from '../records/level';
import type { Position } from '../sources/rotation/position';
import { Block } from './block';
import { capture } from './capture';
import { context } from './context';
import { LogcheckError } from './failure';
import { journal } from './journal';
import { type Allowed, allowancesOf, type Expected, expectationsOf } from './matchers';

const DEFAULT_TIMEOUT = '2s';
const LONGEST_PAUSE_MS = 50;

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
}

type Work<Result> = () => Result | Promise<Result>;

/** What the log files gain, and what this process writes, from when it is opened until it is closed. */
export class LogScope implements AsyncDisposable {
  readonly name: string | undefined;
  /** @internal */
  readonly parent: LogScope | undefined;
  private since: Position;
  private readonly allowed: Conditions[];
  /** Its own, those of the scopes inside it, and those of other scopes that overlap it. */
  private blocks: Block[];
  private captured: { output: Output; blocks: Block[]; held: boolean }[] = [];
  private held: (() => void)[] = [];
  private readonly captures: readonly Capture[];
  private readonly release: () => void;
  private queue: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined;

  /** @internal */
  constructor(
    private readonly workspace: Workspace,
    private readonly options: ScopeOptions,
    parent: LogScope | undefined,
    target?: Console,
  ) {
    const { open } = context();
    this.name = options.name;
    this.parent = parent;
    this.allowed = allowancesOf(options.allow ?? []);
    this.since = workspace.now();
    this.blocks = [...new Set([...open].flatMap(({ blocks }) => blocks.filter(({ to }) => !to)))];
    this.captures = options.capture ?? workspace.settings.capture;
    this.release = capture(this.captures, target);
    open.add(this);
  }

  /** Rejects with a `LogcheckError` if anything unexpected was logged. Either way, the scope then starts afresh. */
  check(): Promise<void> {
    return this.inTurn(async () => this.conclude(await this.consume(this.rules())));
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
    let inspection = await inspect(this.workspace, this.stretch(block.rules, block));
    // The pauses are added up, as the test may have faked the clocks.
    for (
      let [waited, pause] = [0, 5];
      inspection.unmet && waited < timeout;
      [waited, pause] = [waited + pause, Math.min(2 * pause, LONGEST_PAUSE_MS)]
    ) {
      await sleep(pause);
      inspection = await inspect(this.workspace, this.stretch(block.rules, block));
    }
    [block.to, block.judged] = [inspection.until, true];
    journal(this.workspace, inspection.entry, [], this.options);
    this.conclude(inspection);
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
      const records: SourcedRecord[] = [];
      const { report } = await inspect(this.workspace, this.stretch(EVERYTHING), (record) => {
        record.origin.lineBase.wanted = true;
        records.push(record);
      });
      if (report.verdict === 'error') throw new LogcheckError(report);
      return records.map(({ origin, line, level, message, text, logger, timestamp, exception }) => {
        return {
          source: origin.source.name,
          line: line + (origin.lineBase.count ?? 0),
          level,
          message,
          text,
          logger,
          timestamp,
          exception,
        };
      });
    });
  }

  /** Forgets the records so far, and excuses them: the test has dealt with them. */
  clear(): Promise<void> {
    return this.inTurn(async () => void (await this.consume({ ...EVERYTHING, name: this.name })));
  }

  /** Calls `work` so that what it captures, now or later, is this scope's even while other scopes are open. */
  run<Result>(work: () => Result): Result {
    return context().storage.run(this, work);
  }

  /** @internal Closes it. If the test has `failed` for a reason of its own, held output is shown. */
  end(failed: boolean): Promise<void> {
    const unfinished = this.blocks.some(({ owner, to }) => owner === this && !to);
    this.closing ??= this.inTurn(async () => {
      try {
        const inspection = await this.consume(this.rules(), () => context().open.delete(this));
        if (failed) this.replay();
        this.conclude(inspection);
        if (unfinished && !failed)
          throw new Error('The test ended inside logs.expect(), allow() or mute(). Put "await" before the call.');
      } finally {
        this.release();
      }
    });
    return this.closing;
  }

  /** @internal Takes captured output, and says whether it holds it back. `emit` shows it later. */
  receive(output: Output, emit: (() => void) | undefined): boolean {
    if (output.source !== 'logger' && !this.captures.includes(output.source))
      return this.parent?.receive(output, emit) ?? false;
    const blocks = this.blocks.filter(({ to, owner }) => !to && this.isWithin(owner));
    const holds =
      emit !== undefined && ((this.options.mute ?? this.workspace.settings.mute) || blocks.some(({ mutes }) => mutes));
    this.captured.push({ output, blocks, held: holds });
    if (holds) this.held.push(emit);
    return holds;
  }

  private isWithin(scope: object): boolean {
    return scope === this || (this.parent?.isWithin(scope) ?? false);
  }

  private rules(): Scope {
    return { name: this.name, allow: [...(this.parent?.rules().allow ?? []), ...this.allowed] };
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.closing) return Promise.reject(this.closedError());
    const result = this.queue.then(work);
    this.queue = result.catch(() => {});
    return result;
  }

  private closedError(): Error {
    return new Error(
      `The logcheck scope${this.name ? ` "${this.name}"` : ''} is closed. Await its calls before the test ends.`,
    );
  }

  /** All of the scope, or one of its blocks. */
  private stretch(scope: Scope, only?: Block): Stretch {
    const others = (blocks: Block[]) => blocks.filter((block) => block !== only);
    const captured = this.captured.filter(({ blocks }) => !only || blocks.includes(only));
    return {
      scope,
      since: only?.from ?? this.since,
      windows: others(this.blocks).map((block) => block.windowFor(this)),
      captured: captured.map(({ output, blocks }) => [output, others(blocks).map((block) => block.labelFor(this))]),
      capturing: this.captures.length > 0,
    };
  }

  /** Judges and journals all that is not yet checked. `onTaken` is called once no more output can join it. */
  private async consume(scope: Scope, onTaken?: () => void): Promise<Inspection> {
    const stretch = this.stretch(scope);
    const shown = this.captured.flatMap(({ output, held }) => (held ? [] : output));
    this.captured = [];
    onTaken?.();
    const inspection = await inspect(this.workspace, stretch);
    // What a scope has answered for is not laid at the door of those around it.
    for (let outer = this.parent; outer; outer = outer.parent) {
      outer.blocks.push(Object.assign(new Block(outer, {}, this.since, false), { to: inspection.until, judged: true }));
    }
    this.since = inspection.until;
    this.blocks = this.blocks.filter(({ to }) => !to);
    journal(this.workspace, inspection.entry, shown, this.options);
    return inspection;
  }

  private openBlock(rules: Scope, work: unknown, mutes: boolean): Block {
    if (this.closing) throw this.closedError();
    if (typeof work !== 'function')
      throw new TypeError('Pass a function that does the work, as in: logs.expect(["error"], () => pay(card)).');
    const block = new Block(this, rules, this.workspace.now(), mutes);
    for (const scope of context().open) scope.blocks.push(block);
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
    const result = await this.perform(block, () => {
      const outcome = work();
      // What is logged after work that is not async must not be excused, even if nobody awaits this.
      if (typeof (outcome as Partial<Promise<Result>> | undefined)?.then !== 'function') this.closeBlock(block);
      return outcome;
    });
    this.closeBlock(block);
    return result;
  }

  private closeBlock(block: Block): void {
    if (block.to) return;
    block.to = this.workspace.now();
    journal(this.workspace, { ...windowEdges(block.from, block.to), ...lenient(block.rules) }, [], this.options);
  }

  private conclude({ report }: Inspection): void {
    if (report.verdict === 'pass') return;
    this.replay();
    throw new LogcheckError(report);
  }

  private replay(): void {
    for (const emit of this.held.splice(0)) emit();
  }
}

/** Opens a scope. The code that follows the call, up to `close`, runs inside it. */
export function openScope(options: ScopeOptions = {}): LogScope {
  checkOptions(options, 'openScope()', ['name', 'capture', 'mute', 'timeout']);
  const { storage, open } = context();
  const outer = storage.getStore() ?? (open.size === 1 ? [...open][0] : undefined);
  const scope = new LogScope(
    Workspace.ofTests({ ...options, allow: undefined }),
    options,
    outer && open.has(outer) ? outer : undefined,
  );
  storage.enterWith(scope);
  return scope;
}
