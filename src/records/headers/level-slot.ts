import type { Level } from '../level';
import { LETTERS, type LevelWord, type Vocabulary } from '../vocabulary';
import { continuesSentence } from './prose';
import { isFromPlainLogger, timestampEnd } from './timestamp';
import { isDelimiter, isUpperCase, matchAt, spacesEnd } from './tokens';

export const MAX_PLAIN_WORDS = 2;

/** Where a walk through a header stands, and what it has passed. */
export interface Position {
  readonly line: string;
  readonly vocabulary: Vocabulary;
  readonly at: number;
  readonly fields: number;
  /** Words of letters alone with only spaces around them: a host or a program, or the start of the message. */
  readonly plainWords: number;
  /** How many of the last fields were numbers. */
  readonly numbers: number;
  readonly indent: number;
  readonly sawBracket: boolean;
  /** Whether punctuation stands between the previous field and this one. */
  readonly delimited: boolean;
  /** The bracket of several fields that the walk is inside. */
  readonly closer: string | undefined;
  readonly timestamp: string | undefined;
}

export interface Slot {
  readonly level: Level;
  readonly end: number;
  /** The logger that is joined to the level. */
  readonly logger?: string;
  /** `Error: …` may head a stack trace. */
  readonly headsTrace?: boolean;
}

/** After `error` as a thread's or logger's name: the real level, set off as a field. */
const LEVEL_FIELD_NEXT =
  /\]? +(?:[-|] +)?\[?([A-Z]{4,8})(?:\]? +[-|] |(?: *\])? +(?:\[[^\]]{0,80}\] +)?\S{1,200} +[-:] )/y;
const LEVEL_NEXT = / *\]? *(?:[-|] +)?(?:\[([A-Za-z]{3,8}) *\]|([A-Z]{3,8})[ :])/y;
/** After a bare word such as `Trace` or `Error`: a tag, which is surer to be the level. */
const LEVEL_TAG_NEXT = / \[([A-Z]{3,8}) *\]/y;
/** Everyday words that MySQL, nginx, zap and structlog use as levels in lower case. */
const WARY_IN_LOWER_CASE = /^(?:note|system|alert|panic|exception)$/i;

function slot(level: Level | undefined, end: number): Slot | undefined {
  return level && { level, end };
}

function letter({ vocabulary }: Position, name: string): Level | undefined {
  return LETTERS[name] && (vocabulary.find(name)?.level ?? LETTERS[name]);
}

function levelFollows({ line, vocabulary }: Position, pattern: RegExp, end: number): boolean {
  pattern.lastIndex = end;
  const match = pattern.exec(line);
  return match !== null && vocabulary.find(match[1] ?? match[2] ?? '')?.wary === false;
}

/** SYSTEM, HTTP and CONFIG also name components, and must not hide the ERROR after them. */
function yieldsToNext(position: Position, known: LevelWord, end: number): boolean {
  return levelFollows(position, known.wary && known.level === 'info' ? LEVEL_NEXT : LEVEL_FIELD_NEXT, end);
}

/** The level in the bracket that opens at the position and closes at `close`. */
export function bracketSlot(position: Position, content: string, close: number): Slot | undefined {
  const { line, at, plainWords, vocabulary } = position;
  const stamped = position.timestamp !== undefined;
  const square = line[close] === ']';
  const end = close + 1;
  if (plainWords > (stamped ? MAX_PLAIN_WORDS : 1)) return undefined;
  // `test_level[ERROR]` is a name with a parameter.
  if (!stamped && at > 0 && line[end] !== ':' && /\w/.test(line[at - 1] as string)) return undefined;
  if (content.length === 1) return square && plainWords === 0 ? slot(letter(position, content), end) : undefined;

  const known = vocabulary.find(content);
  if (!known) return stamped && square ? slot(qualifiedLevel(content, vocabulary), end) : undefined;
  const upper = isUpperCase(content);
  if (upper && !known.wary) return slot(known.level, end);
  if (content === 'Note' && stamped) return slot(known.level, end);
  const tag = position.fields === 0 && line[close] === '>' && line[end] === ' ';
  const placed = known.wary ? upper || (stamped && WARY_IN_LOWER_CASE.test(content)) : square || stamped || tag;
  // Levels are padded to one width far more often than names that happen to be levels.
  const padded = !known.wary && line[close - 1] === ' ';
  if (!placed || (!padded && (yieldsToNext(position, known, close) || isNamedTrace(line, content, end))))
    return undefined;
  return slot(known.level, end);
}

const SERIOUS_NEXT = / +(?:WARN|WARNING|ERROR|FATAL)(?=:? )/y;

/** In `[trace] ERROR declined`, a thread or a component of that name is likelier than a record of the rarest level. */
function isNamedTrace(line: string, content: string, end: number): boolean {
  const next = content === 'trace' ? matchAt(SERIOUS_NEXT, line, end) : null;
  return next !== null && !continuesSentence(line, end + next[0].length);
}

