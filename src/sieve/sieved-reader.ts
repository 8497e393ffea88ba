import type { Assembler } from '../records/assembly/assembler';
import { REACH } from '../records/assembly/held-lines';
import { RANK } from '../records/level';
import { decodeText } from '../records/lines/decode';
import { type ReaderOrigin, RecordReader } from '../records/reader';
import { joinedInPlace, kernel } from './kernel';
import { Literals } from './literals';
import { BLOCK, LONGEST_REST } from './memory';
import { type Block, type Place, Sieve } from './sieve';
import { Stretches } from './stretches';
import { SERIOUS, SUSPECT, UNKNOWN_LEVEL, WARNING } from './verdict';

const LF = 10;
const FLOOD = 400;
/** A scan pays from this many bytes, and loading the kernel once the process has had this many in all. */
const SMALLEST_BLOCK = 512;
const WORTH_LOADING = 16 * 1024;
let pushed = 0;
const LINE_END = Buffer.from('\n');

/** A reader that passes over the lines which cannot matter. It hands on the same serious records, and counts the same. */
export class SievedReader<Origin extends ReaderOrigin> extends RecordReader<Origin> {
  /** The end of the last block: harmless lines that the next one may continue, and a line that has not ended. */
  private rest: Buffer | undefined;
  /** The index of the last line that may matter. */
  private mattered = 0;

  override push(bytes: Buffer, blockSize = BLOCK): void {
    for (let at = 0; at < bytes.length; at += blockSize) {
      const [rest, chunk] = [this.takeRest(), bytes.subarray(at, at + blockSize)];
      if (this.isWorthScanning(chunk) && this.origin.ceiling >= RANK.warn && !this.writers.some(this.isInLongObject))
        this.sift(rest ? joinedInPlace(rest, chunk) : chunk, false);
      else for (const part of rest ? [rest, chunk] : [chunk]) this.read(part);
    }
  }

  override end(): void {
    const rest = this.takeRest();
    if (rest) this.sift(rest.at(-1) === LF ? rest : Buffer.concat([rest, LINE_END]), true);
    super.end();
  }

  protected override catchUp(): void {
    const rest = this.takeRest();
    if (rest) this.read(rest);
  }

  protected isWorthScanning({ length }: Buffer): boolean {
    pushed += length;
    return length >= SMALLEST_BLOCK && pushed >= WORTH_LOADING;
  }

  private takeRest(): Buffer | undefined {
    const { rest } = this;
    this.rest = undefined;
    return rest;
  }

  private read(bytes: Buffer): void {
    if (bytes.length === 0) return;
    super.push(bytes);
    this.mattered = this.index;
  }

  private sift(bytes: Buffer, final: boolean): void {
    const { counts, ceiling, wanted = [], heedsSuspects } = this.origin;
    const first = this.startsCleanly(bytes) ? 0 : bytes.indexOf(LF) + 1;
    const last = bytes.lastIndexOf(LF) + 1;
    this.read(bytes.subarray(0, first));
    const bits =
      SERIOUS |
      (counts.unknownLevel === undefined ? UNKNOWN_LEVEL : 0) |
      (ceiling === RANK.warn ? WARNING : 0) |
      (heedsSuspects?.() === false ? 0 : SUSPECT);
    const running = last > first ? kernel() : undefined;
    const sieve = running && Sieve.of(running, this.syntax);
    const block = sieve?.scan(bytes.subarray(first, last), bits, counts, new Literals(this.syntax, wanted));
    if (!sieve || !block) {
      this.read(bytes.subarray(first));
      return;
    }
    // Suspect lines are heeded up to a number, and a smaller block reaches it with less reading.
    if (bytes.length > BLOCK / 2 && block.candidates.filter(({ verdict }) => verdict & bits & SUSPECT).length > FLOOD) {
      this.push(Buffer.from(bytes.subarray(first)), BLOCK / 16);
      return;
    }
    const unread = this.readStretches(sieve, block, bits, final);
    const rest = Buffer.concat([sieve.kernel.bytes.subarray(unread, block.end), bytes.subarray(last)]);
    if (rest.length > LONGEST_REST) this.read(rest);
    else if (rest.length > 0) this.rest = rest;
  }

  /** Gives the place up to which the block is dealt with. */
  private readStretches(sieve: Sieve, block: Block, bits: number, final: boolean): number {
    const { bytes } = sieve.kernel;
    const { candidates } = block;
    const stretches = new Stretches(sieve, block, bits, this.syntax.context ?? 0);
    stretches.end(final);
    let at: Place = { start: block.start, number: 0 };
    let next = 0;
    for (const { from, to } of stretches.list) {
      while (at.number < from.number && this.writers.some(this.awaitsMore)) {
        const end = bytes.indexOf(LF, at.start) + 1;
        this.addLines(decodeText(bytes, at.start, end));
        at = { start: end, number: at.number + 1 };
      }
      if (at.number < from.number) this.skip(from.number - at.number);
      for (let line = candidates[next]; line && line.number < from.number; line = candidates[++next])
        if (line.number >= at.number && line.verdict & WARNING) this.origin.counts.skippedWarnings++;
      if (to.start > from.start) {
        this.addLines(decodeText(bytes, from.start, to.start));
        this.mattered = this.index;
      }
      at = to;
    }
    return at.start;
  }

  private readonly isInLongObject = ({ isInObject, waiting }: Assembler<Origin>): boolean =>
    isInObject && this.index - (waiting.at(-1)?.index ?? 0) > REACH;

  /** Whether the next line could still change a record that matters. */
  private readonly awaitsMore = ({ pending, waiting, enclosed }: Assembler<Origin>): boolean => {
    if (enclosed || (pending && pending.index <= this.mattered)) return true;
    const ended = waiting.some(({ index, indent }) => index > this.mattered && indent === 0);
    return !ended && waiting.length > 0 && (waiting[0]?.index as number) <= this.mattered;
  };
}
