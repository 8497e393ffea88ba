import { basename } from 'node:path';
import type { Settings } from '../../config/settings';
import { COPY, type SourcedRecord } from '../../policy/subject';
import type { Entry } from '../../state/journal';
import { Check } from '../check';
import { echoOf } from '../scopes/scope-writer';

/** Beyond this many records or this much text they are judged at once, which can only fail a check. */
const MAX_WAITING = 10_000;
const MAX_TEXT = 16 * 1024 * 1024;
/** How an inner report quotes a record, and how a test runner shows a scope's failure. */
const REPORTED = /^[\s#]*(?:│ |LogcheckError\b)/;
/** A runner draws the code at the place of a scope's failure, and prints its frames under that. */
const CODE_FRAME = /^\s*(?:> *)?\d+ \|/;
const FIRST_FRAME = /^ +at (?:.*[ (\\/])?([^ (\\/]+:\d+:\d+)\)?$/m;

/** Stands for the windows whose records were journalled before they were printed. */
const JOURNALLED = '';

/** The check of a `run`. What a test's scope or an inner `run` answers for is printed here too, and must not count twice. */
export class RunCheck extends Check {
  /** Told of the first line of each record of a stream that can fail, and that no inner window answers for. */
  onFailing: ((line: string) => void) | undefined;
  /** For each line that was announced, the windows that will print it. */
  private readonly announced = new Map<string, string[]>();
  private readonly ended = new Set([JOURNALLED]);
  /** Where the inner scopes' records were logged, as `name:line:column`. */
  private readonly sites = new Set<string>();
  private hasInnerScopes = false;
  /** For each record that was looked at, the window that it is an echo of. */
  private readonly owners = new WeakMap<SourcedRecord, string | undefined>();
  private waiting: SourcedRecord[] = [];
  private waitingText = 0;

  /** Unless it is `live`, records of streams wait for `release`, as a test report may hold them too. */
  constructor(
    settings: Settings,
    private readonly live: boolean,
  ) {
    super(settings);
  }

  /** Takes note of an entry that was written inside the run. */
  learn({ kind, id = JOURNALLED, echoes = [], records = [] }: Entry): void {
    this.hasInnerScopes = true;
    for (const { site } of records) if (site) this.sites.add(`${basename(site.file)}:${site.line}:${site.column}`);
    if (kind === 'window') this.ended.add(id);
    for (const echo of echoes) {
      const windows = this.announced.get(echo) ?? [];
      this.announced.set(echo, windows);
      windows.push(id);
    }
  }

  /** Whether a record of a stream can fail, and is this run's to judge. It may still be growing. */
  readonly isOwn = (record: SourcedRecord): boolean => {
    if (!this.canFail(record)) return false;
    if (!this.owners.has(record)) {
      const owner = this.ownerOf(record);
      this.owners.set(record, owner);
      if (owner === undefined) this.onFailing?.(headLines(record)[0] as string);
    }
    return this.owners.get(record) === undefined;
  };

  /** A window that never ended answers for nothing, unless it was this run that `stopped` it. */
  release(stopped: boolean): void {
    const { waiting } = this;
    [this.waiting, this.waitingText] = [[], 0];
    for (const record of waiting) {
      const owner = this.owners.get(record);
      const isEcho = owner !== undefined && (stopped || this.ended.has(owner));
      const isCopy = isEcho || (this.canFail(record) && this.copies.isCopy(record, 'console'));
      if (!isCopy) super.take(record);
      // It may still be what this run expects.
      else if (expects(record)) {
        const origin = { ...record.origin, scopes: [...record.origin.scopes, COPY] };
        super.take(Object.create(record, { origin: { value: origin } }));
      }
    }
  }

  protected override take(record: SourcedRecord): void {
    const { name } = record.origin.source;
    if ((name !== '<stdout>' && name !== '<stderr>') || !this.waits(record)) super.take(record);
    else {
      this.waitingText += record.text.length;
      if (this.waiting.push(record) > MAX_WAITING || this.waitingText > MAX_TEXT) this.release(false);
    }
  }

  private waits(record: SourcedRecord): boolean {
    if (this.canFail(record)) return !this.isOwn(record) || !this.live;
    // Expectations are ordered, so harmless records must not overtake those that wait.
    return !this.live && this.waiting.length > 0 && expects(record);
  }

  private canFail(record: SourcedRecord): boolean {
    return record.suspect === true || this.judge.failureKind(record) !== undefined;
  }

  private ownerOf(record: SourcedRecord): string | undefined {
    if (!this.hasInnerScopes) return undefined;
    const { text } = record;
    if (CODE_FRAME.test(text) && this.sites.has(FIRST_FRAME.exec(text.slice(0, 10_000))?.[1] ?? '')) return JOURNALLED;
    for (const line of headLines(record)) {
      if (REPORTED.test(line)) return JOURNALLED;
      const owner = this.announced.get(echoOf(line, this.settings.policy.redactor))?.shift();
      if (owner !== undefined) return owner;
    }
    return undefined;
  }
}

function expects({ origin }: SourcedRecord): boolean {
  return origin.scopes.some(({ expect }) => expect?.length);
}

/** The lines by which a record is known, with and without a prefix: its first, and that of its message, which a runner may put under a heading. */
function headLines({ text, body = text, message }: SourcedRecord): string[] {
  const lineAt = (whole: string, at: number) =>
    whole.slice(whole.lastIndexOf('\n', at) + 1).split('\n', 1)[0] as string;
  const lines = [text, body].flatMap((whole) => [lineAt(whole, 0), lineAt(whole, Math.max(0, whole.indexOf(message)))]);
  return [...new Set(lines)];
}
