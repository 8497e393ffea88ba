import type { Violation } from '../../policy/findings';
import type { SourcedRecord, Subject } from '../../policy/subject';
import type { Check } from '../check';

/** How long a record must have stood unchanged before it is taken to be whole. */
const IDLE_MS = 250;

/** Tells of findings as they happen. The last record of a log is told once it is idle, and again if it then grows. */
export class LiveFindings {
  private readonly seen = new WeakMap<SourcedRecord, { length: number; since: number; told: number }>();

  /** `told` is how much of the record's text the listener has had already. */
  constructor(
    private readonly check: Check,
    private readonly listener: (subject: Subject, violation: Violation, told: number) => void,
  ) {
    check.onDecision((subject, decision) => {
      if (decision.outcome === 'finding') this.tell(subject, decision.violation);
    });
  }

  /** Says whether some record is still too fresh to tell. */
  look(pending: readonly SourcedRecord[]): boolean {
    const { judge } = this.check;
    const now = performance.now();
    let waiting = false;
    for (const record of pending) {
      const seen = this.seen.get(record) ?? { length: -1, since: now, told: 0 };
      this.seen.set(record, seen);
      if (seen.length !== record.text.length) [seen.length, seen.since] = [record.text.length, now];
      const kind = judge.failureKind(record);
      if (kind === undefined || seen.told === seen.length) continue;
      if (now - seen.since < IDLE_MS) waiting = true;
      else {
        this.check.guard(() => {
          const subject = judge.preview(record);
          if (subject) this.tell(subject, { kind });
        });
      }
    }
    return waiting;
  }

  private tell(subject: Subject, violation: Violation): void {
    const { record } = subject;
    const seen = this.seen.get(record);
    const told = seen?.told ?? 0;
    if (seen) seen.told = record.text.length;
    if (told === 0 || told < record.text.length) this.listener(subject, violation, told);
  }
}
