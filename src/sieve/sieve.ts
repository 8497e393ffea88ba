import { FORMATS, formatBit } from '../records/headers/header';
import { decodeText } from '../records/lines/decode';
import { readLine } from '../records/lines/read-line';
import type { Counts } from '../records/reader';
import type { Syntax } from '../records/syntax';
import { formatTriggers, harmlessNames, seriousTriggers } from '../records/triggers';
import type { Kernel } from './kernel';
import { type Literals, markLiteral } from './literals';
import {
  CANDIDATE_WORDS,
  CANDIDATES,
  COPY,
  EVERY_LINE,
  EXACT_DIGITS,
  HAS_MORE_TRIGGERS,
  HASH,
  HEAD_END,
  INPUT,
  LINE_FEED,
  MARK_ALL,
  MARKED,
  MAX_CANDIDATES,
  NUMBER,
  START,
  UNKNOWN,
  VERDICT,
} from './memory';
import {
  CALL_SITE,
  DOUBTFUL,
  ENCODED,
  endsInHarmlessLevel,
  OPENER,
  QUOTING,
  SERIOUS,
  STAMPED,
  TAGGED,
  verdictByPattern,
  verdictOf,
  WARNING,
} from './verdict';

const LF = 10;
const CR = 13;
const ESC = 27;
const ALL_FORMATS = 7;
/** Each structured record has a level's name, so looking for harmless text records among them is slow. */
const LINES_SEARCHED_FOR_TEXT = 100_000;
const NOTABLE = SERIOUS | WARNING | DOUBTFUL | QUOTING;
/** With so many serious lines that are all different, and more than one in `DENSE`, the reader alone is quicker. */
const MANY = 100;
const DENSE = 8;
/** To look for more words takes longer than to look at every line. */
const MOST_WORDS = 16;

/** A line in the kernel's memory. */
export interface Place {
  readonly start: number;
  /** Counted from 0 in its block. */
  readonly number: number;
}

export interface Candidate extends Place {
  /** Just after its line feed. */
  readonly end: number;
  readonly verdict: number;
  /** The same for doubtful lines that differ only in digits. */
  readonly hash: number;
}

/** Whole lines in the kernel's memory. */
export interface Block {
  readonly start: number;
  readonly end: number;
  readonly lines: number;
  readonly candidates: readonly Candidate[];
}

/** Those that have been used. Sources that are read alike share one, and with it their verdicts. */
const sieves: Sieve[] = [];
/** Whose triggers the kernel holds. */
let written = '';
/** The kernel can find them all. */
let findable = false;

/** Finds the lines of a block that may matter under one syntax. */
export class Sieve {
  private constructor(
    readonly kernel: Kernel,
    private readonly syntax: Syntax,
    private readonly key: number,
  ) {}

  static of(kernel: Kernel, syntax: Syntax): Sieve {
    const keys = ['vocabulary', 'pattern', 'levelField', 'strays'] as const;
    const known = sieves.find((sieve) => keys.every((key) => sieve.syntax[key] === syntax[key]));
    if (known) return known;
    const created = new Sieve(kernel, { ...syntax, levelPatterns: [] }, sieves.length);
    sieves.push(created);
    return created;
  }

