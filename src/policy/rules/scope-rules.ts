import { type Finding, findingAbout } from '../finding';
import type { Scope, SourcedRecord, Subject } from '../subject';
import { Matcher } from './matcher';
import { type Conditions, describe } from './rule';
import { type Candidate, pairUp } from './sequence';

/** Matching records that are held beyond those expected. Any more are surplus at once. */
const SPARE_CANDIDATES = 200;
const SHOWN_RECORDS = 10;

export interface ScopeOutcome {
  readonly scope: Scope;
  /** For each expected item, the record that met it. */
  readonly met: readonly (SourcedRecord | undefined)[];
  readonly finding: Finding | undefined;
}

/** The allow rules and the expectations of one scope, and the records that may meet them. */
export class ScopeRules {
  private readonly allow: Matcher[];
  private readonly compiled: Matcher[] = [];
  private readonly place: string;
  private readonly candidates: (Candidate & { subject: Subject })[] = [];
  private readonly logged: string[] = [];
  private unshown = 0;

  constructor(readonly scope: Scope) {
    this.place = `the scope "${scope.name ?? 'unnamed'}"`;
    this.allow = (scope.allow ?? []).map((conditions) => new Matcher(conditions, 'and-below', this.place));
  }

  /** A marker in the log adds to its scope's list while records flow. Earlier records cannot meet the later items. */
  private get expect(): Matcher[] {
    for (const conditions of this.scope.expect?.slice(this.compiled.length) ?? [])
      this.compiled.push(new Matcher(conditions, 'exactly', this.place));
    return this.compiled;
  }

  /** With `onlyByName`, an allowance of everything does not count. */
  allows(subject: Subject, onlyByName: boolean): boolean {
    return this.allow.some((matcher) => !(onlyByName && matcher.matchesAll) && matcher.matches(subject));
  }

  expects(subject: Subject): boolean {
    return this.expect.some((matcher) => matcher.matches(subject));
  }

  /** Shows a record to the expectations. A held one is decided by `settle`. */
  offer(subject: Subject, notable: boolean, needy: () => boolean): 'held' | 'surplus' | undefined {
    if (this.expect.length === 0) return undefined;
    const { level, origin } = subject.record;
    const fits = this.expect.map((matcher) => matcher.matches(subject));
    const matches = fits.includes(true);
    if (matches || notable) {
      if (this.logged.length < SHOWN_RECORDS)
        this.logged.push(`${level ?? 'no level'} "${subject.excerpt(200)}" in ${origin.source.name}`);
      else this.unshown++;
    }
    if (!matches) return undefined;
    if (this.candidates.length >= this.expect.length + SPARE_CANDIDATES) return 'surplus';
    origin.lineBase.wanted = true;
    this.candidates.push({ subject, source: origin.source.family, fits, needy: needy() });
    return 'held';
  }

  settle(): ScopeOutcome {
    const { scope, candidates } = this;
    const items = scope.expect ?? [];
    const met = pairUp(items.length, candidates).map((position) => candidates[position ?? -1]?.subject.record);
    const missing = items.findIndex((_, item) => met[item] === undefined);
    if (missing < 0) return { scope, met, finding: undefined };

    const taken = new Set(met);
    const misordered = candidates.some(({ fits, subject }) => fits[missing] && !taken.has(subject.record));
    const message = `expected ${describe(items[missing] as Conditions)}, but it was ${misordered ? 'logged out of order' : 'not logged'}`;
    const text = [
      message,
      'expected:',
      ...items.map((item, index) => `  ${index + 1}. ${describe(item)}${met[index] ? '' : '  (not met)'}`),
      this.logged.length > 0 ? 'logged:' : 'logged: nothing like it, and no warning or error',
      ...this.logged.map((line, index) => `  ${index + 1}. ${line}`),
      ...(this.unshown > 0 ? [`  … and ${this.unshown} more`] : []),
    ].join('\n');
    return { scope, met, finding: findingAbout('expectation', message, { text, scope: scope.name }) };
  }
}
