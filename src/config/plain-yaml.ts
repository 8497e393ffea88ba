// Reads the YAML that configs and baselines are usually made of: indented keys and lists, with each value on one line.
// The full parser takes a sixth of a small check's time, and too much memory for a large baseline.

const NUMBER_KEYS = ['min', 'max', 'count'];
const FLAG_KEYS = [
  ...['optional', 'strict', 'exact', 'mute', 'markers'],
  ...['failOnException', 'failOnSuspect', 'requireReason', 'failOnUnusedRules'],
];
export const BLANK = /^(?:|~|null)$/;

const UNUSUAL_CHARACTER = /[^\n\r -~\u00a1-\u167f\u2010-\u2027\u3001-\ufefe]/;
const KEY = /[A-Za-z$][\w$-]{0,99}:(?: +|$)/y;
const DASH = /- +/y;
const QUOTED = /"(?:[^"\\]|\\["\\nt])*"|'(?:[^']|'')*'/y;
const PLAIN = /[\w./$<(\\^](?:[^ :]|:(?=[^ ])| +(?=[^ #]))*/y;
const PLAIN_IN_FLOW = /[\w./$<(\\^](?:[^ :,[\]{}]| +(?=[^ #:,[\]{}]))*/y;
const END_OF_LINE = / *(?:(?<=^| )#.*)?$/y;
const SPACES = / */y;
const LONGEST_LINE = 10_000;
const DEEPEST = 8;

/** Every scalar is the text that was typed. This gives numbers and flags their types where the key asks for one. */
export function typed(text: string, key: string): unknown {
  if (NUMBER_KEYS.includes(key) && /^-?\d+(?:\.\d+)?$/.test(text)) return Number(text);
  if (FLAG_KEYS.includes(key) && /^(?:true|yes|on|false|no|off)$/i.test(text)) return /^(?:true|yes|on)$/i.test(text);
  return text;
}

class NotPlain extends Error {}

type Collection = Record<string | number, unknown>;

class PlainYaml {
  readonly value: unknown;
  private readonly firstLine: number;
  /** For each list and mapping, the line on which each of its values starts. */
  private readonly starts = new Map<unknown, Record<string | number, number>>();
  private lineNumber = 0;
  private nextStart = 0;
  private line = '';
  /** -1 after the last line. */
  private column = 0;

  constructor(private readonly text: string) {
    this.nextLine();
    this.firstLine = this.column < 0 ? 1 : this.lineNumber;
    this.value = this.column < 0 ? {} : this.blockMapping(0);
    if (this.column >= 0) throw new NotPlain();
  }

  /** The line of a value, or of the nearest thing around it that exists. */
  lineOf(path: readonly (string | number)[]): number {
    let [value, line] = [this.value, this.firstLine];
    for (const step of path) {
      const start = this.starts.get(value)?.[step];
      if (start !== undefined) [value, line] = [(value as Collection)[step], start];
    }
    return line;
  }

  private blockMapping(depth: number): Collection {
    const mapping = {};
    for (const indent = this.column; this.column === indent; ) {
      const key = this.key(mapping);
      if (!this.sees(END_OF_LINE)) this.put(mapping, key, () => this.restOfLine(key, depth));
      else {
        this.nextLine();
        const isList = this.column >= indent && this.sees(DASH);
        if (depth > DEEPEST || (!isList && this.column <= indent)) throw new NotPlain();
        this.put(mapping, key, () => (isList ? this.blockList(depth + 1) : this.blockMapping(depth + 1)));
      }
    }
    return mapping;
  }

  private blockList(depth: number): unknown[] {
    const list: unknown[] = [];
    for (const indent = this.column; this.column === indent && this.take(DASH); )
      this.put(list, list.length, () => (this.sees(KEY) ? this.blockMapping(depth + 1) : this.restOfLine('', depth)));
    return list;
  }

  private restOfLine(key: string, depth: number): unknown {
    const value = this.inline(key, depth, PLAIN);
    if (!this.sees(END_OF_LINE) || (depth === 0 && typeof value === 'string' && BLANK.test(value)))
      throw new NotPlain();
    this.nextLine();
    return value;
  }

  private inline(key: string, depth: number, plain: RegExp): unknown {
    const first = this.line[this.column];
    if (first === '[' || first === '{') return this.flow(first === '[' ? [] : {}, depth + 1);
    const text = this.take(QUOTED) ?? this.take(plain);
    if (text === undefined) throw new NotPlain();
    return typed(
      first === '"' ? JSON.parse(text) : first === "'" ? text.slice(1, -1).replaceAll("''", "'") : text,
      key,
    );
  }

  private flow(collection: object, depth: number): object {
    const closer = Array.isArray(collection) ? ']' : '}';
    do {
      this.column++;
      this.take(SPACES);
      if (this.line[this.column] === closer) break;
      if (depth > DEEPEST) throw new NotPlain();
      const key = Array.isArray(collection) ? collection.length : this.key(collection);
      this.put(collection, key, () => this.inline(`${key}`, depth, PLAIN_IN_FLOW));
      this.take(SPACES);
    } while (this.line[this.column] === ',');
    if (this.line[this.column++] !== closer) throw new NotPlain();
    return collection;
  }

  private key(mapping: object): string {
    const key = this.take(KEY)?.trimEnd().slice(0, -1);
    if (key === undefined || key in mapping) throw new NotPlain();
    return key;
  }

  private put(collection: object, key: string | number, read: () => unknown): void {
    const starts = this.starts.get(collection) ?? {};
    starts[key] = this.lineNumber;
    this.starts.set(collection, starts);
    (collection as Collection)[key] = read();
  }

  /** Goes to the first character of the next line that is neither blank nor a comment. */
  private nextLine(): void {
    while (this.nextStart < this.text.length) {
      const end = this.text.indexOf('\n', this.nextStart) + 1 || this.text.length + 1;
      this.line = this.text.slice(this.nextStart, end - 1);
      this.nextStart = end;
      this.lineNumber++;
      this.column = 0;
      if (this.line.length > LONGEST_LINE) throw new NotPlain();
      this.take(SPACES);
      if (!this.sees(END_OF_LINE)) return;
    }
    this.column = -1;
  }

  private sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.column;
    return pattern.test(this.line);
  }

  private take(pattern: RegExp): string | undefined {
    if (!this.sees(pattern)) return undefined;
    const start = this.column;
    this.column = pattern.lastIndex;
    return this.line.slice(start, this.column);
  }
}

/** Undefined for any other text, valid or not. Where it gives a value, the full parser gives the same. */
export function readPlainYaml(text: string): Pick<PlainYaml, 'value' | 'lineOf'> | undefined {
  try {
    return UNUSUAL_CHARACTER.test(text) ? undefined : new PlainYaml(text.replace(/\r\n?/g, '\n'));
  } catch (error) {
    if (error instanceof NotPlain) return undefined;
    throw error;
  }
}
