import { expect, test } from 'vitest';
import { RANK, rankOf } from '../../src/records/level';
import { Vocabulary } from '../../src/records/vocabulary';
import { recordsOf, syntaxOf } from './reading.mjs';
import { ANNOTATED, CAPTURED } from './samples.mjs';

const levelsOf = (text, overrides) => recordsOf(text, { syntax: syntaxOf(overrides) }).map(({ level }) => level);

test.each(ANNOTATED.map((sample) => [sample.name, sample]))(
  'the sample "%s" gives the marked records and no other finding',
  (_, sample) => {
    const [harmless, others] = [true, false].map((wanted) =>
      recordsOf(sample.text).filter(({ line }) => sample.harmless.includes(line) === wanted),
    );
    expect(others).toMatchObject(sample.records);
    expect(harmless.filter(({ level, hasTrace }) => rankOf(level) >= RANK.warn || hasTrace)).toEqual([]);
  },
);

test.each(CAPTURED)('$name gives each warning and error once, at its level', ({ text, records, unlabelled }) => {
  const labelled = (line) => !unlabelled.some(([first, last]) => line >= first && line <= last);
  const serious = (list) => list.filter(({ line, level }) => rankOf(level) >= RANK.warn && labelled(line));
  const owner = (line) => records.findLast((record) => record.line <= line).line;
  const found = serious(recordsOf(text)).map(({ line, level }) => [owner(line), level === 'warn']);
  expect(found).toEqual(serious(records).map(({ line, level }) => [line, level === 'warn']));
});

const TRAPS = [
  'finished with 0 errors',
  'set level to ERROR',
  'user typed WARNING: hello',
  'ERROR count is 0',
  'Error: none',
];

test.each(TRAPS)('the message "%s" changes the level in no layout', (trap) => {
  const changed = ANNOTATED.flatMap(({ lines, records }) =>
    records
      .filter(({ line, endLine, message }) => line === endLine && /^(?:card declined|slow|charged)$/.test(message))
      .map(({ line, level, message }) => ({ level, text: lines[line - 1].replace(message, trap) }))
      .filter(({ level, text }) => levelsOf(text)[0] !== level),
  );
  expect(changed).toEqual([]);
});

test('the names of the user count in text, JSON and logfmt, and replace built-in ones', () => {
  const vocabulary = new Vocabulary({ ALARM: 'error', severe: 'warn' });
  const text = '10:00:01 ALARM a\n{"level":"alarm"}\nlevel=Alarm msg=a\n10:00:01 SEVERE a\n';
  expect(levelsOf(text, { vocabulary })).toEqual(['error', 'error', 'error', 'warn']);
});

test('levelField outranks the usual keys, which still count where it is missing', () => {
  const text = '{"level":"info","meta":{"sev":"error"}}\n{"meta":{"sev":4}}\n{"level":"fatal"}\n';
  expect(levelsOf(text, { levelField: 'meta.sev' })).toEqual(['error', 'warn', 'fatal']);
});

test('a pattern gives the fields, and lines off it are still read by the built-in layouts', () => {
  const syntax = syntaxOf({ pattern: /^(?<logger>\w+) says (?<level>\w+) (?<message>.*)/ });
  expect(recordsOf('pay says error no funds\n10:00:01 WARN slow\n', { syntax })).toMatchObject([
    { level: 'error', logger: 'pay', message: 'no funds' },
    { level: 'warn', message: 'slow' },
  ]);
});

test('a level pattern raises a line and never lowers one', () => {
  const levelPatterns = [{ level: 'warn', pattern: /slow/ }];
  expect(levelsOf('slow\n10:00:01 INFO slow\n10:00:01 ERROR slow\n', { levelPatterns })).toEqual([
    'warn',
    'warn',
    'error',
  ]);
});
