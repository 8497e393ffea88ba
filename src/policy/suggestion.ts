import type { Conditions } from './rule';
import type { Subject } from './subject';
import { hasWords } from './template';

const MANY_WORDS = /\p{L}{2}.*\s.*\p{L}{2}|\p{L}{10}/u;

/** Conditions that hold for this kind of record and for no other: the parts of its fingerprint. */
export function exactRule(subject: Subject, shownText: string): Conditions {
  const { template, loggerPattern: logger, record } = subject;
  const { level, exception } = record;
  if (hasWords(template)) return { template, level, logger, exception, exact: true };
  // A message such as "404" has a template of wildcards alone, which would excuse far too much.
  const contains = literalPart(record.message, shownText) ?? literalPart(record.text, shownText);
  return {
    contains,
    level,
    logger,
    exception,
    exact: true,
    files: contains === undefined ? [record.origin.source.family] : undefined,
  };
}

/** The start of the text's first line, unless that is a secret. */
function literalPart(text: string, shownText: string): string | undefined {
  const start = (text.trim().split('\n', 1)[0] as string).slice(0, 200);
  return start !== '' && shownText.includes(start) ? start : undefined;
}

/** A rule to paste into a config: as short as can be while it stays narrow. */
export function suggestedRule(exact: Conditions): Conditions {
  const { template, level, logger, exception } = exact;
  if (template === undefined) return exact;
  if (MANY_WORDS.test(template)) return { template, exception };
  return { template, level, logger, exception };
}