  /**
   * Finds the lines that may matter: those whose verdict has one of `bits`. It notes new formats in `counts`.
   * Gives nothing if they are so many that sieving is of no use.
   * `bytes` are whole lines, and the block is valid until the next call.
   */
  scan(bytes: Buffer, bits: number, counts: Counts, literals: Literals): Block | undefined {
    const { kernel } = this;
    counts.formats ||= this.formatOfLastLine(bytes);
    const settled = counts.formats !== 0 && counts.lines > LINES_SEARCHED_FOR_TEXT ? formatBit('text') : 0;
    const unseen = ALL_FORMATS & ~counts.formats & ~settled;
    this.prepare(unseen, literals);
    const [start, end] = this.load(bytes);
    literals.mark(kernel, start, end);
    const count = kernel.scan(start, end, bits | unseen | NOTABLE | ENCODED | UNKNOWN | MARKED);
    const candidates: Candidate[] = [];
    let novel = 0;
    let callSite = Number.NaN;
    for (let index = 0; index < count; index++) {
      const found = this.field(index, VERDICT);
      const number = this.field(index, NUMBER);
      let verdict = this.known(index);
      if (verdict === UNKNOWN) {
        verdict = this.judge(index);
        if (verdict & bits && ++novel > MANY && novel * DENSE > number) return undefined;
      }
      if (verdict & CALL_SITE && (number === callSite + 1 || this.followsBlank(this.field(index, START), start))) {
        callSite = number;
        verdict &= ~SERIOUS;
      }
      if ((found & MARKED || verdict & ENCODED) && literals.areIn(this.textOf(index))) verdict |= SERIOUS | MARKED;
      // A line that may be nested in a record shows only that the log has levels.
      if (verdict & unseen && (verdict & OPENER || (counts.formats === 0 && !(verdict & SERIOUS)))) {
        // With the format known, the lines that only show it are no candidates.
        counts.formats |= verdict & unseen;
        return this.scan(bytes, bits, counts, literals);
      }
      if (verdict & (bits | NOTABLE)) candidates.push(this.candidate(index, number, verdict));
    }
    return count === MAX_CANDIDATES ? undefined : { start, end, lines: kernel.scannedLines(), candidates };
  }

  /** The line of the current block that ends just before this place. */
  lineBefore({ start, number }: Place): Place {
    return { start: this.kernel.bytes.lastIndexOf(LF, start - 2) + 1, number: number - 1 };
  }

  judgedBefore(place: Place): Candidate {
    const { start, number } = this.lineBefore(place);
    this.kernel.scanLine(start, place.start);
    return this.candidate(MAX_CANDIDATES, number, this.verdictAt(MAX_CANDIDATES));
  }

  /** The numbers of the lines between two places that show a tag which one of these lines may start with too. */
  taggedLike(lines: readonly Candidate[], from: Place, to: Place): number[] {
    const { kernel } = this;
    const unlike = new Map(lines.map((line) => [line.hash, line]));
    const words = new Set([...unlike.values()].map((line) => this.firstWordOf(line)));
    for (const word of words.size > MOST_WORDS || words.has('') ? ['\n'] : words)
      markLiteral(kernel, Buffer.from(word), from.start, to.start);
    const count = kernel.scan(from.start, to.start, TAGGED | UNKNOWN);
    // With too many to list, any line may be one.
    if (count === MAX_CANDIDATES) return Array.from({ length: to.number - from.number }, (_, at) => from.number + at);
    const numbers: number[] = [];
    for (let index = 0; index < count; index++)
      if (this.field(index, VERDICT) & MARKED && this.verdictAt(index) & TAGGED)
        numbers.push(from.number + this.field(index, NUMBER));
    return numbers;
  }

  /** The letters with which any tag behind the line's prefixes starts. None if its bytes may spell something else. */
  private firstWordOf({ start, end, verdict }: Candidate): string {
    const line = verdict & ENCODED ? undefined : readLine(decodeText(this.kernel.bytes, start, end - 1), this.syntax);
    return line && !line.piece ? (/^\s*[^\w\s]{0,2}([A-Za-z]{0,20})/.exec(line.body)?.[1] as string) : '';
  }

  private followsBlank(place: number, blockStart: number): boolean {
    const { bytes } = this.kernel;
    const above = place - (bytes[place - 2] === CR ? 2 : 1);
    return above >= blockStart && bytes[above - 1] === LF;
  }

  /** One line nearly always shows the format, which spares a scan for it. */
  private formatOfLastLine(bytes: Buffer): number {
    const verdict = verdictOf(decodeText(bytes, bytes.lastIndexOf(LF, -2) + 1, bytes.length - 1), this.syntax);
    return verdict & OPENER ? verdict & ALL_FORMATS : 0;
  }

