import type { Notice } from '../../trouble';
import { type Finding, findingAbout } from '../finding';
import { type AllowRule, nameOf } from './rule';

const DAY_MS = 86_400_000;
const WARNING_DAYS = 14;

export const RULE_STATUSES = ['used', 'unused', 'expired', 'over-limit'] as const;

/** How an allow rule fared. */
export interface RuleUsage {
  id: string;
  hits: number;
  status: (typeof RULE_STATUSES)[number];
  from: AllowRule['from'];
  /** The rule's conditions, in words. */
  matches: string;
  location?: string | undefined;
  reason?: string | undefined;
  max?: number | undefined;
  expires?: string | undefined;
}

/** How an `expect` entry of the config fared. */
export interface ExpectationUsage {
  id: string;
  hits: number;
  min: number;
  max?: number | undefined;
  matches: string;
  location?: string | undefined;
}

export function statusOf(hits: number, max: number | undefined, expired: boolean): RuleUsage['status'] {
  if (expired) return 'expired';
  if (hits === 0) return 'unused';
  return max !== undefined && hits > max ? 'over-limit' : 'used';
}

function times(count: number): string {
  return count === 1 ? 'once' : `${count} times`;
}

export function expectationFindings(accounts: readonly ExpectationUsage[], partial: boolean): Finding[] {
  return accounts.flatMap(({ id, hits, min, max, matches, location }) => {
    const tooFew = hits < min && !partial;
    if (!tooFew && hits <= (max ?? hits)) return [];
    const bound =
      min === max ? `exactly ${times(min)}` : tooFew ? `at least ${times(min)}` : `at most ${times(max as number)}`;
    const message = `expected ${matches} ${bound}, but it was ${hits === 0 ? 'never logged' : `logged ${times(hits)}`}`;
    return [findingAbout('expectation', message, { rule: id, location })];
  });
}

/** A rule with `max: 0` is meant to stay unused, and one given as a flag cannot rot. */
function isStale(rule: RuleUsage): boolean {
  return rule.status === 'unused' && rule.from !== 'flag' && rule.max !== 0;
}

export function unusedRuleFindings(accounts: readonly RuleUsage[]): Finding[] {
  return accounts.filter(isStale).map((rule) =>
    findingAbout('unused-rule', `the rule for ${rule.matches} excused nothing. Remove it.`, {
      rule: rule.id,
      location: rule.location,
    }),
  );
}

export function expiryNotices(accounts: readonly RuleUsage[], today: string): Notice[] {
  return accounts.flatMap((rule) => {
    const days = (Date.parse(rule.expires ?? '') - Date.parse(today)) / DAY_MS;
    if (days < 0)
      return [
        {
          code: 'rule-expired',
          message: `Rule ${nameOf(rule)} expired on ${rule.expires}. Remove it, or move the date.`,
        },
      ];
    if (!(days <= WARNING_DAYS)) return [];
    const left = days === 0 ? 'today is its last day' : `in ${days} ${days === 1 ? 'day' : 'days'}`;
    return [{ code: 'rule-expires-soon', message: `Rule ${nameOf(rule)} expires on ${rule.expires}, ${left}.` }];
  });
}

export function unusedRuleNotices(accounts: readonly RuleUsage[]): Notice[] {
  const stale = accounts.filter(isStale);
  const baseline = stale.filter((rule) => rule.from === 'baseline');
  const notices = stale
    .filter((rule) => rule.from === 'config')
    .map((rule) => ({ code: 'rule-unused', message: `Rule ${nameOf(rule)} is unused: it excused nothing.` }));
  if (baseline.length === 0) return notices;
  const names = `${baseline.slice(0, 3).map(nameOf).join(', ')}${baseline.length > 3 ? ` and ${baseline.length - 3} more` : ''}`;
  return [
    ...notices,
    { code: 'rule-unused', message: `Unused in the baseline: ${names}. "logcheck baseline --prune" drops them.` },
  ];
}
