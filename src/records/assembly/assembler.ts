import type { Header } from '../headers/header';
import { jsonFields } from '../headers/json-fields';
import { depthChange } from '../headers/json-scan';
import { julFirstLine } from '../headers/layout-header';
import { fieldsOf } from '../headers/read-header';
import { RANK, rankOf } from '../level';
import { mayBeData } from '../lines/evidence';
import type { Line } from '../lines/line';
import { LogRecord } from '../record';
import type { Syntax } from '../syntax';
import { isCaret, isPlaceOfThrow, plainHeader } from '../traces/crashes';
import { countsErrors, isExceptionHead, namesException, wrapsTraceback } from '../traces/exceptions';
import { type Frame, isCaption, isLink, isTrailer } from '../traces/frames';
import { HeldLines, REACH } from './held-lines';
import { xmlField, xmlHeader } from './jul-xml';
import { OpenObject } from './open-object';
import { type Expecting, OpenRecord } from './open-record';

const hasOddQuotes = (text: string) => text.split('"').length % 2 === 0;
export const opensQuote = ({ header, body }: Line) => header?.layout === 'postgresql-csv' && hasOddQuotes(body);
/** Jest prints the place of a console call like frames, after a blank line. */
export const CALL_SITE_INDENT = 6;
const CONSOLE_HEADING = /^\s+console\.\w+(?: |$)/;

/** Whether an indented line is the next record of the same logger: one that pads to a column, or a JSON list. */
function isSibling(header: Header, open: Header | undefined): boolean {
  if (open?.format !== header.format) return false;
  if (header.format === 'json') return header.level !== undefined;
  return open.levelStart !== undefined && (open.levelStart === header.levelStart || open.levelEnd === header.levelEnd);
}

/** Where the frames of a traceback stand behind harmless headers, so does its last line. */
function dropHeaderOfException(line: Line): void {
  const { header } = line;
  if (header?.format !== 'text' || rankOf(header.level) >= RANK.warn) return;
  const { message } = fieldsOf(header);
  if (isExceptionHead(message)) Object.assign(line, { header: undefined, body: message });
}

/** Groups the lines of one writer into records. A line joins a record only on evidence that it continues it. */
export class Assembler<Origin> {
  private record: OpenRecord<Origin> | undefined;
  private readonly held = new HeldLines<Origin>();
  private object: OpenObject<Origin> | undefined;
  /** Under a heading that is indented further, so is the place of the call. */
  private callSiteIndents = [CALL_SITE_INDENT];
  private inCallSite = false;
  private afterBlank = false;

  constructor(
    private readonly syntax: Syntax,
    private readonly emit: (record: LogRecord<Origin>) => void,
  ) {}

  /** The record that is still open, which more lines may change. */
  get pending(): OpenRecord<Origin> | undefined {
    return this.record;
  }

  /** The lines that are in no record yet. */
  get waiting(): readonly Line<Origin>[] {
    return this.object ? [...this.held.lines, this.object.first] : this.held.lines;
  }

  get isInObject(): boolean {
    return this.object !== undefined;
  }

  /** It is inside something that only its own last line ends. */
  get enclosed(): boolean {
    return this.isInObject || this.record?.expecting === 'csv';
  }

  /** Gives back the held lines that have proved to be another writer's. */
  release(isOthers: (line: Line<Origin>) => boolean): Line<Origin>[] {
    const lines = this.held.take(0);
    for (const line of lines) if (!isOthers(line)) this.held.add(line);
    return lines.filter(isOthers);
  }

  add(line: Line<Origin>): void {
    if (this.object && this.extendObject(this.object, line)) return;
    if (this.record?.expecting === 'python') dropHeaderOfException(line);
    const { header, frame, indent } = line;
    this.inCallSite =
      frame !== undefined && (this.afterBlank || this.inCallSite) && this.callSiteIndents.includes(indent);
    this.afterBlank = indent < 0;
    if ((line.runner || header?.bodyIndent) && CONSOLE_HEADING.test(line.body))
      this.callSiteIndents = [CALL_SITE_INDENT, indent + 2, indent + 4];
    if (this.record && this.isOutOfReach(this.record, line)) this.close();

    const { record } = this;
    if (record?.expecting === 'csv' && !header?.stamped) this.extend(line, hasOddQuotes(line.body) ? 'closed' : 'csv');
    else if (indent < 0) {
      // A runtime's warning is one paragraph.
      if (record?.header?.crash?.level === 'warn' && !record.framed) this.close();
      if (this.record || this.held.count > 0) this.hold(line);
    } else if (record && this.held.texts === 0 && this.nests(record, line)) return;
    else if (line.runner) this.addRunnerLine(line);
    else if (this.startsObject(line)) this.object = new OpenObject(line);
    else if (header && this.opens(line, header)) this.open(line, header);
    else if (record?.expecting === 'block' && !this.endsBlock(line)) this.extendBlock(record, line);
    else if (record?.expecting === 'xml') this.extendXml(record, line);
    else if (header?.role === 'detail' && record) this.extend(line, 'text');
    else if (frame && !this.inCallSite) this.addFrame(line, frame);
    else this.addOther(line);
  }

