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
import { testsOf } from './by-test';
import { FINGERPRINT_VERSION, joinTests, REPORT_VERSION, type Report, verdictOf } from './report';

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

/** Gives the kinds in reports of the first release their present fingerprint, where only one kind can be meant. */
function upgraded(parts: readonly Report[]): Report[] {
  const successors = new Map<string | undefined, Group | undefined>();
  for (const group of parts.flatMap((part) => (part.fingerprintVersion ? part.groups : []))) {
    const former = group.formerFingerprint ?? group.fingerprint;
    const isAlone = !successors.has(former) || successors.get(former)?.fingerprint === group.fingerprint;
    successors.set(former, isAlone ? group : undefined);
  }
  const renamed = (finding: Finding) => ({
    ...finding,
    fingerprint: successors.get(finding.fingerprint)?.fingerprint ?? finding.fingerprint,
  });
  return parts.map((part) => {
    if (part.fingerprintVersion) return part;
    const groups = part.groups.map((group) => ({
      ...(successors.get(group.fingerprint) ?? group),
      count: group.count,
    }));
    return { ...part, findings: part.findings.map(renamed), groups };
  });
}

/** The exit code of a shard's command is not that of the merge. */
function noticeOfShard(name: string, notice: Notice): Notice {
  if (notice.code !== 'command-failed') return notice;
  const outcome = notice.message.replace(/^The/, 'the').replace(/(?:, so logcheck does too)?\.$/, '');
  return { ...notice, message: `In the shard of ${name}, ${outcome}. "merge" judges only the logs.` };
}

/** For each rule, the hits over its limit that no shard could see. They join the kind of those that one did see. */
function overLimit(rules: readonly RuleUsage[], parts: readonly Report[]): Group[] {
  const excess = ({ hits, max }: RuleUsage) => Math.max(0, hits - (max ?? hits));
  const reported = parts.flatMap((part) => part.rules).filter((rule) => excess(rule) > 0);
  return rules.flatMap((rule) => {
    const unseen =
      excess(rule) && excess(rule) - sum(reported, (other) => (ruleKey(other) === ruleKey(rule) ? excess(other) : 0));
    const message = `rule ${nameOf(rule)} for ${rule.matches} had ${rule.hits} hits in all shards, over its limit (max: ${rule.max})`;
    if (unseen <= 0) return [];
    const finding = findingAbout('over-limit', message, { rule: rule.id, location: rule.location });
    const seen = parts
      .filter((part) => part.rules.some((other) => ruleKey(other) === ruleKey(rule)))
      .flatMap((part) => part.groups)
      .find(({ example }) => example.kind === 'over-limit' && example.rule === rule.id);
    return groupOf({ ...finding, fingerprint: seen?.fingerprint ?? finding.fingerprint }, unseen);
  });
}

/** One report for the shards of a suite, by their names. Limits, expectations and unused rules are judged anew over the whole. */
export function combine(
  named: ReadonlyMap<string, Report>,
  trouble: readonly Notice[],
  maxFindings: number,
  today: string,
): Report {
  const parts = upgraded([...named.values()]);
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
    [...named]
      .flatMap(([name, part]) => part.notices.map((notice) => noticeOfShard(name, notice)))
      .filter(({ code }) => !code.startsWith('rule-')),
    (notice) => notice.message,
    (first) => first,
  );
  const tests = joinTests(parts.flatMap(testsOf));
  return {
    version: REPORT_VERSION,
    fingerprintVersion: FINGERPRINT_VERSION,
    verdict: verdictOf(total, errors),
    total,
    findings: [
      ...parts.flatMap((part) => part.findings).filter((finding) => !isAboutTheWhole(finding)),
      ...added.map(({ example }) => example),
    ].slice(0, maxFindings),
    groups: worstFirst(groups),
    tests: tests.length > 0 ? tests : undefined,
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
