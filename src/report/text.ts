import type { Finding } from '../policy/finding';
import type { Notice } from '../trouble';
import { sectionsByTest, type TestSection, titleOf } from './by-test';
import { type Paint, paintOf } from './paint';
import { causeOf, facts, headline, isSevere, labelOf, MARKS, number, placeOf, plural, shortened } from './phrases';
import type { Report } from './report';
import { allowYaml } from './rule-yaml';
import { printable, printableLine } from './sanitise';
import { configNameOf, contextOf, type View } from './view';
import { wrapped } from './wrap';

const SHOWN_KINDS = 50;
const KINDS_OF_A_TEST = 5;
const SHOWN_SUGGESTIONS = 10;
const SHOWN_NOTICES = 10;
const RECORD_LINES = 3;
const LONGEST_LINE = 400;

export interface TextStyle extends View {
  readonly colour?: boolean | undefined;
  /** The terminal's width. Without one, nothing is wrapped. */
  readonly columns?: number | undefined;
  /** How many kinds of finding, or tests, are shown. */
  readonly kinds?: number | undefined;
}

function unfolded(line: string): string {
  return line.replace(/\\\\|(?:\\r)?\\n(\\t)?/g, (sequence, tab) =>
    sequence === '\\\\' ? sequence : tab ? '\n\t' : '\n',
  );
}

/** The lines of a record that say most: its start, and the line that names its exception, wherever that is. */
function excerpt({ text, kind, exception, message, line, truncated }: Finding): {
  lines: string[];
  rest: string | undefined;
} {
  // A structured record holds its trace with the line breaks escaped.
  const whole = exception !== undefined && !text.includes('\n') ? unfolded(text) : text;
  if (kind === 'expectation' && line === undefined) return { lines: whole.split('\n'), rest: undefined };
  let count = 1;
  for (let at = whole.indexOf('\n'); at >= 0; at = whole.indexOf('\n', at + 1)) count++;
  const lines = whole.split('\n', count === RECORD_LINES + 1 ? count : RECORD_LINES);
  const names = (shown: string) => exception === undefined || shown.includes(exception);
  const thrown = lines.some(names) ? undefined : whole.split('\n').findLast(names);
  const hidden = count - lines.length - Number(thrown !== undefined);
  if (thrown !== undefined) lines.push('…', thrown);
  // In a structured record the message is hard to find, and in a long one it may lie beyond what is shown.
  const buried = (shown: string) =>
    shown.length > LONGEST_LINE && !shown.slice(0, LONGEST_LINE).includes(message.slice(0, 40));
  if (message !== '' && message !== lines[0] && (text.startsWith('{') || buried(lines[0] as string)))
    lines.unshift(message);
  return {
    lines,
    rest: hidden > 0 ? `… ${number(hidden)}${truncated ? '+' : ''} more ${hidden === 1 ? 'line' : 'lines'}` : undefined,
  };
}

/** Words a report for a terminal or a build log. */
export class TextPrinter {
  private readonly paint: Paint;
  private readonly width: number;

  constructor(private readonly style: TextStyle = {}) {
    this.paint = paintOf(style.colour ?? false);
    this.width = Math.max(40, style.columns || Number.POSITIVE_INFINITY);
  }

  /** Without the errors, which belong on stderr. Kinds in `shown` have been printed already. */
  report(report: Report, shown: ReadonlySet<string> = new Set()): string {
    const fresh = report.groups.filter(({ fingerprint }) => !shown.has(fingerprint));
    const blocks = [
      ...(this.style.byTest
        ? this.listed(sectionsByTest(report), 'test', (section) => this.test(section))
        : this.listed(fresh, 'kind', ({ example, count }) => this.finding(example, count))),
      this.suggestions(report),
      this.notices(report.notices) + this.summary(report),
    ];
    return blocks.filter(Boolean).join('\n');
  }

  private listed<Item>(items: readonly Item[], noun: string, block: (item: Item) => string): string[] {
    const blocks = items.slice(0, this.style.kinds ?? SHOWN_KINDS).map(block);
    const more = items.length - blocks.length;
    return [...blocks, more > 0 ? `… and ${plural(more, `more ${noun}`)}. "--report html=FILE" lists them all.\n` : ''];
  }

