import { isPlainMember } from './assembly/open-object';
import { Writers } from './assembly/writers';
import { formatBit } from './headers/header';
import { cleanLine, cleanLines, needsCleaning } from './lines/clean';
import { decodeText } from './lines/decode';
import { gluedObjects } from './lines/glued';
import { Line } from './lines/line';
import { readLine } from './lines/read-line';
import { mend, Piece } from './lines/torn-line';
import type { LogRecord, PlacedRecord } from './record';
import type { Syntax } from './syntax';

const LF = 10;
const CR = 13;
/** No more is decoded at once, so that a longer line is always put together from pieces, and cut if need be. */
const CHUNK = 1024 * 1024;

/** What the reader counts of one source besides its records. */
export class Counts {
  lines = 0;
  /** A bit for each format in which a level was seen. */
  formats = 0;
  /** Warnings that the sieve passed over, and so did not hand on as records. */
  skippedWarnings = 0;
  /** Lines and records cut to the size limit. */
  truncated = 0;
  /** A level name that the user's `pattern` captured and that means nothing. */
  unknownLevel: string | undefined;
}

/** Where bytes come from. Each record carries the origin that was current when its first byte arrived. */
export interface ReaderOrigin {
  readonly counts: Counts;
  /** Records that rank below this and have no stack trace are of no interest, and need not be handed on. */
  readonly ceiling: number;
  /** Records below the ceiling are of interest all the same if they hold one of these texts, ASCII case ignored. */
  readonly wanted?: readonly string[] | undefined;
  /** Suspect lines are of interest unless this says no. */
  readonly heedsSuspects?: () => boolean;
}

/** Turns chunks of UTF-8 into records. How the bytes are cut into chunks makes no difference. */
export class RecordReader<Origin extends ReaderOrigin> {
  protected readonly writers: Writers<Origin>;
  /** The line that has not ended yet. */
  private pieces: Piece<Origin>[] = [];
  private openPiece: Piece<Origin> | undefined;
  private number = 1;
  /** CRs since the last text. They are one line end with an LF after them, and one each without. */
  private returns = 0;
  /** Once a file has shown an LF, a lone CR still ends a record, but line numbers follow the LFs as grep's do. */
  private sawLineFeed = false;
  private sealed = false;
  /** That of the last line. */
  protected index = 0;
  /** The last lines, as many as a record keeps for context. */
  private recent: readonly string[] = [];

  constructor(
    protected readonly syntax: Syntax,
    private current: Origin,
    emit: (record: PlacedRecord<Origin>) => void,
  ) {
    this.writers = new Writers(syntax, (record) => {
      const { counts } = record.origin;
      if (record.truncated) counts.truncated++;
      if (record.header?.level !== undefined && record.layout !== 'trace')
        counts.formats |= formatBit(record.header.format);
      emit(record);
    });
  }

  get origin(): Origin {
    return this.current;
  }

  set origin(origin: Origin) {
    this.catchUp();
    this.current = origin;
  }

  /** Records that are not handed on yet. */
  get pending(): LogRecord<Origin>[] {
    this.catchUp();
    return this.writers.pending;
  }

  /** Goes on at the start of the next generation of a log. A line that the last one left open may end here. */
  startFile(origin: Origin): void {
    this.origin = origin;
    this.openPiece = undefined;
    this.number = 1;
    this.returns = 0;
    this.sawLineFeed = false;
  }

  /** Goes on inside a file. `oldBytes` is what stands before that place on its line, or a CR if that just ended one. */
  startInside(origin: Origin, oldBytes: Buffer, sawLineFeed: boolean): void {
    this.end();
    this.startFile(origin);
    this.sawLineFeed = sawLineFeed;
    if (oldBytes[oldBytes.length - 1] === CR) this.returns = 1;
    else if (oldBytes.length > 0) {
      const piece = new Piece(origin, 1, true);
      piece.add(oldBytes);
      this.pieces.push(piece);
    }
  }

  /** From here, only indented lines may continue the open record. */
  seal(): void {
    this.catchUp();
    this.sealed = this.pieces.length === 0;
  }

  push(bytes: Buffer): void {
    for (let at = 0; at < bytes.length; at += CHUNK) this.pushChunk(bytes.subarray(at, at + CHUNK));
  }

  private pushChunk(bytes: Buffer): void {
    let start = 0;
    if (this.pieces.length > 0) {
      const lineFeed = bytes.indexOf(LF);
      const carriageReturn = bytes.subarray(0, lineFeed < 0 ? undefined : lineFeed).indexOf(CR);
      start = carriageReturn < 0 ? lineFeed : carriageReturn;
      this.carry(bytes.subarray(0, start < 0 ? undefined : start));
      if (start < 0) return;
      this.endTornLine();
      this.endLine(bytes[start++] === LF);
    }
    const wholeLines = Math.max(start, bytes.lastIndexOf(LF) + 1);
    const end = wholeLines + bytes.subarray(wholeLines).lastIndexOf(CR) + 1;
    if (end > start) this.addLines(decodeText(bytes, start, end));
    this.carry(bytes.subarray(end));
  }

