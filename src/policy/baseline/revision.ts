import { Trouble } from '../../trouble';
import type { Decision, Judge } from '../judge';
import { ruleOf } from '../kinds/kind';
import { KindMap } from '../kinds/kind-map';
import type { Redactor } from '../kinds/redact';
import { scopeMatcher } from '../rules/matcher';
import { type AllowRule, type Conditions, NO_SCOPE } from '../rules/rule';
import type { Subject } from '../subject';
import { fold } from './folding';
import { testPattern } from './test-names';

/** Far more than a baseline can hold, even after folding. */
const MAX_KINDS = 200_000;

export interface RevisionOptions {
  /** Drop the rules, and the tests in their lists, that excused nothing. */
  readonly prune?: boolean | undefined;
  /** Replace each rule from before causes by the rules of the kinds that it excused. */
  readonly narrow?: boolean | undefined;
  /** Tie each new rule to the tests in which its records were found. */
  readonly byTest?: boolean | undefined;
}

/** A rule as a baseline holds it. */
export type WrittenRule = Conditions & Partial<Pick<AllowRule, 'id' | 'reason' | 'max' | 'expires'>>;

interface NewKind {
  readonly rule: Conditions;
  readonly tests: Set<string> | undefined;
}

export function writtenForm({ id, location, from: _, ...rule }: AllowRule): WrittenRule {
  return id.startsWith(location ?? '\0') ? rule : { id, ...rule };
}

/** Works out, from the decisions of one check, how its baseline should change. */
export class Revision {
  /** How many findings the new rules excuse. */
  excused = 0;
  private readonly kinds = new KindMap<NewKind>();
  /** Rules that would have excused a finding, but for their limit or date. */
  private readonly named = new Set<string>();
  private readonly used = new Set<AllowRule>();
  /** For a rule with a list of tests, those in which it hit. */
  private readonly testsOf = new Map<AllowRule, Set<string | undefined>>();
  /** For a rule that is to be narrowed, the rules of the kinds that it excused. */
  private readonly narrower = new Map<AllowRule, Set<Conditions>>();
  private readonly narrowedKinds = new KindMap<Conditions>();

  constructor(
    private readonly judge: Pick<Judge, 'failureKind'>,
    private readonly redactor: Redactor,
    private readonly options: RevisionOptions,
  ) {}

  note(subject: Subject, decision: Decision): void {
    if (decision.outcome === 'allowed') this.noteUse(subject, decision.rule);
    if (decision.outcome !== 'finding') return;
    const { violation } = decision;
    // A limit or an expiry date is someone's decision, which a fresh rule would undo.
    if (violation.rule !== undefined) this.named.add(violation.rule);
    else if (violation.kind !== 'expectation') this.noteKind(subject);
  }

  /** The rules for the kinds that nothing excused. */
  additions(): Conditions[] {
    const join = (rule: Conditions, members: readonly NewKind[]) => ({
      rule,
      tests: this.options.byTest ? new Set(members.flatMap(({ tests = [] }) => [...tests])) : undefined,
    });
    return fold(this.kinds.values, join).map(({ rule, tests }) =>
      tests ? { ...rule, scope: [...tests].sort() } : rule,
    );
  }

  /** What should stand in the place of a rule of the baseline; undefined if it stays as it is. */
  replacement(rule: AllowRule): WrittenRule[] | undefined {
    if (this.named.has(rule.id) || rule.max === 0) return undefined;
    if (!this.used.has(rule)) return this.options.prune ? [] : undefined;
    const written = writtenForm(rule);
    const listed = this.options.prune && Array.isArray(rule.scope) ? (rule.scope as string[]) : [];
    const tests = this.testsOf.get(rule) ?? new Set();
    const kinds = [...(this.narrower.get(rule) ?? [])];
    const wanted = listed.filter((test) => tests.has(test) || [...tests].some(scopeMatcher([test])));
    const kept = wanted.length < listed.length ? { ...written, scope: wanted } : written;
    // One limit cannot be shared out, nor one id.
    const divisible = kinds.length === 1 || (written.max === undefined && written.id === undefined);
    if (kinds.length === 0 || !divisible) return kept === written ? undefined : [kept];
    const { template: _, level, logger, exception, exact, ...rest } = kept;
    return kinds.map((kind) => ({ ...kind, ...rest }));
  }

  private noteKind(subject: Subject): void {
    const kind = subject.kind(this.judge.failureKind(subject.record));
    let known = this.kinds.get(kind);
    if (!known) {
      if (this.kinds.values.length >= MAX_KINDS)
        throw new Trouble(
          'baseline',
          'There are over 200,000 kinds of finding. Allow the commonest messages by "logger" or "contains" first.',
        );
      known = this.kinds.add(kind, { rule: ruleOf(kind), tests: this.options.byTest ? new Set() : undefined });
    }
    this.excused += subject.record.repeats ?? 1;
    const name = known.tests && subject.scopeName;
    known.tests?.add(name === undefined ? NO_SCOPE : testPattern(this.redactor.redact(name)));
  }

  private noteUse(subject: Subject, rule: AllowRule): void {
    this.used.add(rule);
    if (Array.isArray(rule.scope) && this.options.prune) {
      const tests = this.testsOf.get(rule) ?? new Set();
      for (const { name } of subject.record.origin.scopes) if (name !== undefined) tests.add(name);
      this.testsOf.set(rule, tests.add(subject.scopeName));
    }
    if (!(this.options.narrow && rule.from === 'baseline' && rule.exact && rule.template && rule.cause === undefined))
      return;
    const kind = subject.kind(this.judge.failureKind(subject.record));
    const narrow = this.narrowedKinds.get(kind) ?? this.narrowedKinds.add(kind, ruleOf(kind));
    this.narrower.set(rule, (this.narrower.get(rule) ?? new Set()).add(narrow));
  }
}