  private test(section: TestSection): string {
    const [name, problems] = titleOf(section);
    const groups = section.groups.slice(0, KINDS_OF_A_TEST);
    const more = groups.reduce((left, { count }) => left - count, section.count);
    return [
      `${this.paint.bold(printable(`● ${printableLine(name)}`))} · ${problems}\n`,
      ...groups.map(({ example, count }) => this.finding({ ...example, scope: undefined }, count)),
      more > 0 ? `… and ${number(more)} more.\n` : '',
    ].join('');
  }

  finding(finding: Finding, count = 1): string {
    const { paint } = this;
    const { lines, rest } = excerpt(finding);
    const heading = [
      finding.source !== undefined && paint.bold(printableLine(placeOf(finding))),
      (isSevere(finding) ? paint.red : paint.yellow)(labelOf(finding)),
      count > 1 && `×${number(count)}`,
      finding.scope !== undefined && `in "${printableLine(finding.scope)}"`,
    ];
    const context = contextOf(finding, this.style);
    const rows = [
      heading.filter(Boolean).join('  '),
      ...this.quoted(context.map((line) => `┊ ${line}`)).map((row) => paint.dim(row)),
      ...this.quoted(lines),
    ];
    if (rest) rows.push(paint.dim(`  │     ${rest}`));
    const showsCause = lines.some((line) => line.slice(0, LONGEST_LINE).includes(finding.cause ?? ''));
    if (!showsCause) rows.push(...this.quoted([causeOf(finding) as string]));
    if (finding.note) rows.push(...this.hanging('  ↳ ', printableLine(finding.note)).map((row) => paint.cyan(row)));
    return `${rows.join('\n')}\n`;
  }

  /** Lines that have come since a finding was printed. */
  continuation({ text }: Finding): string {
    return text && `${this.quoted(text.split('\n')).join('\n')}\n`;
  }

  /** Lines of a record, behind a gutter that keeps a CI's problem matchers off them. */
  private quoted(lines: readonly string[]): string[] {
    return lines
      .flatMap((line) => wrapped(printable(shortened(line, LONGEST_LINE)).replaceAll('\t', '    '), this.width - 4))
      .map((row) => `  ${this.paint.dim('│')} ${row}`);
  }

  notices(notices: readonly Notice[]): string {
    const seen = new Map<string, number>();
    const rows = notices.flatMap(({ code, message }) => {
      seen.set(code, (seen.get(code) ?? 0) + 1);
      if ((seen.get(code) as number) > SHOWN_NOTICES) return [];
      return message
        .split('\n')
        .flatMap((line, position) => this.hanging(position === 0 ? '! ' : '!   ', printableLine(line.trim())));
    });
    for (const [code, count] of seen)
      if (count > SHOWN_NOTICES)
        rows.push(`! … and ${number(count - SHOWN_NOTICES)} more "${printableLine(code)}" notices.`);
    return rows.map((row) => `${this.paint.yellow(row)}\n`).join('');
  }

  errors(errors: readonly Notice[]): string {
    const rows = errors
      .flatMap(({ message }) => printable(message).split('\n'))
      .flatMap((line) => wrapped(line, this.width));
    return rows.map((row) => `${this.paint.red(printable(row))}\n`).join('');
  }

  summary(report: Report): string {
    const { paint } = this;
    const verdict = (report.verdict === 'pass' ? paint.green : paint.red)(
      paint.bold(`${MARKS[report.verdict]} ${headline(report)}`),
    );
    return `${[verdict, ...facts(report)].join(' · ')}\n`;
  }

  /** The rules start in the first column, as they must in a config that has other keys. */
  private suggestions({ groups, read }: Report): string {
    const rules = groups.flatMap(({ suggestion }) => suggestion ?? []);
    if (rules.length === 0) return '';
    const config = printableLine(configNameOf(this.style));
    const rows = [
      `If ${rules.length === 1 ? 'this is' : 'these are'} expected, add to ${config}:`,
      ...allowYaml(rules.slice(0, SHOWN_SUGGESTIONS)),
    ];
    const command = `"logcheck baseline" with the same ${read === 'new' ? 'flags' : 'files and flags'}`;
    if (rules.length > SHOWN_SUGGESTIONS)
      rows.push('', `To accept all ${number(rules.length)} kinds for now, run ${command}.`);
    return `${rows.join('\n')}\n`;
  }

  private hanging(mark: string, text: string): string[] {
    return wrapped(text, this.width - mark.length).map((row, position) =>
      printable((position === 0 ? mark : ' '.repeat(mark.length)) + row),
    );
  }
}

export function textReport(report: Report, style?: TextStyle): string {
  const printer = new TextPrinter(style);
  return printer.errors(report.errors) + printer.report(report);
}
