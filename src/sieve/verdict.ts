import { CALL_SITE_INDENT, opensQuote } from '../records/assembly/assembler';
import { xmlField } from '../records/assembly/jul-xml';
import { isMember } from '../records/assembly/open-object';
import { opensBracket } from '../records/assembly/open-record';
import { isOpener } from '../records/assembly/writers';
import { formatBit } from '../records/headers/header';
import { mayHoldTrace } from '../records/headers/json-fields';
import { undoEscapes } from '../records/headers/logfmt-fields';
import { RANK, rankOf } from '../records/level';
import { cleanLines, needsCleaning } from '../records/lines/clean';
import { gluedLines, gluedObjects } from '../records/lines/glued';
import type { Line } from '../records/lines/line';
import { readLine } from '../records/lines/read-line';
import { knownPrefix } from '../records/prefixes/known-prefixes';
import { EVIDENCE, tagsOf } from '../records/prefixes/tags';
import { LogRecord } from '../records/record';
import type { Syntax } from '../records/syntax';
import { holdsTrace } from '../records/traces/frames';
import { MARKER_SIGN } from '../records/traces/runner-lines';

// A verdict says what one line is to the sieve, whatever stands around it. Its three lowest bits are its `formatBit`.

/** The reader must see it. */
export const SERIOUS = 8;
/** It opens a record at warn, which need only be counted unless warnings fail. */
export const WARNING = 16;
/** It is serious if a line before it shows that its first words are a prefix. */
export const DOUBTFUL = 32;
/** It shows that its first words are a prefix. */
export const TAGGED = 64;
/** The user's `pattern` finds a level in it that is not known. */
export const UNKNOWN_LEVEL = 128;
/** Its text is not what its bytes spell, so a search for a literal may miss. */
export const ENCODED = 256;
/** It opens a record whatever came before the line above it. */
export const OPENER = 512;
/** It also ends the records of all other writers. */
export const BARE = 1024;
/** It is a record by itself, unless it follows a warning or worse. */
export const UNINDENTED = 2048;
/** It may be inside an object that spans lines. */
export const MEMBER = 4096;
/** It is an opener whose header cannot have begun on the line above. */
export const STAMPED = 32768;
export const SUSPECT = 8192;
/** It opens a quoted field that the next lines are part of. */
export const QUOTING = 16384;
/** It is serious unless a blank line stands above it, or above the others of its kind before it. */
export const CALL_SITE = 65536;

const KEY_AND_VALUE =
  /(?:"([^"\s]{1,80})" ?|(?<=^ ?|[\s{,] )([\w$]{1,80})): ?\[? ?(?:["'`]([^"'`\s]{1,30})["'`]|(\d))/g;
const ITEM = /^\s+"([^"\s]{1,30})",?$/;