/** Apache's [core:error] and Log4j's [Server thread/ERROR]. */
function qualifiedLevel(content: string, vocabulary: Vocabulary): Level | undefined {
  const tail = content.length > 200 ? null : /^(?:[\w-]*:([a-z]+\d?)|[^/]+\/([A-Z]+))$/.exec(content);
  const suffix = tail ? vocabulary.find(tail[1] ?? tail[2] ?? '') : undefined;
  return suffix && (!suffix.wary || tail?.[1] === 'alert') ? suffix.level : undefined;
}

/** The level in the word that starts at the position and ends at `end`. */
export function wordSlot(position: Position, word: string, end: number): Slot | undefined {
  if (word.length === 1 && LETTERS[word]) return letterSlot(position, word, end);
  const known = position.vocabulary.find(word);
  if (!known) return joinedSlot(position, word, end);
  return isUpperCase(word) ? capitalsSlot(position, known, end) : lowerCaseSlot(position, known, word, end);
}

function letterSlot(position: Position, word: string, end: number): Slot | undefined {
  const { line, plainWords } = position;
  const level = letter(position, word);
  if (word === 'C' || word === 'N') {
    const placed = position.timestamp
      ? line.startsWith(' | ', end)
      : position.closer !== undefined && timestampEnd(line, end + 1) > 0;
    return placed ? slot(level, end) : undefined;
  }
  if (position.timestamp === undefined) return plainWords === 0 && position.closer ? slot(level, end) : undefined;
  if (plainWords === 0)
    return line[end] === ' ' || line[end] === '!' || (line[end] === '|' && position.closer)
      ? slot(level, end)
      : undefined;
  // After a name, a letter needs more to show for it: a pid and a thread id before it, or a column's padding.
  const placed = line[end] === ' ' && (position.numbers >= 2 || line[end + 1] === ' ');
  return placed && plainWords === 1 ? slot(level, end) : undefined;
}

function capitalsSlot(position: Position, known: LevelWord, end: number): Slot | undefined {
  const { line, plainWords } = position;
  const { level, wary } = known;
  const stamped = position.timestamp !== undefined;
  if (position.fields === 0) {
    const setOff = () => isDelimiter(line, end) || line[end] === '[';
    if (wary) return setOff() ? slot(level, end) : undefined;
    // Test runners indent their titles, which start with any word.
    const title =
      position.indent > 3 && (!setOff() || line.startsWith(', ', end)) && !/^ [ [\d]/.test(line.slice(end, end + 2));
    return title || (position.indent > 0 && end === line.length) ? undefined : slot(level, end);
  }
  if (wary && (!stamped || yieldsToNext(position, known, end))) return undefined;
  if (plainWords === 0 && (stamped || position.sawBracket)) return slot(level, end);

  const next = spacesEnd(line, end + 1);
  if (next >= line.length) return !wary && precedesEmptyMessage(position, end) ? slot(level, end) : undefined;
  if (stamped) return !wary || isDelimiter(line, end) ? slot(level, end) : undefined;
  if (plainWords > 1) return undefined;
  const placed =
    position.delimited ||
    position.sawBracket ||
    timestampEnd(line, next) > 0 ||
    (plainWords === 0 && (isDelimiter(line, end) || line[end + 1] === '[')) ||
    (position.fields === 1 && (startsWithSource(line) || (position.indent === 0 && next > end + 1)));
  return placed ? slot(level, end) : undefined;
}

/** A layout leaves its separator or padding after the level, where a sentence that ends in one leaves nothing. */
function precedesEmptyMessage({ line, at, timestamp, delimited, plainWords }: Position, end: number): boolean {
  if (line[end] !== ' ') return false;
  return timestamp === undefined ? delimited && plainWords === 0 && line[end + 1] === ' ' : line[at - 2] === ']';
}

/** Whether the first word is a logger, a thread or an uptime, as opposed to a command or a count. */
function startsWithSource(line: string): boolean {
  return /^(?:main| {0,12}\d+\.\d+s?|\d+(?= +[A-Z]+ +\S+ +- )|[\w$]{1,80}(?:(?:[.-]|::)[\w$]{1,80}){1,20}) /.test(line);
}

/** The rest of `Error count: 0`, which is a sentence of a program with no logger. */
const STATISTIC = / (?:count|rate|total)(?: ?[:=]| is) ?\d/y;

function lowerCaseSlot(position: Position, known: LevelWord, word: string, end: number): Slot | undefined {
  const { line, at, plainWords, timestamp } = position;
  const { level } = known;
  const stamped = timestamp !== undefined;
  if (known.wary) {
    const setOff = line.startsWith(': ', end) || line[end] === '\t';
    if (!stamped || !setOff || (word !== 'panic' && word !== 'alert')) return undefined;
  }
  if (line[end + 1] === ' ' && followsSymbol(position, end)) return slot(level, end);
  if (line[end] === '(' || line[end] === '[' || yieldsToNext(position, known, end)) return undefined;
  if (levelFollows(position, LEVEL_TAG_NEXT, end)) return undefined;
  if (position.fields === 0) return leadingSlot(position, level, word, end);

  const padded = line.startsWith('  ', end);
  if (stamped && plainWords === 0) {
    if (padded || isDelimiter(line, end)) return slot(level, end);
    if ((end === line.length && position.fields > 1) || /\|$|[a-z]:$/.test(line.slice(at - 2, at))) return undefined;
    if (!isFromPlainLogger(timestamp)) {
      return word === 'Error' && matchAt(STATISTIC, line, end) ? undefined : slot(level, end);
    }
    return /^ [a-z]+(?:[ :]|$)/.test(line.slice(end, end + 40)) ? undefined : slot(level, end);
  }
  if (followsLabel(position, word, end)) return slot(level, end);
  const apart = position.delimited || (stamped ? line[at - 2] === ' ' : position.sawBracket && plainWords === 0);
  const placed =
    apart &&
    position.indent === 0 &&
    plainWords <= (stamped ? MAX_PLAIN_WORDS : 1) &&
    /^(?:: |:?\t| +[-|] |\|)/.test(line.slice(end, end + 12));
  return placed ? slot(level, end) : undefined;
}

/**
 * `10:00:01.120 pay error: …`, as winston and its kin write it. Programs with no logger write `socket error: …` too,
 * but seldom with milliseconds.
 */
function followsLabel({ line, at, fields, timestamp }: Position, word: string, end: number): boolean {
  if (fields !== 2 || timestamp === undefined || !line.startsWith(': ', end)) return false;
  if (!/^(?:debug|info|warn|error)$/.test(word) || !/:\d\d[.,]\d/.test(timestamp)) return false;
  return /[\dZ\]] (?!(?:last|first|standard|std|mean|max|total) )[A-Za-z]{2,40} $/.test(
    line.slice(Math.max(0, at - 44), at),
  );
}

