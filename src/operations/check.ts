import type { Settings } from '../config/settings';
import type { Treatment } from '../config/treatments';
import { expectationFindings, expiryNotices, unusedRuleFindings, unusedRuleNotices } from '../policy/accounts';
import type { Finding } from '../policy/finding';
import { type Decision, Judge } from '../policy/judge';
import type { ScopeOutcome } from '../policy/scope-rules';
import type { LineBase, Origin, Scope, SourcedRecord, Subject } from '../policy/subject';
import { guarded } from '../policy/user-regex';
import { RecordReader, Tally } from '../records/reader';
import { REPORT_VERSION, type Report, type Shard, verdictOf } from '../report/report';
import { type Remark, Trouble } from '../trouble';
import { accountOf, type Ledger, noticesOf } from './reading/ledger';

export interface CheckOptions {
  /** Judge harmless records too, so that `onDecision` hears of each. */
  readonly everyRecord?: boolean | undefined;
  /** Told the number of bytes read so far, after each chunk. */
  readonly onProgress?: ((bytes: number) => void) | undefined;
}

export interface Conclusion {
  readonly read?: Report['read'] | undefined;
  /** It covers a part of the suite, so records that are missing and rules that are unused prove nothing. */
  readonly partial?: boolean | undefined;
  readonly shard?: Shard | undefined;
}

/** One judgement under way: sources feed it, and it ends in a report. */
export class Check {
  readonly judge: Judge;
  private readonly ledgers = new Map<string, Ledger>();
  private readonly notices = new Map<string, Remark>();
  private readonly errors = new Map<string, Remark>();
  private hasRegexes: boolean;
  private undecided: SourcedRecord[] | undefined;
  private bytes = 0;
  private outcomes: ScopeOutcome[] | undefined;

  constructor(
    readonly settings: Settings,
    private readonly options: CheckOptions = {},
  ) {
    this.judge = new Judge(settings.policy);
    this.hasRegexes = settings.hasRegexes;
  }

  notice(remark: Remark): void {
    this.notices.set(remark.message, remark);
  }

  /** Marks the check as incomplete. */
  fail({ code, source, message }: Remark): void {
    this.errors.set(message, { code, source, message });
  }

  /** Trouble in `work` makes the check incomplete, but keeps what it has found. */
  async attempt(work: () => Promise<void> | void): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof Trouble)) throw error;
      this.fail(error);
    }
  }

  onDecision(listener: (subject: Subject, decision: Decision) => void): void {
    const earlier = this.judge.onDecision;
    this.judge.onDecision = (subject, decision) => {
      earlier?.(subject, decision);
      listener(subject, decision);
    };
  }

  enrol(scope: Scope): void {
    this.hasRegexes ||= [scope.allow, scope.expect].some((list) => list?.some(({ regex }) => regex !== undefined));
    if (scope.expect?.length) this.judge.enrol(scope);
  }

  /** Sources are reported in the order in which their ledgers are first asked for. */
  ledger(name: string, expectsLevels: boolean): Ledger {
    const ledger = this.ledgers.get(name) ?? { name, tally: new Tally(), bytes: 0, expectsLevels };
    this.ledgers.set(name, ledger);
    return ledger;
  }

  origin(
    ledger: Ledger,
    family: string,
    { failOn, strict }: Treatment,
    lineBase: LineBase,
    scopes: readonly Scope[],
  ): Origin {
    const source = { name: ledger.name, family, failOn, strict };
    return {
      tally: ledger.tally,
      ceiling: this.options.everyRecord ? 0 : this.judge.ceiling(source, scopes),
      source,
      lineBase,
      scopes,
    };
  }

  /** A stream has no rotated files, and is read from its first line. */
  streamOrigin(ledger: Ledger, treatment: Treatment, scopes: readonly Scope[]): Origin {
    return this.origin(ledger, ledger.name, treatment, { count: 0, wanted: false }, scopes);
  }

  reader({ syntax }: Treatment, origin: Origin): RecordReader<Origin> {
    return new RecordReader(syntax, origin, (record) => this.take(record));
  }

  protected take(record: SourcedRecord): void {
    if (!this.undecided) this.judge.judge(record);
    else if (!this.judge.dismiss(record)) this.undecided.push(record);
  }

  count(ledger: Ledger, bytes: number): void {
    ledger.bytes += bytes;
    this.bytes += bytes;
    this.options.onProgress?.(this.bytes);
  }

  /** All reading and judging goes through here, so that no regex of the user's can hang it. */
  guard(work: () => void): void {
    if (this.hasRegexes) guarded(work);
    else work();
  }

  /** As `guard`, for reading alone. A guard costs a thread, so where only rules have regexes it waits for a record that needs them. */
  feed(read: () => void): void {
    if (!this.hasRegexes || this.settings.treatments.hasRegexes) {
      this.guard(read);
      return;
    }
    const records: SourcedRecord[] = [];
    this.undecided = records;
    try {
      read();
    } finally {
      this.undecided = undefined;
    }
    if (records.length === 0) return;
    this.guard(() => {
      for (const record of records) this.judge.judge(record);
    });
  }

  /** Decides the scopes' expectations. No record may come after this. */
  settle(): ScopeOutcome[] {
    if (!this.outcomes) {
      this.outcomes = [];
      const settle = () => {
        this.outcomes = this.judge.settleScopes();
      };
      if (this.judge.holdsRecords) this.guard(settle);
      else settle();
    }
    return this.outcomes;
  }

  async report({ read = 'new', partial = false, shard }: Conclusion = {}): Promise<Report> {
    const { judge } = this;
    const { failOnUnusedRules, today } = this.settings.policy;
    await this.attempt(() => void this.settle());
    const rules = judge.ruleAccounts();
    const expectations = judge.expectationAccounts();
    const errors = [...this.errors.values()];
    const whole = !partial && !shard && errors.length === 0;
    for (const finding of expectationFindings(expectations, !whole)) judge.findings.add(finding);
    if (whole && failOnUnusedRules) for (const finding of unusedRuleFindings(rules)) judge.findings.add(finding);
    const ledgers = [...this.ledgers.values()];
    const { total, findings, groups } = judge.findings.result();
    return {
      version: REPORT_VERSION,
      verdict: verdictOf(total, errors),
      total,
      findings: inSourceOrder(findings, ledgers),
      groups,
      sources: ledgers.map(accountOf),
      rules,
      expectations,
      notices: [
        ...this.notices.values(),
        ...ledgers.flatMap((ledger) => noticesOf(ledger, this.settings.policy.redactor)),
        ...expiryNotices(rules, today),
        ...(whole && !failOnUnusedRules ? unusedRuleNotices(rules) : []),
      ],
      errors,
      warnings: ledgers.reduce((sum, { tally }) => sum + tally.skippedWarnings, judge.warnings),
      allowed: judge.allowed,
      read,
      failOnUnusedRules,
      shard,
    };
  }
}

function inSourceOrder(findings: Finding[], ledgers: readonly Ledger[]): Finding[] {
  const positions = new Map<string | undefined, number>(ledgers.map(({ name }, position) => [name, position]));
  const position = ({ source }: Finding) => positions.get(source) ?? ledgers.length;
  return findings.sort((a, b) => position(a) - position(b) || (a.line ?? 0) - (b.line ?? 0));
}
