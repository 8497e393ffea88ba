import type { Decision } from '../../policy/judge';
import type { Scope, Subject } from '../../policy/subject';
import { changed } from '../../sources/rotation/checkpoint';
import type { Position } from '../../sources/rotation/position';
import type { Entry, StoredRecord } from '../../state/journal';
import type { Check } from '../check';
import { RecordStore, type Stream } from './stored-records';

type Edges = Pick<Entry, 'kind' | 'from' | 'to'>;

/** A window in which no log changed. */
export const NO_EDGES: Edges = { kind: 'window', from: [], to: [] };

export function windowEdges(from: Position, to: Position): Edges {
  if (from === to) return NO_EDGES;
  return {
    kind: 'window',
    from: changed(from.checkpoints, to.checkpoints),
    to: changed(to.checkpoints, from.checkpoints),
  };
}

/** Gathers, from the check of one scope, what a later `verify` or `baseline` needs to know of it. */
export class ScopeRecorder {
  private readonly streams = new Map<string, Stream>();
  private readonly ofStreams: RecordStore;
  private readonly ofAll: RecordStore | undefined;

  /** With `keepsFiles`, no snapshot will lead a later command to the records in files, so they are kept too. */
  constructor(
    private readonly check: Check,
    private readonly scope: Scope,
    keepsFiles: boolean,
  ) {
    this.ofStreams = new RecordStore(check);
    this.ofAll = keepsFiles ? new RecordStore(check) : undefined;
    check.addScope(scope);
    check.onDecision((subject, decision) => this.keep(subject, decision));
  }

  /** The records of this source are in no file. From now on they are those of `stream`. */
  addStream(source: string, stream: Stream): void {
    this.streams.set(source, stream);
  }

  /** For the journal. Call it after the check's last record. */
  contents(): Omit<Entry, keyof Edges> {
    const { name, allow, expect } = this.scope;
    const { met = [], finding } = this.check.settle().find(({ scope }) => scope === this.scope) ?? {};
    return {
      name,
      allow,
      expect: expect?.filter((_, item) => met[item] && !this.streams.has(met[item].origin.source.name)),
      findings: finding && [finding],
      ...(this.streams.size > 0 && this.ofStreams.contents()),
    };
  }

  /** For the last run: the findings, and the records that rules excused. */
  findings(): Pick<Entry, 'records' | 'dropped'> | undefined {
    return this.ofAll?.contents();
  }

  private keep(subject: Subject, decision: Decision): void {
    const { record } = subject;
    const { outcome } = decision;
    if (outcome === 'excused-by-scope' || (outcome === 'harmless' && record.level !== 'warn')) return;
    const stream = this.streams.get(record.origin.source.name);
    const replayedFrom = (record as Pick<StoredRecord, 'stream'>).stream;
    if (outcome !== 'harmless') this.ofAll?.add(subject, decision, replayedFrom ?? stream);
    // Records that were replayed from the journal are in it already.
    if (stream && !replayedFrom) this.ofStreams.add(subject, decision, stream);
  }
}