  flush(): void {
    if (this.object) this.endObject(this.object);
    this.close();
    this.emitStrays(this.held.count);
  }

  private addRunnerLine(line: Line<Origin>): void {
    const { record, held } = this;
    const above = held.at(-1) ?? (record?.last === record?.first ? record?.first : undefined);
    // Right above a test's title and one step less indented, `Error: …` is likely the title of its suite.
    if (above?.header?.level && !above.header.stamped && above.indent > 0 && above.indent === line.indent - 2) {
      if (held.count > 0) held.take(held.count - 1);
      else this.record = undefined;
      this.flush();
      this.emit(Object.assign(new LogRecord(above), { level: undefined, header: undefined, suspect: true }));
    } else this.flush();
    this.emit(new LogRecord(line));
  }

  private isOutOfReach(record: OpenRecord<Origin>, line: Line): boolean {
    if (record.harmless && this.syntax.strays === 'none') return line.index - record.index > REACH;
    return this.held.count >= REACH;
  }

  /** Gives the open record as many of the first held lines as continue its message, and says how many it took. */
  private settle(count: number): number {
    const { record, held } = this;
    let taken = 0;
    for (let at = 0; record && at < count; at++) {
      const line = held.at(at) as Line<Origin>;
      if (line.indent < 0) continue;
      if (!record.continuesWith(line, this.syntax.strays)) break;
      record.headed ||= line.header?.level !== undefined || (line.indent <= record.base && isExceptionHead(line.body));
      while (taken <= at) record.append(held.at(taken++) as Line<Origin>);
    }
    if (taken > 0) held.take(0, taken);
    return taken;
  }

  private close(): void {
    const { record } = this;
    if (!record) return;
    this.settle(this.held.count);
    this.record = undefined;
    this.emit(record);
  }

  /** Held lines that nothing claimed: each is a record, with the plain lines that are indented under it. */
  private emitStrays(count: number): void {
    if (count === 0) return;
    let [record, base] = [undefined as LogRecord<Origin> | undefined, 0];
    for (const line of this.held.take(0, count)) {
      if (line.indent < 0) continue;
      const plain = () => !line.header?.level && (record?.level !== undefined || record?.suspect || !line.suspect);
      if (record && line.indent > base && (this.syntax.strays !== 'all' || record.level !== undefined) && plain())
        record.append(line);
      else {
        if (record) this.emit(record);
        record = new LogRecord(line);
        record.suspect = record.level === undefined && line.suspect;
        base = line.indent;
      }
    }
    if (record) this.emit(record);
  }

  private hold(line: Line<Origin>): void {
    this.held.add(line);
    if (this.held.excess === 0) return;
    this.close();
    this.emitStrays(this.held.excess);
  }

  /** Adds a line, and the held lines above it, to the open record. */
  private extend(line: Line<Origin>, expecting: Expecting): void {
    const record = this.record as OpenRecord<Origin>;
    if (this.held.count > 0) for (const above of this.held.take(0)) record.append(above);
    record.append(line);
    record.expecting = expecting;
  }

  private nests(record: OpenRecord<Origin>, line: Line<Origin>): boolean {
    if (this.held.count === 0) {
      if (!record.takeNested(line)) return false;
    } else if (record.encloses(line)) this.extend(line, record.expecting);
    else return false;
    record.framed ||= line.frame !== undefined && !this.inCallSite;
    return true;
  }

  private opens(line: Line<Origin>, header: Header): boolean {
    const { record, held } = this;
    // Node quotes a line of source under the place of a throw.
    if (!header.stamped && held.count > 0 && isPlaceOfThrow((held.at(-1) as Line).body)) return false;
    if (header.role === 'exception') return this.pendingJulLine() !== undefined;
    if (!record) return header.role !== 'detail' || line.entry;
    if (held.texts === 0 && this.isPartOfCrash(record, line, header)) return false;
    if (header.role === 'indented')
      return (
        (rankOf(header.level) >= RANK.warn && !mayBeData(line)) ||
        line.indent <= record.base ||
        isSibling(header, record.header)
      );
    if (header.level === undefined && header.format === 'json' && record.expecting === 'text' && record.announces)
      return false;
    return header.role === 'opens';
  }

