import { type Finding, type Group, groupOf } from '../policy/finding';
import { plural } from './phrases';
import { type GuiltyTest, joinTests, type Report } from './report';

/** The findings of one test, or those outside any. */
export interface TestSection {
  readonly name: string | undefined;
  readonly count: number;
  /** Its listed findings, by kind. They may be fewer than it has. */
  readonly groups: readonly Group[];
}

/** A report of the first release has no list of tests, but its findings have scopes. */
export function testsOf({ tests, findings }: Report): GuiltyTest[] {
  return (
    tests ??
    joinTests(
      findings.flatMap(({ scope, source, line, level, message }) =>
        scope === undefined ? [] : { name: scope, count: 1, source, line, level, message },
      ),
    )
  );
}

export function sectionsByTest(report: Report): TestSection[] {
  const kinds = new Map(report.groups.map((group) => [group.fingerprint, group]));
  const listed = new Set(report.findings.map(({ fingerprint }) => fingerprint));
  const unlisted = report.groups.flatMap(({ fingerprint, example }) => (listed.has(fingerprint) ? [] : example));
  const byScope = new Map<string | undefined, Map<string, Group>>();
  for (const finding of [...report.findings, ...unlisted]) {
    const groups = byScope.get(finding.scope) ?? new Map<string, Group>();
    byScope.set(finding.scope, groups);
    const group = groups.get(finding.fingerprint);
    if (group) group.count++;
    else
      groups.set(finding.fingerprint, {
        ...(kinds.get(finding.fingerprint) ?? groupOf(finding)),
        example: finding,
        count: 1,
      });
  }
  const groupsOf = (name: string | undefined) => [...(byScope.get(name)?.values() ?? [])];
  const sections = testsOf(report).map(({ name, count, ...first }): TestSection => {
    const outline: Finding = { kind: first.level ? 'level' : 'output', text: first.message, fingerprint: '', ...first };
    return { name, count, groups: byScope.has(name) ? groupsOf(name) : [groupOf(outline)] };
  });
  const others = report.total - sections.reduce((sum, { count }) => sum + count, 0);
  return others > 0 ? [...sections, { name: undefined, count: others, groups: groupsOf(undefined) }] : sections;
}

export function titleOf({ name, count }: TestSection): [name: string, problems: string] {
  return [name ?? 'Outside any test', plural(count, 'problem')];
}
