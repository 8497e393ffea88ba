import { expect, test } from 'vitest';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const scan = (config, name = '.logcheck.yml') =>
  new Project({ [name]: config, 'app.log': line('ERROR', 'x') }).cli('scan');

test.each([
  ['files: a.log\nfailon: warn', '2:1', 'Did you mean "failOn"?'],
  ['fail_on_unused_rules: true', '1:1', 'Did you mean "failOnUnusedRules"?'],
  ['ignore: x', '1:1', 'Use one of: files,'],
  ['- a.log', '1:3', 'not a list'],
  ['failOn:warn', '1:1', 'colon and a space'],
  ['failOn:\u00a0warn\nallow: x', '1:8', 'no-break space'],
  ['failOn: eror', '1:9', 'Did you mean "error"?'],
  ['failOnException: maybe', '1:18', 'true or false'],
  ['failOn: warn\nfailOn: error', '2:1', 'Join the two'],
  ['allow:\n  - a\nallow:\n  - b', '3:1', 'Move its items under the first'],
  ['levelPatterns:\n  warn: a\n  WARNING: b', '3:3', 'is repeated'],
  ['levelPatterns:\n  eror: a', '2:3', 'Did you mean "error"?'],
  ['levelNames:\n  ALARM: loud', '2:10', 'not a level'],
  ['streams:\n  stder: {}', '2:3', 'Did you mean "stderr"?'],
  ['tests:\n  capture: consol', '2:12', 'Did you mean "console"?'],
  ['files:\n\t- a.log', '2:1', 'Indent with spaces'],
  ['files:\n  - *.log', '2:5', 'in quotes'],
  ['files:\n  - !vendor/**', '2:5', 'in quotes'],
  ['files: "logs\\test.log"', '1:8', 'forward slashes'],
  ['files:\n  - failOn: any', '2:5', '"path" is missing'],
  ['files:\n  - path: a\n    encoding: klingon', '3:15', 'windows-1252'],
  ["files:\n  - path: a\n    pattern: '^(\\w+)'", '3:14', '(?<level>'],
  ['allow:\n  - contians: x', '2:5', 'Did you mean "contains"?'],
  ['allow:\n  - connection refused: db', '2:5', 'put it in quotes'],
  ['allow:\n  - contains: [main] x', '2:22', 'in quotes'],
  ['allow:\n  - contains: {{name}}', '2:16', 'in quotes'],
  ['allow:\n  - ""', '2:5', 'match everything'],
  ['allow:\n  - reason: none', '2:5', 'no condition'],
  ['allow:\n  - template: "<*> <*>"\n    level: error', '2:5', 'only wildcards'],
  ['allow:\n  - logger: "*"', '2:5', 'only wildcards'],
  ['allow:\n  - files: "**"', '2:5', 'only wildcards'],
  ['allow:\n  - files: []', '2:12', 'list is empty'],
  ["allow:\n  - regex: 'a|'", '2:12', 'matches the empty string'],
  ["allow:\n  - regex: '.*'", '2:12', 'matches the empty string'],
  ["allow:\n  - regex: 'open('", '2:12', 'Put a backslash'],
  ['allow:\n  - regex: "\\d+"', '2:13', 'single quotes'],
  ['allow:\n  - regex: "\\bword"', '2:12', 'single quotes'],
  ['allow:\n  - { contains: x, max: -1 }', '2:25', 'whole number'],
  ['allow:\n  - { contains: x, expires: 2027-02-30 }', '2:29', 'YYYY-MM-DD'],
  ['allow:\n  - { contains: x, expires: 03/04/2027 }', '2:29', 'YYYY-MM-DD'],
  ['allow:\n  - { id: a, contains: x }\n  - { id: a, contains: y }', '3', 'Rename one'],
  ['allow:\n  - { <<: x }', '2:7', 'alias'],
  ['requireReason: true\nallow:\n  - x', '3', 'Add "reason'],
  ['expect:\n  - { contains: x, min: 3, max: 2 }', '2:5', 'Swap them'],
  ['expect:\n  - { contains: x, count: 3, max: 2 }', '2:5', 'both bounds'],
  ['failOn: warn\n---\nfailOn: error', '2:1', 'Remove the "---"'],
])('%j is refused at %s with a mend', async (config, place, mend) => {
  const { code, stdout, stderr } = await scan(config);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr.split('  ')[0]).toBe(`.logcheck.yml:${place}`);
  expect(stderr).toContain(mend);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('several mistakes are told at once', async () => {
  const { stderr } = await scan('failOn: loud\nrequireReason: 3');
  expect(stderr.match(/^\S+/gm)).toEqual(['.logcheck.yml:1:9', '.logcheck.yml:2:16']);
});

test('a mistake in the baseline names the baseline', async () => {
  const { code, stderr } = await scan('allow:\n  - templte: x', '.logcheck-baseline.yml');
  expect(code).toBe(2);
  expect(stderr).toContain('.logcheck-baseline.yml:2:5  unknown key');
});

test('a config over 5 MiB is refused by name', async () => {
  const { code, stderr } = await scan(`# ${'x'.repeat(5 * 1024 * 1024)}`);
  expect(code).toBe(2);
  expect(stderr).toContain('.logcheck.yml  cannot be read: it is over 5 MiB');
});

const tower = (base, storey) =>
  [
    `a0: &a0 ${base}`,
    ...Array.from({ length: 20 }, (_, n) => `a${n + 1}: &a${n + 1} ${storey(`*a${n},`.repeat(9))}`),
  ].join('\n');

test.each([
  ['lists', tower('[x]', (aliases) => `[${aliases}]`)],
  ['empty lists', tower('[]', (aliases) => `[${aliases}]`)],
  ['merges', tower('{ x: y }', (aliases) => `{ <<: [${aliases}] }`)],
  ['one long text', `allow: [&a ${'x'.repeat(100_000)}, ${'*a,'.repeat(1000)}]`],
  ['itself', 'allow: &a [*a]'],
])('an alias bomb of %s is refused by name', async (_, config) => {
  const { code, stderr } = await scan(config);
  expect(code).toBe(2);
  expect(stderr).toMatch(/^\.logcheck\.yml:\d+:\d+ {2}its YAML aliases expand too far/);
});

test('an alias may be used by thousands of rules', async () => {
  const { code } = await scan(
    `allow:\n  - { contains: x, reason: &r old }\n${'  - { contains: y, reason: *r }\n'.repeat(3000)}`,
  );
  expect(code).toBe(0);
});
