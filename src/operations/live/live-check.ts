import type { Conditions } from '../../policy/rules/rule';
import type { Scope, SourcedRecord } from '../../policy/subject';
import type { Window } from '../../sources/rotation/timeline';
import type { Entry } from '../../state/journal';
import { isRunning } from '../../state/watchers';
import { Check } from '../check';
import { lenient } from '../scopes/scope-replay';

interface OpenWindow extends Window<Scope> {
  readonly label: { name: string | undefined; allow: readonly Conditions[] | undefined };
  readonly process: string;
}

/** A check that reads along while tests run. A test may excuse a record at any time, so its records wait for its end. */
export class LiveCheck extends Check {
  private readonly open = new Map<string | undefined, OpenWindow>();
  private windows: readonly OpenWindow[] = [];
  private readonly unfinished = new Set<Scope>();
  private waiting: SourcedRecord[] = [];
  private seen = 0;

  /** For `ScopeReplay`. A window whose process has died excuses nothing more. */
  readonly openWindows = (entries: readonly Entry[]): readonly Window<Scope>[] => {
    const { open, windows } = this;
    for (const entry of entries.slice(this.seen)) {
      const { kind, id, name, allow, from, writer = '' } = entry;
      if (kind === 'window') this.close(id, entry);
      if (kind !== 'open') continue;
      const label = { name, allow };
      open.set(id, { label, from, to: undefined, process: writer });
      if (allow) this.addScope(label);
      else this.unfinished.add(label);
    }
    this.seen = entries.length;
    for (const [id, { process }] of open) if (!isRunning(process)) this.close(id, {});
    const now = [...open.values()];
    if (now.length !== windows.length || now.some((window, at) => window !== windows[at])) this.windows = now;
    return this.windows;
  };

  readonly isReady = ({ origin }: SourcedRecord): boolean => !origin.scopes.some((scope) => this.unfinished.has(scope));

  /** Judges the records whose tests have ended; at the `end`, all of them. */
  release(end: boolean): void {
    if (end) this.unfinished.clear();
    const ready = this.waiting.filter(this.isReady);
    if (ready.length === 0) return;
    this.waiting = this.waiting.filter((record) => !this.isReady(record));
    this.guard(() => {
      for (const record of ready) super.take(record);
    });
  }

  protected override take(record: SourcedRecord): void {
    if (this.isReady(record)) super.take(record);
    else this.waiting.push(record);
  }

  private close(id: string | undefined, rules: Scope): void {
    const label = this.open.get(id)?.label;
    this.open.delete(id);
    if (!label || !this.unfinished.delete(label)) return;
    // No record in it has been judged yet, so its rules can still change.
    label.allow = lenient(rules).allow;
    this.addScope(label);
  }
}
