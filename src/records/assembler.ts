import { type CrashHeader, isNodeCrashStart } from './crashes';
import type { Header } from './headers/header';
import { jsonFields } from './headers/json-fields';
import { depthChange } from './headers/json-scan';
import { julFirstLine } from './headers/layouts';
import { HeldLines, isBlank, isIndented } from './held-lines';
import { xmlField, xmlHeader } from './jul-xml';
import { RANK, rankOf } from './level';
import type { Line } from './line';
import { OpenObject } from './open-object';
import { LogRecord } from './record';
import type { Syntax } from './syntax';
import {
  isCallSite,
  isExceptionHead,
  isLink,
  isPythonFrame,
  isTrailer,
  startsPythonTrace,
  wrapsTraceback,
} from './traces';

/**
 * What the open record takes next.
 * - `text`: any line with no header, as a message may have many lines.
 * - `closed`: indented lines and stack traces only.
 * - `python`: a traceback's frames, then one unindented line with the exception.
 * - `block`: anything up to the last line of a crash report.
 * - `csv`: anything up to the closing quote.
 * - `xml`: anything up to the closing tag.
 */
type Appetite = 'text' | 'closed' | 'python' | 'block' | 'csv' | 'xml';

/** Python's `ERROR:root:` and uvicorn's padded column are headers of loggers, and do not match. */
const QUOTED_COMPLAINT = /^[A-Za-z]{4,8}: {1,2}\S/;

const hasOddQuotes = (text: string) => text.split('"').length % 2 === 0;
const crashOf = (header: Header | undefined) => (header as CrashHeader | undefined)?.crash;

/** Whether an indented line is the next record of the same logger: one that pads to a column, or a JSON list. */
function isSibling(header: Header, open: Header | undefined): boolean {
  if (open?.format !== header.format) return false;
  if (header.format === 'json') return header.level !== undefined;
  return open.levelStart !== undefined && (open.levelStart === header.levelStart || open.levelEnd === header.levelEnd);
}