  end(): void {
    this.endTornLine();
    this.writers.flush();
  }

  /** Counts whole lines that are not read, and ends what is open before them. */
  protected skip(lines: number): void {
    this.writers.flush();
    this.sealed = false;
    this.sawLineFeed = true;
    this.recent = [];
    this.number += lines;
    this.index += lines;
    this.origin.counts.lines += lines;
  }

  /** Whether these bytes start a line, and their line feeds alone number the lines. */
  protected startsCleanly(bytes: Buffer): boolean {
    if (this.pieces.length > 0 || this.returns > 0) return false;
    return this.sawLineFeed || !bytes.subarray(0, Math.max(0, bytes.indexOf(LF) - 1)).includes(CR);
  }

  /** For a reader that puts bytes aside: they must be read before its state is seen or changed. */
  protected catchUp(): void {}

  /** `text` ends with a line end. */
  protected addLines(text: string): void {
    const dirty = needsCleaning(text);
    const find = (char: string, from: number) => (text.indexOf(char, from) + 1 || text.length + 1) - 1;
    let nextReturn = find('\r', 0);
    let nextFeed = -1;
    for (let start = 0; start < text.length; ) {
      if (nextFeed < start) nextFeed = find('\n', start);
      if (nextReturn < start) nextReturn = find('\r', start);
      const end = Math.min(nextFeed, nextReturn);
      if (end > start || this.returns === 0) {
        this.beginLine();
        this.addLine(this.origin, this.number, text.slice(start, end), dirty);
      }
      this.endLine(end === nextFeed);
      start = end + 1;
    }
  }

  private beginLine(): void {
    if (this.returns === 0 || !this.sawLineFeed) this.origin.counts.lines++;
    for (; this.returns > 0; this.returns--) {
      if (this.sawLineFeed) continue;
      this.number++;
      if (this.returns === 1) continue;
      this.origin.counts.lines++;
      this.addLine(this.origin, this.number, '', false);
    }
  }

  private endLine(withLineFeed: boolean): void {
    if (withLineFeed) {
      this.number++;
      this.returns = 0;
      this.sawLineFeed = true;
    } else this.returns++;
  }

  private carry(bytes: Buffer): void {
    if (bytes.length === 0) return;
    if (!this.openPiece) {
      this.beginLine();
      this.openPiece = new Piece(this.origin, this.number, false);
      this.pieces.push(this.openPiece);
    }
    this.openPiece.add(bytes);
  }

  private endTornLine(): void {
    const { pieces } = this;
    this.pieces = [];
    this.openPiece = undefined;
    for (const piece of pieces) if (piece.truncated && !piece.old) piece.origin.counts.truncated++;
    for (const { origin, number, bytes } of mend(pieces, (before, rest) => this.standsAlone(before, rest))) {
      const text = decodeText(bytes);
      this.addLine(origin, number, text, needsCleaning(text));
    }
  }

  private standsAlone(before: Buffer, rest: Buffer): boolean {
    const read = (bytes: Buffer) => readLine(cleanLine(decodeText(bytes)), this.syntax).header?.level;
    const level = read(rest);
    // A header cut before its level leaves a rest that looks like a record, but is better shown whole.
    return level !== undefined && (read(before) !== undefined || read(Buffer.concat([before, rest])) !== level);
  }

  private addLine(origin: Origin, number: number, raw: string, dirty: boolean): void {
    if (!dirty || !needsCleaning(raw)) this.addShown(origin, number, raw);
    else for (const text of cleanLines(raw)) this.addShown(origin, number, text);
  }

  private addShown(origin: Origin, number: number, text: string): void {
    if (this.writers.isInBareObject && this.syntax.levelPatterns.length === 0 && isPlainMember(text)) {
      this.add(origin, number, new Line(text));
      return;
    }
    const objects = gluedObjects(text);
    if (objects) for (const object of objects) this.add(origin, number, readLine(object, this.syntax));
    else this.add(origin, number, readLine(text, this.syntax));
  }

  private add(origin: Origin, number: number, line: Line<Origin>): void {
    line.origin = origin;
    line.number = number;
    line.index = ++this.index;
    const { context } = this.syntax;
    if (context) {
      line.before = this.recent;
      this.recent = [...this.recent, line.text].slice(-context);
    }
    if (this.sealed && line.indent === 0) {
      this.sealed = false;
      this.writers.flush();
    }
    origin.counts.unknownLevel ??= line.unknownLevel;
    this.writers.add(line);
  }
}
