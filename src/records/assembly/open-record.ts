import type { Header } from '../headers/header';
import { julFirstLine } from '../headers/layout-header';
import { holdsTimestamp } from '../headers/timestamp';
import { RANK, rankOf } from '../level';
import type { Line } from '../lines/line';
import { LogRecord } from '../record';
import type { Syntax } from '../syntax';
import { isPlaceOfThrow } from '../traces/crashes';
import { isExceptionHead } from '../traces/exceptions';
import type { Frame } from '../traces/frames';

/**
 * What a record takes next.
 * - `text`: plain lines, as a message may have many.
 * - `closed`: indented lines and a stack trace only.
 * - `python`: a traceback's frames, then one line with the exception.
 * - `list`: names of one word, each with indented lines under it.
 * - `block`: anything up to the last line of a crash report.
 * - `csv`: anything up to the closing quote.
 * - `xml`: anything up to the closing tag.
 */
export type Expecting = 'text' | 'closed' | 'python' | 'list' | 'block' | 'csv' | 'xml';

/** Python's `ERROR:root:` and uvicorn's padded column are headers of loggers, and do not match. */
const QUOTED_COMPLAINT = /^[A-Za-z]{4,8}: {1,2}\S/;

export const opensBracket = (line: string) => line.endsWith('{') || line.endsWith('[');

/** A record that may still grow, with what shows whether a line continues it. */
export class OpenRecord<Origin> extends LogRecord<Origin> {
  expecting: Expecting = 'closed';
  /** Lines count as indented from here. */
  base: number;
  last: Line<Origin>;
  /** That of its trace so far. */
  style: Frame['style'] | undefined = undefined;
  /** Its last lines say that another trace belongs to it. */
  linked = false;
  /** A line under the message names an exception. */
  headed = false;
  /** The indent of the line whose bracket is still open. */
  private bracket: number | undefined;
  /** Its last line is another program's complaint. */
  private quoting = false;

  constructor(readonly first: Line<Origin>) {
    super(first);
    this.base = Math.max(0, first.indent);
    this.last = first;
    this.bracket = opensBracket(first.body) ? this.base : undefined;
  }

  /** Nothing in it could fail so far, at the default threshold or at `warn`. */
  get harmless(): boolean {
    return !this.framed && rankOf(this.level) < RANK.warn;
  }

  get crashed(): boolean {
    return this.layout === 'uncaught' || this.header?.crash !== undefined;
  }

  /** A logger may put a tag in brackets on each line of a message, after the header of the first. */
  hasTag(tag: string): boolean {
    const { first } = this;
    return first.tag === tag || (tag[0] === '[' ? first.body.includes(tag) : first.body.startsWith(tag));
  }

  override append(line: Line<Origin>): void {
    super.append(line);
    this.last = line;
    this.quoting = false;
    const { indent } = line;
    if (this.bracket !== undefined && indent >= 0 && indent <= this.bracket) this.bracket = undefined;
    if (this.bracket === undefined && opensBracket(line.body)) this.bracket = line.frame ? this.base : indent;
  }

  /** Takes a line that is inside the record whatever it looks like, and says whether it did. */
  takeNested(line: Line<Origin>): boolean {
    const quoted = line.header !== undefined && this.quotes(line, line.header);
    if (!quoted && !this.encloses(line)) return false;
    this.append(line);
    this.quoting = quoted;
    return true;
  }

  encloses({ indent, header }: Line): boolean {
    const worse = rankOf(header?.level) > Math.max(RANK.info, rankOf(this.level));
    const bodyIndent = this.header?.bodyIndent;
    if (bodyIndent !== undefined && indent >= this.base + bodyIndent)
      return !worse || (this.logger !== undefined && !header?.stamped && !header?.crash);
    if (header?.stamped && header.format === 'text') return false;
    // Python quotes a line of source under each frame.
    if (this.last.frame?.style === 'python' && !this.last.frame.heading)
      return indent > this.last.indent && !header?.stamped;
    if (this.bracket === undefined || indent <= this.bracket) return false;
    return !header?.level || header.role === 'exception'
      ? !worse
      : /[[,:]$/.test(this.last.body) && header.format === 'json';
  }

  /**
   * Whether a line such as `ERROR: no such table` is what the record announced. It must be no worse than the record and
   * no crash, so that nothing is lowered.
   */
  private quotes(line: Line, header: Header): boolean {
    if (header.stamped || !this.header || !(this.announces || this.quoting)) return false;
    if (this.expecting !== 'text' || this.framed || line.entry || header.crash) return false;
    // Among records that are written alike, it is the next one.
    if (this.header.crash || QUOTED_COMPLAINT.test(this.header.line)) return false;
    const rank = rankOf(header.level);
    return rank >= RANK.warn && rank <= rankOf(this.level) && QUOTED_COMPLAINT.test(line.body);
  }

  /** Whether a line that heads no trace is the rest of the message. */
  continuesWith(line: Line, strays: Syntax['strays']): boolean {
    const { body, header, indent } = line;
    const { crashed, framed } = this;
    if (header?.role === 'indented' && indent > this.base) return strays !== 'all';
    // Node names what was thrown under the place of the throw.
    if (header?.level) return crashed && !framed && !this.headed && this.header?.line === '';
    if (indent > this.base) return !(this.harmless && line.suspect) && (strays !== 'all' || framed || crashed);
    if (this.expecting !== 'text') return this.expecting === 'list' && /^[\w.[\]-]+(?: -> \w+)*$/.test(body);
    const stated = this.layout === 'uncaught' && this.header?.line && !this.announces && !this.linked;
    if (stated && line.suspect && !isExceptionHead(body)) return false;
    if (crashed || this.linked) return !line.entry || line.unwrapped.length === body.length;
    if (!this.harmless && !this.headed && isExceptionHead(body)) return strays === 'none';
    // These may start something of their own, which an allowed record must not hide.
    if (line.entry || isPlaceOfThrow(body) || julFirstLine(body) || holdsTimestamp(body.slice(0, 60))) return false;
    if (line.suspect && (this.harmless || !this.announces)) return false;
    return strays === 'none' || framed;
  }
}
