import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DATA_BYTES } from '../../src/records/fast/kernel/layout';
import { RANK, rankOf } from '../../src/records/level';
import { line } from '../support/lines.mjs';
import { BIN, Project } from '../support/project.mjs';
import { chunked, jsonRecord, logfmtRecord, SEED, textRecord } from './generated.mjs';
import { read, syntaxOf } from './reading.mjs';
import { ANNOTATED, CAPTURED } from './samples.mjs';

const SAMPLES = [...ANNOTATED, ...CAPTURED];
const CEILINGS = [RANK.info, RANK.warn, RANK.error, RANK.fatal];

/** All that a report is made from. */
function verdict({ records, tally }, ceiling) {
  const { skippedWarnings, ...counts } = tally;
  return {
    ...counts,
    findings: records.filter(({ level, hasTrace }) => rankOf(level) >= ceiling || hasTrace),
    warnings: skippedWarnings + records.filter(({ level }) => level === 'warn').length,
  };
}

/** Asserts that both paths agree, and returns how many records the kernel passed over. */
function compare(chunks, ceiling, overrides) {
  const plain = read(chunks, { syntax: syntaxOf(overrides) });
  const fast = read(chunks, { syntax: syntaxOf(overrides), ceiling });
  expect(verdict(fast, ceiling)).toEqual(verdict(plain, ceiling));
  return plain.records.length - fast.records.length;
}

/** A line in a chunk of its own is learned before the next chunk is scanned. */
const afterLesson = (lesson, text) => [`${lesson}\n`, `${lesson}\n${text}\n${lesson}\n`];

const name = (index) => `${['main', 'worker', 'http-nio-8080-exec', 'io'][index % 4]}-${7 ** (index % 6)}`;
const logger = (index) => `com.shop.${'Pay'.repeat(1 + (index % 5))}`;
const level = (index) => ['INFO', 'DEBUG', 'INFO', 'WARN', 'INFO'][index % 5];
const time = (index) => new Date(Date.UTC(2026, 0, 5) + index * 977).toISOString();
const HARMLESS = {
  Logback: (i) => `${time(i)} [${name(i)}] ${level(i).padEnd(5)} ${logger(i)} - request ${i} had 0 errors`,
  'Spring Boot': (i) =>
    `${time(i)} ${level(i).padStart(5)} ${i} --- [${name(i).padStart(20)}] ${logger(i)} : ERROR ${i}`,
  Python: (i) => `${time(i)} - ${logger(i)} - ${level(i)} - request ${i} served in good time`,
  pino: (i) =>
    JSON.stringify({ level: [30, 20, 40][i % 3], time: i, name: name(i), msg: `request ${i} served in good time` }),
  JSON: (i) => JSON.stringify({ time: time(i), thread: name(i), level: level(i), job: { level: 'error' } }),
  logfmt: (i) => `time="${time(i)}" level=${level(i).toLowerCase()} msg="request ${i}" thread=${name(i)}`,
};
const writers = Object.values(HARMLESS);
HARMLESS.mixed = (i) => writers[i % writers.length](i);
const noise = (write, count, from = 0) => Array.from({ length: count }, (_, i) => `${write(from + i)}\n`).join('');

/** The text of every marked record that is a warning or worse. */
const SERIOUS = ANNOTATED.flatMap(({ lines, records }) =>
  records
    .filter((record) => rankOf(record.level) >= RANK.warn)
    .map((record) => `${lines.slice(record.line - 1, record.endLine).join('\n')}\n`),
);

test.each(CEILINGS)('both paths agree on every sample below rank %i', (ceiling) => {
  const skipped = SAMPLES.map(({ text }) => compare([text, text, text], ceiling));
  expect(skipped.reduce((sum, count) => sum + count)).toBeGreaterThan(ceiling > RANK.info ? 200 : 0);
});

test.each(Object.entries(HARMLESS))('the kernel skips most %s lines and none of the errors among them', (_, write) => {
  const text = SERIOUS.map((record, index) => noise(write, 12, index * 12) + record).join('');
  expect(compare(text, RANK.error)).toBeGreaterThan(SERIOUS.length * 6);
});

test('both paths agree on an error of each kind that lies across the border of two chunks', () => {
  const before = noise(HARMLESS.mixed, 12);
  for (const [index, record] of SERIOUS.entries()) {
    const cut = 1 + ((index * 13) % record.length);
    compare([before, before + record.slice(0, cut), record.slice(cut) + before], RANK.error);
  }
});

test("both paths agree wherever the end of the kernel's buffer falls in a record", () => {
  const record = `${line('INFO', 'retrying')}java.io.IOException: x\r\n\tat a.B.c(B.java:1)\n${line('ERROR', 'é')}`;
  const filler = noise(HARMLESS.Logback, 40);
  for (let inside = 0; inside <= record.length; inside += 3) {
    const padding = 'x'.repeat(DATA_BYTES - inside - filler.length - line('INFO', '').length);
    expect(compare(filler + line('INFO', padding) + record + filler, RANK.error)).toBeGreaterThan(0);
  }
});

