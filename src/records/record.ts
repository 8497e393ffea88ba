import type { Fields, Format, Header } from './headers/header';
import { mayHoldTrace } from './headers/json-fields';
import { undoEscapes, undoSyslogEscapes } from './headers/logfmt-fields';
import { fieldsOf } from './headers/read-header';
import { type Level, worse } from './level';
import type { Line } from './lines/line';
import { exceptionIn, type Thrown } from './traces/exceptions';
import { holdsTrace } from './traces/frames';

/** A line or a record is judged by this much of it. */
export const MAX_RECORD_LENGTH = 16 * 1024 * 1024;

/** What a record says, as rules and reports see it. */
export interface RecordContent {
  readonly level: Level | undefined;
  readonly text: string;
  /** The first line of the message. */
  readonly message: string;
  readonly logger: string | undefined;
  readonly timestamp: string | undefined;
  readonly exception: string | undefined;
  readonly hasTrace: boolean;
  /** The text and, for a structured record, its decoded values. */
  readonly searchText: string;
  /** No format accounts for its first line. */
  readonly unparsed: boolean;
  readonly layout: string;
  readonly format?: Format | undefined;
  /** The text without the prefixes of whatever collected it. */
  readonly body?: string | undefined;
  /** It has no level, and says that something failed. */
  readonly suspect?: boolean | undefined;
  /** How many records it stands for, where syslog folded repeats into one line. */
  readonly repeats?: number | undefined;
  /** The lines before it, oldest first, if the source's settings ask for context. */
  readonly before?: readonly string[] | undefined;
}

export interface PlacedRecord<Origin> extends RecordContent {
  readonly origin: Origin;
  /** Counted from the start of what was read of the origin. */
  readonly line: number;
  readonly endLine: number;
}

/** A header line with its continuation lines. All but the level is worked out when first asked for. */
export class LogRecord<Origin = unknown> implements PlacedRecord<Origin> {
  readonly origin: Origin;
  readonly line: number;
  endLine: number;
  /** The `index` of its first line. */
  readonly index: number;
  readonly repeats: number | undefined;
  readonly before: readonly string[] | undefined;
  suspect = false;
  level: Level | undefined;
  header: Header | undefined;
  text: string;
  unparsed: boolean;
  /** Frames stand on lines of their own. */
  framed = false;
  truncated = false;
  /** Its last line ends in a colon, and so announces what follows. */
  announces: boolean;
  /** The lines without their prefixes, kept apart only where that differs from `text`. */
  private bodies: string | undefined;
  private cachedFields: Fields | undefined;
  private cachedThrown: Thrown | null | undefined;
  private cachedInlineTrace: string | null | undefined;

  constructor(first: Line<Origin>) {
    this.origin = first.origin;
    this.line = first.number;
    this.endLine = Math.max(first.number, first.endNumber);
    this.index = first.index;
    this.repeats = first.repeats;
    this.before = first.before;
    this.header = first.header;
    this.level = worse(first.header?.level, first.raised);
    this.text = first.text;
    this.announces = announces(first.body);
    this.bodies = first.body.length === first.text.length ? undefined : first.body;
    this.unparsed = first.raised === undefined && (first.header?.level === undefined || first.offPattern);
  }

  append(line: Line<Origin>): void {
    // Numbers start again where a record runs on into the next rotated file.
    this.endLine = Math.max(this.endLine, line.number, line.endNumber);
    if (line.raised) this.level = worse(this.level, line.raised);
    this.announces = announces(line.body);
    if (this.text.length >= MAX_RECORD_LENGTH) {
      this.truncated = true;
      return;
    }
    if (this.bodies !== undefined || line.body.length !== line.text.length) this.bodies = `${this.body}\n${line.body}`;
    this.text += `\n${line.text}`;
    this.forget();
  }

  /** For a header that is complete only with the lines after it. */
  reread(header: Header): void {
    this.header = header;
    this.level = worse(this.level, header.level);
    this.unparsed &&= header.level === undefined;
    this.forget();
  }

  private forget(): void {
    this.cachedFields = this.cachedThrown = this.cachedInlineTrace = undefined;
  }

  get body(): string {
    return this.bodies ?? this.text;
  }

  private get fields(): Fields {
    this.cachedFields ??= this.header ? fieldsOf(this.header) : { message: '' };
    return this.cachedFields;
  }

  /** A trace inside the header line, with its line breaks escaped. */
  private get inlineTrace(): string | undefined {
    if (this.cachedInlineTrace === undefined) {
      const { header } = this;
      let trace: string | undefined;
      if (header?.format === 'json') trace = mayHoldTrace(header.line) ? this.fields.trace : undefined;
      else if (header?.line.includes('\\n')) trace = [undoEscapes(header.line)].find(holdsTrace);
      else if (header?.line.includes('#012')) trace = [undoSyslogEscapes(header.line)].find(holdsTrace);
      this.cachedInlineTrace = trace ?? null;
    }
    return this.cachedInlineTrace ?? undefined;
  }

  private get thrown(): Thrown | undefined {
    if (this.cachedThrown === undefined) {
      const crashed = this.header?.layout === 'uncaught' || this.header?.layout === 'ruby';
      const trace = this.framed || crashed ? this.body : this.inlineTrace;
      this.cachedThrown = (trace === undefined ? undefined : exceptionIn(trace)) ?? null;
    }
    return this.cachedThrown ?? undefined;
  }

  get hasTrace(): boolean {
    return this.framed || this.inlineTrace !== undefined;
  }

  get exception(): string | undefined {
    return this.fields.exception ?? this.thrown?.type;
  }

  get message(): string {
    const { header } = this;
    const stated = firstLine(this.fields.message);
    // A panic's first line gives only its place.
    if (stated !== '' && !(header?.layout === 'panic' && stated.endsWith(':'))) return stated;
    const below = header?.line ? this.body.slice(this.body.indexOf('\n') + 1) : (this.thrown?.line ?? this.body);
    return firstLine(below.replace(/^(?:\s*=> .*\n)+/, ''));
  }

  get logger(): string | undefined {
    return this.fields.logger || undefined;
  }

  get timestamp(): string | undefined {
    return this.fields.timestamp;
  }

  get searchText(): string {
    const decoded = this.format === 'text' ? undefined : this.fields.decoded;
    return decoded === undefined ? this.text : `${this.text}\n${decoded}`;
  }

  get format(): Format | undefined {
    return this.header?.format;
  }

  get layout(): string {
    return this.header?.layout ?? (this.framed ? 'trace' : 'none');
  }
}

const announces = (line: string) => line.endsWith(':') || line.endsWith(': ');

function firstLine(text: string): string {
  const trimmed = text.trimStart();
  const end = trimmed.indexOf('\n');
  return (end < 0 ? trimmed : trimmed.slice(0, end)).trimEnd();
}
