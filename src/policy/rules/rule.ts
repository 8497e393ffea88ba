import type { Level } from '../../records/level';

/** What a record must be like. All the conditions that are given must hold. */
export interface Conditions {
  /** Literal text anywhere in the record. */
  readonly contains?: string | undefined;
  /** A regular expression that matches anywhere in the record. */
  readonly regex?: string | undefined;
  /** The whole first line of the message, with `<*>` for each part that varies. */
  readonly template?: string | undefined;
  /** A template for the whole cause. `none` asks for a record that has none, and `<*>` alone takes any. */
  readonly cause?: string | undefined;
  /** `<*>` stands only for numbers, ids and the like, and a record may have no logger or exception but those named. */
  readonly exact?: boolean | undefined;
  /** In an allow rule this level and below; in an expectation this level alone. `none` asks for a record that has no level. */
  readonly level?: Level | typeof NO_LEVEL | undefined;
  readonly files?: readonly string[] | undefined;
  readonly logger?: string | undefined;
  readonly exception?: string | undefined;
  /** The name of a test or mark, or a list of which one must fit. */
  readonly scope?: string | readonly string[] | undefined;
}

export interface Rule extends Conditions {
  readonly id: string;
  /** `file:line`, for a rule that stands in a file. */
  readonly location?: string | undefined;
  readonly reason?: string | undefined;
  readonly max?: number | undefined;
}

export interface AllowRule extends Rule {
  readonly from: 'config' | 'baseline' | 'flag';
  /** The last day on which it applies, as YYYY-MM-DD in UTC. */
  readonly expires?: string | undefined;
}

export interface Expectation extends Rule {
  readonly min: number;
}

/** How a rule asks for a record with no level, no cause, no message, or outside every test. */
export const NO_LEVEL = 'none';
export const NO_CAUSE = 'none';
export const NO_MESSAGE = '<empty>';
export const NO_SCOPE = '<no test>';

const CONDITIONS = [
  'level',
  'contains',
  'regex',
  'template',
  'cause',
  'logger',
  'exception',
  'files',
  'scope',
] as const;

export function hasCondition(conditions: Conditions): boolean {
  return CONDITIONS.some((key) => conditions[key] !== undefined);
}

/** Conditions as a phrase, such as `error containing "declined"`. `show` may mask each of their texts. */
export function describe(conditions: Conditions, show = (text: string) => text): string {
  const { level, files } = conditions;
  const [scope, ...others] = [conditions.scope ?? []].flat();
  const [contains, regex, template, cause, logger, exception] = (
    ['contains', 'regex', 'template', 'cause', 'logger', 'exception'] as const
  ).map((key) => conditions[key] && show(conditions[key]));
  return [
    level === NO_LEVEL ? 'a line with no level' : (level ?? 'a record'),
    contains !== undefined && `containing "${contains}"`,
    regex !== undefined && `matching /${regex}/`,
    template !== undefined && `like "${template}"`,
    logger !== undefined && `from ${logger}`,
    exception !== undefined && `with ${exception}`,
    cause !== undefined && cause !== NO_CAUSE && `caused by "${cause}"`,
    files !== undefined && `in ${files.join(' or ')}`,
    scope !== undefined && `during "${show(scope)}"${others.length > 0 ? ` or ${others.length} more` : ''}`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function nameOf(rule: Pick<Rule, 'id' | 'location'>): string {
  return rule.location === undefined || rule.location === rule.id ? rule.id : `"${rule.id}" (${rule.location})`;
}
