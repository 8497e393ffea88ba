import type { Level } from '../level';
import { LETTERS, type Vocabulary } from '../vocabulary';
import type { Header } from './header';
import type { Outline } from './outline';
import { isProse } from './prose';
import { timestampEnd } from './timestamp';
import { CLOSERS, closingBracket, closingQuote, isUpperCase, looksLikeLogger, spacesEnd, wordEnd } from './tokens';

const MAX_FIELDS = 16;
const MAX_PLAIN_WORDS = 2;
const LEVEL_KEY = /^(?:level|lvl|severity|loglevel|log[._]level|level_?name|at)$/i;
const NAME = /^[\w.$@#-]+$/;
const DELIMITER = /[:|\t\]),;!*]| +[-|:](?: |$)| +\|/y;
/** After `error` as a thread's or logger's name: the real level, set off as a field. */
const LEVEL_FIELD_NEXT =
  /\]? +(?:[-|] +)?\[?([A-Z]{4,8})(?:\]? +[-|] |(?: *\])? +(?:\[[^\]]{0,80}\] +)?\S{1,200} +[-:] )/y;
const AFTER_LEVEL = / *[\]:]? *(?:[-|] +)?/y;
const POSTGRES_DETAIL =
  /^(?:DETAIL|HINT|STATEMENT|CONTEXT|QUERY|LOCATION|BACKTRACE|ANWEISUNG|TIPP|DÉTAIL|INSTRUCTION)$/;

/** The header ends at a JSON object that starts at this index. */
export type JsonStart = number;

/**
 * The general reader for text and logfmt. It walks the fields before the message (timestamps, pid, thread, host,
 * logger, brackets, separators, key=value pairs) and stops at the first level or at the first sign of prose.
 */
export function walkHeader(line: string, vocabulary: Vocabulary, outline?: Outline): Header | JsonStart | undefined {
  return new Walk(line, vocabulary, outline).run();
}

/** What a step found: the verdict, or that the walk goes on. */
type Step = Header | JsonStart | 'next' | undefined;

class Walk {
  private at = 0;
  private fields = 0;
  /** Words of letters alone with only spaces around them: a host or a program, or the start of the message. */
  private plainWords = 0;
  private indent = 0;
  private sawBracket = false;
  private startsWithPair = false;
  /** Whether punctuation stands between the previous field and this one. */
  private delimited = false;
  private closer: string | undefined;
  private timestamp: string | undefined;
  private logger: string | undefined;
  private lastBracket: string | undefined;

  constructor(
    private readonly line: string,
    private readonly vocabulary: Vocabulary,
    private readonly outline: Outline | undefined,
  ) {}

  run(): Header | JsonStart | undefined {
    const { line } = this;
    while (line[this.at] === ' ' || line[this.at] === '\t') this.indent += line[this.at++] === ' ' ? 1 : 8;
    while (this.at < line.length && this.fields < MAX_FIELDS) {
      const step = this.field();
      if (step !== 'next') return step;
      this.fields++;
      this.skipSeparators();
    }
    return undefined;
  }

  private field(): Step {
    const { line, at } = this;
    const end = timestampEnd(line, at);
    if (end > 0) {
      this.timestamp ??= line.slice(at, end);
      this.at = end;
      return 'next';
    }
    const char = line[at] as string;
    if (char === '{' && line[spacesEnd(line, at + 1)] === '"') return this.plainWords === 0 ? at : undefined;
    if (char === '"') return this.quoted();
    const closer = CLOSERS[char];
    return closer ? this.bracket(closer) : this.word();
  }

  private skipSeparators(): void {
    const { line } = this;
    this.delimited = false;
    for (;;) {
      const char = line[this.at];
      if (char === ' ') {
        const end = spacesEnd(line, this.at);
        // One space can be part of a timestamp, so only padding is free to vary.
        if (end - this.at > 1) this.outline?.gap('spaces', this.at + 1, end);
        this.at = end;
      } else if (char !== undefined && '\t|-:,;])>}*~'.includes(char)) {
        if (char === this.closer) this.closer = undefined;
        this.delimited = true;
        this.at++;
      } else return;
    }
  }

