import { isDetailLabel, isProgramTag, LETTERS, type Vocabulary } from '../vocabulary';
import type { Header } from './header';
import { bracketSlot, MAX_PLAIN_WORDS, type Position, type Slot, wordSlot } from './level-slot';
import { isProse } from './prose';
import { timestampEnd } from './timestamp';
import {
  CLOSERS,
  closingBrace,
  closingBracket,
  closingQuote,
  isDelimiter,
  isUpperCase,
  looksLikeLogger,
  pathEnd,
  spacesEnd,
  wordEnd,
} from './tokens';

const MAX_FIELDS = 16;
/** Unicode classes backtrack on a stack that a word of megabytes would exhaust. */
const LONGEST_WORD = 1024 * 1024;
const LEVEL_KEY = /^(?:level|lvl|loglevel|log[._]level|level_?name)$/i;
/** These also name other things, so a `level` later in the line outranks them. */
const LESSER_LEVEL_KEY = /^(?:severity|priority|at)$/i;
/** Before the level may stand a separator, and two more fields that are no words. */
const LEVEL_AHEAD =
  / +(?:[-|] +)?(?:(?:\[[^\]A-Z][^\]]{0,200}\]|\d{1,20}|[\w$]{1,80}\.[\w.$]{1,200}) +(?:[-|] +)?){0,2}\[?([A-Z]{3,8})[ \]:]/y;
/** What starts a list item, a comment, a quotation or a line of a test runner's report. */
const NO_HEADER_START = "-#+~%'`✓✔√▶○↓";

/** The header ends at a JSON object that starts at this index. */
export type JsonStart = number;

/**
 * The general reader for text and logfmt. It walks the fields before the message (timestamps, pid, thread, host,
 * logger, brackets, separators, key=value pairs) and stops at the first level or at the first sign of prose.
 */
export function walkHeader(line: string, vocabulary: Vocabulary): Header | JsonStart | undefined {
  return new Walk(line, vocabulary).run();
}

/** What a step found: the verdict, or that the walk goes on. */
type Step = Header | JsonStart | 'next' | undefined;

class Walk implements Position {
  at = 0;
  fields = 0;
  plainWords = 0;
  numbers = 0;
  indent = 0;
  sawBracket = false;
  delimited = false;
  closer: string | undefined;
  timestamp: string | undefined;
  private startsWithPair = false;
  private logger: string | undefined;
  private lastBracket: string | undefined;
  /** The verdict of a lesser level key, which stands unless a level key follows. */
  private provisional: Header | undefined;

  constructor(
    readonly line: string,
    readonly vocabulary: Vocabulary,
  ) {}

  run(): Header | JsonStart | undefined {
    const { line } = this;
    while (line[this.at] === ' ' || line[this.at] === '\t') this.indent += line[this.at++] === ' ' ? 1 : 8;
    while (this.at < line.length && this.fields < MAX_FIELDS) {
      const step = this.field();
      if (step !== 'next')
        return typeof step === 'object' && step.format === 'logfmt' ? step : (this.provisional ?? step);
      this.fields++;
      if (!this.skipSeparators()) break;
    }
    return this.provisional;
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
    if (char === '{' && line[spacesEnd(line, at + 1)] === '"') return this.object();
    if (char === '"') return this.quoted();
    const closer = CLOSERS[char];
    return closer ? this.bracket(closer) : this.word();
  }

  /** Returns false at the arrow that test runners put between a suite and a title. */
  private skipSeparators(): boolean {
    const { line } = this;
    this.delimited = false;
    for (;;) {
      const char = line[this.at];
      if (char === ' ') {
        const end = spacesEnd(line, this.at);
        this.at = end;
        if (this.timestamp === undefined && (line[end] === '>' || line[end] === '›')) return false;
      } else if (char !== undefined && ('\t|-:,;])>}*~'.includes(char) || line.startsWith('=>', this.at))) {
        if (char === this.closer) this.closer = undefined;
        this.delimited = true;
        this.at++;
      } else return true;
    }
  }

  /** An object is the record itself, unless it is a context with the level after it. */
  private object(): Step {
    const { line, at } = this;
    const end = this.timestamp !== undefined && line.includes('} ', at) ? closingBrace(line, at) : -1;
    if (end > 0 && this.passesToLevel(end + 1)) return 'next';
    return this.plainWords === 0 ? at : undefined;
  }

  /** Moves to `end` if a level in capitals is about to follow, which proves that what ends there is a field. */
  private passesToLevel(end: number): boolean {
    LEVEL_AHEAD.lastIndex = end;
    const name = LEVEL_AHEAD.exec(this.line)?.[1];
    if (name === undefined || this.vocabulary.find(name)?.wary !== false) return false;
    this.at = end;
    return true;
  }

  /** A quoted field of a CSV or TSV row, or a thread's name. Any other quote starts a message or a request line. */
  private quoted(): Step {
    const { line, at } = this;
    const end = closingQuote(line, at);
    if (end < 0) return undefined;
    const value = line.slice(at + 1, end);
    if (timestampEnd(line, at + 1) === end) this.timestamp ??= value;
    else if (!',;\t'.includes(line[end + 1] ?? '\n'))
      return this.timestamp !== undefined && this.plainWords === 0 && this.passesToLevel(end + 1) ? 'next' : undefined;
    const known = this.timestamp === undefined ? undefined : this.vocabulary.find(value);
    if (known && !known.wary) return this.found({ level: known.level, end: end + 1 });
    this.at = end + 1;
    return 'next';
  }

