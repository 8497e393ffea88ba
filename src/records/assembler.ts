import { type CrashHeader, isNodeCrashStart } from './crashes';
import type { Header } from './headers/header';
import { jsonFields } from './headers/json-fields';
import { jsonHeader } from './headers/json-level';
import { depthChange } from './headers/json-scan';
import { julFirstLine } from './headers/layouts';
import { RANK, rankOf } from './level';
import type { Line } from './line';
import { LogRecord, MAX_RECORD_LENGTH } from './record';
import type { Syntax } from './syntax';
import { isExceptionHead, isLink, isPythonFrame, isTrailer, startsPythonTrace } from './traces';

/** How far above its first frame an exception's name may stand. */
const MAX_HELD_LINES = 100;

/**
 * What the open record takes next.
 * - `text`: any line with no header, as a message may have many lines.
 * - `closed`: indented lines and stack traces only.
 * - `python`: a traceback's frames, then one unindented line with the exception.
 * - `block`: anything up to the last line of a crash report.
 * - `csv`: anything up to the closing quote.
 */
type Appetite = 'text' | 'closed' | 'python' | 'block' | 'csv';

const isBlank = (line: Line) => line.body.trim() === '';
const isIndented = (line: Line) => line.body.charCodeAt(0) <= 32;
const hasOddQuotes = (text: string) => text.split('"').length % 2 === 0;
const crashOf = (header: Header | undefined) => (header as CrashHeader | undefined)?.crash;

/** Groups the lines of one writer into records. */
export class Assembler<Origin> {
  private record: LogRecord<Origin> | undefined;
  private appetite: Appetite = 'closed';
  /** The record's trace is complete, so a new traceback is not part of it. */
  private tracebackEnded = false;
  /** Lines after the record that are part of it only if frames follow. */
  private held: Line<Origin>[] = [];
  private heldLength = 0;
  /** A JSON object that spans lines, until its last brace. */
  private object: { lines: Line<Origin>[]; depth: number; length: number } | undefined;

  constructor(
    private readonly syntax: Syntax,
    private readonly emit: (record: LogRecord<Origin>) => void,
  ) {}

  /** Whether a line that opens a record would do nothing here but end what is pending. */
  get settled(): boolean {
    return this.object === undefined && this.appetite !== 'csv' && !this.pendingJulLine();
  }

  /** The record that is still open, which more lines may change. */
  get pending(): LogRecord<Origin> | undefined {
    return this.record;
  }

  add(line: Line<Origin>): void {
    if (this.object && this.continuesObject(line)) return;
    const { header } = line;
    if (this.appetite === 'csv' && header?.layout !== 'postgresql-csv') {
      this.record?.append(line);
      if (hasOddQuotes(line.body)) this.appetite = 'closed';
    } else if (this.startsObject(line))
      this.object = { lines: [line], depth: depthChange(header?.line ?? line.body), length: 0 };
    else if (header && this.opens(line, header)) this.open(line, header);
    else if (this.appetite === 'block') this.extendBlock(line);
    else if (header?.role === 'detail' && this.record) this.extend(line, 'text');
    else if (line.frame || startsPythonTrace(line.body)) this.addTraceLine(line);
    else this.addOther(line);
  }

  flush(): void {
    if (this.object) this.endObject();
    const { record, held } = this;
    this.record = undefined;
    this.appetite = 'closed';
    this.tracebackEnded = false;
    if (record) this.emit(record);
    if (held.length > 0) this.emitStrays(this.take(0));
  }

  private opens(line: Line<Origin>, header: Header): boolean {
    if (header.role === 'indented') return this.record === undefined;
    if (header.role === 'exception') return this.pendingJulLine() !== undefined;
    // Ruby prints each cause like a crash of its own.
    if (header.layout === 'ruby' && this.record?.layout === 'ruby' && this.record.framed && this.held.length === 0)
      return false;
    if (header.level === undefined && header.format === 'json' && this.appetite === 'text' && this.record?.announces)
      return false;
    return header.role === 'opens' || (this.record === undefined && line.entry);
  }

