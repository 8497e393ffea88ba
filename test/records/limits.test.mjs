import { expect, test } from 'vitest';
import { MAX_RECORD_LENGTH } from '../../src/records/record';
import { line } from '../support/lines.mjs';
import { read, recordsOf } from './reading.mjs';

const MIB = 1024 * 1024;
const outcome = ({ records, counts }) => ({
  found: records.map(({ line, level }) => `${line} ${level}`),
  cut: counts.truncated,
});

test('a line over the limit is judged by its start and counted, and the next line is read', () => {
  const result = read(line('ERROR', 'x'.repeat(MAX_RECORD_LENGTH + MIB)) + line('WARN', 'next'));
  expect(outcome(result)).toEqual({ found: ['1 error', '2 warn'], cut: 1 });
  expect(result.records[0].text.length).toBe(MAX_RECORD_LENGTH);
});

test('a record over the limit keeps its level and its last line number', () => {
  const result = read(line('ERROR', 'big') + `  ${'x'.repeat(MIB)}\n`.repeat(20) + line('WARN', 'next'));
  expect(outcome(result)).toEqual({ found: ['1 error', '22 warn'], cut: 1 });
  expect(result.records[0].endLine).toBe(21);
});

test('NUL padding does not use up the allowance of the line after it', () => {
  const result = read([Buffer.alloc(MAX_RECORD_LENGTH + MIB), line('ERROR', 'after the hole')]);
  expect(outcome(result)).toEqual({ found: ['1 error'], cut: 0 });
});

test('a word of many mebibytes does not exhaust the stack', () => {
  const text = `${'é'.repeat(7 * MIB)}\n${'a'.repeat(12 * MIB)}\n${line('ERROR', 'found')}`;
  expect(recordsOf(text).at(-1)).toMatchObject({ line: 3, level: 'error' });
});

// At this size a quadratic step takes minutes, so finishing is the proof.
test.each(['[', '"', '\\"', '7', ' ', 'a.', 'a=', 'a=b ', '{"a":', "{'a': ", '\x1b[', '\\n', '10:00:01 '])(
  'a quarter of a mebibyte of %j does not hold up the error after it',
  (unit) => {
    const run = unit.repeat(MIB / 4 / unit.length);
    const starts = ['', '10:00:01 ', '10:00:01 WARN ', '{"level":40,"msg":', '{ level: 40, msg: ', 'level=warn '];
    const text = `${starts.map((start) => `${start}${run}}\n`).join('')}${line('ERROR', 'found')}`;
    expect(recordsOf(text).at(-1)).toMatchObject({ line: 7, level: 'error', message: 'found' });
  },
);
