import type { Group } from '../policy/finding';
import { facts, labelOf, placeOf, plural, shortened } from './phrases';
import type { Report } from './report';
import { markup, printableLine } from './sanitise';

const LONGEST_RECORD = 20_000;

function attribute(text: string): string {
  return markup(printableLine(shortened(text, 300)));
}

/** GitLab keeps only the first test case of each name, and takes the message from the body. */
function failure({ example, template, count, fingerprint }: Group): string {
  const name = `${labelOf(example)}: ${shortened(template, 200)} (${fingerprint.slice(0, 8)})`;
  const where = [placeOf(example), plural(count, 'time'), example.scope && `in "${example.scope}"`]
    .filter(Boolean)
    .join(', ');
  const body = [where, shortened(example.text, LONGEST_RECORD), example.note].filter(Boolean).join('\n');
  const file = example.source === undefined ? '' : ` file="${attribute(example.source)}"`;
  return `<testcase classname="logcheck" name="${attribute(name)}"${file}><failure type="${example.kind}" message="${attribute(example.message)}">${markup(body)}</failure></testcase>`;
}

/** A failing test case for each kind of finding, and one in error for each reason why the check is incomplete. */
export function junitReport(report: Report): string {
  const errors = report.errors.map(
    ({ code, message }, position) =>
      `<testcase classname="logcheck" name="not checked: ${attribute(code)} (${position + 1})"><error message="${attribute(message)}">${markup(message)}</error></testcase>`,
  );
  const cases =
    report.verdict === 'pass'
      ? ['<testcase classname="logcheck" name="nothing unexpected was logged"/>']
      : [...report.groups.map(failure), ...errors];
  const counts = `name="logcheck" tests="${cases.length}" failures="${report.groups.length}" errors="${errors.length}"`;
  const output = [facts(report).join(', '), ...report.notices.map(({ message }) => message)].join('\n');
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite ${counts}>`,
    ...[...cases, `<system-out>${markup(output)}</system-out>`].map((element) => `    ${element}`),
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
