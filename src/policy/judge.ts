import { RANK, rankOf } from '../records/level';
import type { Notice } from '../trouble';
import type { FindingKind } from './finding';
import { Findings, type Violation } from './findings';
import type { Redactor } from './kinds/redact';
import { Templates } from './kinds/templates';
import { wordsWanted } from './rules/matcher';
import { NearMisses } from './rules/near-miss';
import { type AllowRule, type Conditions, describe, type Expectation, NO_LEVEL, nameOf, type Rule } from './rules/rule';
import type { RuleSet } from './rules/rule-set';
import { type ScopeOutcome, ScopeRules } from './rules/scope-rules';
import { type ExpectationUsage, type RuleUsage, statusOf } from './rules/usage';
import { WideRules } from './rules/wide-rules';
import { COPY, type Scope, type Source, type SourcedRecord, Subject } from './subject';
import { Suspects } from './suspects';

export interface Policy {
  readonly failOnException: boolean;
  readonly failOnSuspect: boolean;
  readonly failOnUnusedRules: boolean;
  readonly allow: RuleSet<AllowRule>;
  readonly expect: RuleSet<Expectation>;
  readonly redactor: Redactor;
  /** The paths of the checkout, which differ from one machine to the next. */
  readonly checkout: readonly string[];
  readonly maxFindings: number;
  /** YYYY-MM-DD in UTC. */
  readonly today: string;
}

/** What became of one record. */
export type Decision =
  | { readonly outcome: 'harmless' }
  /** It fails nothing, but is named in a notice. */
  | { readonly outcome: 'suspect' }
  | { readonly outcome: 'allowed'; readonly rule: AllowRule }
  | { readonly outcome: 'expected'; readonly rule: Expectation }
  | { readonly outcome: 'excused-by-scope' }
  /** `excess` is how many hits its rule has over the limit. Of a record's repeats, only so many fail. */
  | { readonly outcome: 'finding'; readonly violation: Violation; readonly excess?: number };

const HARMLESS: Decision = { outcome: 'harmless' };
const SUSPECT: Decision = { outcome: 'suspect' };
const EXCUSED_BY_SCOPE: Decision = { outcome: 'excused-by-scope' };
const SURPLUS = 'It matches an expectation of its scope, but is one too many or out of order.';

/** A test hook has a judge for each test, and all share what is remembered. */
const TEMPLATES = new WeakMap<Policy, Templates>();

function templatesOf(policy: Policy): Templates {
  if (!TEMPLATES.has(policy)) TEMPLATES.set(policy, new Templates(policy.redactor, policy.checkout));
  return TEMPLATES.get(policy) as Templates;
}

/** Turns records into findings. */
export class Judge {
  readonly findings: Findings;
  /** Warnings that were neither findings nor excused. */
  warnings = 0;
  allowed = 0;
  /** Told of every record that reaches the judge, once its fate is known. */
  onDecision: ((subject: Subject, decision: Decision) => void) | undefined;
  private readonly suspects = new Suspects();
  private readonly wideRules = new WideRules();
  private readonly templates: Templates;
  private readonly hits: number[];
  private readonly expectHits: number[];
  private readonly scopes = new Map<Scope, ScopeRules>();
  /** Records that wait for their scope's expectations to be settled, each with what would become of it otherwise. */
  private readonly held = new Map<Subject, Expectation | undefined>();

  constructor(private readonly policy: Policy) {
    const nearMisses = new NearMisses(policy.allow);
    const { redactor } = policy;
    this.findings = new Findings(redactor, policy.maxFindings, (subject) => {
      const note = nearMisses.note(subject);
      return note && redactor.redact(note);
    });
    this.templates = templatesOf(policy);
    this.hits = policy.allow.rules.map(() => 0);
    this.expectHits = policy.expect.rules.map(() => 0);
  }

  /** The rank below which a parsed record with no stack trace and none of the `wanted` words can change nothing. */
  ceiling(source: Source, scopes: readonly Scope[]): number {
    if (source.failOn === 'any') return 0;
    const expected = this.expected(scopes).filter((conditions) => wordsWanted(conditions) === undefined);
    // An unmet expectation is shown beside the warnings of its scope.
    const start = scopes.some((scope) => scope.expect?.length)
      ? Math.min(RANK.warn, RANK[source.failOn])
      : RANK[source.failOn];
    return Math.min(start, ...expected.map(({ level = NO_LEVEL }) => (level === NO_LEVEL ? 0 : RANK[level])));
  }

  /** Words, in any ASCII case, that mark the records below the ceiling which an expectation may match. */
  wanted(scopes: readonly Scope[]): string[] {
    return [...new Set(this.expected(scopes).flatMap((conditions) => wordsWanted(conditions) ?? []))];
  }