/** Whether a line that is no object by itself could make one that it is part of a warning or worse. */
function isSeriousMember({ body }: Line, { vocabulary, levelField }: Syntax): boolean {
  if (!/["'`]|: \d+,?$/.test(body)) return false;
  const isSerious = (name: string) => rankOf(vocabulary.inField(name)) >= RANK.warn;
  for (const [, quoted, key = quoted ?? '', name, digit = /^\d/.exec(name ?? '')] of body.matchAll(KEY_AND_VALUE))
    if (digit ? /level|lvl|severity|priority/i.test(key) || levelField?.endsWith(key) : isSerious(name as string))
      return true;
  if (isSerious(ITEM.exec(body)?.[1] ?? '')) return true;
  return mayHoldTrace(body) && (!body.includes('\\n') || holdsTrace(undoEscapes(body).replace(/["'`],?(?: \+)?$/, '')));
}

/** Whether it is serious only together with other lines. */
function isSeriousPart(line: Line, syntax: Syntax): boolean {
  const { body, header } = line;
  if (line.piece?.partial || line.frame || (line.doubtful && line.likelyTag !== '')) return true;
  if (header) return false;
  const xmlLevel = syntax.vocabulary.find(xmlField(body, 'level') ?? '')?.level;
  return (
    rankOf(xmlLevel) >= RANK.warn || /\^\s*$|^ {4}<frame>$/.test(body.slice(-200)) || isSeriousMember(line, syntax)
  );
}

const mayBeTagged = ({ body, doubtful }: Line, { vocabulary }: Syntax) =>
  doubtful || tagsOf(body, vocabulary, body.length).some(({ needs }) => needs < EVIDENCE.strong);

function verdictOfLine(line: Line, syntax: Syntax): number {
  const { header, indent } = line;
  const record = new LogRecord(line);
  const opener = isOpener(line) && indent === 0 && !opensBracket(line.body);
  let verdict = header?.level && header.layout !== 'trace' ? formatBit(header.format) : 0;
  if (opener) verdict |= OPENER | (line.writer === '' && !line.doubtful ? BARE : 0);
  if (indent === 0 && (opener || (line.suspect && !header && line.writer === '' && !mayBeTagged(line, syntax))))
    verdict |= UNINDENTED;
  if (opener && header?.stamped) verdict |= STAMPED;
  if (isMember(line)) verdict |= MEMBER;
  if (line.tag || line.likelyTag) verdict |= TAGGED;
  if (line.doubtful) verdict |= DOUBTFUL;
  if (line.suspect) verdict |= SUSPECT;
  if (opensQuote(line)) verdict |= QUOTING;
  if (line.unknownLevel !== undefined) verdict |= UNKNOWN_LEVEL;
  if (line.frame && indent === CALL_SITE_INDENT && line.text === line.body && syntax.strays === 'none')
    verdict |= gluedLines(line, syntax) ? 0 : CALL_SITE;
  const stray = syntax.strays !== 'none' && indent >= 0 && (record.unparsed || !opener);
  if (line.text.includes(MARKER_SIGN)) return verdict | SERIOUS;
  if (stray || record.hasTrace || isSeriousPart(line, syntax) || gluedLines(line, syntax)) return verdict | SERIOUS;
  if (rankOf(record.level) < RANK.warn) return verdict;
  const whole = header?.format !== 'json' || header.line.endsWith('}');
  return (
    verdict |
    (record.level === 'warn' && opener && whole && !record.announces && !(verdict & QUOTING) ? WARNING : SERIOUS)
  );
}

/** The lines that the reader makes of the text between two line feeds. */
export function shownLines(text: string): string[] {
  const lines = text.includes('\r') ? text.split('\r').filter((line) => line !== '') : [text];
  return needsCleaning(text) ? lines.flatMap(cleanLines) : lines;
}

/** For a line with no trigger, the user's `pattern` alone can show that it is harmless. */
export function verdictByPattern(text: string, { pattern, vocabulary }: Syntax): number | undefined {
  const name = pattern?.exec(text)?.groups?.level;
  const level = name === undefined ? undefined : vocabulary.inField(name);
  if (level === undefined || RANK[level] >= RANK.warn || text.charCodeAt(0) <= 32) return undefined;
  return formatBit('text') | OPENER | STAMPED | (knownPrefix(text, vocabulary) || opensBracket(text) ? 0 : BARE);
}

/** Whether a line that starts with this text has a timestamp and a harmless level right at the text's end. */
export function endsInHarmlessLevel(head: string, syntax: Syntax): boolean {
  const { header } = readLine(head, syntax);
  return header !== undefined && rankOf(header.level) < RANK.warn && header.levelEnd >= header.line.length - 1;
}

/** `syntax` must have no level patterns, as lines that differ in their digits share a verdict. */
export function verdictOf(text: string, syntax: Syntax): number {
  const verdicts = shownLines(text)
    .flatMap((line) => gluedObjects(line) ?? [line])
    .map((line) => verdictOfLine(readLine(line, syntax), syntax));
  const encoded = needsCleaning(text) || /\r./s.test(text) ? ENCODED : 0;
  if (verdicts.length === 1) return (verdicts[0] as number) | encoded;
  const all = verdicts.reduce((bits, verdict) => bits | verdict, encoded);
  return (all & ~(WARNING | OPENER | STAMPED | BARE | UNINDENTED | CALL_SITE)) | (all & WARNING ? SERIOUS : 0);
}
