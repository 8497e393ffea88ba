import { expect, test } from 'vitest';
import { LAYOUTS } from '../../src/records/headers/layouts';
import { RARE_LAYOUTS } from '../../src/records/headers/rare-layouts';
import { RANK, rankOf } from '../../src/records/level';
import { readLine } from '../../src/records/lines/read-line';
import { knownPrefix, PREFIXES } from '../../src/records/prefixes/known-prefixes';
import { FRAMES } from '../../src/records/traces/frames';
import { RUNNER_LINES, TITLES } from '../../src/records/traces/runner-lines';
import { RUNTIME_CRASHES } from '../../src/records/traces/runtime-crashes';
import { FAILURES } from '../../src/records/traces/suspects';
import { SERVER_CRASHES, SYSTEM_CRASHES } from '../../src/records/traces/system-crashes';
import { syntaxOf } from './reading.mjs';

const syntax = syntaxOf();
const read = (sample) => readLine(sample, syntax);

test.each(PREFIXES)('the prefix $name is peeled off $sample', (row) => {
  expect(knownPrefix(row.sample, syntax.vocabulary).prefix).toBe(row);
  expect(read(row.sample).header.level).toBe('error');
});

test.each([...LAYOUTS, ...RARE_LAYOUTS])('the layout $name reads $sample', ({ name, pattern, sample }) => {
  expect(sample).toMatch(pattern);
  const { layout, level } = read(sample).header;
  expect({ layout, serious: rankOf(level) >= RANK.warn }).toEqual({ layout: name, serious: name !== 'consola' });
});

test.each(FRAMES)('$sample is a frame', (row) => {
  expect(read(row.sample).frame).toBe(row);
});

test.each([...RUNTIME_CRASHES, ...SYSTEM_CRASHES])(
  '$sample is the crash $name',
  ({ pattern, sample, level = 'error' }) => {
    expect(sample).toMatch(pattern);
    expect(read(sample).header.level).toBe(level);
  },
);

test.each(SERVER_CRASHES)('$sample is an error, whatever its level', ({ pattern, sample }) => {
  expect(sample).toMatch(pattern);
  expect(read(sample).header.level).toBe('error');
});

test.each(FAILURES)('$sample is suspect', ({ pattern, sample }) => {
  expect(sample.toLowerCase()).toMatch(pattern);
  expect(read(sample).suspect).toBe(true);
});

test.each([...RUNNER_LINES, ...TITLES])("$sample is a runner's, and says nothing", ({ pattern, sample }) => {
  expect(sample).toMatch(pattern);
  const { header, suspect } = read(sample);
  expect({ header, suspect }).toEqual({ header: undefined, suspect: false });
});
