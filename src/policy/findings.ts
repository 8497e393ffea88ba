import { rankOf } from '../records/level';
import { detached, memoised } from '../records/memo';
import { type Finding, type FindingKind, fingerprintOf, type Group, groupOf } from './finding';
import { keyOf, ruleOf } from './kinds/kind';
import { KindMap } from './kinds/kind-map';
import type { Redactor } from './kinds/redact';
import type { LineBase, Subject } from './subject';

/** For each level, so that a flood of warnings cannot crowd out an error. Findings of further kinds are only counted. */
const MAX_GROUPS = 5000;
/** Characters of record text that are kept whole; after that, each record keeps only its start. */
const TEXT_BUDGET = 17 * 1024 * 1024;
const SHORT_TEXT = 2000;
const LONGEST_MESSAGE = 2000;
const LONGEST_CONTEXT_LINE = 500;

export interface Violation {
  readonly kind: FindingKind;
  readonly rule?: string | undefined;
  readonly note?: string | undefined;
}

/** Counts all findings and keeps a bounded number of them, redacted and grouped. */
export class Findings {
  total = 0;
  /** Told of every record that becomes a finding. */
  onRecord: ((subject: Subject) => void) | undefined;
  private readonly listed: Finding[] = [];
  private readonly groups = new KindMap<Group>();
  /** Those about rules and scopes, by fingerprint. */
  private readonly otherGroups = new Map<string, Group>();
  private readonly groupsAtRank = new Map<number, number>();
  private unplaced: [Finding, LineBase][] = [];
  private budget = TEXT_BUDGET;
  /** For the parts that many findings share. */
  private readonly shown = memoised((text) => detached(this.redactor.redactStart(text, LONGEST_MESSAGE)));

  constructor(
    private readonly redactor: Redactor,
    private readonly maxListed: number,
    /** Asked once for each kind of message. */
    private readonly nearMiss: (subject: Subject) => string | undefined,
  ) {}

  /** `count` is how many records it stands for. */
  addRecord(subject: Subject, violation: Violation, count: number): void {
    this.onRecord?.(subject);
    const kind = subject.kind(violation.kind);
    const listed = this.listed.length < this.maxListed;
    const group = this.groups.get(kind);
    this.total += count;
    if (group) group.count += count;
    if (group && !listed) return;
    const { level, origin } = subject.record;
    const siblings = this.groupsAtRank.get(rankOf(level)) ?? 0;
    const founds = !group && siblings < MAX_GROUPS;
    if (!listed && !founds) return;

    const key = keyOf(kind);
    const finding = this.describe(subject, violation, group?.fingerprint ?? fingerprintOf(key), listed);
    origin.lineBase.wanted = true;
    this.unplaced.push([finding, origin.lineBase]);
    if (listed) this.listed.push(finding);
    if (!founds) return;
    finding.note ??= this.nearMiss(subject);
    finding.context = this.contextOf(subject);
    // A limit or an expiry date is someone's decision, which a fresh rule would undo.
    const excusable = violation.rule === undefined && violation.kind !== 'expectation';
    const formerKey = keyOf(subject.formerKind);
    this.groupsAtRank.set(rankOf(level), siblings + 1);
    this.groups.add(kind, {
      fingerprint: finding.fingerprint,
      formerFingerprint: formerKey === key ? undefined : fingerprintOf(formerKey),
      template: detached(kind.template ?? kind.exception ?? ''),
      cause: detached(kind.cause),
      level,
      logger: finding.logger,
      exception: finding.exception,
      count,
      example: finding,
      suggestion: excusable ? ruleOf(kind) : undefined,
    });
  }

  add(plain: Finding): void {
    const { redactor } = this;
    const finding = redactor.guard(() => ({
      ...plain,
      message: redactor.redact(plain.message),
      text: redactor.redact(plain.text),
      scope: plain.scope && redactor.redact(plain.scope),
    }));
    const group = this.otherGroups.get(finding.fingerprint);
    this.total++;
    if (group) group.count++;
    else this.otherGroups.set(finding.fingerprint, groupOf(finding));
    if (this.listed.length < this.maxListed) this.listed.push(finding);
  }

  /** For showing a finding as it happens, where the lines before it are counted already. Nothing is kept. */
  describeNow(subject: Subject, violation: Violation): Finding {
    const { line, endLine, origin } = subject.record;
    const base = origin.lineBase.count ?? 0;
    return {
      ...this.describe(subject, violation, fingerprintOf(keyOf(subject.kind(violation.kind))), false),
      context: this.contextOf(subject),
      line: line + base,
      endLine: endLine + base,
    };
  }

  /** The lines are masked together, as a private key spans many. */
  private contextOf({ record: { before } }: Subject): string[] | undefined {
    if (!before?.length) return undefined;
    const starts = before.map((line) => line.slice(0, LONGEST_CONTEXT_LINE + SHORT_TEXT));
    const lines = this.redactor.redact(starts.join('\n')).split('\n');
    return lines.map((line) =>
      detached(line.length > LONGEST_CONTEXT_LINE ? `${line.slice(0, LONGEST_CONTEXT_LINE)}…` : line),
    );
  }

  /** The line is counted from the start of what was read. */
  private describe(subject: Subject, { kind, rule, note }: Violation, fingerprint: string, whole: boolean): Finding {
    const { record } = subject;
    const show = (text: string | undefined) => text && detached(this.redactor.redact(text));
    const cut = <Text extends string | undefined>(text: Text, length: number) =>
      (text && detached(this.redactor.redactStart(text, length))) as Text;
    const keepsAll = whole && record.text.length <= this.budget;
    if (keepsAll) this.budget -= record.text.length;
    return {
      kind,
      source: record.origin.source.name,
      line: record.line,
      endLine: record.endLine,
      site: record.origin.site,
      level: record.level,
      logger: record.logger && this.shown(record.logger),
      exception: record.exception && this.shown(record.exception),
      timestamp: cut(record.timestamp, 100),
      message: cut(record.message, LONGEST_MESSAGE),
      cause: subject.cause && this.shown(subject.cause),
      text: keepsAll ? (show(record.text) as string) : cut(record.text, SHORT_TEXT),
      truncated: (!keepsAll && record.text.length > SHORT_TEXT) || undefined,
      scope: show(subject.scopeName),
      rule: show(rule),
      note: show(note),
      fingerprint,
    };
  }

  /** Call once the line bases that were wanted are counted. */
  result(): { total: number; findings: Finding[]; groups: Group[] } {
    for (const [finding, { count = 0 }] of this.unplaced) {
      finding.line = (finding.line as number) + count;
      finding.endLine = (finding.endLine as number) + count;
    }
    this.unplaced = [];
    const groups = worstFirst([...this.groups.values, ...this.otherGroups.values()]);
    return { total: this.total, findings: [...this.listed], groups };
  }
}

/** A finding with no level failed the build as an error would. */
export function worstFirst(groups: Group[]): Group[] {
  const rank = (group: Group) => (group.level === undefined ? rankOf('error') - 0.5 : rankOf(group.level));
  return groups.sort((a, b) => rank(b) - rank(a) || b.count - a.count);
}