  private bracket(closer: string): Step {
    const { line, at } = this;
    const end = closingBracket(line, at, closer);
    if (end < 0) return undefined;
    const start = spacesEnd(line, at + 1);
    const content = line.slice(start, end).trimEnd();
    const slot = bracketSlot(this, content, end);
    if (slot) {
      this.logger ??= this.lastBracket;
      return this.found(slot);
    }
    const levelName = LETTERS[content] !== undefined || this.vocabulary.find(content) !== undefined;
    this.sawBracket = true;
    this.numbers = 0;
    if (!levelName && this.holdsFields(start, end)) {
      this.closer = closer;
      this.at = start;
      return 'next';
    }
    // A tag with text right after it is markup.
    if (closer === '>' && this.timestamp === undefined && line[end + 1] !== ' ' && !/^\d+$/.test(content))
      return undefined;
    if (!isProgramTag(content) && looksLikeLogger(content)) this.logger = content;
    this.lastBracket = content !== 'main' && /^[a-z_]+$/i.test(content) ? content : undefined;
    this.at = end + 1;
    return 'next';
  }

  /** Whether a bracket holds several header fields, as in `[2026-01-05T10:00:00Z INFO shop]`, rather than one name. */
  private holdsFields(start: number, end: number): boolean {
    const { line } = this;
    const stampEnd = timestampEnd(line, start);
    if (stampEnd > 0) return stampEnd === end || ' :,|'.includes(line[stampEnd] as string);
    const firstEnd = wordEnd(line, start);
    if (line[firstEnd] === '=') return true;
    if (firstEnd >= end || !' :|'.includes(line[firstEnd] as string)) return false;
    const first = line.slice(start, firstEnd);
    if (!isUpperCase(first) || !(LETTERS[first] || this.vocabulary.find(first))) return false;
    if (line[firstEnd] === '|') return true;
    return (this.fields === 0 && first.length > 1) || /\d/.test(line[spacesEnd(line, firstEnd)] as string);
  }

  private word(): Step {
    const { line, at } = this;
    const end = pathEnd(line, at);
    if (end === at || (this.fields === 0 && NO_HEADER_START.includes(line[at] as string))) return undefined;
    if (end - at > LONGEST_WORD) return undefined;
    const word = line.slice(at, end);
    if (line[end] === '=') return this.pair(word, end + 1);
    if (this.timestamp !== undefined && line.startsWith(':  ', end) && isDetailLabel(word)) {
      return { format: 'text', layout: 'text', level: undefined, stamped: true, role: 'detail', line, levelEnd: end };
    }
    const slot = wordSlot(this, word, end);
    if (slot) return this.found(slot);

    const setOff = isDelimiter(line, end) && !line.startsWith(': ', end);
    const lettersOnly = /^\p{L}[\p{L}'’]*[.?]?$/u.test(word);
    if (lettersOnly && !setOff && line[end] !== '[' && !line.startsWith('()', end)) {
      if (isProse(word) || ++this.plainWords > MAX_PLAIN_WORDS) return undefined;
    } else if (looksLikeLogger(word) || (lettersOnly && setOff)) this.logger = word;
    this.numbers = !lettersOnly && /^\d+$/.test(word) ? this.numbers + 1 : 0;
    this.at = end;
    return 'next';
  }

  private pair(key: string, valueStart: number): Step {
    const { line } = this;
    const first = this.fields === 0;
    this.startsWithPair ||= first;
    const end = this.valueEnd(valueStart);
    if (end < 0) return undefined;
    const decisive = LEVEL_KEY.test(key);
    if (decisive || LESSER_LEVEL_KEY.test(key)) {
      const value = line.slice(valueStart, Math.min(end, valueStart + 80)).replace(/^["']|["',;]+$/g, '');
      const level = this.startsWithPair || this.plainWords === 0 ? this.vocabulary.inField(value) : undefined;
      // A pair that is alone on its line is a setting.
      if (level && !(first && end === line.length) && (decisive || !this.provisional)) {
        const header: Header = { ...this.found({ level, end }), format: 'logfmt', layout: 'logfmt' };
        if (decisive) return header;
        this.provisional = header;
      }
    }
    // A record may have any number of pairs before its level.
    if (!first) this.fields--;
    this.at = end;
    return 'next';
  }

  /** The index after a pair's value, or -1 if its quote does not close. */
  private valueEnd(start: number): number {
    const { line } = this;
    if (line[start] === '"' || line[start] === "'") return closingQuote(line, start) + 1 || -1;
    let end = start;
    while (end < line.length && line[end] !== ' ' && line[end] !== '\t' && line[end] !== this.closer) end++;
    return end;
  }

  private found(slot: Slot): Header {
    const { line, timestamp, indent } = this;
    const stamped = timestamp !== undefined;
    const indented = !stamped && (indent > 3 || (indent > 1 && line[slot.end] === ':'));
    return {
      format: 'text',
      layout: 'text',
      level: slot.level,
      stamped,
      role: slot.headsTrace ? 'exception' : indented ? 'indented' : 'opens',
      line,
      levelStart: this.at,
      levelEnd: slot.end,
      logger: slot.logger ?? this.logger,
      timestamp,
      closer: this.closer,
    };
  }
}
