import type { Decision } from '../../policy/judge';
import type { Scope, Subject } from '../../policy/subject';
import { digest } from '../../sources/digest';
import { changed } from '../../sources/rotation/checkpoint';
import type { Position } from '../../sources/rotation/position';
import type { Entry, StoredRecord } from '../../state/journal';
import type { Check } from '../check';

/** Of each outcome, so that a flood of warnings cannot crowd out a finding. */
const MAX_RECORDS = 1000;
const MAX_TEXT = 64 * 1024;
const TEXT_BUDGET = 4 * 1024 * 1024;

/** Knows a record again when it is printed. By its first line only, as whatever is printed next may continue it. */
export function echoOf(text: string): string {
  return digest(Buffer.from((text.split('\n', 1)[0] as string).trim()));
}

export function windowEdges(from: Position, to: Position): Pick<Entry, 'kind' | 'from' | 'to'> {
  return {
    kind: 'window',
    from: changed(from.checkpoints, to.checkpoints),
    to: changed(to.checkpoints, from.checkpoints),
  };
}

/** Gathers, from the check of one scope, what a later `verify` needs to know of it. */
export class ScopeEntry {
  private readonly streams = new Map<string, StoredRecord['stream']>();
  private readonly records: StoredRecord[] = [];
  private readonly spent = new Map<Decision['outcome'], { records: number; text: number }>();

  constructor(
    private readonly check: Check,
    private readonly scope: Scope,
  ) {
    check.addScope(scope);
    check.onDecision((subject, decision) => this.keep(subject, decision));
  }

  /** The records of this source are in no file. From now on they are those of `stream`. */
  addStream(source: string, stream: StoredRecord['stream']): void {
    this.streams.set(source, stream);
  }

  /** Call it after the check's last record. */
  contents(): Omit<Entry, 'kind' | 'from' | 'to'> {
    const { name, allow, expect } = this.scope;
    const { met = [], finding } = this.check.settle().find(({ scope }) => scope === this.scope) ?? {};
    const { redactor } = this.check.settings.policy;
    return {
      name,
      allow,
      expect: expect?.filter((_, item) => met[item] && !this.streams.has(met[item].origin.source.name)),
      findings: finding && [
        { ...finding, message: redactor.redact(finding.message), text: redactor.redact(finding.text) },
      ],
      records: this.streams.size > 0 ? this.records : undefined,
    };
  }

  private keep({ record }: Subject, { outcome }: Decision): void {
    const source = record.origin.source.name;
    const stream = this.streams.get(source);
    if (!stream || outcome === 'excused-by-scope' || (outcome === 'harmless' && record.level !== 'warn')) return;
    // Records that were replayed from the journal are in it already.
    if (!record.origin.scopes.includes(this.scope)) return;
    const spent = this.spent.get(outcome) ?? { records: 0, text: 0 };
    this.spent.set(outcome, spent);
    if (spent.records++ >= MAX_RECORDS || spent.text >= TEXT_BUDGET) return;
    const { line, endLine, level, logger, timestamp, exception, hasTrace, unparsed, layout } = record;
    const [text, message, searchText] = [record.text, record.message, record.searchText].map((whole) =>
      whole.slice(0, MAX_TEXT),
    ) as [string, string, string];
    spent.text += text.length;
    const content = { level, text, message, logger, timestamp, exception, hasTrace, unparsed, layout };
    // Through JSON, as a slice would keep its whole chunk alive.
    this.records.push(
      JSON.parse(
        JSON.stringify({
          source,
          stream,
          line,
          endLine,
          ...content,
          searchText: searchText === text ? undefined : searchText,
        }),
      ),
    );
  }
}
