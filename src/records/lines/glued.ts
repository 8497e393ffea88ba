import { fieldsOf } from '../headers/read-header';
import { afterLeadingTimestamp, timestampEnd } from '../headers/timestamp';
import { closingBrace, closingBracket, closingQuote, matchAt } from '../headers/tokens';
import { RANK, rankOf } from '../level';
import { EVIDENCE } from '../prefixes/tags';
import type { Syntax } from '../syntax';
import { evidenceOf, startsWithCapitalLevel } from './evidence';
import type { Line } from './line';
import { readLine } from './read-line';

// A writer that is killed leaves a line with no end, and the next record is written on to it.

/** In valid JSON an object follows only a colon, a comma or a bracket. */
const BETWEEN_OBJECTS = /(?<![:,[ ])(?=\{")|(?<=\}) (?=\{")/;
const MAX_ATTEMPTS = 32;
/** How far before its level a header may start. */
const LONGEST_HEADER = 160;

/** Every glued record holds one of each. Together they rule out most lines quickly. */
const SIGN = /[:.]\d\d[:.AP ]|\d{10}|\{"|l=|[RLNG][:\]]|[a-z\d.](?:ERROR|FATAL) |c: r|d "|t \(c/g;
const SERIOUS =
  /err|excep|fault|warn|wrn|fatal|ftl|crit|sever|emerg|alert|panic|fail|[wef](?:\d{4}|,? )|level": ?[3-6]| # /gi;
/** How records start, if not with a timestamp. */
const START =
  /\{"|(?:time|timestamp|ts|level|lvl)=|[WEF](?:\d{4} |, \[)|\d+:[MSCX] \d|<\d{1,3}>|\[(?:Nest|ERROR|FATAL|WARN(?:ING)?)\] |(?:ERROR|FATAL|CRITICAL|WARN(?:ING)?)(?::[\w.]+:| +\[?\d{4}-\d\d)|(?<=[a-z\d%]|\.\.\. ?)(?:ERROR|FATAL):? |panic: runtime error|Exception in thread "|Segmentation fault \(core/y;

/** A level that is glued to a word, or to a number. */
export const GLUED_TRIGGERS = [
  ...['ERROR', 'FATAL', 'CRITICAL', 'WARN', 'WARNING'].map((name) => `[A-Z]${name}[: ]`),
  String.raw`[a-z0-9][WEF]\d\d\d\d `,
];

const isWholeObject = (text: string) => text.endsWith('}') && closingBrace(text, 0) === text.length - 1;

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Parts off the whole object that ends a cut-off one, where it could pass for a value. */
function withLastObject(text: string): string[] {
  if (!text.endsWith('}') || !text.includes('{"', 1) || isWholeObject(text)) return [text];
  for (let [at, attempts] = [text.length, 0]; attempts < MAX_ATTEMPTS; attempts++) {
    at = text.lastIndexOf('{"', at - 1);
    if (at <= 0) break;
    if (closingBrace(text, at) === text.length - 1) return [text.slice(0, at), text.slice(at)];
  }
  return [text];
}

/** The JSON records on a line that holds several. */
export function gluedObjects(text: string): string[] | undefined {
  if (text.charCodeAt(0) !== 123 || !text.includes('{"', 1)) return undefined;
  const parts = text.split(BETWEEN_OBJECTS).flatMap(withLastObject);
  return parts.length === 1 || isJson(text) ? undefined : parts;
}

/** Whether quotes or brackets that open between `from` and `at` are duly closed around the record at `at`. */
function isEnclosed(text: string, from: number, at: number): boolean {
  const closesWell = (end: number) => end > at && !/[^\s,;.:)\]}]/.test(text[end + 1] ?? '');
  if (text[at - 1] === "'" || text[at - 1] === '`') return closesWell(closingQuote(text, at - 1));
  if (text[at - 1] === '(' && closesWell(closingBracket(text, at - 1, ')'))) return true;
  const square = text.lastIndexOf('[', at - 1);
  if (square >= 0 && closesWell(closingBracket(text, square, ']'))) return true;
  for (let open = text.indexOf('"', from); open >= 0 && open < at; ) {
    const end = closingQuote(text, open);
    if (end < 0 || end >= at) return closesWell(end);
    open = text.indexOf('"', end + 1);
  }
  return false;
}

const shapeOf = (text: string) => text.slice(0, 12).replace(/\d/g, '0').replace(/[a-z]/gi, 'a');

/** Whether two lines look as if one logger wrote them. */
function areAlike(first: Line, second: Line): boolean {
  const [a, b] = [first.header, second.header];
  if (shapeOf(first.unwrapped) === shapeOf(second.unwrapped)) return true;
  if (!a || !b || a.layout !== b.layout) return false;
  return a.layout !== 'text' || (a.levelStart === 0 && b.levelStart === 0 && a.line[a.levelEnd] === b.line[b.levelEnd]);
}

function isGlued(line: Line, at: number, rest: Line): boolean {
  const { text } = line;
  const { header } = rest;
  if (!header || rankOf(header.level) < RANK.warn) return false;
  const adjoins = /[^\s:=,;|>([{<"'`]/.test(text[at - 1] as string);
  const evidence = evidenceOf(rest);
  if (line.runner && !adjoins) return false;
  if (header.format === 'json' && text[at] === '{') return adjoins && evidence >= EVIDENCE.weak;
  if (header.crash) return adjoins;
  const alike = areAlike(line, rest);
  if (rest.entry || fieldsOf(header).timestamp !== undefined) {
    if (adjoins) return evidence >= EVIDENCE.weak || alike;
    // After a colon it is something that the line reports, unless that ends a name in a line with no level.
    const before = text.slice(Math.max(0, at - 60), at);
    const reported =
      /(?<!STD(?:OUT|ERR)|\d(?=:$))[:=>] ?$/.test(before) &&
      (line.header !== undefined || !/\S[\d/:@_-]\S*: $/.test(before));
    return evidence >= EVIDENCE.weak && (alike || !reported);
  }
  if (evidence < EVIDENCE.weak) return false;
  if (startsWithCapitalLevel(header) && !header.fields) return adjoins && alike;
  if (text[at] === '[') return adjoins && (alike || /[%.]/.test(text[at - 1] as string));
  return alike || !line.header || (adjoins && header.format === 'text');
}

/** Where a serious record starts inside the line, or 0. */
function gluedAt(line: Line, syntax: Syntax): number {
  const { text, header, unwrapped } = line;
  // The commonest frames have no room for a record.
  if (line.frame && text.startsWith('\tat ') && text.endsWith(')') && !text.includes(' ', 4)) return 0;
  // A layout may have taken the start of the next record for its last fields.
  const time = rankOf(header?.level) < RANK.error ? header?.fields?.timestamp : undefined;
  const headerEnd = time && header ? header.line.indexOf(time) + time.length : header?.levelEnd;
  const afterLevel = header && headerEnd ? text.length - header.line.length + headerEnd : 0;
  SIGN.lastIndex = Math.max(1, afterLevel);
  if (!SIGN.test(text)) return 0;
  const from = Math.max(0, text.length - unwrapped.length - 1);
  let at = Math.max(1, afterLevel || text.length - unwrapped.length + afterLeadingTimestamp(unwrapped));
  for (let attempts = 0; attempts < MAX_ATTEMPTS; ) {
    const word = matchAt(SERIOUS, text, at);
    if (!word || (header?.format === 'json' && isWholeObject(header.line))) break;
    for (at = Math.max(at, word.index - LONGEST_HEADER); at <= word.index; at++) {
      const end = matchAt(START, text, at) ? at + 1 : timestampEnd(text, text[at] === '[' ? at + 1 : at);
      if (end < 0) continue;
      if (isGlued(line, at, readLine(text.slice(at), syntax)) && !isEnclosed(text, from && from + 1, at)) return at;
      attempts++;
      if (text[at] !== '[') at = end - 1;
    }
  }
  return 0;
}

/** The records on a line that holds more than one. */
export function gluedLines<Origin>(whole: Line<Origin>, syntax: Syntax): Line<Origin>[] | undefined {
  const objects = whole.text === whole.unwrapped && !whole.piece ? undefined : gluedObjects(whole.unwrapped);
  let at = objects ? 0 : gluedAt(whole, syntax);
  if (!objects && at === 0) return undefined;
  const lines = objects?.map((text) => readLine<Origin>(text, syntax)) ?? [];
  for (let rest = whole; at > 0; ) {
    lines.push(readLine(rest.text.slice(0, at), syntax));
    rest = readLine(rest.text.slice(at), syntax);
    at = lines.length < MAX_ATTEMPTS ? gluedAt(rest, syntax) : 0;
    if (at === 0) lines.push(rest);
  }
  for (const line of lines) line.placedAs(whole).writer ||= whole.writer;
  return lines;
}
