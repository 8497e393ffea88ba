import type { Finding, Group } from '../policy/finding';
import { sectionsByTest, type TestSection, titleOf } from './by-test';
import { causeOf, facts, labelOf, placeOf, plural, shortened } from './phrases';
import type { Report } from './report';
import { markup, printableLine } from './sanitise';
import { contextOf, type View } from './view';

const LONGEST_RECORD = 20_000;
const KINDS_OF_A_TEST = 10;

function attribute(text: string): string {
  return markup(printableLine(shortened(text, 300)));
}

/** The class name is how logcheck knows its own report again. Jenkins's xUnit refuses any further attribute. */
function testCase(name: string, outcome = ''): string {
  return `<testcase classname="logcheck" name="${markup(printableLine(name))}" time="0"${outcome ? `>${outcome}</testcase>` : '/>'}`;
}

function described({ example, count }: Group, view: View): string {
  const where = [placeOf(example), plural(count, 'time'), example.scope && `in "${example.scope}"`];
  const context = contextOf(example, view).map((line) => `┊ ${line}`);
  const lines = [where.filter(Boolean).join(', '), ...context, shortened(example.text, LONGEST_RECORD)];
  return [...lines, causeOf(example), example.note].filter(Boolean).join('\n');
}

/** GitLab keeps only the first test case of each name, and takes the message from the body. */
function failure(name: string, first: Pick<Finding, 'kind' | 'message'>, body: string): string {
  return testCase(
    name,
    `<failure type="${first.kind}" message="${attribute(first.message)}">${markup(body)}</failure>`,
  );
}

function failureOfKind(group: Group, view: View): string {
  const { example, template, fingerprint } = group;
  const name = `${labelOf(example)}: ${shortened(template, 200)} (${fingerprint.slice(0, 8)})`;
  return failure(name, example, described(group, view));
}

function failureOfTest(section: TestSection, view: View): string {
  const [name, problems] = titleOf(section);
  const body = [problems, ...section.groups.slice(0, KINDS_OF_A_TEST).map((group) => described(group, view))].join(
    '\n\n',
  );
  return failure(name, section.groups[0]?.example ?? { kind: 'level', message: problems }, body);
}

/** A failing test case for each kind of finding or each guilty test, and one in error for each reason why the check is incomplete. */
export function junitReport(report: Report, view: View): string {
  const failures = view.byTest
    ? sectionsByTest(report).map((section) => failureOfTest(section, view))
    : report.groups.map((group) => failureOfKind(group, view));
  const errors = report.errors.map(({ code, message }, position) =>
    testCase(
      `not checked: ${code} (${position + 1})`,
      `<error message="${attribute(message)}">${markup(message)}</error>`,
    ),
  );
  const cases = report.verdict === 'pass' ? [testCase('nothing unexpected was logged')] : [...failures, ...errors];
  const counts = `name="logcheck" tests="${cases.length}" failures="${failures.length}" errors="${errors.length}" time="0"`;
  const output = [facts(report).join(', '), ...report.notices.map(({ message }) => message)].join('\n');
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite ${counts} skipped="0">`,
    ...[...cases, `<system-out>${markup(output)}</system-out>`].map((element) => `    ${element}`),
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
