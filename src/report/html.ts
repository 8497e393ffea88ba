import type { Group } from '../policy/finding';
import type { Notice } from '../trouble';
import { chart } from './chart';
import { FILTER_SCRIPT, STYLE } from './html-assets';
import { facts, headline, isSevere, labelOf, MARKS, number, placeOf, shortened } from './phrases';
import type { Report } from './report';
import { allowYaml } from './rule-yaml';
import { markup } from './sanitise';

const LONGEST_RECORD = 50_000;
const OPEN_KINDS = 3;

function kind({ example, template, count, suggestion }: Group, position: number): string {
  const about = [
    example.scope && `In "${example.scope}".`,
    example.logger && `Logger: ${example.logger}.`,
    example.note,
  ]
    .filter(Boolean)
    .join(' ');
  const thrown = example.exception ? ` <code class="soft">${markup(shortened(example.exception, 100))}</code>` : '';
  return `<details${position < OPEN_KINDS ? ' open' : ''}><summary><span class="soft place">${markup(placeOf(example))}</span>
<b class="${isSevere(example) ? 'severe' : 'mild'}">${labelOf(example)}${count > 1 ? ` ×${number(count)}` : ''}</b> ${markup(shortened(template, 300))}${thrown}</summary><div>
<pre>${markup(shortened(example.text, LONGEST_RECORD))}</pre>${about && `<p>${markup(about)}</p>`}
${suggestion ? `<p class="soft">If this is expected, add to .logcheck.yml:</p><pre>${markup(allowYaml([suggestion]).join('\n'))}</pre>` : ''}</div></details>`;
}

function remarks(title: string, list: readonly Notice[], style: string): string {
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
export function htmlReport(report: Report): string {
  const { createHash } = process.getBuiltinModule('node:crypto');
  const { verdict, groups, rules, expectations, sources } = report;
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(FILTER_SCRIPT).digest('base64')}'`;
  const kinds = `<section><h2>Kinds of finding</h2><input id="filter" type="search" placeholder="Filter by text, level, file or test" aria-label="Filter">
${groups.map(kind).join('\n')}
<p id="none" class="soft" hidden>No kind matches.</p></section><script>${FILTER_SCRIPT}</script>`;
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>logcheck: ${headline(report)}</title><style>${STYLE}</style></head><body>
<header><p class="soft">logcheck</p><h1 class="${verdict}">${MARKS[verdict]} ${headline(report)}</h1><p class="soft">${facts(report).join(' · ')}</p></header>
${remarks('Not checked', report.errors, 'severe')}
${chart(report.findings)}
${groups.length > 0 ? kinds : ''}
${remarks('Notices', report.notices, 'mild')}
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
