import type { Conditions } from '../rules/rule';
import type { Subject } from '../subject';
import { isOnlyWildcards, WILDCARD } from './template';

const MANY_WORDS = /\p{L}{2}.*\s.*\p{L}{2}|\p{L}{10}/u;

/** Conditions that hold for this kind of record and for no other: the parts of its fingerprint. */
export function exactRule(subject: Subject): Conditions {
  const { template, loggerPattern: logger, exceptionPattern: exception, record } = subject;
  // No template can ask for a message that is itself made of "<*>".
  const text = isOnlyWildcards(template) ? { contains: WILDCARD } : { template };
  return { ...text, level: record.level, logger, exception, exact: true };
}

/** A rule to paste into a config: as short as can be while it stays narrow. */
export function suggestedRule(exact: Conditions): Conditions {
  const { template, level, logger, exception } = exact;
  if (template === undefined) return exact;
  if (MANY_WORDS.test(template)) return { template, exception };
  return { template, level, logger, exception };
}
