import type { Group } from '../policy/finding';
import type { Notice } from '../trouble';
import { sectionsByTest, titleOf } from './by-test';
import { chart } from './chart';
import { FILTER_SCRIPT, STYLE } from './html-assets';
import { causeOf, facts, headline, isSevere, labelOf, MARKS, number, placeOf, shortened } from './phrases';
import type { Report } from './report';
import { allowYaml } from './rule-yaml';
import { markup } from './sanitise';
import { configNameOf, type View } from './view';

const LONGEST_RECORD = 50_000;
const OPEN_KINDS = 3;

function kind({ example, template, count, suggestion }: Group, position: number, view: View): string {
  const about = [
    example.scope && `In "${example.scope}".`,
    example.logger && `Logger: ${example.logger}.`,
    example.note,
  ]
    .filter(Boolean)
    .join(' ');
  // Kinds that share a message must differ while they are folded too.
  const detail = example.cause || example.exception;
  const thrown = detail ? ` <code class="soft">${markup(shortened(detail, 100))}</code>` : '';
  const context = example.context?.length
    ? `<pre class="soft" aria-label="The lines before it">${markup(shortened(example.context.join('\n'), LONGEST_RECORD))}</pre>`
    : '';
  const cause = example.cause ? `<p>${markup(causeOf(example) as string)}</p>` : '';
  return `<details${position < OPEN_KINDS ? ' open' : ''}><summary><span class="soft place">${markup(placeOf(example))}</span>
<b class="${isSevere(example) ? 'severe' : 'mild'}">${labelOf(example)}${count > 1 ? ` ×${number(count)}` : ''}</b> ${markup(shortened(template, 300))}${thrown}</summary><div>
${context}<pre>${markup(shortened(example.text, LONGEST_RECORD))}</pre>${cause}${about && `<p>${markup(about)}</p>`}
${suggestion ? `<p class="soft">If this is expected, add to ${markup(configNameOf(view))}:</p><pre>${markup(allowYaml([suggestion]).join('\n'))}</pre>` : ''}</div></details>`;
}

function kindsByTest(report: Report, view: View): string[] {
  return sectionsByTest(report).map((test, position) => {
    const [name, problems] = titleOf(test);
    const kinds = test.groups.map((group) =>
      kind({ ...group, example: { ...group.example, scope: test.name } }, position, view),
    );
    return `<article><h3>${markup(name)} <span class="soft">${problems}</span></h3>${kinds.join('\n')}</article>`;
  });
}

function noticeList(title: string, list: readonly Notice[], style: string): string {
  if (list.length === 0) return '';
  return `<section><h2 class="${style}">${title}</h2><ul>${list.map(({ message }) => `<li>${markup(message)}</li>`).join('')}</ul></section>`;
}

function table(title: string, heads: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  if (rows.length === 0) return '';
  const cell = (value: string | number, column: number) => {
    const style = typeof value === 'number' ? 'number' : heads[column] === 'Status' ? markup(value) : '';
    return `<td class="${style}" data-head="${heads[column]}">${typeof value === 'number' ? number(value) : markup(value)}</td>`;
  };
  const head = heads
    .map((text, column) => `<th${typeof rows[0]?.[column] === 'number' ? ' class="number"' : ''}>${text}</th>`)
    .join('');
  return `<section><h2>${title}</h2><div class="table"><table><tr>${head}</tr>\n${rows.map((row) => `<tr>${row.map(cell).join('')}</tr>`).join('\n')}</table></div></section>`;
}

/** One file that needs nothing else, and whose policy lets it fetch nothing. */
export function htmlReport(report: Report, view: View): string {
  const { createHash } = process.getBuiltinModule('node:crypto');
  const { verdict, groups, rules, expectations, sources } = report;
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(FILTER_SCRIPT).digest('base64')}'`;
  const kinds = `<section><h2>${view.byTest ? 'Findings by test' : 'Kinds of finding'}</h2><input id="filter" type="search" placeholder="Filter by text, level, file or test" aria-label="Filter">
${(view.byTest ? kindsByTest(report, view) : groups.map((group, position) => kind(group, position, view))).join('\n')}
<p id="none" class="soft" hidden>No kind matches.</p></section><script>${FILTER_SCRIPT}</script>`;
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>logcheck: ${headline(report)}</title><style>${STYLE}</style></head><body>
<header><p class="soft">logcheck</p><h1 class="${verdict}">${MARKS[verdict]} ${headline(report)}</h1><p class="soft">${facts(report).join(' · ')}</p></header>
${noticeList('Not checked', report.errors, 'severe')}
${chart(report.findings)}
${groups.length > 0 ? kinds : ''}
${noticeList('Notices', report.notices, 'mild')}
${table(
  'What was read',
  ['Source', 'Format', 'Lines', 'Bytes'],
  sources.map(({ name, format, lines, bytes }) => [name, format, lines, bytes]),
)}
${table(
  'Allow rules',
  ['Rule', 'Matches', 'Hits', 'Status', 'Reason'],
  rules.map(({ id, matches, hits, status, reason }) => [id, matches, hits, status, reason ?? '']),
)}
${table(
  'Expectations',
  ['Rule', 'Matches', 'Hits', 'Wanted'],
  expectations.map(({ id, matches, hits, min, max }) => [
    id,
    matches,
    hits,
    max === undefined ? `${min} or more` : min === max ? `exactly ${min}` : `${min} to ${max}`,
  ]),
)}
</body></html>
`;
}