  /** Whether one more suspect line could change the report. */
  readonly heedsSuspects = (): boolean =>
    !this.suspects.isFull ||
    this.policy.failOnSuspect ||
    this.policy.failOnUnusedRules ||
    this.onDecision !== undefined;

  /** Call once the line bases that were wanted are counted. */
  notices(readWhole: boolean): Notice[] {
    return [...this.suspects.notices(), ...this.wideRules.notices(readWhole)];
  }

  subjectOf(record: SourcedRecord, known?: readonly Rule[]): Subject {
    return new Subject(record, this.templates, known);
  }

  /** Makes a scope's expectations count, even if no record falls in it. */
  addScope(scope: Scope): ScopeRules {
    let rules = this.scopes.get(scope);
    if (!rules) {
      rules = new ScopeRules(scope);
      this.scopes.set(scope, rules);
    }
    return rules;
  }

  /** Counts a record that no rule need see, and says whether it was one. */
  dismiss(record: SourcedRecord): boolean {
    if (
      this.onDecision ||
      this.expectHits.length > 0 ||
      this.isSuspect(record) ||
      this.failureKind(record) !== undefined
    )
      return false;
    if (record.origin.scopes.some(({ expect }) => expect?.length)) return false;
    if (record.level === 'warn') this.warnings++;
    return true;
  }

  /** `known` are the rules that `matchingRules` gave before the record's secrets were masked. */
  judge(record: SourcedRecord, known?: readonly Rule[]): void {
    if (this.dismiss(record)) return;
    const kind = this.failureKind(record);
    const { scopes } = record.origin;
    const subject = this.subjectOf(record, known);
    const expectation = this.countExpectations(subject);
    const notable = kind !== undefined || rankOf(record.level) >= RANK.warn;
    const offers = scopes.map((scope) => this.rulesOf(scope)?.offer(subject, notable, () => this.wouldFail(subject)));
    if (offers.includes('held')) this.held.set(subject, expectation);
    else this.conclude(subject, this.decide(subject, kind, expectation, offers.includes('surplus')));
  }

  /** Whether a record that may still grow would be a finding as it stands. Nothing is counted. */
  preview(record: SourcedRecord): Subject | undefined {
    const subject = this.subjectOf(record);
    const expected = record.origin.scopes.some((scope) => this.rulesOf(scope)?.expects(subject));
    return !expected && this.wouldFail(subject) ? subject : undefined;
  }

  /** Every allow rule and expectation that matches. Nothing is counted. */
  matchingRules(record: SourcedRecord): Rule[] {
    const { allow, expect } = this.policy;
    const subject = this.subjectOf(record);
    return [allow, expect].flatMap((set) => set.matching(subject).map((position) => set.rules[position] as Rule));
  }

  get holdsRecords(): boolean {
    return this.held.size > 0;
  }

  /** Decides the records that were held for scopes' expectations. Call it once, after the last record. */
  settleScopes(): ScopeOutcome[] {
    const outcomes = [...this.scopes.values()]
      .filter(({ scope }) => scope.expect?.length)
      .map((rules) => rules.settle());
    const met = new Set(outcomes.flatMap((outcome) => outcome.met));
    for (const [subject, expectation] of this.held) {
      const { record } = subject;
      this.conclude(
        subject,
        met.has(record) ? EXCUSED_BY_SCOPE : this.decide(subject, this.failureKind(record), expectation, true),
      );
    }
    this.held.clear();
    for (const { finding, scope } of outcomes) if (finding && !scope.settled) this.findings.add(finding);
    return outcomes;
  }

  ruleUsage(): RuleUsage[] {
    const { allow, redactor } = this.policy;
    return redactor.guard(() =>
      allow.rules.map((rule, position) => {
        const { id, from, location, reason, max, expires } = rule;
        const hits = this.hits[position] as number;
        return {
          id: redactor.redact(id),
          hits,
          status: statusOf(hits, max, this.hasExpired(rule)),
          from,
          matches: describe(rule, (text) => redactor.redact(text)),
          location,
          reason: reason && redactor.redact(reason),
          max,
          expires,
        };
      }),
    );
  }

  expectationUsage(): ExpectationUsage[] {
    const { expect, redactor } = this.policy;
    return redactor.guard(() =>
      expect.rules.map((rule, position) => {
        const { id, min, max, location } = rule;
        const matches = describe(rule, (text) => redactor.redact(text));
        return { id, hits: this.expectHits[position] as number, min, max, matches, location };
      }),
    );
  }

  /** Why a record fails unless something excuses it. */
  failureKind(record: SourcedRecord): FindingKind | undefined {
    const { failOn, strict } = record.origin.source;
    if (failOn === 'any') return 'output';
    if (rankOf(record.level) >= RANK[failOn]) return 'level';
    if (this.policy.failOnException && record.hasTrace) return 'exception';
    if (strict && record.unparsed && !record.hasTrace) return 'unparsed';
    return record.suspect && this.policy.failOnSuspect ? 'suspect' : undefined;
  }

