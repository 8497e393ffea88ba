import { describe, expect, test } from 'vitest';
import { RANK, rankOf } from '../../src/records/level';
import { line, TRACE } from '../support/lines.mjs';
import { recordsOf } from './reading.mjs';
import { CAPTURED } from './samples.mjs';

const TIME = '2026-01-05T10:00:01.123456789Z';
const docker = (log) => JSON.stringify({ log, stream: 'stderr', time: TIME });
const WRAPPERS = {
  'docker compose': (text) => `pay-1  | ${text}`,
  'docker compose with timestamps': (text) => `pay-1  | ${TIME} ${text}`,
  'kubectl --prefix': (text) => `[pod/pay-7d9/app] ${text}`,
  "Docker's json-file": (text) => docker(`${text}\n`),
  "Docker's json-file with other keys first": (text) =>
    JSON.stringify({ time: TIME, attrs: { tag: 'pay' }, stream: 'stdout', log: `${text}\n` }),
  CRI: (text) => `${TIME} stdout F ${text}`,
  'GitHub Actions': (text) => `2026-01-05T10:00:01.1234567Z ${text}`,
  Turborepo: (text) => `@shop/pay:test: ${text}`,
  BuildKit: (text) => `#12 3.141 ${text}`,
};

const linesOf = (text) => text.replace(/\n$/, '').split('\n');
const findings = (text) =>
  recordsOf(text)
    .filter(({ level }) => rankOf(level) >= RANK.warn)
    .map(({ line, level, message, exception }) => ({ line, level, message, exception }));

describe.each(Object.entries(WRAPPERS))('inside %s', (_, wrap) => {
  test('every captured log gives the findings that it gives bare', () => {
    for (const { name, text } of CAPTURED)
      expect(findings(`${linesOf(text).map(wrap).join('\n')}\n`), name).toEqual(findings(text));
  });
});

test('a stack trace stays with its service while another one writes between its lines', () => {
  const rows = linesOf(line('ERROR', 'declined') + TRACE).map(
    (row) => `pay-1  | ${row}\nweb-1  | ${line('INFO', 'ok')}`,
  );
  expect(recordsOf(rows.join('')).filter(({ hasTrace }) => hasTrace)).toMatchObject([
    { line: 1, endLine: 7, level: 'error', exception: 'java.lang.IllegalStateException' },
  ]);
});

test('a line that the container runtime split is joined before it is judged', () => {
  const start = `{"msg":"${'x'.repeat(16384)}`;
  const rest = '","level":"error"}';
  expect(recordsOf(`${TIME} stdout P ${start}\n${TIME} stdout F ${rest}\n`)).toMatchObject([{ level: 'error' }]);
  expect(recordsOf(`${docker(start)}\n${docker(`${rest}\n`)}\n`)).toMatchObject([{ level: 'error' }]);
});

test('a line that Docker did not finish writing is still judged', () => {
  expect(recordsOf('{"log":"ERROR:root:card decl')).toMatchObject([{ level: 'error', message: 'card decl' }]);
});

test('a line with other keys first is still judged when it is cut off', () => {
  expect(recordsOf('{"stream":"stderr","log":"ERROR:root:card decl')).toMatchObject([
    { level: 'error', message: 'card decl' },
  ]);
});

test("a record with the keys of Docker's and a level of its own keeps that level", () => {
  expect(recordsOf('{"stream":"orders","log":"card declined","level":"error"}\n')).toMatchObject([{ level: 'error' }]);
});

const CRASHES = CAPTURED.filter(({ name }) => /uncaught|panic/.test(name));

test.each([
  '[WebServer] ',
  '[0] ',
  '[rank0]: ',
  '0|pay  | ',
  '10:00:01 web.1  | ',
  '2026-01-05T10:00:01.120000+00:00 app[web.1]: ',
  'apps/pay dev: ',
])('a crash whose lines all start with "%s" is found as often as it is bare', (tag) => {
  const levels = (text) => findings(text).map(({ level }) => rankOf(level) >= RANK.error);
  for (const { name, text } of CRASHES)
    expect(
      levels(
        linesOf(text)
          .map((row) => `${tag}${row}\n`)
          .join(''),
      ),
      name,
    ).toEqual(levels(text));
});

test('a tagged line that is no part of a trace keeps its tag', () => {
  expect(recordsOf('[pay] charged\n')).toMatchObject([{ level: undefined, message: '[pay] charged' }]);
});
