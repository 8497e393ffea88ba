import type { Header } from './headers/header';
import { jsonHeader } from './headers/json-level';
import { depthChange } from './headers/json-scan';
import { holdsMessage, literalAsJson } from './headers/object-literal';
import type { Line } from './line';
import { MAX_RECORD_LENGTH } from './record';
import type { Syntax } from './syntax';

const JSON_LINE = /^(?:["}]|\](?! )|\s+(?:["{}[\]]|(?:-?[\d.eE+]+|true|false|null),?$))/;
const LITERAL_LINE = /^ +(?:[a-z_$][\w$]{0,80}: |['`])/;
/** What looks like a header in such a line is inside the string. */
const STRING_PROPERTY = /^ +[a-z_$][\w$]{0,80}: (['"`]).*\1(?:,| \+)?$/;

/** An object that spans lines, until its last brace. */
export class OpenObject<Origin> {
  readonly lines: [Line<Origin>, ...Line<Origin>[]];
  private depth: number;
  private length = 0;
  /** It is written as Node prints objects, not as JSON. */
  private literal = false;

  constructor(first: Line<Origin>) {
    this.lines = [first];
    this.depth = depthChange(first.header?.line ?? first.body);
  }

  get complete(): boolean {
    return this.depth <= 0 || this.length >= MAX_RECORD_LENGTH;
  }

  /** Adds the line if it can be part of the object. */
  takes(line: Line<Origin>): boolean {
    const { body } = line;
    if (!JSON_LINE.test(body)) {
      if (this.lines[0].header || !(line.header ? STRING_PROPERTY : LITERAL_LINE).test(body)) return false;
      this.literal = true;
    }
    this.lines.push(line);
    this.length += line.text.length;
    this.depth += depthChange(this.literal ? literalAsJson(body) : body);
    return true;
  }

  header(syntax: Syntax): Header {
    const text = this.lines.map((line, index) => (index === 0 && line.header?.line) || line.body).join('\n');
    if (!this.literal) return jsonHeader(text, syntax);
    const header = jsonHeader(literalAsJson(text), syntax);
    return holdsMessage(header.line) ? header : { ...header, level: undefined };
  }
}
