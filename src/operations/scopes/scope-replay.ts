import type { Scope } from '../../policy/subject';
import { Timeline, type Window } from '../../sources/rotation/timeline';
import type { Entry, Journal } from '../../state/journal';
import type { Check } from '../check';
import { judgeStored } from './stored-records';

/** For a check that sees only a part of a scope: what the scope expects is allowed, in any number and order. */
export function lenient({ name, allow = [], expect = [] }: Scope): Scope {
  return { name, allow: [...allow, ...expect] };
}

/** Brings the scopes in a journal into a check. */
export class ScopeReplay {
  private readonly scopes: Scope[] = [];
  private replayed = 0;
  private lastOpen: readonly Window<Scope>[] | undefined;

  constructor(
    private readonly check: Check,
    private readonly journal: Journal | undefined,
    /** Whether the check answers for an entry. Others only name and excuse records. */
    private readonly isOwn: (entry: Entry, position: number) => boolean = () => true,
    /** The windows that have not ended yet, as the same list for as long as they stay the same. */
    private readonly openWindows?: (entries: readonly Entry[]) => readonly Window<Scope>[],
  ) {}

  /** Whether any scope read streams, so that a suite with no log files was still checked. */
  get readStreams(): boolean {
    return this.entries.some(({ records }) => records !== undefined);
  }

  private get entries(): readonly Entry[] {
    return this.journal?.entries ?? [];
  }

  /** Undefined if nothing has changed since the last timeline. `outer` lies around all of it. */
  freshTimeline(final: boolean, outer?: Scope): Timeline<Scope> | undefined {
    this.journal?.read(final);
    const { entries, scopes } = this;
    const open = this.openWindows?.(entries) ?? this.lastOpen ?? [];
    if (open === this.lastOpen && scopes.length === entries.length) return undefined;
    this.lastOpen = open;
    for (let position = scopes.length; position < entries.length; position++) {
      const entry = entries[position] as Entry;
      const { name, allow, expect, kind, writer, failed } = entry;
      const scope = this.isOwn(entry, position)
        ? { name, allow, expect, settled: kind === 'window', writer, failed }
        : lenient(entry);
      this.check.addScope(scope);
      scopes.push(scope);
    }
    const marks: Window<Scope>[] = [];
    const windows: Window<Scope>[] = [];
    let nextMark: Entry | undefined;
    // Inner windows close first, so from the end the outer ones come first.
    for (let position = entries.length - 1; position >= 0; position--) {
      const entry = entries[position] as Entry;
      const [label, { kind, from, to }] = [scopes[position] as Scope, entry];
      if (kind === 'window' && to?.length) windows.push({ label, from, to });
      else if (kind === 'mark') {
        if (entry.name !== undefined) marks.push({ label, from, to: nextMark?.from });
        nextMark = entry;
      }
    }
    const around = outer ? [{ label: outer, from: [], to: undefined }] : [];
    return new Timeline([...around, ...marks, ...open, ...windows]);
  }

  /** Judges what no file holds, of the entries read since the last call: records, and expectations that were not met. */
  replay(outer?: Scope): void {
    const { check, journal, entries } = this;
    const around = outer ? [lenient(outer)] : [];
    for (; this.replayed < entries.length; this.replayed++) {
      const entry = entries[this.replayed] as Entry;
      if (!this.isOwn(entry, this.replayed)) continue;
      for (const finding of entry.findings ?? []) check.judge.findings.add(finding);
      judgeStored(check, entry, around);
    }
    if (!journal?.torn) return;
    const message = `${journal.torn} of the journal's entries were cut off, as when a test process is killed. Records in those scopes are judged without their names and expectations.`;
    check.notice({ code: 'journal-torn', message });
  }
}