  private prepare(formats: number, literals: Literals): void {
    const { kernel, syntax } = this;
    const { vocabulary, pattern, strays } = syntax;
    const unseen = FORMATS.filter((format) => formats & formatBit(format));
    const name = `${this.key} ${unseen}`;
    if (written !== name) {
      const triggers = [...seriousTriggers(syntax), ...unseen.flatMap((format) => formatTriggers(format, vocabulary))];
      // Where every line must have a level, it ends a head that decides.
      if (strays !== 'none' && !pattern) triggers.push(...harmlessNames(vocabulary).map((name) => `${name}[^a-z]`));
      findable =
        kernel.setTriggers(COPY, COPY + kernel.bytes.write(`${[...new Set(triggers)].join('\n')}\n`, COPY)) !== 0;
      written = name;
    }
    const exact = !findable || pattern?.namesDigits || Object.keys(vocabulary.ownNames).some((own) => /\d/.test(own));
    const everyLine = !findable || pattern || strays !== 'none' || literals.everywhere;
    kernel.configure(
      (everyLine ? EVERY_LINE : 0) | (exact ? EXACT_DIGITS : 0) | (literals.everywhere ? MARK_ALL : 0),
      this.key,
    );
  }

  /** Puts the lines in the kernel's memory, after a line feed and without colours. */
  private load(lines: Buffer): [start: number, end: number] {
    const { bytes, copyWithoutColours } = this.kernel;
    bytes[COPY - 1] = LF;
    if (lines.buffer === bytes.buffer && lines.byteOffset <= INPUT) bytes[lines.byteOffset - 1] = LF;
    const coloured = lines.includes(ESC);
    if (lines.buffer === bytes.buffer && (coloured || bytes[lines.byteOffset - 1] === LF)) {
      const [start, end] = [lines.byteOffset, lines.byteOffset + lines.length];
      return coloured ? [COPY, copyWithoutColours(start, end, COPY)] : [start, end];
    }
    // Colours are removed in place, which needs a head start.
    const start = COPY + (coloured ? 16 : 0);
    const end = start + lines.copy(bytes, start);
    return [COPY, coloured ? copyWithoutColours(start, end, COPY) : end];
  }

  private field(index: number, word: number): number {
    return this.kernel.words[CANDIDATES / 4 + index * CANDIDATE_WORDS + word] as number;
  }

  private candidate(index: number, number: number, verdict: number): Candidate {
    const hash = verdict & DOUBTFUL ? this.field(index, HASH) * 2 ** 20 + (this.field(index, HASH + 1) >>> 12) : 0;
    return { start: this.field(index, START), end: this.field(index, LINE_FEED) + 1, number, verdict, hash };
  }

  private textOf(index: number): string {
    return decodeText(this.kernel.bytes, this.field(index, START), this.field(index, LINE_FEED));
  }

  private known(index: number): number {
    const found = this.field(index, VERDICT) & ~MARKED;
    return found === UNKNOWN ? this.kernel.recall(index) : found;
  }

  private verdictAt(index: number): number {
    const known = this.known(index);
    return known === UNKNOWN ? this.judge(index) : known;
  }

  private judge(index: number): number {
    const text = this.textOf(index);
    const byPattern = this.field(index, HEAD_END) === 0 ? verdictByPattern(text, this.syntax) : undefined;
    const verdict = byPattern ?? verdictOf(text, this.syntax);
    this.kernel.remember(index, verdict, this.headDecides(index, verdict));
    return verdict;
  }

  /** A timestamp and a serious level decide whatever the message is, and any other level unless the message has a trigger. */
  private headDecides(index: number, verdict: number): boolean {
    const [start, headEnd] = [this.field(index, START), this.field(index, HEAD_END)];
    if (!(verdict & STAMPED) || headEnd === 0) return false;
    if (!(verdict & SERIOUS) && (this.field(index, HAS_MORE_TRIGGERS) || this.syntax.pattern)) return false;
    const harmless = !(verdict & (SERIOUS | WARNING));
    if (harmless && this.syntax.strays === 'none') return false;
    const head = decodeText(this.kernel.bytes, start, headEnd);
    if (harmless && !endsInHarmlessLevel(head, this.syntax)) return false;
    return verdictOf(head.startsWith('{') ? `${head}}` : head, this.syntax) === verdict;
  }
}