/** Signale's `✖  error     declined`: a padded column after a symbol. Test runners indent theirs. */
function followsSymbol({ line, at, indent }: Position, end: number): boolean {
  if (indent > 0 || line[end] !== ' ' || line[at - 1] !== ' ') return false;
  return '✖⚠ℹ⬤×‼'.includes(line[line[at - 2] === ' ' ? at - 3 : at - 2] ?? '\n');
}

/** A level that starts the line and is not in capitals. */
function leadingSlot({ line, indent }: Position, level: Level, word: string, end: number): Slot | undefined {
  const colon = line[end] === ':' && line[end + 1] !== ':';
  if (colon && /^[A-Z]/.test(word)) return { level, end, headsTrace: true };
  if (indent > 0) return undefined;
  if (colon) return slot(level, end);
  const next = spacesEnd(line, end);
  const placed = '\t|['.includes(line[next] ?? '\n') || line.startsWith('- ', next) || timestampEnd(line, next) > 0;
  return placed ? slot(level, end) : undefined;
}

/** A level joined to its neighbour: `app.ERROR:`, `E/Tag(12):`, `warning/Checker:`, `-ERROR-`, `ERROR+2`. */
function joinedSlot(position: Position, word: string, end: number): Slot | undefined {
  const { line, at, vocabulary } = position;
  const stamped = position.timestamp !== undefined;
  if (position.plainWords > 0 || (!stamped && position.fields > 0)) return undefined;
  const dot = line[end] === ':' ? word.lastIndexOf('.') : -1;
  if (dot > 0) {
    const suffix = word.slice(dot + 1);
    const level = isUpperCase(suffix) ? vocabulary.find(suffix)?.level : undefined;
    if (level) return { level, end, logger: word.slice(0, dot) };
  }
  const parts = /^([A-Za-z]{1,20})([/+-])/.exec(word);
  if (!parts) return undefined;
  const [{ length }, name = '', mark] = parts;
  if (name.length === 1 && mark === '/') return stamped ? slot(letter(position, name), at + length) : undefined;
  const known = vocabulary.find(name);
  if (known?.wary !== false) return undefined;
  if (!stamped)
    return /^[a-z]+\/\w+$/.test(word) && line.startsWith(': ', end) ? slot(known.level, at + length) : undefined;
  const joined =
    mark === '/'
      ? line[end] === ':' || (position.closer !== undefined && isUpperCase(name))
      : isUpperCase(name) && (mark === '+' || line[at - 1] === '-');
  return joined ? slot(known.level, mark === '+' ? end : at + length) : undefined;
}