  /** A quoted field of a CSV or TSV row. Any other quote starts a message or a request line. */
  private quoted(): Step {
    const { line, at } = this;
    const end = closingQuote(line, at);
    if (end < 0 || !',;\t'.includes(line[end + 1] ?? '\n')) return undefined;
    const value = line.slice(at + 1, end);
    const known = this.timestamp === undefined ? undefined : this.vocabulary.find(value);
    if (known && !known.wary) return this.found(known.level, end + 1, 'unsure');
    if (timestampEnd(line, at + 1) === end) this.timestamp ??= value;
    this.at = end + 1;
    return 'next';
  }

  private bracket(closer: string): Step {
    const { line, at } = this;
    const end = closingBracket(line, at, closer);
    if (end < 0) return undefined;
    const start = spacesEnd(line, at + 1);
    const content = line.slice(start, end).trimEnd();
    const level = this.levelInBracket(content, closer);
    if (level && !this.isNameBeforeLevel(content, end)) {
      this.logger ??= this.lastBracket;
      return this.found(level, end + 1, isUpperCase(content) ? 'sure' : 'unless-level-follows');
    }
    this.sawBracket = true;
    if (!level && this.holdsFields(start, end)) {
      this.closer = closer;
      this.at = start;
      return 'next';
    }
    if (looksLikeLogger(content)) this.logger = content;
    this.lastBracket = content !== 'main' && /^[a-z_]+$/i.test(content) ? content : undefined;
    if (this.outline && closer === ']' && !level && NAME.test(content)) {
      if (start > at + 1) this.outline.gap('spaces', at + 1, start);
      this.outline.gap('name', start, start + content.length);
      if (start + content.length < end) this.outline.gap('spaces', start + content.length, end);
    }
    this.at = end + 1;
    return 'next';
  }

  private levelInBracket(content: string, closer: string): Level | undefined {
    const stamped = this.timestamp !== undefined;
    if (this.plainWords > (stamped ? MAX_PLAIN_WORDS : 1)) return undefined;
    if (content.length === 1) return closer === ']' && this.plainWords === 0 ? this.letter(content) : undefined;
    const known = this.vocabulary.find(content);
    if (known) {
      if (isUpperCase(content) || (closer === ']' && !known.wary)) return known.level;
      // MySQL's [Note] and [System] are levels; a thread called [http] is not.
      return stamped && (!known.wary || /^(?:Note|System|alert|panic)$/i.test(content)) ? known.level : undefined;
    }
    if (!stamped || closer !== ']') return undefined;
    // Apache's [core:error] and Log4j's [Server thread/ERROR].
    const tail = /^(?:[\w-]*:([a-z]+\d?)|[^/]+\/([A-Z]+))$/.exec(content);
    const suffix = tail ? this.vocabulary.find(tail[1] ?? tail[2] ?? '') : undefined;
    return suffix && (!suffix.wary || tail?.[1] === 'alert') ? suffix.level : undefined;
  }

  /** Whether a bracket holds several header fields, as in `[2026-01-05T10:00:00Z INFO shop]`, rather than one name. */
  private holdsFields(start: number, end: number): boolean {
    const { line } = this;
    const stampEnd = timestampEnd(line, start);
    if (stampEnd > 0) return stampEnd === end || ' :,|'.includes(line[stampEnd] as string);
    const firstEnd = wordEnd(line, start);
    if (line[firstEnd] === '=') return true;
    if (firstEnd >= end || !' :'.includes(line[firstEnd] as string)) return false;
    const first = line.slice(start, firstEnd);
    if (!isUpperCase(first) || !(LETTERS[first] || this.vocabulary.find(first))) return false;
    return (this.fields === 0 && first.length > 1) || /\d/.test(line[spacesEnd(line, firstEnd)] as string);
  }