  private open(line: Line<Origin>, header: Header): void {
    const jul = header.stamped || crashOf(header) ? undefined : this.pendingJulLine();
    const first = jul && this.take(this.held.length - 1)[0];
    this.flush();
    const record = new LogRecord(first ?? line);
    this.record = record;
    if (jul) {
      record.append(line);
      record.reread({ ...header, ...jul, layout: 'java.util.logging' });
    }
    const body = crashOf(header)?.body;
    if (header.format === 'json' && record.level === undefined && record.hasTrace) record.level = 'error';
    if (header.layout === 'postgresql-csv') this.appetite = hasOddQuotes(line.body) ? 'csv' : 'closed';
    else if (body === 'block') this.appetite = 'block';
    else this.appetite = header.format !== 'text' || body === 'indented' ? 'closed' : 'text';
  }

  private pendingJulLine(): { timestamp: string; logger: string } | undefined {
    const last = this.held[this.held.length - 1];
    return last && julFirstLine(last.unwrapped);
  }

  /** Adds a line, and the held lines above it, to the open record. */
  private extend(line: Line<Origin>, appetite: Appetite): void {
    const record = this.record as LogRecord<Origin>;
    if (this.held.length > 0) for (const above of this.take(0)) record.append(above);
    record.append(line);
    this.appetite = appetite;
  }

  private extendBlock(line: Line<Origin>): void {
    const record = this.record as LogRecord<Origin>;
    record.framed ||= line.frame;
    this.extend(line, crashOf(record.header)?.last?.test(line.body) ? 'closed' : 'block');
  }

  private addTraceLine(line: Line<Origin>): void {
    const startsTraceback = !line.frame;
    const python = startsTraceback || isPythonFrame(line.body);
    const firstText = this.held.findIndex((above) => !isBlank(above));
    let start = python ? this.held.length : this.traceStart();
    const adjoins =
      firstText < 0 ||
      start <= firstText ||
      (this.record?.framed === true && !python && !this.held.some((above) => isExceptionHead(above.body)));
    const unrelated = startsTraceback && this.tracebackEnded && !isIndented(line);
    if (this.record?.level === undefined || !adjoins || unrelated) {
      if (start < this.held.length && isBlank(this.held[start] as Line<Origin>)) start = this.held.length;
      this.openUnlevelled([...this.take(start), line]);
    } else this.extend(line, this.appetite);
    (this.record as LogRecord<Origin>).framed = true;
    this.tracebackEnded = false;
    const topLevel = python && (!startsTraceback || !isIndented(line));
    this.appetite = topLevel || this.appetite === 'python' ? 'python' : 'closed';
  }

  /** Which held line heads the trace whose first frame has just come. */
  private traceStart(): number {
    const head = this.held.findLastIndex((line) => isExceptionHead(line.body));
    if (head >= 0 && !this.held.slice(head + 1).some((line) => line.entry && !isIndented(line) && !isLink(line.body)))
      return head;
    const last = this.held.findLastIndex((line) => !isBlank(line) && !isIndented(line));
    return last < 0
      ? Math.max(
          0,
          this.held.findIndex((line) => !isBlank(line)),
        )
      : last;
  }

  /** A trace or a crash with no logger's header is an error. */
  private openUnlevelled(lines: Line<Origin>[], layout = 'trace'): void {
    this.flush();
    const record = new LogRecord(lines[0] as Line<Origin>);
    for (const line of lines.slice(1)) record.append(line);
    record.reread({
      format: 'text',
      layout,
      level: 'error',
      stamped: false,
      role: 'opens',
      line: '',
      levelEnd: 0,
      fields: { message: '' },
    });
    this.record = record;
    this.appetite = 'text';
  }

  private addOther(line: Line<Origin>): void {
    const { record, held, appetite } = this;
    const { body } = line;
    if (held.length >= 2 && isNodeCrashStart((held[held.length - 2] as Line).body, body)) {
      this.openUnlevelled([...this.take(held.length - 2), line], 'uncaught');
    } else if (isBlank(line)) {
      if (record || held.length > 0) this.hold(line);
    } else if (line.raised && !isIndented(line) && !isExceptionHead(body) && !isLink(body)) {
      this.flush();
      this.record = new LogRecord(line);
    } else if (!record) this.hold(line);
    else if (isLink(body)) {
      this.tracebackEnded = false;
      this.extend(line, appetite === 'python' ? 'python' : 'text');
    } else if (held.length > 0 && !held.every(isBlank)) this.hold(line);
    else if (isTrailer(body)) this.extend(line, appetite === 'python' ? 'python' : 'closed');
    else if (appetite === 'python' && !isIndented(line)) {
      this.extend(line, 'closed');
      this.tracebackEnded = true;
    } else if (this.continues(line, record)) this.extend(line, line.header?.layout === 'ruby' ? 'text' : appetite);
    else this.hold(line);
  }

