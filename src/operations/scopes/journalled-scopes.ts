import type { Scope } from '../../policy/subject';
import { Timeline, type Window } from '../../sources/rotation/timeline';
import type { Entry, Journal } from '../../state/journal';
import type { Check } from '../check';

/** For a check that sees only a part of a scope: what the scope expects is allowed, in any number and order. */
export function lenient({ name, allow = [], expect = [] }: Scope): Scope {
  return { name, allow: [...allow, ...expect] };
}

/** Brings the scopes in a journal into a check. */
export class JournalledScopes {
  private readonly scopes: Scope[] = [];
  private hasTimeline = false;

  constructor(
    private readonly check: Check,
    private readonly journal: Journal | undefined,
    /** Whether the check answers for an entry. Others only name and excuse records. */
    private readonly isOwn: (entry: Entry, position: number) => boolean = () => true,
  ) {}

  /** Whether any scope read streams, so that a suite with no log files was still checked. */
  get readStreams(): boolean {
    return this.journal?.entries.some(({ records }) => records !== undefined) ?? false;
  }

  /** Undefined if the journal has gained nothing since the last timeline. */
  freshTimeline(final: boolean, outer?: Scope): Timeline<Scope> | undefined {
    this.journal?.read(final);
    const isCurrent = this.hasTimeline && this.scopes.length === (this.journal?.entries.length ?? 0);
    return isCurrent ? undefined : this.timeline(outer);
  }

  /** With what has been read of the journal. `outer` lies around all of it. */
  private timeline(outer?: Scope): Timeline<Scope> {
    this.hasTimeline = true;
    const entries = this.journal?.entries ?? [];
    for (let position = this.scopes.length; position < entries.length; position++) {
      const entry = entries[position] as Entry;
      const { name, allow, expect, kind, writer, failed } = entry;
      const scope = this.isOwn(entry, position)
        ? { name, allow, expect, settled: kind === 'window', writer, failed }
        : lenient(entry);
      this.check.addScope(scope);
      this.scopes.push(scope);
    }
    const marks: Window<Scope>[] = [];
    const windows: Window<Scope>[] = [];
    let nextMark: Entry | undefined;
    // Inner windows close first, so from the end the outer ones come first.
    for (let position = entries.length - 1; position >= 0; position--) {
      const entry = entries[position] as Entry;
      const window = { label: this.scopes[position] as Scope, from: entry.from };
      if (entry.kind === 'window') windows.push({ ...window, to: entry.to ?? [] });
      else {
        if (entry.name !== undefined) marks.push({ ...window, to: nextMark?.from });
        nextMark = entry;
      }
    }
    return new Timeline([...(outer ? [{ label: outer, from: [], to: undefined }] : []), ...marks, ...windows]);
  }

  /** Judges what no file holds: the records of streams, and expectations that were not met. */
  replay(outer?: Scope): void {
    const { check, journal } = this;
    for (const [position, entry] of journal?.entries.entries() ?? []) {
      if (!this.isOwn(entry, position)) continue;
      for (const finding of entry.findings ?? []) check.judge.findings.add(finding);
      const scopes = [...(outer ? [lenient(outer)] : []), { name: entry.name }];
      for (const { source, stream, searchText, logger, level, timestamp, exception, ...record } of entry.records ??
        []) {
        const stats = check.stats(source, false);
        const origin = check.streamOrigin(stats, check.settings.sources.ofStream(stream), scopes);
        stats.counts.lines += record.endLine - record.line + 1;
        check.guard(() =>
          check.judge.judge({
            ...record,
            logger,
            level,
            timestamp,
            exception,
            searchText: searchText ?? record.text,
            origin,
          }),
        );
      }
    }
    if (!journal?.torn) return;
    const message = `${journal.torn} of the journal's entries were cut off, as when a test process is killed. Records in those scopes are judged without their names and expectations.`;
    check.notice({ code: 'journal-torn', message });
  }
}
