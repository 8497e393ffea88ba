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