  private continues(line: Line<Origin>, record: LogRecord<Origin>): boolean {
    const { strays } = this.syntax;
    const crashing = record.layout === 'uncaught' || crashOf(record.header) !== undefined;
    if (isIndented(line)) return strays !== 'all' || record.framed || crashing || record.layout === 'dotnet';
    if (line.header?.layout === 'ruby') return true;
    if (this.appetite !== 'text') return false;
    if (crashing) return !line.entry || line.unwrapped.length === line.body.length;
    // These may start something of their own, which an allowed record must not hide.
    if (line.entry || line.header?.role === 'exception' || /:\d+$/.test(line.body) || julFirstLine(line.body))
      return false;
    return strays === 'none' || record.framed;
  }

  private hold(line: Line<Origin>): void {
    this.held.push(line);
    this.heldLength += line.text.length;
    if (this.held.length < 2 * MAX_HELD_LINES && this.heldLength < MAX_RECORD_LENGTH) return;
    const recent = this.take(this.heldLength < MAX_RECORD_LENGTH ? MAX_HELD_LINES : this.held.length);
    this.flush();
    for (const kept of recent) this.hold(kept);
  }

  private take(from: number): Line<Origin>[] {
    const taken = this.held.splice(from);
    for (const line of taken) this.heldLength -= line.text.length;
    return taken;
  }

  /** Held lines that no frame claimed: each unindented one is a record, with the indented ones under it. */
  private emitStrays(lines: Line<Origin>[]): void {
    let record: LogRecord<Origin> | undefined;
    for (const line of lines) {
      if (isBlank(line)) continue;
      if (record && isIndented(line) && (this.syntax.strays !== 'all' || record.level !== undefined))
        record.append(line);
      else {
        if (record) this.emit(record);
        record = new LogRecord(line);
      }
    }
    if (record) this.emit(record);
  }

  private startsObject(line: Line<Origin>): boolean {
    const { header, body } = line;
    if (header?.format === 'json')
      return header.role === 'opens' && !header.line.endsWith('}') && depthChange(header.line) > 0;
    if (header || this.appetite === 'block') return false;
    return body === '{' || (this.record?.header?.format !== 'text' && body.endsWith('{') && body.trim() === '{');
  }

  private continuesObject(line: Line<Origin>): boolean {
    const object = this.object as NonNullable<typeof this.object>;
    const fits = /^(?:["}]|\](?! )|\s+(?:["{}[\]]|(?:-?[\d.eE+]+|true|false|null),?$))/.test(line.body);
    if (fits) {
      object.lines.push(line);
      object.length += line.text.length;
      object.depth += depthChange(line.body);
    }
    if (!fits || object.depth <= 0 || object.length >= MAX_RECORD_LENGTH) this.endObject();
    return fits;
  }

  private endObject(): void {
    const { lines } = this.object as NonNullable<typeof this.object>;
    this.object = undefined;
    const [first, ...rest] = lines as [Line<Origin>, ...Line<Origin>[]];
    const text = [first.header?.line ?? first.body, ...rest.map((line) => line.body)].join('\n');
    const header = jsonHeader(text, this.syntax);
    if (!first.header && this.appetite === 'text' && this.isPayload(header)) {
      for (const line of lines) this.extend(line, 'text');
      return;
    }
    this.open({ ...first, header }, header);
    for (const line of rest) this.extend(line, 'closed');
  }

  /** An indented object under a text record is something that it logged, unless it has all the marks of a record. */
  private isPayload(header: Header): boolean {
    if (header.level === undefined || this.record?.announces) return true;
    const { timestamp, message } = jsonFields(header.line);
    return timestamp === undefined && (message.startsWith('{') || rankOf(header.level) < RANK.warn);
  }
}
