import type { Header } from '../headers/header';
import { jsonHeader } from '../headers/json-level';
import { depthChange } from '../headers/json-scan';
import { holdsMessage, literalAsJson } from '../headers/object-literal';
import { worse } from '../level';
import { Line } from '../lines/line';
import { MAX_RECORD_LENGTH } from '../record';
import type { Syntax } from '../syntax';

const JSON_LINE = /^(?:["}]|\](?! )|\s+(?:["{}[\]]|(?:-?[\d.eE+]+|true|false|null),?$))/;
const LITERAL_LINE = /^ +(?:[a-z_$][\w$]{0,80}: |['`])/;
const PLAIN_MEMBER = /^ +(?:"[^"\\]{0,200}" ?: )?(?:"[^"\\]{0,2000}"|[\w.+-]{1,40}|[[\]{}]{1,2}),?$/;
const LEVEL_MEMBER = /^\s+"\S{0,20}(?:level|severity)\w{0,8}" ?: ?\S{1,20}$/i;
/** What looks like a header in such a line is inside the string. */
const STRING_PROPERTY = /^ +[a-z_$][\w$]{0,80}: (['"`]).*\1(?:,| \+)?$/;

/** Whether a line could be inside an object, below its first line and above its last. */
export const isMember = ({ indent, body }: Line) => indent > 0 && (JSON_LINE.test(body) || LITERAL_LINE.test(body));

/** Inside an object, such a line needs no reading: one member with nothing after it, or a bracket. */
export const isPlainMember = (text: string) => PLAIN_MEMBER.test(text);

/** Lines joined in batches, as a string for each would take several times their size. */
class Text {
  private readonly batches: string[] = [];
  private lines: string[] = [];

  add(line: string): void {
    if (this.lines.push(line) < 1000) return;
    this.batches.push(this.lines.join('\n'));
    this.lines = [];
  }

  toString(): string {
    return [...this.batches, ...this.lines].join('\n');
  }
}

/** An object that spans lines, until its last brace. */
export class OpenObject<Origin> {
  private readonly body = new Text();
  /** Only if the lines have prefixes. */
  private readonly text: Text | undefined;
  private last: Line<Origin>;
  private raised: Line['raised'];
  private depth: number;
  private memberIndent: number | undefined;
  /** Its own members that may give a level. With another object written into it, there are more than one. */
  private readonly levelMembers: string[] = [];
  private length = 0;
  /** It is written as Node prints objects, not as JSON. */
  private literal = false;

  constructor(readonly first: Line<Origin>) {
    this.last = first;
    this.depth = depthChange(first.header?.line ?? first.body);
    if (first.text !== first.body) this.text = new Text();
    this.add(first);
  }

  get complete(): boolean {
    return this.depth <= 0 || this.length >= MAX_RECORD_LENGTH;
  }

  /** Adds the line if it can be part of the object. */
  takes(line: Line<Origin>): boolean {
    const { body, header } = line;
    // A whole record follows an object that was cut off. A member comes only after a bracket or a comma.
    if (header?.format === 'json' && header.level && !/[[,:]\s*$/.test(this.last.body)) return false;
    if (!JSON_LINE.test(body)) {
      if (this.first.header || !(header ? STRING_PROPERTY : LITERAL_LINE).test(body)) return false;
      this.literal = true;
    }
    this.memberIndent ??= line.indent;
    if (line.indent === this.memberIndent && LEVEL_MEMBER.test(body)) this.levelMembers.push(body);
    this.add(line);
    this.depth += depthChange(this.literal ? literalAsJson(body) : body);
    return true;
  }

  private add(line: Line<Origin>): void {
    this.body.add(line.body);
    this.text?.add(line.text);
    this.length += line.text.length;
    this.raised = worse(this.raised, line.raised);
    this.last = line;
  }

  /** All its lines as one. */
  asLine(syntax: Syntax): Line<Origin> & { header: Header } {
    const { first, last, raised } = this;
    const body = this.body.toString();
    const line = new Line<Origin>(this.text?.toString() ?? body).placedAs(first);
    const json = body.slice(first.header ? Math.max(0, first.body.length - first.header.line.length) : 0);
    let header = jsonHeader(this.literal ? literalAsJson(json) : json, syntax);
    for (const member of this.depth === 0 ? [] : this.levelMembers)
      header = { ...header, level: worse(header.level, jsonHeader(`{${member}`, syntax).level) };
    if (this.literal && !holdsMessage(header.line)) header = { ...header, level: undefined };
    return Object.assign(line, { body, header, raised, offPattern: first.offPattern, endNumber: last.number });
  }
}