/** Groups the lines of one writer into records. */
export class Assembler<Origin> {
  private record: LogRecord<Origin> | undefined;
  private appetite: Appetite = 'closed';
  /** The record's trace is complete, so a new traceback is not part of it. */
  private tracebackEnded = false;
  private readonly held = new HeldLines<Origin>();
  private object: OpenObject<Origin> | undefined;
  /** The last line was part of the place of a call, which looks like a stack trace but is none. */
  private inCallSite = false;
  /** The last line was another program's complaint, which the open record quotes. */
  private inQuotation = false;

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
    const { object } = this;
    if (object) {
      const taken = object.takes(line);
      if (!taken || object.complete) this.endObject(object);
      if (taken) return;
    }
    this.inCallSite = line.frame && isCallSite(line.body) && (this.inCallSite || this.held.at(-1)?.body.trim() === '');
    const { header } = line;
    this.inQuotation = header !== undefined && !header.stamped && this.quotes(line, header);
    if (this.inQuotation) this.extend(line, 'text');
    else if (this.appetite === 'csv' && header?.layout !== 'postgresql-csv') {
      this.record?.append(line);
      if (hasOddQuotes(line.body)) this.appetite = 'closed';
    } else if (this.startsObject(line)) this.object = new OpenObject(line);
    else if (header && this.opens(line, header)) this.open(line, header);
    else if (this.appetite === 'block') this.extendBlock(line);
    else if (this.appetite === 'xml') this.extendXml(line);
    else if (header?.role === 'detail' && this.record) this.extend(line, 'text');
    else if ((line.frame && !this.inCallSite) || startsPythonTrace(line.body)) this.addTraceLine(line);
    else this.addOther(line);
  }

  flush(): void {
    if (this.object) this.endObject(this.object);
    const { record, held } = this;
    this.record = undefined;
    this.appetite = 'closed';
    this.tracebackEnded = false;
    if (record) this.emit(record);
    if (held.count > 0) this.emitStrays(this.held.take(0));
  }

  /**
   * Whether a line such as `ERROR: no such table` is what the open record announced. It must be no worse than that
   * record and no crash, so that nothing is lowered. The fast path leaves all such lines to this reader.
   */
  private quotes(line: Line<Origin>, header: Header): boolean {
    const { record } = this;
    if (!record?.header || !(record.announces || this.inQuotation)) return false;
    if (this.appetite !== 'text' || record.framed || this.held.count > 0 || line.entry || crashOf(header)) return false;
    // Among records that are written alike, it is the next one.
    if (crashOf(record.header) || QUOTED_COMPLAINT.test(record.header.line)) return false;
    const rank = rankOf(header.level);
    return rank >= RANK.warn && rank <= rankOf(record.level) && QUOTED_COMPLAINT.test(line.body);
  }

  private opens(line: Line<Origin>, header: Header): boolean {
    if (header.role === 'indented') return this.record === undefined || isSibling(header, this.record.header);
    if (header.role === 'exception') return this.pendingJulLine() !== undefined;
    // Ruby prints each cause like a crash of its own.
    if (header.layout === 'ruby' && this.record?.layout === 'ruby' && this.record.framed && this.held.count === 0)
      return false;
    // Node's place of a throw and Ruby's line about a dead thread come before the error that they report.
    if (crashOf(header) && this.awaitsError(header)) return false;
    if (this.record?.header?.line === '' && this.awaitsTaggedError(header)) return false;
    if (header.level === undefined && header.format === 'json' && this.appetite === 'text' && this.record?.announces)
      return false;
    return header.role === 'opens' || (this.record === undefined && line.entry);
  }

  private awaitsError(crash: Header): boolean {
    const { record } = this;
    if (record?.layout !== 'uncaught' || record.framed || this.held.firstText >= 0) return false;
    return crash.layout === 'ruby'
      ? record.announces
      : crash.line.includes('Rejection: ') && record.header?.line === '';
  }

  /** Behind a process manager's tag, the `Error:` under Node's caret looks like a header. */
  private awaitsTaggedError({ line, levelStart }: Header): boolean {
    const { record } = this;
    if (record?.layout !== 'uncaught' || record.framed || this.appetite !== 'text') return false;
    return levelStart !== undefined && line.startsWith('Error: ', levelStart) && /\^\s*$/.test(record.text.slice(-200));
  }

  private open(line: Line<Origin>, header: Header): void {
    const jul = header.stamped || crashOf(header) ? undefined : this.pendingJulLine();
    const first = jul && this.held.take(this.held.count - 1)[0];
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
    const last = this.held.at(-1);
    return last && julFirstLine(last.unwrapped);
  }

  /** Adds a line, and the held lines above it, to the open record. */
  private extend(line: Line<Origin>, appetite: Appetite): void {
    const record = this.record as LogRecord<Origin>;
    if (this.held.count > 0) for (const above of this.held.take(0)) record.append(above);
    record.append(line);
    this.appetite = appetite;
  }

  private extendBlock(line: Line<Origin>): void {
    const record = this.record as LogRecord<Origin>;
    record.framed ||= line.frame;
    this.extend(line, crashOf(record.header)?.last?.test(line.body) ? 'closed' : 'block');
  }

  /** Returns whether this `<level>` and the held lines above it start a record of java.util.logging. */
  private opensXml(line: Line<Origin>): boolean {
    const { held } = this;
    const header = xmlHeader((back) => (back === 0 ? line : held.at(-back))?.body, this.syntax.vocabulary);
    if (!header) return false;
    this.openWith([...held.take(held.count - header.linesAbove), line], header);
    this.appetite = 'xml';
    return true;
  }

  private extendXml(line: Line<Origin>): void {
    const record = this.record as LogRecord<Origin>;
    const header = record.header as Header;
    const message = xmlField(line.body, 'message');
    if (message !== undefined) record.reread({ ...header, fields: { ...header.fields, message } });
    record.framed ||= line.body === '    <frame>';
    this.extend(line, line.body === '</record>' ? 'closed' : 'xml');
  }

  private addTraceLine(line: Line<Origin>): void {
    const startsTraceback = !line.frame;
    const python = startsTraceback || isPythonFrame(line.body);
    const { firstText } = this.held;
    let start = python ? this.held.count : this.held.traceStart();
    const adjoins =
      firstText < 0 || start <= firstText || (this.record?.framed === true && !python && !this.held.namesException);
    // A bare trace has no message that a second exception could belong to.
    const second = !python && this.record?.layout === 'trace' && this.held.namesException;
    const unrelated = second || (startsTraceback && this.tracebackEnded && !isIndented(line));
    if (this.record?.level === undefined || !adjoins || unrelated) {
      if (start < this.held.count && isBlank(this.held.at(start) as Line<Origin>)) start = this.held.count;
      this.openUnlevelled([...this.held.take(start), line]);
    } else this.extend(line, this.appetite);
    (this.record as LogRecord<Origin>).framed = true;
    this.tracebackEnded = false;
    const topLevel = python && (!startsTraceback || !isIndented(line));
    this.appetite = topLevel || this.appetite === 'python' ? 'python' : 'closed';
  }

  /** A trace or a crash with no logger's header is an error. */
  private openUnlevelled(lines: Line<Origin>[], layout = 'trace'): void {
    this.openWith(lines, {
      format: 'text',
      layout,
      level: 'error',
      stamped: false,
      role: 'opens',
      line: '',
      levelEnd: 0,
      fields: { message: '' },
    });
    this.appetite = 'text';
  }

  private openWith(lines: Line<Origin>[], header: Header): void {
    this.flush();
    const record = new LogRecord(lines[0] as Line<Origin>);
    for (const line of lines.slice(1)) record.append(line);
    record.reread(header);
    this.record = record;
  }

  private addOther(line: Line<Origin>): void {
    const { record, held, appetite } = this;
    const { body } = line;
    if (held.count > 0 && body.startsWith('  <level>') && this.opensXml(line)) return;
    if (held.count >= 2 && isNodeCrashStart((held.at(-2) as Line).body, body)) {
      this.openUnlevelled([...this.held.take(held.count - 2), line], 'uncaught');
    } else if (isBlank(line)) {
      if (record || held.count > 0) this.hold(line);
    } else if (line.raised && !isIndented(line) && !isExceptionHead(body) && !isLink(body)) {
      this.flush();
      this.record = new LogRecord(line);
    } else if (!record) this.hold(line);
    else if (isLink(body)) {
      this.tracebackEnded = false;
      this.extend(line, appetite === 'python' ? 'python' : 'text');
    } else if (held.firstText >= 0) this.hold(line);
    else if (isTrailer(body)) this.extend(line, appetite === 'python' ? 'python' : 'closed');
    else if (appetite === 'python' && !isIndented(line)) {
      this.tracebackEnded = !wrapsTraceback(body);
      this.extend(line, this.tracebackEnded ? 'closed' : 'text');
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
    this.held.add(line);
    const { overflow } = this.held;
    if (overflow === undefined) return;
    const recent = this.held.take(overflow);
    this.flush();
    for (const kept of recent) this.held.add(kept);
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

  private endObject(object: OpenObject<Origin>): void {
    this.object = undefined;
    const { lines } = object;
    const [first, ...rest] = lines;
    const header = object.header(this.syntax);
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
