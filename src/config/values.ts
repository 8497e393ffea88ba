import { parseRegex } from '../policy/rules/regex-source';
import type { Conditions } from '../policy/rules/rule';
import { guarded, UserRegex } from '../policy/rules/user-regex';
import type { FailOn } from '../policy/subject';
import { LEVELS, type Level } from '../records/level';
import { Trouble } from '../trouble';
import { choicesHint } from './spelling';

export const FAIL_ON = [...LEVELS, 'any'] as const;
const ALIASES: Readonly<Record<string, Level | undefined>> = {
  warning: 'warn',
  err: 'error',
  severe: 'error',
  critical: 'fatal',
};
const UNIT_MS: Readonly<Record<string, number | undefined>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** A level as people type it: in any case, or as `warning`. */
export function plainLevel(text: string): string {
  const word = text.trim().toLowerCase();
  return Object.hasOwn(ALIASES, word) ? (ALIASES[word] as Level) : word;
}

export function oneOf<Choice extends string>(word: string, choices: readonly Choice[], place: string): Choice {
  if (choices.includes(word as Choice)) return word as Choice;
  throw new Trouble('usage', `${place}: "${word}" is not known. ${choicesHint(word, choices)}`);
}

export function parseFailOn(text: string, place: string): FailOn {
  return oneOf(plainLevel(text), FAIL_ON, place);
}

/** `LEVEL` or `LEVEL:TEXT`. */
export function parseExpectation(text: string, place: string): Conditions {
  const [word = '', ...rest] = text.split(':');
  return {
    level: oneOf(plainLevel(word), LEVELS, `${place} takes LEVEL or LEVEL:TEXT`),
    contains: rest.join(':').trim() || undefined,
  };
}

export function parseAllowance(text: string, place: string): Conditions {
  if (text.trim() !== '') return { contains: text };
  throw new Trouble('usage', `${place}: empty text would excuse every record. Give a part of the message.`);
}

/** Milliseconds, from a number of them or from text such as `500ms` or `2s`. Text with no unit is in seconds. */
export function parseDuration(value: string | number, place: string): number {
  if (typeof value === 'number' && value >= 0) return value;
  const [, amount, unit] = /^(\d*\.?\d+) ?(ms|s|m|h)?$/.exec(String(value).trim()) ?? [];
  if (amount === undefined)
    throw new Trouble('usage', `${place}: "${value}" is not a duration. Write it like 500ms, 2s or 1m.`);
  return Number(amount) * (UNIT_MS[unit ?? 's'] as number);
}

export function wholeNumber(value: number | string, place: string, most = Number.MAX_SAFE_INTEGER): number {
  if (!/^\d+$/.test(`${value}`))
    throw new Trouble('usage', `${place}: "${value}" is not a whole number. Write it like 10.`);
  if (Number(value) > most) throw new Trouble('usage', `${place}: ${value} is too many. The most is ${most}.`);
  return Number(value);
}

/** What is wrong with a regex, if anything. */
export function regexFault(text: string, mayMatchNothing = false): string | undefined {
  const { source, flags } = parseRegex(text);
  if (text.includes('\b')) return 'in double quotes, YAML turns \\b into a backspace. Put the regex in single quotes.';
  try {
    new RegExp(source, flags);
    const regex = new UserRegex(text, '');
    if (mayMatchNothing || regex.literal !== '' || !guarded(() => regex.exec(''))) return undefined;
    return `the regex '${text}' matches the empty string, and so every record. Make it require some text; look for a stray "|" or "*".`;
  } catch (error) {
    if (error instanceof Trouble) return error.message.trimStart();
    const reason = (error as Error).message.replace(/^.*: /s, '').toLowerCase();
    return `'${text}' is not a valid regex: ${reason}. Put a backslash before any of ( ) [ ] { } * + ? that is meant literally.`;
  }
}

/** `K/N`. */
export function parseShard(text: string | undefined): { index: number; count: number } | undefined {
  if (text === undefined) return undefined;
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new Trouble('usage', `--shard: "${text}" is not a shard. Write its number and their count, as in 2/4.`);
}

const SHARED_OPTIONS =
  'cwd env config state files failOn failOnException failOnSuspect strict markers context allow allowMissing maxFindings'.split(
    ' ',
  );

/** JavaScript has no compiler to catch a misspelt option, which would quietly make a check weaker. */
export function checkOptions(options: object, place: string, own: readonly string[] = []): void {
  for (const key of Object.keys(options)) oneOf(key, [...SHARED_OPTIONS, ...own], place);
}
