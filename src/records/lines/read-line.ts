import type { Header } from '../headers/header';
import { undoSyslogEscapes } from '../headers/logfmt-fields';
import { fieldsOf, patternHeader, readHeader } from '../headers/read-header';
import { afterLeadingTimestamp } from '../headers/timestamp';
import { matchAt } from '../headers/tokens';
import { RANK, rankOf } from '../level';
import { memoised } from '../memo';
import { knownPrefix } from '../prefixes/known-prefixes';
import type { Peeled, Prefix } from '../prefixes/prefix';
import { EVIDENCE, tagsOf } from '../prefixes/tags';
import type { Syntax } from '../syntax';
import { crashHeader, plainHeader, reportsCrash } from '../traces/crashes';
import { isExceptionHead, isJvmException } from '../traces/exceptions';
import { frameOf, holdsTrace, isCaption, startsLikeFrame } from '../traces/frames';
import { isRunnerLine } from '../traces/runner-lines';
import { evidenceOf, isFirstWord, isWholeRecord, mayBeData, startsWithCapitalLevel } from './evidence';
import { Line } from './line';

/** From this depth on, only known prefixes are peeled, and from the next none. */
const MAX_TAGS = 5;
const MAX_PREFIXES = 8;
const LONGEST_REMEMBERED = 200;
const REMEMBERED = new WeakMap<Syntax, ((text: string) => Line)[]>();

/** Reads a line that has no escape sequences: peels off its prefixes, and reads the rest as if it stood alone. */
export function readLine<Origin>(text: string, syntax: Syntax): Line<Origin> {
  const line = withoutPadding(read<Origin>(text, syntax, 0), text, syntax);
  for (const { level, pattern } of syntax.levelPatterns) {
    if (!pattern.exec(line.piece ? line.text : text) && !(line.unwrapped !== line.text && pattern.exec(line.unwrapped)))
      continue;
    line.raised = level;
    break;
  }
  return line;
}

/** Frames and crashes are told by how they end, which spaces after them must not hide. A header may need its last space. */
function withoutPadding<Origin>(line: Line<Origin>, text: string, syntax: Syntax): Line<Origin> {
  const rank = rankOf(line.header?.level);
  if (text.charCodeAt(text.length - 1) > 32 || rank >= RANK.error || line.frame || line.piece || line.indent < 0)
    return line;
  const trimmed = read<Origin>(text.trimEnd(), syntax, 0);
  return !line.header || trimmed.frame || rankOf(trimmed.header?.level) > rank ? trimmed : line;
}

/** Reads a line again, given that its body starts with this tag. */
export function behindTag<Origin>(line: Line<Origin>, tag: string, syntax: Syntax): Line<Origin> {
  const inner = readLine<Origin>(line.body.slice(tag.length), syntax).placedAs(line);
  inner.raised ??= line.raised;
  inner.entry ||= line.entry;
  inner.tag ||= inner.writer ? '' : tag;
  return withPrefix(inner, line.text, line.writer + tag);
}

function withPrefix<Origin>(inner: Line<Origin>, text: string, writer: string): Line<Origin> {
  inner.text = text;
  inner.writer = writer + inner.writer;
  return inner;
}

/** Whether it starts like a time, an object or a frame. */
function isQuickToRead(text: string): boolean {
  const first = text.charCodeAt(text[0] === '[' ? 1 : 0);
  return (first >= 48 && first <= 57) || first === 123 || startsLikeFrame(text);
}

/** Text with no header takes many times as long as a record, as each of its first words may be a tag. It also repeats. */
function read<Origin>(text: string, syntax: Syntax, depth: number, tagged = false): Line<Origin> {
  if (tagged || depth > 1 || text.length > LONGEST_REMEMBERED || isQuickToRead(text))
    return readAnew(text, syntax, depth, tagged);
  let byDepth = REMEMBERED.get(syntax);
  if (!byDepth) {
    byDepth = [0, 1].map((own) => memoised((known) => readAnew(known, syntax, own, false)));
    REMEMBERED.set(syntax, byDepth);
  }
  return (byDepth[depth] as (text: string) => Line)(text).copy();
}

