import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RANK, rankOf } from '../../src/records/level';
import { SEED } from './generated.mjs';
import { recordsOf } from './reading.mjs';
import { CAPTURED, PREFIXES, RECORDS } from './samples.mjs';

const RUNS = Number(process.env.LOGCHECK_RUNS ?? 1);
const check = (...property) => fc.assert(fc.property(...property), { seed: SEED + RUNS, numRuns: 3000 * RUNS });

const failures = (text) => recordsOf(text).filter(({ level, hasTrace }) => rankOf(level) >= RANK.error || hasTrace);
const real = RECORDS.filter(({ name }) => CAPTURED.some((log) => log.name === name));
const failing = real.filter(({ fails, text }) => fails && failures(text).length > 0);
const error = fc.constantFrom(...failing);
const harmless = fc.constantFrom(...real.filter(({ fails, text }) => !fails && failures(text).length === 0));
const prefix = fc.constantFrom(...PREFIXES);
const behind = (tag, { text }) => text.replace(/^(?=[^\n]*\n)/gm, tag);
const linesIn = ({ text }) => text.split('\n').length - 1;

test('an error fails after any harmless record, behind any prefix', () => {
  check(harmless, error, fc.option(prefix, { nil: '' }), (first, second, tag) => {
    expect(failures(behind(tag, first) + behind(tag, second))).not.toEqual([]);
  });
});

test('an error is a record of its own after an error with a trace, which a rule may excuse', () => {
  const traced = fc.constantFrom(...failing.filter(({ text }) => failures(text).at(-1).hasTrace));
  check(traced, error, (first, second) => {
    // Ruby prints a cause exactly as it prints another crash.
    fc.pre(first.name !== 'ruby-uncaught.log' || second.name !== first.name);
    expect(failures(first.text + second.text).at(-1).line).toBeGreaterThan(linesIn(first));
  });
});

test('an error or a trace fails with spaces after each of its lines, as a terminal pads them', () => {
  const padded = ({ text }) => text.replaceAll('\n', '   \n');
  const lost = RECORDS.filter((record) => failures(record.text).length > 0 && failures(padded(record)).length === 0);
  expect(lost.map(({ text }) => text)).toEqual([]);
});

test('an error fails behind two prefixes', () => {
  check(error, fc.constantFrom(...PREFIXES.filter((tag) => tag.includes('|'))), prefix, (record, outer, inner) => {
    expect(failures(behind(outer + inner, record))).not.toEqual([]);
  });
});

test('a harmless record passes behind any prefix', () => {
  check(harmless, prefix, (record, tag) => {
    expect(failures(behind(tag, record))).toEqual([]);
  });
});

test('an error with a timestamp fails when it is glued to a line of its log that was cut anywhere', () => {
  // After a name and a colon, a glued record cannot be told from one that the line reports.
  const stamped = failing.filter(({ name, text }) => failures(text)[0].timestamp && !/^mux-|vite/.test(name));
  const pairs = stamped.flatMap((second) =>
    real
      .filter(({ name, fails }) => name === second.name && !fails)
      .map((first) => [first.text.split('\n')[0], second]),
  );
  check(fc.constantFrom(...pairs), fc.nat(), ([first, second], cut) => {
    expect(failures(first.slice(0, cut % (first.length + 1)) + second.text)).not.toEqual([]);
  });
});
