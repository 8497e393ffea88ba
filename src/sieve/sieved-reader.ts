import type { Assembler } from '../records/assembly/assembler';
import { RANK } from '../records/level';
import { decodeText } from '../records/lines/decode';
import { type ReaderOrigin, RecordReader } from '../records/reader';
import { kernel } from './kernel';
import { Literals } from './literals';
import { type Block, type Place, Sieve } from './sieve';
import { stretchesOf } from './stretches';
import { SERIOUS, SUSPECT, UNKNOWN_LEVEL, WARNING } from './verdict';

const LF = 10;

/** A reader that passes over the lines which cannot matter. It hands on the same serious records, and counts the same. */
export class SievedReader<Origin extends ReaderOrigin> extends RecordReader<Origin> {
  /** Fewer bytes than this are not worth a scan. */
  protected readonly smallestBlock: number = 16 * 1024;
  /** The index of the last line that may matter. */
  private mattered = 0;

  protected override addBytes(bytes: Buffer): void {
    const { counts, ceiling, wanted = [], heedsSuspects } = this.origin;
    const running = bytes.length >= this.smallestBlock && ceiling >= RANK.warn ? kernel() : undefined;
    // The first line may have begun in the last chunk, and the last may end in a CR.
    const [first, last] = running ? [bytes.indexOf(LF) + 1, bytes.lastIndexOf(LF) + 1] : [0, 0];
    this.read(bytes, 0, first);
    let end = first;
    if (running && last > first) {
      const sieve = Sieve.of(running, this.syntax);
      const bits =
        SERIOUS |
        (counts.unknownLevel === undefined ? UNKNOWN_LEVEL : 0) |
        (ceiling === RANK.warn ? WARNING : 0) |
        (heedsSuspects?.() === false ? 0 : SUSPECT);
      const block = sieve.scan(bytes.subarray(first, last), bits, counts, new Literals(this.syntax, wanted));
      if (block) {
        this.readStretches(sieve, block, bits);
        end = last;
      }
    }
    this.read(bytes, end, bytes.length);
  }

  private read(bytes: Buffer, start: number, end: number): void {
    if (end === start) return;
    super.addBytes(bytes.subarray(start, end));
    this.mattered = this.index;
  }

  private readStretches(sieve: Sieve, block: Block, bits: number): void {
    const { bytes } = sieve.kernel;
    const { candidates } = block;
    let at: Place = { start: block.start, number: 0 };
    let next = 0;
    for (const { from, to } of stretchesOf(sieve, block, bits, this.syntax.context ?? 0)) {
      while (at.number < from.number && this.writers.some(this.awaitsMore)) {
        const end = bytes.indexOf(LF, at.start) + 1;
        this.addLines(decodeText(bytes, at.start, end));
        at = { start: end, number: at.number + 1 };
      }
      if (at.number < from.number) this.skip(from.number - at.number);
      for (let line = candidates[next]; line && line.number < from.number; line = candidates[++next])
        if (line.number >= at.number && line.verdict & WARNING) this.origin.counts.skippedWarnings++;
      this.read(bytes, from.start, to.start);
      at = to;
    }
  }

  /** Whether the next line could still change a record that matters. */
  private readonly awaitsMore = ({ pending, waiting, enclosed }: Assembler<Origin>): boolean => {
    if (enclosed || (pending && pending.index <= this.mattered)) return true;
    const ended = waiting.some(({ index, indent }) => index > this.mattered && indent === 0);
    return !ended && waiting.length > 0 && (waiting[0]?.index as number) <= this.mattered;
  };
}
