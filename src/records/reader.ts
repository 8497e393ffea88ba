import { cleanLine, NUL_PADDING, needsCleaning } from './clean';
import { decodeText } from './decode';
import { FastPath, type KernelImage, type Passed, type Skipped } from './fast/fast-path';
import { DATA_BYTES } from './fast/kernel/layout';
import { ProvenRecord } from './fast/proven-record';
import type { Format } from './headers/header';
import { formatBit, Lanes } from './lanes';
import type { Line } from './line';
import { LogRecord, type PlacedRecord } from './record';
import { type Syntax, seesEveryLine } from './syntax';
import { gluedObjects, mend, Piece } from './torn-line';
import { startsLikeFrame } from './traces';

const LF = 10;
const CR = 13;

/** What the reader counts of one source besides its records. */
export class Counts {
  lines = 0;
  /** A bit for each format in which a level was seen. */
  formats = 0;
  /** Warnings that the fast path passed over, and so did not hand on as records. */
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
}

/** A line that ends at `end`, without its LF or CRLF. */
function lineText(bytes: Buffer, start: number, end: number): string {
  return decodeText(bytes, start, end - (bytes[end - 2] === CR ? 2 : 1));
}

/** Turns chunks of UTF-8 into records. How the bytes are cut into chunks makes no difference. */
export class RecordReader<Origin extends ReaderOrigin> {
  private readonly lanes: Lanes<Origin>;
  private readonly fast: FastPath | undefined;
  /** The line that has not ended yet. */
  private pieces: Piece<Origin>[] = [];
  private openPiece: Piece<Origin> | undefined;
  private number = 1;
  /** CRs since the last text. They are one line end with an LF after them, and one each without. */
  private returns = 0;
  /** Once a file has shown an LF, a lone CR still ends a record, but line numbers follow the LFs as grep's do. */
  private sawLineFeed = false;
  private sealed = false;
  /** The last line, if it was a frame. */
  private lastFrame: Line<Origin> | undefined;
  private readonly seesEveryLine: boolean;
  /** The last line that the fast path passed over, which the next line may continue. */
  private unread: { bytes: Buffer; skipped: Skipped; number: number } | undefined;

  constructor(
    syntax: Syntax,
    public origin: Origin,
    private readonly emit: (record: PlacedRecord<Origin>) => void,
  ) {
    this.lanes = new Lanes(syntax, (record) => {
      if (record.truncated) record.origin.counts.truncated++;
      emit(record);
    });
    this.seesEveryLine = seesEveryLine(syntax);
    this.fast = origin.ceiling > 0 ? FastPath.for(syntax) : undefined;
  }

  /** Records that are still open. */
  get pending(): LogRecord<Origin>[] {
    return this.lanes.pending;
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
    this.sealed = this.pieces.length === 0;
  }

  push(bytes: Buffer): void {
    if (bytes.length <= DATA_BYTES) this.pushChunk(bytes);
    else for (let at = 0; at < bytes.length; at += DATA_BYTES) this.pushChunk(bytes.subarray(at, at + DATA_BYTES));
  }

  end(): void {
    this.endTornLine();
    this.lanes.flush();
  }

  /** The fast path as it has learned so far, for finding harmless lines elsewhere. */
  get kernelImage(): KernelImage | undefined {
    return this.origin.ceiling > 0 ? this.fast?.image(this.origin.ceiling) : undefined;
  }

  /** Takes such lines in place of their bytes, which a line that opens a record must follow. False if it needs the bytes. */
  pass(lines: Passed): boolean {
    if (this.pieces.length > 0 || this.returns > 0 || !this.lanes.settled) return false;
    this.count(lines);
    return true;
  }

  private count({ count, formats, warnings }: Passed): void {
    const { counts } = this.origin;
    this.lanes.flush();
    this.sealed = false;
    this.number += count;
    this.sawLineFeed = true;
    counts.lines += count;
    counts.formats |= formats;
    counts.skippedWarnings += warnings;
  }

  private pushChunk(chunk: Buffer): void {
    const fast = this.origin.ceiling > 0 ? this.fast : undefined;
    const bytes = fast ? fast.adopt(chunk) : chunk;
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
    if (fast) {
      this.skipThrough(fast, bytes, start, wholeLines);
      start = wholeLines;
    }
    const end = wholeLines + bytes.subarray(wholeLines).lastIndexOf(CR) + 1;
    if (end > start) this.addLines(decodeText(bytes, start, end));
    this.carry(bytes.subarray(end));
  }