  private isSuspect({ suspect = false }: SourcedRecord): boolean {
    return suspect && this.heedsSuspects();
  }

  /** A test report has a scope for each of its tests, and few of those have rules. */
  private rulesOf(scope: Scope): ScopeRules | undefined {
    return scope.allow?.length || scope.expect?.length ? this.addScope(scope) : undefined;
  }

  private expected(scopes: readonly Scope[]): Conditions[] {
    return [...this.policy.expect.rules, ...scopes.flatMap((scope) => scope.expect ?? [])];
  }

  private hasExpired({ expires }: AllowRule): boolean {
    return expires !== undefined && expires < this.policy.today;
  }

  /** Every expectation that matches counts the record; the first is returned. */
  private countExpectations(subject: Subject): Expectation | undefined {
    if (this.expectHits.length === 0) return undefined;
    const positions = this.policy.expect.matching(subject);
    for (const position of positions) (this.expectHits[position] as number) += subject.record.repeats ?? 1;
    return this.policy.expect.rules[positions[0] ?? -1];
  }

  /** The position of the first rule in force that matches, and the first expired one before it. */
  private findRule(subject: Subject): { position?: number; expired?: AllowRule | undefined } {
    const { allow } = this.policy;
    let expired: AllowRule | undefined;
    for (const position of allow.matching(subject)) {
      const rule = allow.rules[position] as AllowRule;
      if (!this.hasExpired(rule)) return { position };
      expired ??= rule;
    }
    return { expired };
  }

  private scopeAllows(subject: Subject): boolean {
    const { scopes } = subject.record.origin;
    // Where workers share a log, one that allows everything cannot answer for what failed another's test.
    const isContested = ({ writer }: Scope) => scopes.some((other) => other.failed && other.writer !== writer);
    return scopes.some((scope) => this.rulesOf(scope)?.allows(subject, isContested(scope)));
  }

  private wouldFail(subject: Subject): boolean {
    if (
      this.failureKind(subject.record) === undefined ||
      this.scopeAllows(subject) ||
      this.policy.expect.matching(subject).length > 0
    )
      return false;
    const { position } = this.findRule(subject);
    return (
      position === undefined ||
      (this.hits[position] as number) + (subject.record.repeats ?? 1) >
        (this.policy.allow.rules[position]?.max ?? Number.POSITIVE_INFINITY)
    );
  }

  private decide(
    subject: Subject,
    kind: FindingKind | undefined,
    expectation: Expectation | undefined,
    surplus: boolean,
  ): Decision {
    const fails = kind !== undefined || surplus;
    if (!fails && !this.isSuspect(subject.record))
      return expectation ? { outcome: 'expected', rule: expectation } : HARMLESS;
    if (this.scopeAllows(subject)) return EXCUSED_BY_SCOPE;
    if (expectation) return { outcome: 'expected', rule: expectation };
    const { position, expired } = this.findRule(subject);
    if (position === undefined) {
      if (!fails) return SUSPECT;
      const note = expired && `Rule ${nameOf(expired)} would have excused it, but expired on ${expired.expires}.`;
      return {
        outcome: 'finding',
        violation: { kind: kind ?? 'expectation', rule: expired?.id, note: note ?? (surplus ? SURPLUS : undefined) },
      };
    }
    const rule = this.policy.allow.rules[position] as AllowRule;
    const hits = (this.hits[position] as number) + (subject.record.repeats ?? 1);
    this.hits[position] = hits;
    if (hits <= (rule.max ?? Number.POSITIVE_INFINITY)) {
      this.wideRules.add(rule, subject, hits);
      return { outcome: 'allowed', rule };
    }
    if (!fails) return SUSPECT;
    const note = `Rule ${nameOf(rule)} would have excused it, but is over its limit (max: ${rule.max}).`;
    return {
      outcome: 'finding',
      violation: { kind: 'over-limit', rule: rule.id, note },
      excess: hits - (rule.max as number),
    };
  }

  private conclude(subject: Subject, decision: Decision): void {
    const count = subject.record.origin.scopes.includes(COPY) ? 0 : (subject.record.repeats ?? 1);
    if (decision.outcome === 'finding') {
      const failing = Math.min(count, decision.excess ?? count);
      this.findings.addRecord(subject, decision.violation, failing);
      this.allowed += count - failing;
    } else if (decision.outcome === 'suspect') this.suspects.add(subject);
    else if (decision.outcome !== 'harmless' && this.failureKind(subject.record) !== undefined) this.allowed += count;
    else if (subject.record.level === 'warn') this.warnings++;
    this.onDecision?.(subject, decision);
  }
}
