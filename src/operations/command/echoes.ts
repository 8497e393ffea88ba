import type { SourceSettings } from '../../config/source-settings';
import { EVERYTHING, type Origin, type Scope, type SourcedRecord } from '../../policy/subject';
import { RecordReader } from '../../records/reader';
import type { Entry } from '../../state/journal';
import { Check } from '../check';
import { echoOf } from '../scopes/scope-entry';

/** Beyond this many records or this much text, an echo is judged again, which can only fail a check. */
const MAX_ECHOES = 1000;
const MAX_TEXT = 16 * 1024 * 1024;
/** How a report quotes a record. */
const QUOTED = /^\s*│ /;

/**
 * The check of a `run`. What a `run` or a test's scope inside it has judged passes through this one too.
 * The inner one journals what it judged only when it ends, so records of streams wait here until then.
 */
export class EchoCheck extends Check {
  /** What this check judged of its streams, for the `run` around it. */
  readonly echoes: string[] = [];
  private waiting: SourcedRecord[] | undefined;
  private waitingText = 0;
  private hasExpectations = false;

  /** Makes records wait, until `release`. */
  hold(scope: Scope): void {
    this.waiting = [];
    this.hasExpectations = Boolean(scope.expect?.length);
  }

  override reader({ syntax }: SourceSettings, origin: Origin): RecordReader<Origin> {
    const isStream = origin.source.name === '<stdout>' || origin.source.name === '<stderr>';
    return new RecordReader(syntax, origin, (record) => (isStream ? this.offer(record) : this.take(record)));
  }

  /** Judges the records that waited, but for those that the inner runs answer for. */
  release(inner: readonly Entry[]): void {
    const unheard = new Map<string, number>();
    for (const echo of inner.flatMap(({ echoes = [] }) => echoes)) unheard.set(echo, (unheard.get(echo) ?? 0) + 1);
    const waiting = this.waiting ?? [];
    this.waiting = undefined;
    const hasInnerReport = inner.some(({ echoes }) => echoes !== undefined);
    for (const record of waiting) {
      if (hasInnerReport && QUOTED.test(record.text)) continue;
      const echo = echoOf(record.text);
      const count = unheard.get(echo) ?? 0;
      if (count === 0) this.offer(record);
      else {
        unheard.set(echo, count - 1);
        // It may still be what this run expects.
        const origin = { ...record.origin, scopes: [...record.origin.scopes, EVERYTHING] };
        if (this.hasExpectations) this.judge.judge(Object.create(record, { origin: { value: origin } }));
      }
    }
  }

  private offer(record: SourcedRecord): void {
    const offends = this.judge.failureKind(record) !== undefined;
    // Expectations are ordered, so harmless records must not overtake those that wait.
    if (this.waiting && (offends || (this.hasExpectations && this.waiting.length > 0))) {
      this.waitingText += record.text.length;
      if (this.waiting.push(record) > MAX_ECHOES || this.waitingText > MAX_TEXT) this.release([]);
      return;
    }
    if (offends && this.echoes.length < MAX_ECHOES) this.echoes.push(echoOf(record.text));
    this.judge.judge(record);
  }
}