  private skipThrough(fast: FastPath, bytes: Buffer, start: number, end: number): void {
    const { ceiling } = this.origin;
    for (let at = start; at < end; ) {
      let slowEnd: number;
      if (this.returns > 0 || !this.lanes.settled) slowEnd = bytes.indexOf(LF, at) + 1;
      else {
        const skipped = fast.skip(bytes, at, end, ceiling);
        if (skipped.count > 0) {
          this.count(skipped);
          this.unread = { bytes, skipped, number: this.number - 1 };
        }
        at = skipped.lastEnd;
        slowEnd = skipped.slowEnd;
        if (skipped.provenFormat && this.addProven(bytes, skipped, skipped.provenFormat)) at = slowEnd;
      }
      if (slowEnd > at) this.addLines(decodeText(bytes, at, slowEnd));
      if (this.unread) this.settleUnread(true);
      at = slowEnd;
    }
  }

  /** False if the line needs the full reader after all. */
  private addProven(bytes: Buffer, { lastEnd, slowEnd, provenLevel }: Skipped, format: Format): boolean {
    const text = lineText(bytes, lastEnd, slowEnd);
    if (needsCleaning(text)) return false;
    if (this.unread) this.settleUnread(false);
    const { origin, number } = this;
    this.count({ count: 1, warnings: 0, formats: formatBit({ format }) });
    this.emit(new ProvenRecord(origin, number, text, provenLevel, format, this.readAlone));
    return true;
  }

  private readonly readAlone = (text: string) => new LogRecord(this.lanes.read(this.origin, 0, text));

  private settleUnread(mayContinue: boolean): void {
    const { bytes, skipped, number } = this.unread as NonNullable<typeof this.unread>;
    this.unread = undefined;
    if (mayContinue) {
      const text = lineText(bytes, skipped.lastStart, skipped.lastEnd);
      this.lanes.add(this.lanes.read(this.origin, number, needsCleaning(text) ? cleanLine(text) : text));
    } else if (skipped.lastIsWarning) this.origin.counts.skippedWarnings++;
  }

  /** `text` ends with a line end. */
  private addLines(text: string): void {
    const dirty = needsCleaning(text);
    this.lastFrame = undefined;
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
      if (this.lastFrame && !dirty && end === nextFeed) start = this.addFrames(this.lastFrame, text, start, nextReturn);
    }
  }

  /** Frames after a frame only lengthen its record, so those before `limit` are added as one. Gives the index after them. */
  private addFrames(frame: Line<Origin>, text: string, start: number, limit: number): number {
    let [end, count] = [start, 0];
    for (; startsLikeFrame(text, end); count++) {
      const next = text.indexOf('\n', end) + 1;
      if (next === 0 || next > limit) break;
      end = next;
    }
    if (count === 0 || !this.lanes.settled) return start;
    const frames = text.slice(start, end - 1);
    this.origin.counts.lines += count;
    this.number += count;
    this.lanes.add({
      ...frame,
      origin: this.origin,
      number: this.number - 1,
      text: frames,
      unwrapped: frames,
      body: frames,
    });
    return end;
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
    const read = (bytes: Buffer) => this.lanes.read(this.origin, 0, cleanLine(decodeText(bytes))).header?.level;
    const level = read(rest);
    // A header cut before its level leaves a rest that looks like a record, but is better shown whole.
    return level !== undefined && (read(before) !== undefined || read(Buffer.concat([before, rest])) !== level);
  }

  private addLine(origin: Origin, number: number, raw: string, dirty: boolean): void {
    if (dirty && needsCleaning(raw)) {
      const parts = raw.split(NUL_PADDING).map(cleanLine);
      for (const part of parts) if (part !== '' || parts.length === 1) this.addCleanLine(origin, number, part, false);
    } else {
      const objects = gluedObjects(raw);
      if (!objects) this.addCleanLine(origin, number, raw, true);
      else for (const object of objects) this.addCleanLine(origin, number, object, false);
    }
  }

  private addCleanLine(origin: Origin, number: number, text: string, verbatim: boolean): void {
    const line = this.lanes.read(origin, number, text);
    const { header } = line;
    if (this.sealed && line.body.charCodeAt(0) > 32) {
      this.sealed = false;
      this.lanes.flush();
    }
    const opens = header?.level !== undefined && header.role === 'opens' && line.envelope === undefined;
    // A line that starts with a space or a quote could be the rest of a JSON object.
    if (this.unread) this.settleUnread(!opens || text.charCodeAt(0) <= 34);
    if (header?.level !== undefined) origin.counts.formats |= formatBit(header);
    origin.counts.unknownLevel ??= line.unknownLevel;
    if (opens && verbatim) this.fast?.learn(text, header, (outline) => this.lanes.read(origin, 0, text, outline));
    this.lastFrame = line.frame && line.envelope === undefined && !line.entry && !this.seesEveryLine ? line : undefined;
    this.lanes.add(line);
  }
}
