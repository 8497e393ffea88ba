import { gluedLines } from '../lines/glued';
import type { Line } from '../lines/line';
import { behindTag, readLine } from '../lines/read-line';
import { type LogRecord, MAX_RECORD_LENGTH } from '../record';
import type { Syntax } from '../syntax';
import { Assembler } from './assembler';
import { REACH } from './held-lines';
import { KnownTags } from './known-tags';

/** How many finished records may wait for one that began before them. */
const MAX_QUEUED = 1000;

interface Writer<Origin> {
  /** The `writer` of its lines. */
  readonly key: string;
  assembler: Assembler<Origin>;
  /** The index of its last line. */
  seen: number;
}

/** Whether a line opens a record whatever came before it. */
export const isOpener = ({ header }: Line) => header?.role === 'opens' && header.level !== undefined;

/** Gives each writer an assembler of its own, as writers interleave, and hands on the records in the order of their lines. */
export class Writers<Origin> {
  private readonly bare: Writer<Origin>;
  private writers: Writer<Origin>[];
  /** The starts of lines that their collector split. */
  private readonly partial = new Map<string, { first: Line<Origin>; text: string }>();
  private readonly tags = new KnownTags();
  private queue: LogRecord<Origin>[] = [];

  constructor(
    private readonly syntax: Syntax,
    private readonly emit: (record: LogRecord<Origin>) => void,
  ) {
    this.bare = this.create('');
    this.writers = [this.bare];
  }

  /** Records that are not handed on yet. */
  get pending(): LogRecord<Origin>[] {
    return [...this.queue, ...this.writers.flatMap(({ assembler }) => assembler.pending ?? [])];
  }

  get isInBareObject(): boolean {
    return this.writers.length === 1 && this.bare.assembler.isInObject;
  }

  /** Whether an assembler is in a state that this test looks for, or a line is incomplete. */
  some(test: (assembler: Assembler<Origin>) => boolean): boolean {
    return this.partial.size > 0 || this.writers.some(({ assembler }) => test(assembler));
  }

  add(line: Line<Origin>): void {
    const whole = line.piece && (line.piece.partial || this.partial.size > 0) ? this.join(line) : line;
    if (!whole) return;
    if (this.writers.length > 1) this.expire(whole.index);
    const tag = this.tags.on(whole, this.isEnclosed);
    if (tag) this.retag(whole.writer, tag);
    const read = tag ? behindTag(whole, tag, this.syntax) : whole;
    if (isOpener(read)) this.tags.forget(read.writer);
    const glued = gluedLines(read, this.syntax);
    if (glued) for (const part of glued) this.route(part);
    else this.route(read);
    if (this.queue.length > 0) this.release();
  }

  flush(): void {
    for (const { first, text } of this.partial.values()) this.route(this.joined(first, text));
    this.partial.clear();
    this.tags.forget('');
    this.end(() => true);
    this.bare.assembler.flush();
    if (this.queue.length > 0) this.release();
  }

  private create(key: string): Writer<Origin> {
    const assembler = new Assembler<Origin>(this.syntax, (record) => {
      if (this.writers.length === 1 && this.queue.length === 0) this.emit(record);
      else this.queue.push(record);
    });
    return { key, assembler, seen: 0 };
  }

  private join(line: Line<Origin>): Line<Origin> | undefined {
    const { writer, body, partial } = line.piece as NonNullable<Line['piece']>;
    const before = this.partial.get(writer);
    if (!before && !partial) return line;
    const first = before?.first ?? line;
    const text = before && before.text.length >= MAX_RECORD_LENGTH ? before.text : (before?.text ?? '') + body;
    if (partial) this.partial.set(writer, { first, text });
    else this.partial.delete(writer);
    return partial ? undefined : this.joined(first, text);
  }

  private joined(first: Line<Origin>, text: string): Line<Origin> {
    const line = readLine<Origin>(text, this.syntax).placedAs(first);
    line.writer = `${first.piece?.writer}\n${line.writer}`;
    return line;
  }

  /** Reads the line above again, if this tag on it has only now proved to be a prefix. */
  private retag(writer: string, tag: string): void {
    const assembler = this.writerOf(writer)?.assembler;
    const above = assembler?.waiting.at(-1);
    if (above?.likelyTag !== tag || above.writer !== writer) return;
    for (const line of assembler?.release((held) => held === above) ?? [])
      this.route(behindTag(line, tag, this.syntax));
  }

  private readonly isEnclosed = (key: string) => this.writerOf(key)?.assembler.enclosed === true;

  private route(line: Line<Origin>): void {
    const { writer: key } = line;
    let writer: Writer<Origin> | undefined = this.bare;
    if (key !== '' || this.writers.length > 1) {
      if (isOpener(line)) this.endInside(line);
      writer = this.writerOf(key) ?? this.start(line);
    }
    writer.seen = line.index;
    writer.assembler.add(line);
  }

  /** A record ends the writers behind further prefixes. The line above it may be the first of its header. */
  private endInside({ writer: key, index }: Line<Origin>): void {
    const latest = this.writerOf(key);
    const isAbove = (line: Line) => line.index === index - 1 && line.writer === key;
    const above = latest && latest.key !== key ? latest.assembler.release(isAbove) : [];
    this.end((other) => other.key !== key && other.key.startsWith(key));
    for (const line of above) this.route(line);
  }

  /** The lines of a message may lack a prefix that its first line has. */
  private writerOf(key: string): Writer<Origin> | undefined {
    let latest: Writer<Origin> | undefined;
    for (const writer of this.writers) {
      const fits = writer.key.startsWith(key) && !writer.key.includes('\n', key.length);
      if (fits && (!latest || writer.seen > latest.seen)) latest = writer;
    }
    return latest;
  }

  /** Lines that came before a tag was known to be one went to the writer outside it. */
  private start({ writer: key, tag }: Line<Origin>): Writer<Origin> {
    const writer = this.create(key);
    const outer = tag === '' ? undefined : this.writerOf(key.slice(0, -tag.length));
    this.writers.push(writer);
    if (!outer) return writer;
    const lines = outer.assembler.release(({ body }) => `${body} `.startsWith(tag));
    if (outer.assembler.pending?.hasTag(tag)) [writer.assembler, outer.assembler] = [outer.assembler, writer.assembler];
    for (const line of lines) writer.assembler.add(behindTag(line, tag, this.syntax));
    return writer;
  }

  private expire(index: number): void {
    if (index - this.bare.seen > REACH) this.bare.assembler.flush();
    this.end(({ seen }) => index - seen > REACH);
  }

  private end(isOver: (writer: Writer<Origin>) => boolean): void {
    const over = (writer: Writer<Origin>) => writer !== this.bare && isOver(writer);
    if (!this.writers.some(over)) return;
    for (const writer of this.writers) if (over(writer)) writer.assembler.flush();
    this.writers = this.writers.filter((writer) => !over(writer));
  }

  /** Hands on the records that nothing unfinished stands before. */
  private release(): void {
    let first = Number.POSITIVE_INFINITY;
    for (const { assembler } of this.queue.length < MAX_QUEUED ? this.writers : [])
      first = Math.min(first, assembler.pending?.index ?? assembler.waiting[0]?.index ?? first);
    const ready = this.queue.filter(({ index }) => index <= first).sort((a, b) => a.index - b.index);
    if (ready.length === 0) return;
    this.queue = this.queue.filter(({ index }) => index > first);
    for (const record of ready) this.emit(record);
  }
}
