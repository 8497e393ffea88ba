import { types } from 'node:util';
import { oneOf, parseAllowance, parseExpectation, plainLevel, regexFault } from '../config/values';
import { type Conditions, hasCondition } from '../policy/rules/rule';
import { LEVELS, type Level } from '../records/level';
import { Trouble } from '../trouble';

/** What a record must be like. All the conditions that are given must hold. */
export interface RecordMatcher {
  /** For `expect` exactly this level; for `allow` this level and below. */
  readonly level?: Level;
  /** Literal text anywhere in the record. */
  readonly contains?: string;
  readonly regex?: RegExp | string;
  /** The whole first line of the message, with `<*>` for each part that varies. */
  readonly template?: string;
  /** `*` stands for any text. */
  readonly logger?: string;
  readonly exception?: string;
  /** The record's error field or root exception, with `<*>` for each part that varies. */
  readonly cause?: string;
  readonly files?: string | readonly string[];
}

/** A level, a level and text as in `error:declined`, or a matcher. */
export type Expected = Level | `${Level}:${string}` | RecordMatcher;
/** Text that the record holds, a regex, or a matcher. */
export type Allowed = string | RegExp | RecordMatcher;

const KEYS = ['level', 'contains', 'regex', 'template', 'logger', 'exception', 'cause', 'files'] as const;

function regexText(regex: RegExp | string, place: string): string {
  const flags = typeof regex === 'string' ? '' : regex.flags.replace(/[^is]/g, '');
  const text = typeof regex === 'string' ? regex : `${flags && `(?${flags})`}${regex.source}`;
  const fault = regexFault(text);
  if (fault) throw new Trouble('usage', `${place}: ${fault}`);
  return text;
}

function conditionsOf(given: RegExp | RecordMatcher, place: string): Conditions {
  const matcher = types.isRegExp(given) ? { regex: given } : { ...given };
  for (const [key, value] of Object.entries(matcher)) {
    oneOf(key, KEYS, place);
    const fits =
      typeof value === 'string'
        ? value !== ''
        : value === undefined || (key === 'regex' ? types.isRegExp(value) : key === 'files' && Array.isArray(value));
    if (!fits) throw new Trouble('usage', `${place}: "${key}" must be text that is not empty.`);
  }
  const { level, regex, files, ...texts }: RecordMatcher = matcher;
  const conditions = {
    ...texts,
    level: level && oneOf(plainLevel(level), LEVELS, place),
    regex: regex && regexText(regex, place),
    files: files === undefined ? undefined : [files].flat(),
  };
  if (!hasCondition(conditions))
    throw new Trouble('usage', `${place}: a matcher has no condition. Give it a "level" or "contains".`);
  return conditions;
}

export function expectationsOf(expected: Expected | readonly Expected[]): Conditions[] {
  return [expected]
    .flat()
    .map((item) => (typeof item === 'string' ? parseExpectation(item, 'expect()') : conditionsOf(item, 'expect()')));
}

export function allowancesOf(allowed: Allowed | readonly Allowed[]): Conditions[] {
  return [allowed]
    .flat()
    .map((item) => (typeof item === 'string' ? parseAllowance(item, 'allow()') : conditionsOf(item, 'allow()')));
}
