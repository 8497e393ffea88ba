import { detached } from '../records/memo';
import type { Notice } from '../trouble';
import type { LineBase, Subject } from './subject';

const SHOWN_KINDS = 5;
const SHOWN_LENGTH = 200;
/** The notice counts no further, so that the sieve can pass over the rest of a flood. */
const COUNTED_LINES = 200;

interface Example {
  readonly source: string;
  readonly line: number;
  readonly lineBase: LineBase;
  readonly text: string;
}

/** Counts the alarming lines with no level that nothing excused, and keeps an example of the first few kinds. */
export class Suspects {
  private count = 0;
  private readonly examples = new Map<string, Example>();

  get isFull(): boolean {
    return this.count > COUNTED_LINES;
  }

  add(subject: Subject): void {
    this.count++;
    if (this.isFull || this.examples.size >= SHOWN_KINDS || this.examples.has(subject.template)) return;
    const { origin, line } = subject.record;
    const { source, lineBase } = origin;
    lineBase.wanted = true;
    const text = detached(subject.excerpt(SHOWN_LENGTH));
    this.examples.set(detached(subject.template), { source: source.name, line, lineBase, text });
  }

  /** Call once the line bases that were wanted are counted. */
  notices(): Notice[] {
    const { count } = this;
    const examples = [...this.examples.values()];
    if (count === 0) return [];
    const many = this.isFull ? `More than ${COUNTED_LINES}` : count;
    const [lines, them] =
      count === 1 ? ['1 line has no level but says', 'it'] : [`${many} lines have no level but say`, 'them'];
    const message = [
      `${lines} that something failed. Fail on ${them} with --fail-on-suspect, or excuse ${them} with a rule.`,
      ...examples.map(({ source, line, lineBase, text }) => `  ${source}:${line + (lineBase.count ?? 0)}  ${text}`),
    ].join('\n');
    return [{ code: 'suspect-lines', source: examples[0]?.source, message }];
  }
}
