import type { Line } from './line';
import { MAX_RECORD_LENGTH } from './record';
import { isExceptionHead, isLink } from './traces';

/** How far above its first frame an exception's name may stand. */
const MAX_HELD_LINES = 100;

export const isBlank = (line: Line) => line.body.trim() === '';
export const isIndented = (line: Line) => line.body.charCodeAt(0) <= 32;

/** Lines after a record that are part of it only if frames follow. */
export class HeldLines<Origin> {
  private readonly lines: Line<Origin>[] = [];
  private length = 0;
  /** The index of the first line that is not blank, or -1. */
  firstText = -1;

  get count(): number {
    return this.lines.length;
  }

  /** When too much is held: the index of the first line to keep. */
  get overflow(): number | undefined {
    if (this.length >= MAX_RECORD_LENGTH) return this.count;
    return this.count >= 2 * MAX_HELD_LINES ? MAX_HELD_LINES : undefined;
  }

  get namesException(): boolean {
    return this.lines.some((line) => isExceptionHead(line.body));
  }

  at(index: number): Line<Origin> | undefined {
    return this.lines.at(index);
  }

  add(line: Line<Origin>): void {
    if (this.firstText < 0 && !isBlank(line)) this.firstText = this.count;
    this.lines.push(line);
    this.length += line.text.length;
  }

  take(from: number): Line<Origin>[] {
    const taken = this.lines.splice(from);
    for (const line of taken) this.length -= line.text.length;
    if (this.firstText >= this.count) this.firstText = -1;
    return taken;
  }

  /** Which line heads the trace whose first frame has just come. */
  traceStart(): number {
    const { lines } = this;
    const head = lines.findLastIndex((line) => isExceptionHead(line.body));
    if (head >= 0 && !lines.slice(head + 1).some((line) => line.entry && !isIndented(line) && !isLink(line.body)))
      return head;
    const last = lines.findLastIndex((line) => !isBlank(line) && !isIndented(line));
    return last < 0 ? Math.max(0, this.firstText) : last;
  }
}