  private word(): Step {
    const { line, at } = this;
    const end = wordEnd(line, at);
    if (end === at || (this.fields === 0 && /^[-#+~%'`]/.test(line[at] as string))) return undefined;
    const word = line.slice(at, end);
    if (line[end] === '=') return this.pair(word, end + 1);
    if (this.timestamp !== undefined && line.startsWith(':  ', end) && POSTGRES_DETAIL.test(word)) {
      return { format: 'text', layout: 'text', level: undefined, stamped: true, role: 'detail', line, levelEnd: end };
    }
    const header = this.levelWord(word, end) ?? this.levelInWord(word, end);
    if (header) return header;

    const setOff = this.isDelimiter(end) && !line.startsWith(': ', end);
    const lettersOnly = /^[\p{L}'’]+[.?]?$/u.test(word);
    if (lettersOnly && !setOff && line[end] !== '[') {
      if (isProse(word) || ++this.plainWords > MAX_PLAIN_WORDS) return undefined;
    } else if (looksLikeLogger(word) || (lettersOnly && setOff)) this.logger = word;
    if (this.outline && this.timestamp !== undefined) this.outlineWord(this.outline, word, end, setOff);
    this.at = end;
    return 'next';
  }

  private outlineWord(outline: Outline, word: string, end: number, setOff: boolean): void {
    const { line, at } = this;
    if (line[at - 1] !== ' ' || line[end] !== ' ' || this.vocabulary.find(word)) return;
    if (/^\d+$/.test(word)) outline.gap('digits', at, end);
    else if (!/^[a-z]/i.test(word) || !NAME.test(word)) return;
    else if (setOff) outline.gap('word', at, end);
    else if (/[^a-z.]|\.[a-z]/i.test(word)) outline.gap('qualified', at, end);
  }

  private levelWord(word: string, end: number): Header | undefined {
    const { line, plainWords } = this;
    const stamped = this.timestamp !== undefined;
    if (word.length === 1 && plainWords === 0 && LETTERS[word]) {
      const placed = stamped ? line[end] === ' ' || line[end] === '!' : this.closer !== undefined;
      return placed && word !== 'C' && word !== 'N' ? this.found(this.letter(word), end, 'sure') : undefined;
    }
    const known = this.vocabulary.find(word);
    if (!known) return undefined;
    const upper = isUpperCase(word);
    if (known.wary && !upper && !(stamped && /^(?:http|panic|alert)$/.test(word) && line.startsWith(': ', end)))
      return undefined;
    const closed = this.isDelimiter(end);

    if (upper) {
      if (this.fields === 0) {
        if (known.wary && !closed) return undefined;
        return this.found(known.level, end, known.wary ? 'unsure' : 'sure');
      }
      if (plainWords === 0 && (stamped || (this.sawBracket && !known.wary))) {
        // GET, HTTP, LOG and SYSTEM also start messages and name threads.
        if (known.wary && this.isNameBeforeLevel('', end)) return undefined;
        return this.found(known.level, end, known.wary ? 'unless-level-follows' : 'sure');
      }
      const messageFollows = spacesEnd(line, end + 1) < line.length;
      const placed = stamped
        ? closed || !known.wary
        : plainWords <= 1 && !known.wary && (this.delimited || (plainWords === 0 && (closed || line[end + 1] === '[')));
      return placed && messageFollows
        ? this.found(known.level, end, stamped ? 'unless-level-follows' : 'unsure')
        : undefined;
    }

    if (line[end] === '(' || line[end] === '[' || this.isNameBeforeLevel(word, end)) return undefined;
    if (this.fields === 0) {
      const colon = line[end] === ':' && line[end + 1] !== ':';
      if (/^[A-Z]/.test(word) && colon) return { ...this.found(known.level, end, 'unsure'), role: 'exception' };
      if (this.indent > 0) return undefined;
      if (colon) return this.found(known.level, end, line[end + 1] === ' ' ? 'unless-level-follows' : 'unsure');
      const next = spacesEnd(line, end);
      const placed = '\t|['.includes(line[next] ?? '\n') || line.startsWith('- ', next) || timestampEnd(line, next) > 0;
      return placed ? this.found(known.level, end, 'unsure') : undefined;
    }
    if (stamped && plainWords === 0) return this.found(known.level, end, 'unless-level-follows');
    const placed =
      this.delimited &&
      this.indent === 0 &&
      plainWords <= (stamped ? MAX_PLAIN_WORDS : 1) &&
      /^(?:: |:?\t| +[-|] |\|)/.test(line.slice(end, end + 12));
    return placed ? this.found(known.level, end, 'unsure') : undefined;
  }

  /** A level joined to its neighbour: `app.ERROR:`, `E/Tag(12):`, `warning/Checker:`, `-ERROR-`, `ERROR+2`. */
  private levelInWord(word: string, end: number): Header | undefined {
    const { line, at } = this;
    if (this.plainWords > 0) return undefined;
    const dot = line[end] === ':' ? word.lastIndexOf('.') : -1;
    if (dot > 0) {
      const suffix = word.slice(dot + 1);
      const known = isUpperCase(suffix) ? this.vocabulary.find(suffix) : undefined;
      if (!known || (this.timestamp === undefined && this.fields > 0)) return undefined;
      this.logger = word.slice(0, dot);
      return this.found(known.level, end, 'sure');
    }
    if (this.timestamp === undefined) return undefined;
    const parts = /^([A-Za-z]+)([/+-])/.exec(word);
    if (!parts) return undefined;
    const name = parts[1] as string;
    const joined =
      parts[2] === '/'
        ? line[end] === ':' || name.length === 1
        : isUpperCase(name) && (parts[2] === '+' || line[at - 1] === '-');
    if (!joined) return undefined;
    const known = this.vocabulary.find(name);
    const level =
      name.length === 1 && parts[2] === '/' ? this.letter(name) : known?.wary === false ? known.level : undefined;
    if (!level) return undefined;
    return this.found(level, parts[2] === '+' ? end : at + name.length + 1, name.length === 1 ? 'sure' : 'unsure');
  }

  private pair(key: string, valueStart: number): Step {
    const { line } = this;
    if (this.fields === 0) this.startsWithPair = true;
    const quoted = line[valueStart] === '"';
    let end = quoted ? closingQuote(line, valueStart) + 1 : valueStart;
    if (quoted && end === 0) return undefined;
    while (!quoted && end < line.length && !' \t'.includes(line[end] as string) && line[end] !== this.closer) end++;
    if (LEVEL_KEY.test(key)) {
      const value = line.slice(valueStart, end).replace(/^["']|["',;]+$/g, '');
      const level = this.startsWithPair || this.plainWords === 0 ? this.vocabulary.inField(value) : undefined;
      if (level) return { ...this.found(level, end, 'sure'), format: 'logfmt', layout: 'logfmt' };
    } else if (quoted && !line.slice(valueStart, end).includes('\\'))
      this.outline?.gap('string', valueStart + 1, end - 1);
    // A record may have any number of pairs before its level.
    if (this.fields > 0) this.fields--;
    this.at = end;
    return 'next';
  }

  private letter(name: string): Level | undefined {
    return LETTERS[name] && (this.vocabulary.find(name)?.level ?? LETTERS[name]);
  }

  private isDelimiter(at: number): boolean {
    DELIMITER.lastIndex = at;
    return DELIMITER.test(this.line);
  }

  private isNameBeforeLevel(word: string, end: number): boolean {
    if (word !== '' && isUpperCase(word)) return false;
    LEVEL_FIELD_NEXT.lastIndex = end;
    const next = LEVEL_FIELD_NEXT.exec(this.line)?.[1];
    return next !== undefined && this.vocabulary.find(next)?.wary === false;
  }

  /** `certainty` says how much of the rest of the line the verdict rested on. */
  private found(
    level: Level | undefined,
    levelEnd: number,
    certainty: 'sure' | 'unless-level-follows' | 'unsure',
  ): Header {
    const { line, outline, timestamp } = this;
    const stamped = timestamp !== undefined;
    if (outline && certainty !== 'unsure' && this.closer === undefined) {
      outline.exactStart = this.at;
      outline.exactEnd = levelEnd;
      outline.end = levelEnd + 1;
      if (certainty === 'unless-level-follows') {
        AFTER_LEVEL.lastIndex = levelEnd;
        AFTER_LEVEL.test(line);
        outline.end = AFTER_LEVEL.lastIndex + (line[AFTER_LEVEL.lastIndex] === '[' ? 1 : 0);
        outline.guard = 'word';
      }
    } else if (outline && certainty === 'sure') {
      // The fields of a bracket count only if it closes, so the outline runs to its end.
      outline.exactStart = this.at;
      outline.exactEnd = levelEnd;
      outline.end = line.indexOf(this.closer as string, levelEnd) + 1;
    }
    const role = this.indent > 3 && !stamped ? 'indented' : 'opens';
    return {
      format: 'text',
      layout: 'text',
      level,
      stamped,
      role,
      line,
      levelEnd,
      logger: this.logger,
      timestamp,
      closer: this.closer,
    };
  }
}
