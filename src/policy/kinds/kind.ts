import type { Level } from '../../records/level';
import { interned } from '../../records/memo';
import { type Conditions, NO_CAUSE, NO_LEVEL, NO_MESSAGE } from '../rules/rule';
import { WILDCARD } from './basic-values';
import { isOnlyWildcards } from './template';

/** What all the records of one kind share. */
export interface Kind {
  readonly level: Level | undefined;
  readonly logger: string | undefined;
  /** Undefined for a stack trace that is known by its exception and cause, whatever record it follows. */
  readonly template: string | undefined;
  readonly exception: string | undefined;
  readonly cause: string | undefined;
}

/** What the fingerprint is a hash of. With no cause, it is what release 0.1.0 hashed. */
export function keyOf({ level, logger, template, exception, cause }: Kind): string {
  const key = `${level ?? ''}\0${logger ?? ''}\0${template ?? '\n'}\0${exception ?? ''}`;
  return cause === undefined ? key : `${key}\0${cause}`;
}

/** The rule that excuses this kind and no other, for a report to suggest and a baseline to hold. */
export function ruleOf({ level, logger, template, exception, cause = NO_CAUSE }: Kind): Conditions {
  const rule: { -readonly [Key in keyof Conditions]: Conditions[Key] } = {};
  // No template can ask for a message that is itself made of "<*>".
  if (template !== undefined && isOnlyWildcards(template)) rule.contains = WILDCARD;
  else if (template !== undefined) rule.template = interned(template) || NO_MESSAGE;
  rule.level = level ?? NO_LEVEL;
  if (logger !== undefined) rule.logger = interned(logger);
  if (exception !== undefined) rule.exception = interned(exception);
  rule.cause = interned(cause);
  rule.exact = true;
  return rule;
}
