import { type Finding, findingAbout, type Group, groupOf } from '../policy/finding';
import { worstFirst } from '../policy/findings';
import { nameOf } from '../policy/rules/rule';
import {
  expectationFindings,
  expiryNotices,
  type RuleUsage,
  statusOf,
  unusedRuleFindings,
  unusedRuleNotices,
} from '../policy/rules/usage';
import type { Notice } from '../trouble';
import { REPORT_VERSION, type Report, verdictOf } from './report';

const sum = <Item>(items: readonly Item[], amount: (item: Item) => number) =>
  items.reduce((total, item) => total + amount(item), 0);

function join<Item>(items: readonly Item[], keyOf: (item: Item) => string, add: (a: Item, b: Item) => Item): Item[] {
  const joined = new Map<string, Item>();
  for (const item of items) {
    const earlier = joined.get(keyOf(item));
    joined.set(keyOf(item), earlier ? add(earlier, item) : item);
  }
  return [...joined.values()];
}

/** Shards with different configs may use one line, and so one id, for different rules. */
function ruleKey({ id, matches }: Pick<RuleUsage, 'id' | 'matches'>): string {
  return `${id}\0${matches}`;
}

/** A shard's opinion of what only the whole suite can show. A finding with an `endLine` is a record, and stands. */
function isAboutTheWhole({ kind, rule, endLine }: Finding): boolean {
  return kind === 'unused-rule' || (kind === 'expectation' && rule !== undefined && endLine === undefined);
}

/** For each rule, the hits over its limit that no shard could see. */
function overLimit(rules: readonly RuleUsage[], parts: readonly Report[]): Group[] {
  const excess = ({ hits, max }: RuleUsage) => Math.max(0, hits - (max ?? hits));
  const reported = parts.flatMap((part) => part.rules).filter((rule) => excess(rule) > 0);
  return rules.flatMap((rule) => {
    const unseen =
      excess(rule) && excess(rule) - sum(reported, (other) => (ruleKey(other) === ruleKey(rule) ? excess(other) : 0));
    const message = `rule ${nameOf(rule)} for ${rule.matches} had ${rule.hits} hits in all shards, over its limit (max: ${rule.max})`;
    return unseen > 0
      ? groupOf(findingAbout('over-limit', message, { rule: rule.id, location: rule.location }), unseen)
      : [];
  });
}

/** One report for the shards of a suite, by their names. Limits, expectations and unused rules are judged anew over the whole. */
export function combine(
  named: ReadonlyMap<string, Report>,
  trouble: readonly Notice[],
  maxFindings: number,
  today: string,
): Report {
  const parts = [...named.values()];
  const errors = [
    ...trouble,
    ...[...named].flatMap(([name, part]) =>
      part.errors.map((error) => ({ ...error, message: `${name} is incomplete: ${error.message}` })),
    ),
  ];
  const complete = errors.length === 0;
  const failOnUnusedRules = parts.some((part) => part.failOnUnusedRules);
  const rules = join(
    parts.flatMap((part) => part.rules),
    ruleKey,
    (a, b) => ({
      ...a,
      hits: a.hits + b.hits,
      status: statusOf(a.hits + b.hits, a.max, a.status === 'expired' || b.status === 'expired'),
    }),
  );
  const expectations = join(
    parts.flatMap((part) => part.expectations),
    ruleKey,
    (a, b) => ({ ...a, hits: a.hits + b.hits }),
  );
  const exceeded = overLimit(rules, parts);
  const judged = [
    ...expectationFindings(expectations, !complete),
    ...(complete && failOnUnusedRules ? unusedRuleFindings(rules) : []),
  ];
  const added = [...exceeded, ...judged.map((finding) => groupOf(finding))];
  const given = parts.flatMap((part) => part.groups);
  const counts = (groups: readonly Group[]) => sum(groups, (group) => group.count);
  const total =
    sum(parts, (part) => part.total) - counts(given.filter(({ example }) => isAboutTheWhole(example))) + counts(added);
  const groups = join(
    [...given.filter(({ example }) => !isAboutTheWhole(example)), ...added],
    (group) => group.fingerprint,
    (a, b) => ({ ...a, count: a.count + b.count }),
  );
  const notices = join(
    parts.flatMap((part) => part.notices).filter(({ code }) => !code.startsWith('rule-')),
    (notice) => notice.message,
    (first) => first,
  );
  return {
    version: REPORT_VERSION,
    verdict: verdictOf(total, errors),
    total,
    findings: [
      ...parts.flatMap((part) => part.findings).filter((finding) => !isAboutTheWhole(finding)),
      ...added.map(({ example }) => example),
    ].slice(0, maxFindings),
    groups: worstFirst(groups),
    sources: parts.flatMap((part) => part.sources),
    rules,
    expectations,
    notices: [
      ...notices,
      ...expiryNotices(rules, today),
      ...(complete && !failOnUnusedRules ? unusedRuleNotices(rules) : []),
    ],
    errors,
    warnings: sum(parts, (part) => part.warnings),
    allowed: sum(parts, (part) => part.allowed) - counts(exceeded),
    read: parts.length > 0 && parts.every((part) => part.read === 'whole') ? 'whole' : 'new',
    failOnUnusedRules,
  };
}
