import type { Finding, Group } from '../policy/finding';
import { sectionsByTest, titleOf } from './by-test';
import { facts, headline, labelOf, number, placeOf, plural, shortened } from './phrases';
import type { Report } from './report';
import { allowYaml } from './rule-yaml';
import { printable, printableLine } from './sanitise';
import { configNameOf, contextOf, type View } from './view';

/** GitHub drops a step's summary whole when it is over 1 MiB, and a step may write several. */
const BUDGET_BYTES = 300_000;
const LONGEST_RECORD = 4000;
const SHOWN_ROWS = 50;
const KINDS_OF_A_TEST = 10;

function fence(text: string, least: number): string {
  return '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));
}

/** Inside code, nothing is markup, a link or a mention. */
function code(text: string): string {
  const line = printableLine(shortened(text, 300));
  return `${fence(line, 1)} ${line} ${fence(line, 1)}`;
}

function block(text: string, language: string): string {
  return `${fence(text, 3)}${language}\n${text}\n${fence(text, 3)}`;
}

function prose(text: string): string {
  return printableLine(shortened(text, 1000)).replace(/[\\`*_[\]<>&|~@$#]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** The further lines of a notice quote a log. */
function notice(message: string): string {
  const [first = '', ...quoted] = message.split('\n');
  return [prose(first), ...quoted.map((line) => `  - ${code(line.trim())}`)].join('\n');
}

/** The record, and the lines before it. */
export function markdownRecord(example: Finding, view: View): string {
  const context = contextOf(example, view);
  const record = block(printable(shortened(example.text, LONGEST_RECORD)), 'text');
  if (context.length === 0) return record;
  const before = block(printable(shortened(context.join('\n'), LONGEST_RECORD * 5)), 'text');
  return `Before it:\n\n${before}\n\nThe record:\n\n${record}`;
}

function section({ example, count, suggestion }: Group, view: View): string {
  const heading = [
    `**${labelOf(example)}**`,
    count > 1 && `×${number(count)}`,
    example.source && `at ${code(placeOf(example))}`,
    !view.byTest && example.scope && `in ${code(example.scope)}`,
  ];
  return [
    heading.filter(Boolean).join(' '),
    markdownRecord(example, view),
    example.cause && `Cause: ${code(example.cause)}`,
    example.note && `> ${prose(example.note)}`,
    suggestion &&
      `<details><summary>If this is expected, add to ${prose(configNameOf(view))}</summary>\n\n${block(allowYaml([suggestion]).join('\n'), 'yaml')}\n\n</details>`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

function bullets(lines: readonly string[]): string {
  const more = lines.length > SHOWN_ROWS ? [`… and ${number(lines.length - SHOWN_ROWS)} more`] : [];
  return [...lines.slice(0, SHOWN_ROWS), ...more].map((line) => `- ${line}`).join('\n');
}

/** The report's first two lines, for where there is no room for more. */
export function markdownVerdict(report: Report): string {
  return `## ${report.verdict === 'pass' ? '✅' : '❌'} logcheck: ${headline(report)}\n\n${facts(report).join(' · ')}\n`;
}

/** Each is worded only if there is room for it. */
function partsOf(report: Report, view: View): (() => string)[] {
  if (!view.byTest) return report.groups.map((group) => () => section(group, view));
  return sectionsByTest(report).map((test) => () => {
    const [name, problems] = titleOf(test);
    const kinds = test.groups.slice(0, KINDS_OF_A_TEST).map((group) => section(group, view));
    return [`### ${test.name === undefined ? name : code(name)}: ${problems}`, ...kinds].join('\n\n');
  });
}

export function markdownReport(report: Report, view: View = {}): string {
  const parts = partsOf(report, view);
  const sections: string[] = [];
  let bytes = 0;
  for (const part of parts) {
    const text = part();
    bytes += Buffer.byteLength(text);
    if (bytes > BUDGET_BYTES) break;
    sections.push(text);
  }
  const more = parts.length - sections.length;
  const sources = report.sources.map(
    ({ name, format, lines }) => `${code(name)}: ${plural(lines, 'line')}, ${prose(format)}`,
  );
  return `${[
    markdownVerdict(report).trimEnd(),
    bullets(report.errors.map(({ message }) => `**Not checked:** ${prose(message)}`)),
    ...sections,
    more > 0 && `… and ${plural(more, view.byTest ? 'more test' : 'more kind')}.`,
    bullets(report.notices.map(({ message }) => notice(message))),
    sources.length > 0 && `<details><summary>What was read</summary>\n\n${bullets(sources)}\n\n</details>`,
  ]
    .filter(Boolean)
    .join('\n\n')}\n`;
}
