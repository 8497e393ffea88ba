import { type CrashHeader, crashHeader } from './crashes';
import type { Header } from './headers/header';
import type { Outline } from './headers/outline';
import { fieldsOf, patternHeader, readHeader } from './headers/read-header';
import { afterLeadingTimestamp } from './headers/timestamp';
import { type Level, RANK, rankOf } from './level';
import type { Syntax } from './syntax';
import { untaggedTraceLine } from './tagged-trace';
import { isFrame, isJvmException, isLink, startsLikeFrame } from './traces';
import { ciTimestampLength, fpmPrefixLength, type Wrapped } from './wrappers';

/** One line, as far as it can be understood without its neighbours. */
export interface Line<Origin = unknown> {
  readonly origin: Origin;
  readonly number: number;
  /** What the report shows. */
  readonly text: string;
  /** The text without any envelope. */
  unwrapped: string;
  /** Also without a leading timestamp that no level follows. */
  body: string;
  header: Header | CrashHeader | undefined;
  frame: boolean;
  /** It has no level but a timestamp of its own, so it is an entry and not the rest of a message. */
  entry: boolean;
  /** The level that `levelPatterns` give it. */
  raised: Level | undefined;
  /** It does not match the user's `pattern`. */
  offPattern: boolean;
  /** It matches the user's `pattern` with this level name, which is not known. */
  unknownLevel: string | undefined;
}

/** Sets the line's header, or marks it as a frame. */
function classify(line: Line, syntax: Syntax, outline?: Outline): void {
  const { body } = line;
  // The commonest lines of stack traces need not pass through the header readers.
  line.frame = startsLikeFrame(body) && isFrame(body);
  if (line.frame || isJvmException(body)) return;
  const header = readHeader(body, syntax, outline);
  if (header && (header.stamped || rankOf(header.level) < RANK.warn)) {
    line.header = header;
    if (!header.stamped && body.startsWith('NOTICE:')) classifyNotice(line, syntax, outline);
    return;
  }
  // `WARNING: DATA RACE` starts like a warning, so the start of such a line proves nothing.
  if (outline) outline.end = 0;
  line.frame = isFrame(body);
  if (!line.frame) line.header = crashHeader(body) ?? header;
}

/** PHP-FPM passes on even a fatal error as a notice, so the start of a notice proves nothing. */
function classifyNotice(line: Line, syntax: Syntax, outline?: Outline): void {
  if (outline) outline.end = 0;
  const body = line.body.slice(fpmPrefixLength(line.body));
  if (body.startsWith('NOTICE:')) return;
  const inner: Line = { ...line, body, header: undefined };
  classify(inner, syntax);
  if (inner.header?.level !== undefined || inner.frame || isLink(body)) Object.assign(line, inner);
}

function readBuiltIn(line: Line, syntax: Syntax, outline?: Outline): void {
  const whole = line.body;
  const prefix = ciTimestampLength(whole);
  const body = prefix > 0 ? whole.slice(prefix) : whole;
  line.unwrapped = line.body = body;
  if (body === '') return;
  classify(line, syntax, outline);
  outline?.shift(prefix);
  // An object with text after it may be a context between the application's own timestamp and its level.
  if (prefix > 0 && line.header && line.header.level === undefined && body.includes('} '))
    line.header = readHeader(whole, syntax) ?? line.header;
  if (line.header || line.frame) return;
  // The timestamp may be the application's own, and then it is part of the header.
  if (prefix > 0 && !/^\s/.test(body)) line.header = readHeader(whole, syntax);

  const rest = line.header ? 0 : afterLeadingTimestamp(body);
  if (rest > 0) {
    line.body = body.slice(rest);
    line.entry = true;
    classify(line, syntax);
    if (line.header?.level === undefined) line.header = undefined;
  }
  if (!line.header && !line.frame) classifyTagged(line);
}

/** The header readers pass over a tag as a field, but frames and crash reports are known only by how they start. */
function classifyTagged(line: Line): void {
  const body = untaggedTraceLine(line.body);
  if (body === undefined) return;
  if (!line.entry) line.unwrapped = body;
  line.body = body;
  line.frame = isFrame(body);
  if (!line.frame) line.header = crashHeader(body);
}

/** Whether a message has a header of its own, as opposed to a first word that is a level's name. */
function isWholeRecord(header: Header): boolean {
  const { line, levelStart = 0, levelEnd } = header;
  if (header.stamped || header.format !== 'text' || 'crash' in header) return true;
  return /^(?:\[[A-Z]+ *\]|[A-Z]+:)/.test(line.slice(levelStart, levelEnd + 1));
}

/** Syslog's priority is the level, unless the message is a whole record that says worse. */
function applyEnvelope(line: Line, envelope: Wrapped): void {
  const { header } = line;
  const { level, logger, timestamp } = envelope;
  if (level === undefined || line.frame) return;
  if (header && isWholeRecord(header) && rankOf(header.level) >= RANK[level]) return;
  const fields = { message: header ? fieldsOf(header).message : line.body.trim(), logger, timestamp };
  line.header = {
    format: 'text',
    layout: envelope.name,
    level,
    stamped: true,
    role: 'opens',
    line: line.body,
    levelEnd: 0,
    fields,
  };
}

export function readLine<Origin>(
  origin: Origin,
  number: number,
  text: string,
  envelope: Wrapped | undefined,
  syntax: Syntax,
  outline?: Outline,
): Line<Origin> {
  const body = envelope?.body ?? text;
  const line: Line<Origin> = {
    origin,
    number,
    text,
    unwrapped: body,
    body,
    header: undefined,
    frame: false,
    entry: false,
    raised: undefined,
    offPattern: false,
    unknownLevel: undefined,
  };
  const own = syntax.pattern && (patternHeader(text, syntax) ?? (envelope && patternHeader(body, syntax)));
  if (own) {
    line.header = own;
    if (own.level === undefined) line.unknownLevel = own.levelName;
  } else {
    line.offPattern = syntax.pattern !== undefined;
    readBuiltIn(line, syntax, outline);
    if (envelope) applyEnvelope(line, envelope);
    if (envelope?.name === 'syslog') line.entry = true;
  }
  for (const { level, pattern } of syntax.levelPatterns) {
    if (!pattern.exec(text) && !(envelope && pattern.exec(body))) continue;
    line.raised = level;
    break;
  }
  return line;
}