function readAnew<Origin>(text: string, syntax: Syntax, depth: number, tagged: boolean): Line<Origin> {
  const peeled = depth < MAX_PREFIXES && !startsLikeFrame(text) ? knownPrefix(text, syntax.vocabulary) : undefined;
  const own = syntax.pattern && !peeled?.prefix.hidden ? patternHeader(text, syntax) : undefined;
  const line = peeled ? behindPrefix<Origin>(text, peeled, syntax, depth) : new Line<Origin>(text);
  if (own) {
    Object.assign(line, { header: own, frame: undefined, runner: false, offPattern: false });
    if (own.level === undefined) line.unknownLevel = own.levelName;
    return line;
  }
  if (peeled) return line;
  line.offPattern = syntax.pattern !== undefined;
  classify(line, syntax);
  return depth < MAX_TAGS && !line.frame && !line.runner ? behindForm(line, syntax, depth, tagged) : line;
}

function behindPrefix<Origin>(text: string, peeled: Peeled & { prefix: Prefix }, syntax: Syntax, depth: number) {
  const { prefix, body, writer, level } = peeled;
  const line = read<Origin>(body, syntax, depth + 1);
  const saysNothing = line.header?.level === undefined && !line.frame && !line.runner && line.writer === '';
  if (prefix.ambiguous && saysNothing && line.indent <= 0 && !isCaption(body)) {
    const header = readHeader(text, syntax);
    if (header?.level !== undefined && !isFirstWord(header)) line.header = header;
  }
  // The collector's level stands, unless the message is a whole record that says worse.
  const { header } = line;
  if (level && !line.frame && !(header && isWholeRecord(header) && rankOf(header.level) >= RANK[level])) {
    const message = header ? fieldsOf(header).message : line.body.trim();
    const fields = { message, logger: peeled.logger, timestamp: peeled.timestamp };
    line.header = { ...plainHeader(prefix.name, level, line.body), stamped: true, fields };
  }
  if (prefix.entry) line.entry = true;
  if (prefix.hidden) line.piece = peeled;
  line.repeats ??= peeled.repeats;
  return withPrefix(line, prefix.hidden ? line.text : text, writer && writer + (prefix.firstLineOnly ? '\0' : '\n'));
}

/** Sets the line's header, or marks it as a frame or as a runner's. */
function classify(line: Line, syntax: Syntax): void {
  const { body } = line;
  if (body === '' || isJvmException(body)) return;
  // The commonest lines of stack traces need not pass through the header readers.
  if (startsLikeFrame(body)) line.frame = frameOf(body);
  if (line.frame) return;
  let header = readHeader(body, syntax);
  if (!header?.stamped) {
    line.runner = isRunnerLine(body);
    line.frame = line.runner ? undefined : frameOf(body);
    if (line.runner || line.frame) return;
    // `WARNING: DATA RACE` starts like a warning.
    header = crashHeader(body) ?? header;
  } else if (header.format === 'text' && isTimedRunnerLine(header, syntax)) return;
  if (rankOf(header?.level) < RANK.error && header?.role !== 'detail' && reportsCrash(body))
    header = header ? { ...header, level: 'error' } : plainHeader('signal', 'error', body, body.trim());
  // syslog writes a line feed as `#012`.
  if (!header && body.includes('#012') && holdsTrace(undoSyslogEscapes(body)))
    header = plainHeader('trace', 'error', body, body.slice(0, body.indexOf('#012')));
  if (!(header?.format === 'text' && rankOf(header.level) < RANK.error && takeFrameBehind(line, header)))
    line.header = header;
}

