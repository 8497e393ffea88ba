import { createContext, Script } from 'node:vm';
import type { Pattern } from '../records/syntax';
import { codeOf, Trouble } from '../trouble';

/** Work on one chunk of a log takes milliseconds, so this long means that a regex has run away. */
const PATIENCE_MS = 4000;

let lastRun: UserRegex | undefined;
let watchdog: { script: Script; context: { work?: (() => void) | undefined } } | undefined;

/** Splits off the `(?i)` with which other languages ask for flags, and accepts their `(?P<name>…)`. */
export function parseRegex(text: string): { source: string; flags: string } {
  const inline = /^\(\?([ims]{1,3})\)/.exec(text);
  const source = text.slice(inline?.[0].length ?? 0).replace(/(?<!\\)\(\?P</g, '(?<');
  // Without `u`, `\p{L}` would quietly mean the text "p{L}".
  return { source, flags: [...new Set(`m${inline?.[1] ?? ''}${/\\[pP]\{/.test(source) ? 'u' : ''}`)].join('') };
}

/** `.*` at either end changes nothing about whether a search succeeds, but a leading one makes it quadratic. */
function withoutPadding(source: string): string {
  return source
    .replace(/^(?:\^?(?:\.\*\??|\((?:\?:)?\.\*\??\))(?![?*+{]))+/, (padding) => (/\\[1-9]/.test(source) ? padding : ''))
    .replace(/(?<=(?:^|[^\\])(?:\\\\)*)(?:\.\*\??)+\$?$/, '');
}

/** The top-level alternatives of a regex. */
function alternatives(source: string): string[] {
  const found: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of source.matchAll(/\\.|\[(?:\\.|[^\]\\])*\]|[()|]/gs)) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (token === '|' && depth === 0) {
      found.push(source.slice(start, index));
      start = index + 1;
    }
  }
  return [...found, source.slice(start)];
}

/** The longest text that every match of a regex with no top-level `|` holds. */
function requiredText(source: string): string {
  let longest = '';
  let run = '';
  let depth = 0;
  const tokens =
    /(\\(?:[xuc][\da-zA-Z]{1,4}|[pPuk][{<][^}>]*.|\d+|.)|\[(?:\\.|[^\]\\])*\]|.)((?:[*+?]|\{\d+,?\d*\})\??)?/gs;
  for (const [, atom = '', quantifier] of source.matchAll(tokens)) {
    if (atom === '(') depth++;
    const literal = depth === 0 && !quantifier && /^(?:\\[^\w]|[ -#%&',\-/-9:->@-Z_-z~])$/.test(atom);
    run = literal ? run + atom.slice(-1) : '';
    if (run.length > longest.length) longest = run;
    if (atom === ')') depth--;
  }
  return longest;
}

/** A regular expression from a user. Run it inside `guarded`, which stops it if it runs away. */
export class UserRegex implements Pattern {
  private readonly regex: RegExp;
  /** Text that every match holds, or ''. */
  readonly literal: string;

  /** `search` only asks whether there is a match; `capture` and `replace` need all of it. */
  constructor(
    readonly text: string,
    readonly place: string,
    use: 'search' | 'capture' | 'replace' = 'search',
  ) {
    const { source, flags } = parseRegex(text);
    const branches = use === 'search' ? alternatives(source).map(withoutPadding) : alternatives(source);
    this.regex = new RegExp(branches.join('|'), use === 'replace' ? `${flags}g` : flags);
    this.literal = branches.length === 1 && !flags.includes('i') ? requiredText(branches[0] as string) : '';
  }

  exec(text: string): RegExpExecArray | null {
    if (!text.includes(this.literal)) return null;
    lastRun = this;
    return this.regex.exec(text);
  }

  replace(text: string, mask: string): string {
    if (!text.includes(this.literal)) return text;
    lastRun = this;
    return text.replace(this.regex, (match) => match && mask);
  }
}

/** Does a bounded amount of synchronous work that may run users' regexes. What it was working on is spoilt if it throws. */
export function guarded(work: () => void): void {
  watchdog ??= { script: new Script('work()'), context: createContext({}) };
  watchdog.context.work = work;
  try {
    watchdog.script.runInContext(watchdog.context, { timeout: PATIENCE_MS, displayErrors: false });
  } catch (error) {
    const overflowed = (error as Error).name === 'RangeError' && (error as Error).stack?.includes('UserRegex');
    if (!lastRun || !(overflowed || codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT')) throw error;
    throw new Trouble(
      'runaway-regex',
      `${lastRun.place}  the regex '${lastRun.text}' ran away and was stopped. Remove repetition inside repetition, as in (a+)+, or use "contains" or "template".`,
    );
  } finally {
    watchdog.context.work = undefined;
  }
}