  /** Whether a line that names a crash belongs to the report that is open. If so, it is added as plain text. */
  private isPartOfCrash(record: OpenRecord<Origin>, line: Line<Origin>, header: Header): boolean {
    const { layout, framed } = record;
    const announced = layout === 'uncaught' && !framed && !record.headed;
    const part =
      header.layout === 'ruby'
        ? // Ruby prints each cause like a crash of its own, and the error of a thread under a line about the thread.
          (layout === 'ruby' && framed && this.held.count === 0) || (announced && record.announces)
        : header.crash !== undefined &&
          ((announced && record.header?.line === '' && header.line.includes('Rejection: ')) ||
            (layout === header.layout && !framed && line.indent > record.base));
    if (part) record.linked = true;
    return part;
  }

  private open(line: Line<Origin>, header: Header): void {
    const jul = header.stamped || header.crash ? undefined : this.pendingJulLine();
    const record = this.begin(jul ? [...this.held.take(this.held.count - 1), line] : [line]);
    if (jul) record.reread({ ...header, ...jul, layout: 'java.util.logging' });
    if (header.format === 'json' && record.level === undefined && record.hasTrace) record.level = 'error';
    record.suspect = record.level === undefined && line.suspect;
    if (header.layout === 'postgresql-csv') record.expecting = opensQuote(line) ? 'csv' : 'closed';
    else if (header.crash) record.expecting = header.crash.body ?? 'closed';
    else if (header.format === 'text' && !header.bodyIndent) record.expecting = 'text';
  }

  private begin(lines: Line<Origin>[], header?: Header): OpenRecord<Origin> {
    this.flush();
    const record = new OpenRecord(lines[0] as Line<Origin>);
    for (let at = 1; at < lines.length; at++) record.append(lines[at] as Line<Origin>);
    if (header) record.reread(header);
    this.record = record;
    return record;
  }

  private pendingJulLine(): { timestamp: string; logger: string } | undefined {
    const last = this.held.at(-1);
    return last && julFirstLine(last.unwrapped.trimStart());
  }

  /** A report that was cut off must not take in the next failure. */
  private endsBlock({ frame, body, indent }: Line): boolean {
    const record = this.record as OpenRecord<Origin>;
    const ends = frame
      ? frame.heading === true || frame.style === 'at'
      : indent <= record.base && isExceptionHead(body);
    if (ends) record.expecting = 'closed';
    return ends;
  }

  private extendBlock(record: OpenRecord<Origin>, line: Line<Origin>): void {
    record.framed ||= line.frame !== undefined;
    this.extend(line, record.header?.crash?.last?.test(line.body) ? 'closed' : 'block');
  }

  /** Returns whether this `<level>` and the held lines above it start a record of java.util.logging. */
  private opensXml(line: Line<Origin>): boolean {
    const { held } = this;
    const header = xmlHeader((back) => (back === 0 ? line : held.at(-back))?.body, this.syntax.vocabulary);
    if (header) this.begin([...held.take(held.count - header.linesAbove), line], header).expecting = 'xml';
    return header !== undefined;
  }

  private extendXml(record: OpenRecord<Origin>, line: Line<Origin>): void {
    const header = record.header as Header;
    const message = xmlField(line.body, 'message');
    if (message !== undefined) record.reread({ ...header, fields: { ...header.fields, message } });
    record.framed ||= line.body === '    <frame>';
    this.extend(line, line.body === '</record>' ? 'closed' : 'xml');
  }

  private addFrame(line: Line<Origin>, frame: Frame): void {
    let { record } = this;
    if (record && (record.framed ? this.continuesTrace(record, line, frame) : this.startsTrace(record, line, frame)))
      this.extend(line, record.expecting);
    else {
      // A trace with no logger's header is an error.
      const lines = [...this.held.take(this.held.traceStart(line)), line];
      record = this.begin(lines, plainHeader('trace', 'error'));
      if (lines.length === 1 && !frame.heading)
        record.base = Math.max(0, line.indent - (frame.style === 'python' ? 2 : 4));
    }
    const inPython = record.expecting === 'python';
    if (frame.style === 'python' && frame.heading && !inPython && !line.body.includes('|')) record.base = line.indent;
    record.expecting = inPython || (frame.style === 'python' && !/^\s*[+|]/.test(line.body)) ? 'python' : 'closed';
    record.framed = true;
    record.linked = false;
    record.style = frame.style;
  }

