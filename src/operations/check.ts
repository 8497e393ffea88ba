import type { Settings } from '../config/settings';
import type { SourceSettings } from '../config/source-settings';
import type { Finding } from '../policy/finding';
import { type Decision, Judge } from '../policy/judge';
import type { ScopeOutcome } from '../policy/rules/scope-rules';
import { expectationFindings, expiryNotices, unusedRuleFindings, unusedRuleNotices } from '../policy/rules/usage';
import { guarded } from '../policy/rules/user-regex';
import type { LineBase, Origin, Scope, SourcedRecord, Subject } from '../policy/subject';
import { Counts, type RecordReader } from '../records/reader';
import { FINGERPRINT_VERSION, REPORT_VERSION, type Report, type Shard, verdictOf } from '../report/report';
import { SievedReader } from '../sieve/sieved-reader';
import { type Notice, Trouble } from '../trouble';
import { Copies } from './reading/copies';
import { GuiltyTests } from './reading/guilty-tests';
import { Markers } from './reading/markers';
import { noticesOf, type SourceStats, summaryOf } from './reading/source-stats';
import { testReportNotices } from './reading/test-reports/report-notices';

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

export interface ReaderOptions {
  /** For readers that share their markers. */
  readonly markers?: Markers;
  /** Sees each record before it is judged, and may refuse it. */
  readonly admit?: (record: SourcedRecord) => boolean;
}

/** One judgement under way: sources feed it, and it ends in a report. */
export class Check {
  readonly judge: Judge;
  /** The offending records of test reports, which the console or another report may repeat. */
  readonly copies = new Copies();
  private readonly guiltyTests: GuiltyTests;
  private readonly allStats = new Map<string, SourceStats>();
  private readonly notices = new Map<string, Notice>();
  private readonly errors = new Map<string, Notice>();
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
    this.guiltyTests = new GuiltyTests(settings.policy.redactor);
    this.judge.findings.onRecord = (subject) => this.guiltyTests.add(subject);
  }

  notice(notice: Notice): void {
    this.notices.set(notice.message, notice);
  }

  /** Marks the check as incomplete. */
  fail({ code, source, message }: Notice): void {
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

  addScope(scope: Scope): void {
    this.hasRegexes ||= [scope.allow, scope.expect].some((list) => list?.some(({ regex }) => regex !== undefined));
    if (scope.expect?.length) this.judge.addScope(scope);
  }

  /** Sources are reported in the order in which their stats are first asked for. */
  stats(name: string, expectsLevels: boolean): SourceStats {
    const stats = this.allStats.get(name) ?? { name, counts: new Counts(), bytes: 0, expectsLevels };
    this.allStats.set(name, stats);
    return stats;
  }

  origin(
    stats: SourceStats,
    family: string,
    { failOn, strict }: SourceSettings,
    lineBase: LineBase,
    scopes: readonly Scope[],
  ): Origin {
    const source = { name: stats.name, family, failOn, strict };
    return {
      counts: stats.counts,
      // A marker may expect any record, and the sieve has passed over the lines after it by the time it is obeyed.
      ceiling: this.options.everyRecord || this.settings.markers ? 0 : this.judge.ceiling(source, scopes),
      heedsSuspects: this.judge.heedsSuspects,
      wanted: this.judge.wanted(scopes),
      source,
      lineBase,
      scopes,
    };
  }

  /** A stream has no rotated files, and is read from its first line. */
  streamOrigin(stats: SourceStats, sourceSettings: SourceSettings, scopes: readonly Scope[]): Origin {
    return this.origin(stats, stats.name, sourceSettings, { count: 0, wanted: false }, scopes);
  }

  reader({ syntax }: SourceSettings, origin: Origin, options: ReaderOptions = {}): RecordReader<Origin> {
    const { markers = new Markers(this), admit } = options;
    const take = (record: SourcedRecord) => {
      if (!admit || admit(record)) this.take(record);
    };
    const reader: RecordReader<Origin> = new SievedReader(
      syntax,
      origin,
      markers.filter(syntax, () => reader.pending, take),
    );
    return reader;
  }

  protected take(record: SourcedRecord): void {
    if (!this.undecided) this.judge.judge(record);
    else if (!this.judge.dismiss(record)) this.undecided.push(record);
  }

  count(stats: SourceStats, bytes: number): void {
    stats.bytes += bytes;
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
    if (!this.hasRegexes || this.settings.sources.hasRegexes || this.settings.markers) {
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
    const rules = judge.ruleUsage();
    const expectations = judge.expectationUsage();
    const errors = [...this.errors.values()];
    const whole = !partial && !shard && errors.length === 0;
    for (const finding of expectationFindings(expectations, !whole)) judge.findings.add(finding);
    if (whole && failOnUnusedRules) for (const finding of unusedRuleFindings(rules)) judge.findings.add(finding);
    const allStats = [...this.allStats.values()];
    const { total, findings, groups } = judge.findings.result();
    const tests = this.guiltyTests.result(groups);
    // A runner writes its report anew each time, which loses nothing.
    const isNews = ({ code, source = '' }: Notice) =>
      (code !== 'rewritten' && code !== 'same-bytes') || typeof this.allStats.get(source)?.testReport !== 'object';
    return {
      version: REPORT_VERSION,
      fingerprintVersion: FINGERPRINT_VERSION,
      verdict: verdictOf(total, errors),
      total,
      findings: inSourceOrder(findings, allStats),
      groups,
      tests: tests.length > 0 ? tests : undefined,
      sources: allStats.map(summaryOf),
      rules,
      expectations,
      notices: [
        ...[...this.notices.values()].filter(isNews),
        ...judge.notices(read === 'whole'),
        ...(errors.length === 0 ? testReportNotices(allStats) : []),
        ...allStats.flatMap((stats) => noticesOf(stats, this.settings.policy.redactor)),
        ...expiryNotices(rules, today),
        ...(whole && !failOnUnusedRules ? unusedRuleNotices(rules) : []),
      ],
      errors,
      warnings: allStats.reduce((sum, { counts }) => sum + counts.skippedWarnings, judge.warnings),
      allowed: judge.allowed,
      read,
      failOnUnusedRules,
      shard,
    };
  }
}

function inSourceOrder(findings: Finding[], allStats: readonly SourceStats[]): Finding[] {
  const positions = new Map<string | undefined, number>(allStats.map(({ name }, position) => [name, position]));
  const position = ({ source }: Finding) => positions.get(source) ?? allStats.length;
  return findings.sort((a, b) => position(a) - position(b) || (a.line ?? 0) - (b.line ?? 0));
}
