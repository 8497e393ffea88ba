import type { Fields, Header } from './header';
import { timestampEnd } from './timestamp';
import { CLOSERS, closingBracket, looksLikeLogger, matchAt, spacesEnd } from './tokens';

const MAX_FIELDS = 10;
const SEPARATOR = /[ \t]*(?:(-{1,3}|::?|(?:=|--)?>|[#!*,;])(?:[ \t]+|$)|(\||::)[ \t]*)?/y;
const JOINED_LOGGER = /:([\w.$<>-]+):(?!\/\/)/y;
const NAME = /[^\s[\](){}|,;"=]{1,200}/y;
const CLOSES_NAME = / +(?:--?|:|>)(?: |$)|\t| *\|/y;
const QUALIFIED = /^#?[a-z_][\w$]*(?:\.[\w$]+){2,}$|^[\w/.-]+\.\w{1,4}:\d+>?$/i;
/** Flask's `in app:`, logcat's `Tag( 12):`, and Spring's loggers with brackets in their names. */
const LOGGER_WITH_MARKS = /in ([\w.]{1,200}): |([\w.-]{1,80}) *\( *\d+\): |([a-z]\.\S{1,200}) +: /y;
/** The thread and the spans that tracing puts before its target. */
const SPANS = /(?:\w{1,80}\{[^}]{0,500}\}:){1,20}(?= )|ThreadId\(\d+\)/y;
const BRACKET_NEXT = / \[[^\]]{0,200}\] /y;
const VERB_NEXT = / (?:is|are|was|were|has|have|does|must|will|should) /y;
const WORD_NEXT = / [A-Za-z][a-z']*(?: (?![-:|] )|$)/y;
/** Elasticsearch's header ends with these two. */
const LOGGER_AND_NODE = /^\[\w+\.[\w.$]+ *\] \[[^\]]*\] $/;
const ID = /^(?:\d+(?:#\d+:?)?|\*\d+)$/;

/** A line number in a logger's name would change its fingerprint whenever the code moves. */
export function withoutLineNumber(logger: string): string {
  return logger.replace(/:\d+>?$|\(\d+\)$/, '');
}

/**
 * Finds where the message starts after the level. Fields are passed over only up to the last one that a bracket or a
 * separator proves to be a field, so that the first words of a message are never taken for one.
 */
export function textFields(header: Header): Fields {
  const fields = findFields(header);
  return { ...fields, message: withoutContext(fields.message) };
}

/** zap's fields after a tab and Monolog's empty lists are no part of the message. */
function withoutContext(message: string): string {
  const fields = message.indexOf('\t{"');
  if (fields > 0) return message.slice(0, fields);
  return message.endsWith(' []') ? message.slice(0, message.endsWith(' [] []') ? -6 : -3) : message;
}

function findFields(header: Header): Fields {
  const { line } = header;
  let { logger, timestamp } = header;
  let at = header.levelEnd;

  if (header.closer !== undefined) {
    const end = line.indexOf(header.closer, at);
    const start = spacesEnd(line, at);
    const stampEnd = timestampEnd(line, start);
    if (stampEnd > 0) timestamp ??= line.slice(start, stampEnd);
    else if (end > start) logger = line.slice(start, end).trim().split(' ').pop();
    at = Math.max(at, end + 1);
  } else if (line[at] === ':' && line[at + 1] !== ':') {
    const joined = matchAt(JOINED_LOGGER, line, at);
    if (joined) return { message: line.slice(at + joined[0].length).trim(), logger: joined[1], timestamp };
    return { message: line.slice(at + 1).trim(), logger, timestamp };
  }

  let messageStart = at;
  let named = logger !== undefined;
  for (let field = 0; field < MAX_FIELDS; field++) {
    const separator = matchAt(SEPARATOR, line, at) as RegExpExecArray;
    const mark = separator[1] ?? separator[2];
    const proven = messageStart === at || mark !== undefined;
    at += separator[0].length;
    if (proven) messageStart = at;
    if (mark !== undefined && mark !== '---' && mark !== '|' && (named || mark === ':')) break;

    const stampEnd = timestampEnd(line, at);
    if (stampEnd > 0 && timestamp === undefined) {
      timestamp = line.slice(at, stampEnd);
      messageStart = at = stampEnd;
      continue;
    }
    const closer = CLOSERS[line[at] ?? ''];
    if (closer !== undefined && closer !== '}') {
      const end = closingBracket(line, at, closer);
      if (end < 0 || end + 1 === line.length) break;
      const content = withoutLineNumber(line.slice(at + 1, end).trim());
      if (closer === ']' && startsMessage(line, header.levelEnd, at, end, mark === '-' && !looksLikeLogger(content)))
        break;
      if (!named && looksLikeLogger(content)) logger = content;
      messageStart = at = end + 1;
      continue;
    }
    const spans = matchAt(SPANS, line, at);
    if (spans) {
      messageStart = at += spans[0].length;
      continue;
    }
    const marked = named ? null : matchAt(LOGGER_WITH_MARKS, line, at);
    if (marked) {
      logger = marked[1] ?? marked[2] ?? marked[3];
      messageStart = at + marked[0].length;
      break;
    }
    const name = matchAt(NAME, line, at)?.[0];
    if (name === undefined) break;
    const end = at + name.length;
    if (ID.test(name)) {
      at = end;
      if (/[#*]/.test(name)) messageStart = at;
    } else if (matchAt(CLOSES_NAME, line, end) && !(named && mark === '|')) {
      logger = withoutLineNumber(name);
      named = true;
      messageStart = at = end;
    } else if (!named && name.endsWith(':') && isLoggerBeforeColon(name.slice(0, -1), timestamp !== undefined)) {
      logger = withoutLineNumber(name.slice(0, -1));
      messageStart = end;
      break;
    } else if (!named && line[end] === ' ' && isBareLogger(name, line, end)) {
      logger = withoutLineNumber(name);
      named = true;
      messageStart = at = end;
    } else break;
  }
  return { message: line.slice(messageStart).trim(), logger, timestamp };
}

/** Whether the bracket from `start` to `end` is the message's own tag or subject. */
function startsMessage(line: string, levelEnd: number, start: number, end: number, afterDash: boolean): boolean {
  if (matchAt(VERB_NEXT, line, end + 1)) return true;
  if (afterDash && matchAt(WORD_NEXT, line, end + 1)) return true;
  return line[levelEnd] === '[' && LOGGER_AND_NODE.test(line.slice(levelEnd, start));
}

function isBareLogger(name: string, line: string, end: number): boolean {
  if (/Exception|Error/.test(name.slice(-9))) return false;
  return (
    QUALIFIED.test(name) || (name.includes('.') && looksLikeLogger(name) && matchAt(BRACKET_NEXT, line, end) !== null)
  );
}

function isLoggerBeforeColon(name: string, stamped: boolean): boolean {
  if (/(?:Exception|Error)$/.test(name)) return false;
  return /^[a-z_][\w$]*(?:(?:\.|::)[\w$]+)+(?::\d+)?$/i.test(name) || (stamped && /^[a-z][a-z_]*$/i.test(name));
}
