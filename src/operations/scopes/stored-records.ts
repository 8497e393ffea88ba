import { resolve } from 'node:path';
import type { Decision } from '../../policy/judge';
import { keyOf } from '../../policy/kinds/kind';
import { describe, type Rule } from '../../policy/rules/rule';
import type { LineBase, Scope, Subject } from '../../policy/subject';
import { digest } from '../../sources/digest';
import type { Entry, StoredRecord } from '../../state/journal';
import type { Check } from '../check';

/** Of each outcome, so that a flood of warnings cannot crowd out a finding. Beyond these, only one of each kind is kept. */
const MAX_RECORDS = 1000;
const TEXT_BUDGET = 4 * 1024 * 1024;
const MAX_KINDS = 10_000;
const KINDS_BUDGET = 2 * TEXT_BUDGET;
const MAX_TEXT = 64 * 1024;

export type Stream = NonNullable<StoredRecord['stream']>;

function hashOf(rule: Rule): string {
  return digest(Buffer.from(describe(rule)));
}

/** Keeps a bounded number of a check's records, masked, so that another command can judge them again. */
export class RecordStore {
  private readonly kept: [StoredRecord, LineBase][] = [];
  private readonly spent = new Map<Decision['outcome'], { records: number; text: number }>();
  private readonly kinds = new Set<string>();
  private dropped = false;

  constructor(private readonly check: Check) {}

  add(subject: Subject, { outcome }: Decision, stream: Stream | undefined): void {
    const spent = this.spent.get(outcome) ?? { records: 0, text: 0 };
    this.spent.set(outcome, spent);
    const isFull = spent.records >= MAX_RECORDS || spent.text >= TEXT_BUDGET;
    if (outcome === 'harmless') {
      if (isFull) return;
    } else {
      const kind = `${outcome}\0${subject.scopeName}\0${keyOf(subject.kind(this.check.judge.failureKind(subject.record)))}`;
      if (isFull && this.kinds.has(kind)) return;
      if (spent.records >= MAX_KINDS || spent.text >= KINDS_BUDGET) {
        this.dropped = true;
        return;
      }
      this.kinds.add(kind);
    }
    const record = this.stored(subject, stream);
    spent.records++;
    spent.text += record.text.length;
    this.kept.push([record, subject.record.origin.lineBase]);
  }

  contents(): Pick<Entry, 'records' | 'dropped'> {
    const records = this.kept.map(([record, { count = 0 }]) => ({
      ...record,
      line: record.line + count,
      endLine: record.endLine + count,
    }));
    return { records, dropped: this.dropped || undefined };
  }

  private stored({ record, scopeName }: Subject, stream: Stream | undefined): StoredRecord {
    const { judge, settings } = this.check;
    const mask = <Text extends string | undefined>(whole: Text) =>
      (whole && settings.policy.redactor.redactStart(whole, MAX_TEXT)) as Text;
    const { origin, line, endLine, level, hasTrace, unparsed, suspect, repeats, layout, format } = record;
    const [text, searchText] = [mask(record.text), mask(record.searchText)];
    const stored: StoredRecord = {
      source: origin.source.name,
      stream,
      family: stream ? undefined : origin.source.family,
      scope: mask(scopeName),
      site: origin.site,
      ...{ line, endLine, level, text, hasTrace, unparsed, suspect, repeats, layout, format },
      message: mask(record.message),
      logger: mask(record.logger),
      timestamp: mask(record.timestamp),
      exception: mask(record.exception),
      searchText: searchText === text ? undefined : searchText,
      body: record.body === record.text ? undefined : mask(record.body),
      before: record.before?.map(mask),
      rules:
        knownRules(record) ?? (searchText === record.searchText ? undefined : judge.matchingRules(record).map(hashOf)),
    };
    // Through JSON, as a slice would keep its whole chunk alive.
    return JSON.parse(JSON.stringify(stored));
  }
}

/** A record that is stored for the second time is masked already. */
function knownRules(record: object): string[] | undefined {
  return (record as Pick<StoredRecord, 'rules'>).rules;
}

/** Judges the records of an entry as if they were read now, inside the `outer` scopes. */
export function judgeStored(check: Check, entry: Entry, outer: readonly Scope[]): void {
  const { sources, policy, root } = check.settings;
  let hashed: [string, Rule][] | undefined;
  for (const { source, stream, family = source, scope = entry.name, site, ...stored } of entry.records ?? []) {
    const sourceSettings = stream
      ? sources.ofStream(stream)
      : sources.ofFile(resolve(root, source), resolve(root, family));
    const stats = check.stats(source, false);
    stats.counts.lines += stored.endLine - stored.line + 1;
    const origin = check.origin(stats, family, sourceSettings, { count: 0, wanted: false }, [
      ...outer,
      { name: scope },
    ]);
    const { level, logger, timestamp, exception, searchText = stored.text, rules = [] } = stored;
    if (rules.length > 0)
      hashed ??= [...policy.allow.rules, ...policy.expect.rules].map((rule) => [hashOf(rule), rule]);
    const known = rules.length > 0 ? hashed?.flatMap(([hash, rule]) => (rules.includes(hash) ? rule : [])) : [];
    const record = { ...stored, level, logger, timestamp, exception, searchText, origin: { ...origin, site }, stream };
    check.guard(() => check.judge.judge(record, known));
  }
  if (entry.dropped) {
    const message = `A scope had more kinds of record than the ${MAX_KINDS.toLocaleString('en')} that are kept. Its own report counts them all.`;
    check.notice({ code: 'records-dropped', message });
  }
}
