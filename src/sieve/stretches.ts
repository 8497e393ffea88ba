import { REACH } from '../records/assembly/held-lines';
import { MARKED } from './memory';
import type { Block, Candidate, Place, Sieve } from './sieve';
import { BARE, DOUBTFUL, MEMBER, OPENER, QUOTING, STAMPED, UNINDENTED, WARNING } from './verdict';

/** Lines that the reader must see: from `from` to the end of the last that matters. */
export interface Stretch {
  readonly from: Place;
  readonly to: Place;
}

/** Finds how far back the reader must start to read each line that matters as it would in the whole log. */
export class Stretches {
  readonly list: Stretch[] = [];
  /** Whatever lies before this line is in a stretch, or has no bearing on the lines after it. */
  private covered = 0;
  /** The numbers of the lines that show a tag, last first. They are found when first needed. */
  private tagged: number[] | undefined;

  /** `bits` are the verdicts that matter, and `context` is how many lines before it each record keeps. */
  constructor(
    private readonly sieve: Sieve,
    private readonly block: Block,
    bits: number,
    private readonly context: number,
  ) {
    let [lastWarning, lastQuote] = [0, Number.NEGATIVE_INFINITY];
    for (const line of block.candidates) {
      const { number } = line;
      const verdict = number - lastQuote > REACH ? line.verdict : line.verdict & ~(OPENER | BARE | UNINDENTED);
      if (verdict & bits) {
        const stray = (verdict & (UNINDENTED | MARKED)) === UNINDENTED && number - lastWarning > REACH;
        const opens = (verdict & (OPENER | DOUBTFUL)) === OPENER;
        this.add(line, verdict, !opens && (!stray || number === this.covered));
      } else if (verdict & DOUBTFUL && this.followsTag(line)) this.add(line, verdict, true);
      if (verdict & WARNING) lastWarning = number;
      if (verdict & QUOTING) lastQuote = number;
    }
  }

  /** Ends the list at the end of the block, or, if more may follow, before the lines that it may continue. */
  end(final: boolean): void {
    const end = { start: this.block.end, number: this.block.lines };
    const from = final ? end : this.withLinesAbove(this.reachOf(end, 0, 2), 0);
    const last = this.list.at(-1)?.to;
    this.merge(from, last && last.number > from.number ? last : from);
  }

  /** `far` is for a line that may continue a record. */
  private add(line: Candidate, verdict: number, far: boolean): void {
    const first = far ? this.reachOf(line, verdict, REACH) : line;
    const from = this.withLinesAbove(first, first === line ? verdict : ((first as Partial<Candidate>).verdict ?? 0));
    if (far || verdict & BARE || line.number === this.covered) this.covered = line.number + 1;
    this.merge(from, { start: line.end, number: line.number + 1 });
  }

  /** The first line of any record that this one may continue. Only the nearest `judged` lines can cut the search short. */
  private reachOf(line: Place, verdict: number, judged: number): Place {
    let [from, bits] = [line, verdict];
    for (let back = 1; !(bits & BARE) && from.number > this.covered && (back <= REACH || bits & MEMBER); back++) {
      const above = back <= judged || back >= REACH ? this.sieve.judgedBefore(from) : undefined;
      from = above ?? this.sieve.lineBefore(from);
      bits = above?.verdict ?? 0;
    }
    return from;
  }

  /** A header may start on the line above. */
  private withLinesAbove(line: Place, verdict: number): Place {
    const floor = this.list.at(-1)?.to.number;
    let from = line;
    for (let more = this.context + (verdict & STAMPED ? 0 : 1); more > 0 && from.number > 0; more--)
      if (from.number !== floor) from = this.sieve.lineBefore(from);
    return from;
  }

  private merge(start: Place, to: Place): void {
    let from = start;
    for (let last = this.list.at(-1); last && last.to.number >= from.number; last = this.list.at(-1)) {
      if (last.from.number < from.number) from = last.from;
      this.list.pop();
    }
    this.list.push({ from, to });
  }

  /** Whether a line within reach may have shown that this one starts with a prefix. Lines are asked about in order. */
  private followsTag(line: Candidate): boolean {
    // The lines of the block before may be out of sight.
    if (line.number < REACH) return true;
    if (!this.tagged) {
      const doubtful = this.block.candidates.filter(
        ({ verdict, number }) => verdict & DOUBTFUL && number >= line.number,
      );
      let from: Place = line;
      while (from.number > line.number - REACH) from = this.sieve.lineBefore(from);
      this.tagged = this.sieve.taggedLike(doubtful, from, doubtful.at(-1) as Candidate).reverse();
    }
    const { tagged } = this;
    while ((tagged.at(-1) ?? line.number) < line.number - REACH) tagged.pop();
    return (tagged.at(-1) ?? line.number) < line.number;
  }
}