const FRAME_START = /(?:\t| {2})(?:at |File ")|Traceback \(/g;

/** Ruby's programs log an exception's message in one call, and its backtrace in the next. */
const BACKTRACE_START = /(?<= )\S{1,600}:\d+:in [`']/g;

/** A program that logs another's output line by line puts a harmless header on each frame of its traces. */
function takeFrameBehind(line: Line, header: Header): boolean {
  const isRubys = header.line.endsWith("'") && header.line.includes(':in ');
  if (header.level === 'warn' && !isRubys) return false;
  const start = matchAt(isRubys ? BACKTRACE_START : FRAME_START, header.line, header.levelEnd)?.index;
  const body = start === undefined ? '' : header.line.slice(start);
  const frame = body ? frameOf(body) : undefined;
  if (!frame || fieldsOf(header).message.replace(/^STD(?:OUT|ERR):\s+/, '') !== body.trim()) return false;
  Object.assign(line, { frame, body });
  return true;
}

/** Whether the level is in the title of a test, behind a time that the CI or a filter has put on the line. */
function isTimedRunnerLine({ line, level, levelStart = 0, timestamp = '' }: Header, syntax: Syntax): boolean {
  if (rankOf(level) < RANK.warn || levelStart < timestamp.length + 5) return false;
  // A level right after a bracket is a field.
  if (line.startsWith('] ', levelStart - 2)) return false;
  const rest = line.slice(afterLeadingTimestamp(line));
  const tags = tagsOf(rest, syntax.vocabulary, levelStart - line.length + rest.length);
  return isRunnerLine(rest) || tags.some(({ length }) => isRunnerLine(rest.slice(length)));
}

/** Looks behind what only has the form of a prefix: a timestamp, an indent or a tag. */
function behindForm<Origin>(line: Line<Origin>, syntax: Syntax, depth: number, tagged: boolean): Line<Origin> {
  const { body, header } = line;
  // A layout, a crash and a header that starts with its time or its brace account for the start of the line.
  if (header && (header.fields || body[0] === '{' || (header.timestamp && body.startsWith(header.timestamp))))
    return line;
  const afterTime = afterLeadingTimestamp(body);
  if (afterTime > 0) {
    if (header) return line;
    const inner = withPrefix(read<Origin>(body.slice(afterTime), syntax, depth + 1), body, '');
    if (inner.header?.level === undefined) inner.header = undefined;
    return Object.assign(inner, { entry: true, unwrapped: inner.writer ? inner.unwrapped : body });
  }
  if (!header && isExceptionHead(body)) return line;
  const limit = header?.levelStart ?? body.length - (header?.line.length ?? 0);
  // A tag after a tag is part of a longer one, which has had its turn.
  const tags = tagged ? [] : tagsOf(body, syntax.vocabulary, limit);
  for (const { length, writer, needs, progress } of tags) {
    const inner = read<Origin>(body.slice(length), syntax, depth + 1, true);
    // What looked like the line's level is part of a known prefix.
    const overruled =
      header !== undefined && inner.unwrapped.length < body.length - header.levelEnd && inner.tag === '';
    const evidence = overruled || (progress && isExceptionHead(inner.body)) ? needs : evidenceOf(inner);
    if (evidence < needs) {
      // A tag that the next line has too needs one step less.
      if (evidence === needs - 1 && !header && (needs === EVIDENCE.weak || isCapitalRecord(inner, line)))
        line.likelyTag ||= writer;
      line.doubtful ||=
        rankOf(inner.header?.level) >= RANK.warn || inner.frame !== undefined || (!line.suspect && inner.suspect);
      continue;
    }
    if (inner.header && tags.some((tag) => tag.length < length && isRunnerLine(body.slice(tag.length)))) continue;
    // The tag may as well be the record's logger or thread.
    const alike =
      header?.format === inner.header?.format && !inner.header?.fields && inner.header?.role !== 'exception';
    const yields =
      overruled ||
      progress ||
      inner.runner ||
      (inner.frame !== undefined && !header?.stamped && header?.levelStart === length + 1);
    if (header && !yields && rankOf(header.level) + Number(alike) > rankOf(inner.header?.level))
      Object.assign(inner, { header, frame: undefined });
    inner.tag = inner.writer ? inner.tag : writer;
    inner.entry ||= progress === true;
    return withPrefix(inner, body, writer);
  }
  if (line.indent > 0 && header?.role !== 'exception') behindIndent(line, syntax, depth);
  return line;
}

/** Whether the text behind the first words of an unindented line starts with a level in capitals. */
function isCapitalRecord({ header }: Line, { indent }: Line): boolean {
  return indent === 0 && header !== undefined && startsWithCapitalLevel(header);
}

/** What fails at the start of a line fails when it is indented, unless it looks like data or like a title. */
function behindIndent(line: Line, syntax: Syntax, depth: number): void {
  const text = line.body.trimStart();
  const inner = read(text, syntax, depth + 1);
  const { header } = inner;
  // An indented `#` starts a comment, unless a whole record follows.
  if (text[0] === '#' && !(header && isWholeRecord(header))) return;
  if (header && rankOf(header.level) > rankOf(line.header?.level)) {
    if (evidenceOf(inner) < EVIDENCE.weak || mayBeData(inner)) return;
    line.header = header.role === 'opens' && !header.stamped ? { ...header, role: 'indented' } : header;
    line.offPattern = inner.offPattern;
  } else if (!line.header) line.frame = inner.frame;
}
