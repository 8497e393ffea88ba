import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FIXTURES = join(import.meta.dirname, '../../fixtures/logs');
const LEVELS = { T: 'trace', D: 'debug', I: 'info', W: 'warn', E: 'error', F: 'fatal', '-': undefined };
const MARKS = { message: /«(.*)»/, logger: /‹(.*?)›/, timestamp: /⟦(.*)⟧/, exception: /⟨(.*)⟩/ };

function parseSample(block) {
  const [name, ...rows] = block.replace(/\n$/, '').split('\n');
  const records = [];
  const harmless = [];
  const lines = rows.map((row, index) => {
    const marked = row.slice(2).replaceAll('→', '\t');
    if (row[0] === '~') {
      harmless.push(index + 1);
      return marked;
    }
    if (row[0] !== '+') records.push({ line: index + 1, level: LEVELS[row[0]] });
    const record = Object.assign(records.at(-1), { endLine: index + 1 });
    for (const [field, mark] of Object.entries(MARKS)) {
      const value = mark.exec(marked)?.[1];
      if (value !== undefined) record[field] = value.replace(/[⟨⟩]/g, '').replaceAll('\\"', '"');
    }
    return marked.replace(/[«»‹›⟦⟧⟨⟩]/g, '');
  });
  return { name, text: `${lines.join('\n')}\n`, lines, records, harmless };
}

/** The annotated logs, whose notation fixtures/logs/README.md explains. */
export const ANNOTATED = readdirSync(join(FIXTURES, 'annotated')).flatMap((file) =>
  readFileSync(join(FIXTURES, 'annotated', file), 'utf8')
    .split(/^# /m)
    .slice(1)
    .map(parseSample),
);

/** What real libraries and servers wrote, with the first line and the level of each record. */
export const CAPTURED = readdirSync(join(FIXTURES, 'captured'))
  .filter((file) => file.endsWith('.log'))
  .map((name) => {
    const path = join(FIXTURES, 'captured', name);
    const { records, unlabelled = [] } = JSON.parse(readFileSync(path.replace(/log$/, 'truth.json'), 'utf8'));
    return { name, text: readFileSync(path, 'utf8'), records, unlabelled };
  });

const recordsIn = (name, lines, records, ends) =>
  records.map(({ line, level }, index) => ({
    name,
    fails: level === 'error' || level === 'fatal',
    text: `${lines.slice(line - 1, ends[index]).join('\n')}\n`,
  }));

/** Each record of all those logs by itself, with whether it is an error or worse. */
export const RECORDS = [
  ...ANNOTATED.flatMap(({ name, lines, records }) =>
    recordsIn(
      name,
      lines,
      records,
      records.map(({ endLine }) => endLine),
    ),
  ),
  ...CAPTURED.flatMap(({ name, text, records, unlabelled }) => {
    const lines = text.replace(/\n$/, '').split('\n');
    const starts = [...records.map(({ line }) => line), ...unlabelled.map(([first]) => first), lines.length + 1];
    return recordsIn(
      name,
      lines,
      records,
      records.map(({ line }) => Math.min(...starts.filter((start) => start > line)) - 1),
    );
  }),
];

/** What runners and multiplexers put on every line. Some are in the table of prefixes, and others known by their form. */
export const PREFIXES = [
  'api-1  | ',
  '2fa-1  | ',
  '# ',
  '[api] ',
  '[0] ',
  '(worker) ',
  'packages/api test: ',
  'shop-7d9f8b6c5-x2k4q api ',
  '0|api  | ',
  '2026-01-05T10:00:01.1234567Z ',
  'Jan 05 10:00:01 ci-7 shopd[41]: ',
  'app-1  | replica-2: ',
  'remote: ',
  '12: ',
  '   2026-01-05T10:00:01.12+0000 [APP/PROC/WEB/0] ERR ',
  '    ',
  '\t',
];