  /** A record holds one trace, with the traces that are chained to it. */
  private continuesTrace(record: OpenRecord<Origin>, line: Line, frame: Frame): boolean {
    const { held } = this;
    if (record.linked) return held.lines.every((above) => !above.header?.level && !isExceptionHead(above.body));
    if (frame.named)
      return record.style === frame.style && held.texts <= 2 && !held.lines.some((above) => above.suspect);
    if (held.texts > 0 || (record.style ?? frame.style) !== frame.style) return false;
    // The tracebacks of an exception group stand behind its bars.
    if (frame.style === 'python')
      return (
        /^\s*\|/.test(line.body) || (record.expecting === 'python' && (!frame.heading || line.indent > record.base))
      );
    // A dump of goroutines parts them with blank lines.
    return !frame.heading || held.count > 0;
  }

  /** A trace belongs to the levelled record right before it, if that has none yet. */
  private startsTrace(record: OpenRecord<Origin>, line: Line<Origin>, frame: Frame): boolean {
    const { held } = this;
    // A structured record would hold its trace in a field.
    if (record.level === undefined || record.hasTrace || record.format === 'json' || record.format === 'logfmt')
      return false;
    if (held.texts === 0) return true;
    const start = held.traceStart(line);
    const head = held.at(start);
    if (head && !record.crashed && !frame.named) {
      const bare = isExceptionHead(head.body) && (head.tag === '' || record.hasTag(head.tag));
      if ((head.entry && !line.entry) || (bare ? record.headed : head.header?.level || head.suspect)) return false;
    }
    const above = held.lines.slice(0, start).findLastIndex(({ indent, body }) => indent >= 0 && !isCaption(body)) + 1;
    if (above === 0) return true;
    return !record.harmless && this.settle(above) === above && !(record.headed && head && !record.crashed);
  }

  private addOther(line: Line<Origin>): void {
    const { record, held } = this;
    const { body, indent } = line;
    if (held.count > 0 && body.startsWith('  <level>') && this.opensXml(line)) return;
    if (held.count >= 2 && isCaret(body) && isPlaceOfThrow((held.at(-2) as Line).body))
      this.begin([...held.take(held.count - 2), line], plainHeader('uncaught', 'error')).expecting = 'text';
    else if (line.raised && !(record?.framed && indent > record.base) && !isExceptionHead(body) && !isLink(body))
      this.begin([line]);
    else if (!record || (record.harmless && line.suspect)) this.hold(line);
    else if (isLink(body) && !held.lines.some((above) => above.header?.level || isExceptionHead(above.body))) {
      this.extend(line, record.expecting === 'python' ? 'python' : 'text');
      record.linked = true;
    } else if (held.texts > 0) this.hold(line);
    else if (line.header?.crash && record.linked) this.extend(line, 'text');
    else if (isTrailer(body)) this.extend(line, record.expecting === 'python' ? 'python' : 'closed');
    else if (record.expecting === 'python' && indent <= record.base) {
      record.linked = wrapsTraceback(body);
      this.extend(line, record.linked || body.endsWith(':') ? 'text' : countsErrors(body) ? 'list' : 'closed');
    } else if (indent > record.base && this.isIndentedText(record, line)) this.extend(line, record.expecting);
    else this.hold(line);
  }

  /** An indented line that names an exception may head a trace of its own, and so must wait. */
  private isIndentedText(record: OpenRecord<Origin>, line: Line): boolean {
    if (record.expecting === 'python') return true;
    return !namesException(line.body) && !isPlaceOfThrow(line.body) && record.continuesWith(line, this.syntax.strays);
  }

  private startsObject({ header, body }: Line<Origin>): boolean {
    if (header?.format === 'json')
      return header.role === 'opens' && !header.line.endsWith('}') && depthChange(header.line) > 0;
    return !header && this.record?.expecting !== 'block' && body.endsWith('{') && /^\s*\{+$/.test(body);
  }

  private extendObject(object: OpenObject<Origin>, line: Line<Origin>): boolean {
    const taken = object.takes(line);
    if (!taken || object.complete) this.endObject(object);
    return taken;
  }

  private endObject(object: OpenObject<Origin>): void {
    this.object = undefined;
    const line = object.asLine(this.syntax);
    const { record } = this;
    const under = record && !object.first.header && (record.expecting === 'text' || line.indent > record.base);
    const payload = under && this.isPayload(record, line.header);
    if (payload) this.settle(this.held.count);
    if (payload && this.held.texts === 0) this.extend(line, record.expecting);
    else this.open(line, line.header);
  }

  /** An object under a text record is something that it logged, unless it has all the marks of a record. */
  private isPayload(record: OpenRecord<Origin>, header: Header): boolean {
    if (header.level === undefined || (record.announces && this.held.texts === 0)) return true;
    const { timestamp, message } = jsonFields(header.line);
    return timestamp === undefined && (message.startsWith('{') || rankOf(header.level) < RANK.warn);
  }
}