test('both paths agree on generated logs, in any chunks and under any syntax', () => {
  const records = fc.array(fc.oneof(textRecord, jsonRecord, logfmtRecord), { minLength: 10, maxLength: 40 });
  const syntax = fc.constantFrom({}, { levelField: 'job.level' });
  let skipped = 0;
  const property = fc.property(
    records,
    fc.constantFrom(...CEILINGS),
    fc.integer({ min: 50, max: 2000 }),
    syntax,
    (list, ceiling, size, overrides) => {
      const text = list.map((record) => `${record.text}\n`).join('');
      skipped += compare(chunked(Buffer.from(text.repeat(3)), [size]), ceiling, overrides);
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 150 });
  expect(skipped).toBeGreaterThan(500);
});

const SCRAPS = [
  ...'ERROR error Error E F WARN warn INFO info LOG SYSTEM FATAL alert UTC PM stdout the failed 0 7 1767607201 2026-01-05'.split(
    ' ',
  ),
  ...' ,  ,\t,\r,\0,\x1b[0m,[,],(,),{,},<,>,",\',\\,:,: ,:  ,|, | , - ,-,.,/,=,#,!,é,\xa0,\n,\n '.split(','),
  ',',
  'x'.repeat(400),
  ' ERROR Pay - ',
  '[ERROR] ',
  '[error] ',
  ' level=error ',
  ',"level":"error"',
  ',"levelname":"ERROR"',
  ',"stream":"stdout"',
  ',"stack":[{"file":"a.js"}]',
  '\\n\\tat a.B.c(B.java:1)',
  '\n\tat a.B.c(B.java:1)',
  "/app/pay.rb:41:in 'charge'",
];

function mutate(text, [kind, place, scrap]) {
  const tokens = text.match(/[\w.-]+|[^\w.-]/g) ?? [];
  const at = place % (Math.min(tokens.length, 40) + 1);
  if (kind === 'digits') return text.replace(/\d/g, (digit, index) => String((Number(digit) + place * index) % 10));
  if (kind === 'cut') return tokens.slice(0, at).join('') + scrap;
  if (kind === 'append') return text.replace(/\}?$/, (end) => scrap + end);
  return tokens.toSpliced(at, kind === 'insert' ? 0 : 1, kind === 'delete' ? '' : scrap).join('');
}

test('a mutation of a line that the kernel has learned is skipped only if it is as harmless', () => {
  const lessons = [
    ...SAMPLES.flatMap(({ text }) => text.split('\n').slice(0, 60)).flatMap((row) => [
      row,
      row.replace(/ERROR|FATAL/, 'INFO').replace('error', 'info'),
    ]),
    ...fc.sample(fc.oneof(textRecord, jsonRecord, logfmtRecord), { seed: SEED, numRuns: 300 }).map(({ text }) => text),
  ].filter(
    (row, index, rows) =>
      row.length < 300 && rows.indexOf(row) === index && compare(afterLesson(row, row), RANK.error) > 0,
  );
  expect(lessons.length).toBeGreaterThan(400);

  const mutation = fc.tuple(
    fc.constantFrom('insert', 'replace', 'delete', 'cut', 'append', 'digits'),
    fc.nat(9999),
    fc.constantFrom(...SCRAPS),
  );
  const mutants = fc.array(fc.array(mutation, { minLength: 1, maxLength: 2 }), {
    minLength: 1,
    maxLength: 30,
    size: 'max',
  });
  const property = fc.property(fc.constantFrom(...lessons), mutants, (lesson, list) => {
    // After an error, a line that is no record at all shows as a part of that error.
    const rows = list.map((mutations) => `10:00:01 ERROR before\n${mutations.reduce(mutate, lesson)}\n${lesson}`);
    compare(afterLesson(lesson, rows.join('\n')), RANK.error);
  });
  fc.assert(property, { seed: SEED, numRuns: 1500 });
});

test.each([
  ['{"level":"warn', '{"level":"warned"}'],
  ['{"level""warn"}', '{"label""warn"}'],
  ['NOTICE: ready', 'NOTICE: PHP message: PHP Fatal error:  x'],
  ['10:00:01 "a" INFO served', '10:00:01 "a" INFO/x ERROR declined'],
  ['10:00:01 info>', '10:00:01 infox ERROR declined'],
  ['10:00:01 [error] INFO Pay - a thread', '10:00:01 [error] INFO is a word'],
  ['10:00:01 app.INFO: served', '10:00:01 app.INFO::served'],
  ['10:00:01 [HTTP] served', '10:00:01 [HTTP] error - x\n10:00:01 [HTTP] [error] declined'],
])('the line %s teaches nothing about its look-alikes', (lesson, text) => {
  const chunks = [`${lesson}\n`, `10:00:01 ERROR before\n${text}\n${line('ERROR', 'after')}`];
  expect(verdict(read(chunks, { ceiling: RANK.error }), RANK.error)).toEqual(verdict(read(chunks), RANK.error));
});

test.each(['warn', 'error'])('the command reports the same without WebAssembly when it fails on %s', async (failOn) => {
  const project = new Project(Object.fromEntries(SAMPLES.map(({ text }, index) => [`${index}.log`, text.repeat(2)])));
  project.write('long.log', SERIOUS.map((record, index) => noise(HARMLESS.mixed, 20, index) + record).join(''));
  const args = [BIN, 'scan', '--format', 'json', '--max-findings', '9999', '--fail-on', failOn];
  const [fast, plain] = await Promise.all(
    [args, ['--no-expose-wasm', ...args]].map(async (list) => JSON.parse((await project.node(list).done).stdout)),
  );
  expect(fast.total).toBeGreaterThan(500);
  expect(fast).toEqual(plain);
});
