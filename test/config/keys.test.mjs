import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { configSchema } from '../../src/config/schema';
import { line, TRACE } from '../support/lines.mjs';
import { Project, REPOSITORY } from '../support/project.mjs';

const read = (name) => readFileSync(join(REPOSITORY, name), 'utf8');
const MIXED = line('INFO', 'fine') + line('WARN', 'slow') + line('ERROR', 'lost') + line('FATAL', 'dead');
const found = (config, log = MIXED, flags = '') =>
  new Project({ '.logcheck.yml': config, 'app.log': log }).messages(`scan${flags}`);

test.each([
  ['', ['lost', 'dead']],
  ['# only a comment', ['lost', 'dead']],
  ['allow:\nexpect: ~\nfiles: null\nredact: []', ['lost', 'dead']],
  ['failOn: fatal', ['dead']],
  ['failOn: WARNING', ['slow', 'lost', 'dead']],
  ['failOn: any', ['fine', 'slow', 'lost', 'dead']],
  ['failOn: warn\nfiles:\n  - { path: app.log, failOn: Fatal }', ['dead']],
  ['allow: lost', ['dead']],
  ['allow: { contains: lost }', ['dead']],
  ['allow:\n  - contains: >\n      lost\n', ['dead']],
  ['allow:\n  - &base { contains: lost, level: fatal }\n  - { <<: *base, contains: dead }', []],
  ['levelPatterns: { ERROR: "fi.e" }', ['fine', 'lost', 'dead']],
])('with the config %j, %j fail', async (config, messages) => {
  expect(await found(config)).toEqual(messages);
});

test('flags beat the config', async () => {
  expect(await found('failOn: warn\nfiles: [{ path: app.log, failOn: info }]', MIXED, ' --fail-on fatal')).toEqual([
    'dead',
  ]);
  expect(await found('files: missing.log', MIXED, ' --files app.log')).toEqual(['lost', 'dead']);
  expect(await found('failOnException: true', line('INFO', 'retry') + TRACE, ' --no-fail-on-exception')).toEqual([]);
});

test.each([
  ['true', ['retry']],
  ['No', []],
  ['FALSE', []],
])('failOnException: %s leaves %j', async (value, messages) => {
  expect(await found(`failOnException: ${value}`, line('INFO', 'retry') + TRACE)).toEqual(messages);
});

test('text that looks like a number is kept as it was typed', async () => {
  const log = line('ERROR', 'v 1.10') + line('ERROR', 'v 1.1');
  expect(await found('allow:\n  - contains: v 1.10\n  - 0x1F', log)).toEqual(['v 1.1']);
});

const CONFIG = 'failOn: warn\r\nallow:\r\n  - contains: Köln\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
test.each([
  ['CRLF', CONFIG],
  ['bare CR', CONFIG.replaceAll('\r\n', '\r')],
  ['a byte-order mark', `\ufeff${CONFIG}`],
  ['UTF-16LE', utf16(`\ufeff${CONFIG}`)],
  ['UTF-16BE', utf16(`\ufeff${CONFIG}`).swap16()],
  ['UTF-16 and no mark', utf16(CONFIG)],
  ['Windows-1252', Buffer.from(CONFIG, 'latin1')],
])('a config saved with %s means the same', async (_, config) => {
  expect(await found(config, line('WARN', 'in Köln') + line('WARN', 'in Bonn'))).toEqual(['in Bonn']);
});

test('paths may have backslashes, in files and in rules', async () => {
  const project = new Project({
    '.logcheck.yml': "files: '.\\logs\\*.log'\nallow:\n  - { contains: lost, files: 'logs\\a.log' }",
    'logs/a.log': line('ERROR', 'lost a'),
    'logs/b.log': line('ERROR', 'lost b'),
  });
  expect(await project.messages('scan')).toEqual(['lost b']);
});

test('streams say how standard input is judged', async () => {
  const project = new Project({ '.logcheck.yml': 'streams:\n  stdin: { failOn: any }' });
  expect((await project.report('scan -', { stdin: 'hello\n' })).findings).toMatchObject([{ kind: 'output' }]);
});

test('the example config loads, and does what its comments say', async () => {
  const project = new Project({
    '.logcheck.yml': read('.logcheck.yml.example'),
    'logs/api.log': [
      line('INFO', 'audit trail written'),
      line('ERROR', 'connection reset by peer'),
      line('INFO', 'deadlock detected'),
      line('ALARM', 'refused card=4111'),
    ].join(''),
    'logs/vendor/x.log': line('ERROR', 'left out'),
    'logs/legacy.txt': Buffer.from('2026-01-05 10:00:00 <error> db Köln\nstray\n', 'latin1'),
    'logs/events.jsonl': '{"meta":{"sev":"error"},"msg":"nested"}\n',
    'target/error.log': 'anything\n',
  });
  const { findings } = await project.report('scan');
  expect(findings.map(({ kind, message }) => `${kind}: ${message}`).sort()).toEqual([
    'level: Köln',
    'level: deadlock detected',
    'level: nested',
    'level: refused [redacted]',
    'output: anything',
    'unparsed: stray',
  ]);
});

const KEYS = Object.keys(configSchema.entries).filter((key) => key !== '$schema');

test('the example shows every key', () => {
  expect(Object.keys(parse(read('.logcheck.yml.example'))).sort()).toEqual(KEYS.toSorted());
});

test('the JSON Schema describes every key, and the manual lists them all', () => {
  const { properties, additionalProperties } = JSON.parse(read('dist/schema.json'));
  const entryOf = (key) => properties[key].anyOf[0].items.anyOf[0].properties;
  expect(additionalProperties).toBe(false);
  expect(Object.keys(properties)).toEqual([...KEYS, '$schema']);
  expect(properties.failOn.enum).toEqual(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'any']);
  expect(Object.keys(entryOf('allow'))).toEqual(expect.arrayContaining(['template', 'files', 'max', 'expires']));
  const all = [properties, entryOf('files'), entryOf('allow'), entryOf('expect')].flatMap(Object.entries);
  expect(all.filter(([, { description }]) => !description)).toEqual([]);
  const manual = read('docs/configuration.md');
  expect(all.map(([key]) => key).filter((key) => !manual.includes(`\`${key}\``))).toEqual([]);
});
