import { createContext, Script } from 'node:vm';
import type { Pattern } from '../../records/syntax';
import { codeOf, Trouble } from '../../trouble';
import { alternatives, anchored, parseRegex, requiredTexts, triggersOf, withoutPadding } from './regex-source';

/** Work on one chunk of a log takes milliseconds, so this long means that a regex has run away. */
const PATIENCE_MS = 4000;

let lastRun: UserRegex | undefined;
let watchdog: { script: Script; context: { work?: (() => unknown) | undefined } } | undefined;

/** A regular expression from a user. Run it inside `guarded`, which stops it if it runs away. */
export class UserRegex implements Pattern {
  private readonly regex: RegExp;
  private unanchored: RegExp | undefined;
  /** Text that every match holds, or ''. */
  readonly literal: string;
  /** Texts that every match holds if ASCII case is ignored. */
  readonly caselessLiterals: readonly string[];
  /** The source, if the texts that it requires can be known. */
  private readonly plainSource: string | undefined;
  /** It ran away once. */
  stopped = false;

  /** `search` only asks whether there is a match; `capture` and `replace` need all of it. */
  constructor(
    readonly text: string,
    readonly place: string,
    use: 'search' | 'capture' | 'replace' = 'search',
  ) {
    const { source, flags } = parseRegex(text);
    // A back-reference may need the very text that padding matched.
    const tuned = /\\[1-9k]/.test(source) ? (branch: string) => branch : use === 'search' ? withoutPadding : anchored;
    const branches = alternatives(source).map(tuned);
    this.regex = new RegExp(branches.join('|'), use === 'replace' ? `${flags}g` : flags);
    const caseless = flags.includes('i');
    // With `u`, letters outside ASCII fold to "k" and "s".
    const known = !(caseless && flags.includes('u'));
    this.plainSource = known ? source : undefined;
    this.caselessLiterals = known && branches.length === 1 ? requiredTexts(branches[0] as string) : [];
    this.literal = caseless ? '' : (this.caselessLiterals[0] ?? '');
  }

  /** Texts of which every match holds one if ASCII case is ignored; undefined if some match needs none. */
  get triggers(): readonly string[] | undefined {
    return this.plainSource === undefined ? undefined : triggersOf(this.plainSource);
  }

  exec(text: string): RegExpExecArray | null {
    if (!text.includes(this.literal)) return null;
    lastRun = this;
    return this.regex.exec(text);
  }

  mayMatchInside(text: string): boolean {
    if (!text.includes(this.literal)) return false;
    const loose = (branch: string) => withoutPadding(branch.replace(/^\^|(?<!\\)\$$/g, ''));
    this.unanchored ??= new RegExp(alternatives(this.regex.source).map(loose).join('|'), this.regex.flags);
    lastRun = this;
    return this.unanchored.test(text);
  }

  get namesDigits(): boolean {
    return /\d|\\k/.test(this.regex.source.replace(/\{[\d,]+\}|0-9|\(\?<\w+>/g, ''));
  }

  replace(text: string, mask: string): string {
    if (!text.includes(this.literal)) return text;
    // What it would have masked cannot be known, so nothing is shown.
    if (this.stopped) return mask;
    lastRun = this;
    return text.replace(this.regex, (match) => match && mask);
  }
}

/** Does a bounded amount of synchronous work that may run users' regexes. What it was working on is spoilt if it throws. */
export function guarded<Result>(work: () => Result): Result {
  watchdog ??= { script: new Script('work()'), context: createContext({}) };
  watchdog.context.work = work;
  try {
    return watchdog.script.runInContext(watchdog.context, { timeout: PATIENCE_MS, displayErrors: false });
  } catch (error) {
    const overflowed = (error as Error).name === 'RangeError' && (error as Error).stack?.includes('UserRegex');
    if (!lastRun || !(overflowed || codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT')) throw error;
    lastRun.stopped = true;
    throw new Trouble(
      'runaway-regex',
      `${lastRun.place}  the regex '${lastRun.text}' ran away and was stopped. Remove repetition inside repetition, as in (a+)+, or use "contains" or "template".`,
    );
  } finally {
    watchdog.context.work = undefined;
  }
}
