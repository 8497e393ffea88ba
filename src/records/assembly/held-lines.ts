import type { Line } from '../lines/line';
import { MAX_RECORD_LENGTH } from '../record';
import { isExceptionHead, namesException } from '../traces/exceptions';
import { isCaption, isPreamble } from '../traces/frames';

/** How many lines may part a line from the record or the exception that it belongs to, if nothing ties them together. */
export const REACH = 100;

/** Lines whose record depends on what follows: they may end a message, head a stack trace or stand alone. */
export class HeldLines<Origin> {
  readonly lines: Line<Origin>[] = [];
  /** How many of them are not blank. */
  texts = 0;
  private length = 0;

  get count(): number {
    return this.lines.length;
  }

  /** How many of the oldest must go, as too much is held. */
  get excess(): number {
    if (this.length >= MAX_RECORD_LENGTH) return this.count;
    return this.count >= 2 * REACH ? REACH : 0;
  }

  at(index: number): Line<Origin> | undefined {
    return this.lines.at(index);
  }

  add(line: Line<Origin>): void {
    this.lines.push(line);
    this.length += line.text.length;
    if (line.indent >= 0) this.texts++;
  }

  take(from: number, count = this.count): Line<Origin>[] {
    const taken = this.lines.splice(from, count);
    for (const line of taken) {
      this.length -= line.text.length;
      if (line.indent >= 0) this.texts--;
    }
    return taken;
  }

  /** Which line heads the trace that starts with this frame. It is `count` if none does. */
  traceStart(frame: Line): number {
    const { lines, count } = this;
    if (frame.frame?.heading) return count;
    const near = lines.findIndex((line) => frame.index - line.index <= REACH);
    if (near < 0) return count;
    if (frame.frame?.named) return (lines.at(-1) as Line).indent < 0 ? count : count - 1;
    if (frame.frame?.style === 'python') return count;
    const last = lines.findLastIndex(({ body, indent }) => indent >= 0 && !isPreamble(body) && !isCaption(body));
    if (last < near) return count;
    if (namesException((lines[last] as Line).body)) return last;
    // An exception's message may have many lines.
    const head = lines.findLastIndex((line) => line.header?.role === 'exception' || isExceptionHead(line.body));
    if (head >= near && !lines.slice(head + 1).some((line) => line.entry && line.indent === 0 && !frame.entry))
      return head;
    const outer = lines.findLastIndex(
      (line, at) => at <= last && line.indent >= 0 && line.indent < Math.max(1, frame.indent),
    );
    return outer >= near ? outer : last;
  }
}
