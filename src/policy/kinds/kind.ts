import type { Level } from '../../records/level';
import { detached, memoised } from '../memo';
import { type Conditions, NO_CAUSE, NO_MESSAGE } from '../rules/rule';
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

const lastWith = memoised((): { kind?: Kind; key?: string } => ({}));

/** As `keyOf`, but the same string for a kind that repeats, as a map takes long to look up a new one. */
export function sharedKeyOf(kind: Kind): string {
  const last = lastWith(kind.cause ?? kind.template ?? '');
  const { kind: known, key } = last;
  if (
    key !== undefined &&
    known?.template === kind.template &&
    known?.cause === kind.cause &&
    known?.logger === kind.logger &&
    known?.exception === kind.exception &&
    known?.level === kind.level
  )
    return key;
  last.kind = { ...kind, template: detached(kind.template), cause: detached(kind.cause) };
  last.key = keyOf(last.kind);
  return last.key;
}

/** The rule that excuses this kind and no other, for a report to suggest and a baseline to hold. */
export function ruleOf({ level, logger, template, exception, cause = NO_CAUSE }: Kind): Conditions {
  // No template can ask for a message that is itself made of "<*>".
  const text =
    template !== undefined && isOnlyWildcards(template)
      ? { contains: WILDCARD }
      : { template: template === '' ? NO_MESSAGE : template };
  // Through JSON, which drops what is undefined and frees the chunks that the texts were cut from.
  return JSON.parse(JSON.stringify({ ...text, level, logger, exception, cause, exact: true }));
}
