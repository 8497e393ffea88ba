import { REACH } from '../records/assembly/held-lines';
import { MARKED } from './memory';
import type { Block, Candidate, Place, Sieve } from './sieve';
import { BARE, DOUBTFUL, MEMBER, OPENER, QUOTING, STAMPED, TAGGED, UNINDENTED, WARNING } from './verdict';

/** Lines that the reader must see: from `from` to the end of the last that matters. */
export interface Stretch {
  readonly from: Place;
  readonly to: Place;
}

const after = ({ end, number }: Candidate): Place => ({ start: end, number: number + 1 });

/** Finds how far back the reader must start to read each line that matters as it would in the whole log. */
class Stretches {
  readonly list: Stretch[] = [];
  /** Whatever lies before this line is in a stretch, or has no bearing on the lines after it. */
  private covered = 0;
  private searchedForTags = 0;
  private lastTagged = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly sieve: Sieve,
    private readonly context: number,
  ) {}

  /** `far` is for a line that may continue a record. */
  add(line: Place, to: Place, verdict: number, far: boolean): void {
    let from = line;
    let last = this.list.at(-1);
    let bits = verdict;
    if (far) {
      while (!(bits & BARE) && from.number > this.covered) {
        if (line.number - from.number >= REACH && !(bits & MEMBER)) break;
        from = this.sieve.lineBefore(from);
        bits = (from as Candidate).verdict;
      }
    }
    if (far || verdict & BARE || line.number === this.covered) this.covered = to.number;
    // A header may start on the line above.
    for (
      let more = this.context + (bits & STAMPED ? 0 : 1);
      more > 0 && from.number > 0 && from.number !== last?.to.number;
      more--
    )
      from = this.sieve.lineBefore(from);
    for (; last && last.to.number >= from.number; last = this.list.at(-1)) {
      if (last.from.number < from.number) from = last.from;
      this.list.pop();
    }
    this.list.push({ from, to });
  }

  followsTag(line: Place): boolean {
    // The lines of the block before are out of sight.
    if (line.number < REACH) return true;
    for (let at = line; at.number > Math.max(this.searchedForTags, line.number - REACH); ) {
      const above = this.sieve.lineBefore(at);
      if (above.verdict & TAGGED) this.lastTagged = Math.max(this.lastTagged, above.number);
      at = above;
    }
    this.searchedForTags = line.number;
    return line.number - this.lastTagged <= REACH;
  }
}

/** The last stretch ends with the block, as the next block may continue its records. */
export function stretchesOf(sieve: Sieve, block: Block, bits: number, context: number): Stretch[] {
  const stretches = new Stretches(sieve, context);
  let [lastWarning, lastQuote] = [0, Number.NEGATIVE_INFINITY];
  for (const line of block.candidates) {
    const { number } = line;
    const verdict = number - lastQuote > REACH ? line.verdict : line.verdict & ~(OPENER | BARE | UNINDENTED);
    const stray = () => !(verdict & MARKED) && number - lastWarning > REACH && !stretches.followsTag(line);
    const alone = verdict & OPENER || (verdict & bits && verdict & UNINDENTED && stray());
    if (verdict & bits) stretches.add(line, after(line), verdict, !alone);
    else if (verdict & DOUBTFUL && stretches.followsTag(line)) stretches.add(line, after(line), verdict, true);
    if (verdict & WARNING) lastWarning = number;
    if (verdict & QUOTING) lastQuote = number;
  }
  const end = { start: block.end, number: block.lines };
  stretches.add(end, end, 0, true);
  return stretches.list;
}
